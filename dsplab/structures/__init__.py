"""Filter structures that run sample by sample, in floating point or bit-true, and the conversions between them."""

from dsplab.structures._conversions import ladder_weights, parallel_sections, reflection_coefficients, step_up
from dsplab.structures._limit_cycles import limit_cycle
from dsplab.structures._sections import cascade_sections, scale_sections
from dsplab.structures._structure import Structure, realize

__all__ = [
    "Structure",
    "cascade_sections",
    "ladder_weights",
    "limit_cycle",
    "parallel_sections",
    "realize",
    "reflection_coefficients",
    "scale_sections",
    "step_up",
]
