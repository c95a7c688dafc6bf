"""Roots of polynomials, with a repeated root found as one instead of as the ring that rounding makes of it."""

import numpy as np
from scipy.cluster.hierarchy import linkage, to_tree

from dsplab._core.types import Array

LONGEST_ROOTED = 501  # coefficients; finding roots takes cubic time

_ROUNDING = 8 * np.finfo(float).eps  # for each coefficient, and each factor that was multiplied in
_HIGHEST_MULTIPLICITY = 40
_SAME_POLYNOMIAL = 1e-5  # true repeats rebuild it far better than this, and false ones far worse
_NEGLIGIBLE_TAP = 1e-15  # of the largest: what a window leaves of a sinc's zero crossing


def _vanishes(polynomial: Array, point: complex) -> bool:
    size = np.polyval(np.abs(polynomial), abs(point))
    return bool(abs(np.polyval(polynomial, point)) <= _ROUNDING * len(polynomial) * size)


def _repeated_root(polynomial: Array, cluster: Array) -> complex | None:
    """The point at which the polynomial has a root of the cluster's multiplicity, if there is one."""
    center = cluster.mean()
    if len(cluster) > _HIGHEST_MULTIPLICITY or not _vanishes(polynomial, center):
        return None
    derivatives = [np.polyder(polynomial, count) for count in range(len(cluster) + 1)]
    for _ in range(2):  # it is a simple root of the last derivative but one
        center -= np.polyval(derivatives[-2], center) / (np.polyval(derivatives[-1], center) or 1)
    stayed = abs(center - cluster.mean()) <= np.abs(cluster - cluster.mean()).max() + _ROUNDING * abs(center)
    return center if stayed and all(_vanishes(each, center) for each in derivatives[:-1]) else None


def _rebuilds(polynomial: Array, found: Array) -> bool:
    """At a high order the polynomial is lost in rounding between distinct roots too, and joining those changes it."""
    error = np.abs(np.poly(found) - polynomial / polynomial[0])
    return not (error > _SAME_POLYNOMIAL * np.poly(-np.abs(found))).any()


def roots(polynomial: Array) -> Array:
    """As `np.roots`, but roots that only the coefficients' rounding tells apart come out equal."""
    core = np.trim_zeros(polynomial)
    apart = np.roots(core).astype(complex)
    found = apart.copy()
    clusters = [to_tree(linkage(np.column_stack([found.real, found.imag])))] if len(found) > 2 else []
    with np.errstate(all="ignore"):
        if len(found) == 2 and (center := _repeated_root(core, found)) is not None:
            found[:] = center
        while clusters:
            if (cluster := clusters.pop()).is_leaf():
                continue
            members = cluster.pre_order()
            if (center := _repeated_root(core, found[members])) is None:
                clusters += [cluster.left, cluster.right]
            else:
                found[members] = center
        if (found != apart).any() and not _rebuilds(core, found):
            found = apart
    if not np.iscomplexobj(core):
        found = np.where(np.abs(found.imag) <= _ROUNDING * np.abs(found), found.real, found)
    at_origin = len(np.trim_zeros(polynomial, "f")) - len(core)
    return np.append(found, np.zeros(at_origin))


def without_negligible_ends(taps: Array) -> Array:
    """End taps that are only rounding would put a root near infinity, and spoil the others."""
    kept = np.flatnonzero(np.abs(taps) > _NEGLIGIBLE_TAP * np.abs(taps).max())
    if not kept.size:
        return taps
    inside, trimmed = slice(kept[0], kept[-1] + 1), np.zeros_like(taps)
    trimmed[inside] = taps[inside]
    return trimmed


def multiplicities(values: Array, tolerance: float = 1e-9) -> list[tuple[complex, int]]:
    """Each distinct value, to a relative tolerance, with the number of times that it occurs."""
    remaining, groups = np.asarray(values, complex), []
    while remaining.size:
        same = np.abs(remaining - remaining[0]) <= tolerance * abs(remaining[0])
        groups.append((complex(remaining[0]), int(same.sum())))
        remaining = remaining[~same]
    return groups


def come_in_conjugates(roots: Array) -> bool:
    """Whether the polynomial with these roots is real, tried on the real axis at each root's own scale."""
    probes = np.abs(roots[roots != 0])[:, None] * [[1.37, -0.61]]
    angles = np.angle(probes[..., None] - roots).sum(axis=-1)
    return bool(np.all(np.abs(np.sin(angles)) < 1e-6))
