"""Telling the layout of a CSV or text file."""
