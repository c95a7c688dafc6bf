"""A button that brings the student's own recording into a notebook."""

from dsplab.upload._button import Button

__all__ = ["Button"]
