"""The workbench: choose a signal, look at it, and filter it."""
