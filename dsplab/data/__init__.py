"""Recordings: those that come with the course, the student's own, and PhysioNet's."""

from dsplab.data._bundled import credits, recording
from dsplab.data._fetch import fetch
from dsplab.data._load import load
from dsplab.data._medical import beat_labels

__all__ = ["beat_labels", "credits", "fetch", "load", "recording"]
