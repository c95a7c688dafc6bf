"""Exact transforms, where SymPy's own are wrong or stall. Input that a function does not know raises an error."""

from dsplab.symbolic._bilinear_hurwitz import bilinear_hurwitz
from dsplab.symbolic._difference import solve_difference
from dsplab.symbolic._fourier_series import fourier_series
from dsplab.symbolic._fourier_transform import fourier_transform, inverse_fourier_transform
from dsplab.symbolic._hurwitz import hurwitz
from dsplab.symbolic._inverse_laplace import inverse_laplace
from dsplab.symbolic._inverse_z import inverse_z
from dsplab.symbolic._laplace import laplace_transform
from dsplab.symbolic._limit_values import final_value, initial_value
from dsplab.symbolic._ode import solve_ode
from dsplab.symbolic._partial_fractions import partial_fractions
from dsplab.symbolic._pulses import rect, sinc
from dsplab.symbolic._schur_cohn import schur_cohn
from dsplab.symbolic._symbols import n, omega, s, t, z
from dsplab.symbolic._tapers import taper
from dsplab.symbolic._working import Working
from dsplab.symbolic._z_transform import z_transform

__all__ = [
    "Working",
    "bilinear_hurwitz",
    "final_value",
    "fourier_series",
    "fourier_transform",
    "hurwitz",
    "initial_value",
    "inverse_fourier_transform",
    "inverse_laplace",
    "inverse_z",
    "laplace_transform",
    "n",
    "omega",
    "partial_fractions",
    "rect",
    "s",
    "schur_cohn",
    "sinc",
    "solve_difference",
    "solve_ode",
    "t",
    "taper",
    "z",
    "z_transform",
]
