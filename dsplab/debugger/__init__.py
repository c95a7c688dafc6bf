"""A debugger for the simulated C25, in the notebook."""

from dsplab.debugger._debugger import Debugger, debug

__all__ = ["Debugger", "debug"]
