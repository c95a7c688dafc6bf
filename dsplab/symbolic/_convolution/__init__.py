"""Convolution, interval by interval, or by way of a transform where that is the way to do it."""
