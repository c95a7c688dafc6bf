"""`dsplab new --from`: a sheet made of problems from other sheets."""
