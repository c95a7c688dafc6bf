"""Marks notebooks, each in a child process, and keeps the record of a class's marks. `classroom.py` is one run."""
