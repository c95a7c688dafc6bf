"""`dsplab exam`: papers to print, and their keys."""
