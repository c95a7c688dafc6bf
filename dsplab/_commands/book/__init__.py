"""`dsplab book`: the course as a static site, made by Sphinx and MyST-NB."""
