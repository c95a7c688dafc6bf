"""The discrete Fourier transform and the discrete Fourier series, exactly."""
