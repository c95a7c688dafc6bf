"""Practice: fresh numbers for any problem, from a card or from a cell."""
