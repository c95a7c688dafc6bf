"""A sound player that keeps relative loudness and takes any sample rate."""

from dsplab.audio._player import play

__all__ = ["play"]
