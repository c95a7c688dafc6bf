"""The student's own recording: a button that brings it into a notebook, and a workbench to study it on."""

from dsplab.upload._button import Button
from dsplab.upload._workbench.bench import Workbench

__all__ = ["Button", "Workbench"]
