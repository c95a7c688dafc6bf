"""The Fourier series, the Fourier transform and its inverse."""
