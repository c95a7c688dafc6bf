"""`dsplab totals`: a term's graded folders and paper marks, joined into one mark for each student."""
