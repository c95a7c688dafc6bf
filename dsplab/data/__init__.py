"""Real recordings that ship with the course."""

from dsplab.data._bundled import credits, recording

__all__ = ["credits", "recording"]
