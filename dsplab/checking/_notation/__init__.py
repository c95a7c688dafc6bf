"""Mathematics as people write it: read from a student's typing, and typeset for the page.

Both directions use the nodes of Python's `ast` as their tree. A tree made from typed text is never compiled.
"""
