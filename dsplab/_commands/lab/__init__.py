"""`dsplab lab`: JupyterLab, set up for the course."""
