"""Reusing what did not change between frames. Every use of Matplotlib's internals is here."""
