"""The tests that tell where a polynomial's roots lie without finding them."""
