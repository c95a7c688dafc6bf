"""A sound player that keeps relative loudness and takes any sample rate, and live sound through a filter."""

from dsplab.audio._live.request import live
from dsplab.audio._player import play

__all__ = ["live", "play"]
