"""`dsplab mark`: a page on this machine for marking one question at a time across the class."""
