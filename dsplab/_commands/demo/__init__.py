"""`dsplab demo`: a lesson's explorers, one at a time, for a projector."""
