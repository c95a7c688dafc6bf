"""The discrete-time Fourier transform, which stands on the z-transform and the Fourier transform."""
