"""The working that `steps=True` shows, and the LaTeX that it is written in."""
