"""Exact transforms, where SymPy's own are wrong or stall. Input that a function does not know raises an error."""

from dsplab.symbolic._algebra.symbols import n, omega, s, t, z
from dsplab.symbolic._convolution.convolve import convolve
from dsplab.symbolic._dft.transform import dft
from dsplab.symbolic._dtft.inverse import inverse_dtft
from dsplab.symbolic._dtft.transform import dtft
from dsplab.symbolic._fourier.series import fourier_series
from dsplab.symbolic._fourier.tapers import taper
from dsplab.symbolic._fourier.transform import fourier_transform, inverse_fourier_transform
from dsplab.symbolic._laplace.inverse import inverse_laplace
from dsplab.symbolic._laplace.ode import solve_ode
from dsplab.symbolic._laplace.partial_fractions import partial_fractions
from dsplab.symbolic._laplace.transform import laplace_transform
from dsplab.symbolic._limits.values import final_value, initial_value
from dsplab.symbolic._signals.elementary import delta, u
from dsplab.symbolic._signals.pulses import rect, sinc
from dsplab.symbolic._stability.bilinear_hurwitz import bilinear_hurwitz
from dsplab.symbolic._stability.hurwitz import hurwitz
from dsplab.symbolic._stability.schur_cohn import schur_cohn
from dsplab.symbolic._steps.working import Working
from dsplab.symbolic._systems.samples import samples
from dsplab.symbolic._systems.transfer_function import transfer_function
from dsplab.symbolic._z.difference import solve_difference
from dsplab.symbolic._z.inverse import inverse_z
from dsplab.symbolic._z.transform import z_transform

__all__ = [
    "Working",
    "bilinear_hurwitz",
    "convolve",
    "delta",
    "dft",
    "dtft",
    "final_value",
    "fourier_series",
    "fourier_transform",
    "hurwitz",
    "initial_value",
    "inverse_dtft",
    "inverse_fourier_transform",
    "inverse_laplace",
    "inverse_z",
    "laplace_transform",
    "n",
    "omega",
    "partial_fractions",
    "rect",
    "s",
    "samples",
    "schur_cohn",
    "sinc",
    "solve_difference",
    "solve_ode",
    "t",
    "taper",
    "transfer_function",
    "u",
    "z",
    "z_transform",
]
