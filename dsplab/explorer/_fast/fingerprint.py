"""Sums up everything in a figure except its data and limits, to tell when axes drawn earlier can be reused.

The sum covers whatever differs from the new figure, apart from a short list of things known not to
matter. So a Matplotlib feature that nobody thought of costs a redraw and never gives a stale picture.
"""

import enum
import functools
import itertools
import types
import weakref
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.cbook import CallbackRegistry
from matplotlib.figure import FigureBase
from matplotlib.transforms import Affine2D, Bbox, TransformNode

from dsplab.explorer._fast.snapshot import Snapshot

_ATOMS = {str, int, float, bool, complex, bytes, type(None), range, types.ModuleType, np.ufunc}

_LIBRARIES = ("builtins", "matplotlib", "numpy", "scipy")  # whose variables no control changes

# Bookkeeping that leaves no mark on the picture.
_BOOKKEEPING = {
    "_stale",
    "stale_callback",
    "_remove_method",
    "_parents",
    "_invalid",
    "_inverted",
    "_renderer",
}

# What plotting data changes in an Axes or its figure.
_DATA_ATTRIBUTES = {
    "_children",
    "containers",
    "dataLim",
    "ignore_existing_data_limits",
    "legend_",
    "legends",
    "_get_lines",
    "_get_patches_for_fill",
    "_mouseover_set",
    "_current_image",
    "_axstack",
}
_IGNORED_IN_OWNERS = _BOOKKEEPING | _DATA_ATTRIBUTES
_MISSING = object()

# Most transforms cache a result here, which depends on when they were last asked for it.
_IGNORED_IN_DERIVED = _BOOKKEEPING | {"_mtx", "_affine", "_points", "_transformed_path", "_transformed_points"}


def _ignored_names(thing: Any) -> set[str]:
    if isinstance(thing, Axes | FigureBase):
        return _IGNORED_IN_OWNERS
    derived = isinstance(thing, TransformNode) and not isinstance(thing, Affine2D | Bbox)
    return _IGNORED_IN_DERIVED if derived else _BOOKKEEPING


def _is_set(cell: types.CellType) -> bool:
    try:
        cell.cell_contents  # noqa: B018
    except ValueError:
        return False
    return True


class Fingerprinter:
    """Takes fingerprints of the one figure that a snapshot was made of."""

    def __init__(self, snapshot: Snapshot, owners: Iterable[Any]) -> None:
        self._snapshot = snapshot
        self._ignored_ids: set[int] = set()
        self._seen: dict[int, Hashable] = {}
        self._alive: list[Any] = []
        for owner in owners:
            for name in _DATA_ATTRIBUTES & vars(owner).keys():
                self._ignore(vars(owner)[name])
            self._ignore(getattr(owner, "_viewLim", None))  # the painter compares limits itself
        for thing in snapshot.objects:
            if isinstance(thing, CallbackRegistry):
                self._ignore(thing)
            elif isinstance(getattr(thing, "_parents", None), dict):
                self._ignored_ids.add(id(thing._parents))

    def _ignore(self, thing: Any) -> None:
        if id(thing) in self._snapshot.numbers and id(thing) not in self._ignored_ids:
            self._ignored_ids.add(id(thing))
            for held in (thing if isinstance(thing, dict) else getattr(thing, "__dict__", {})).values():
                self._ignore(held)

    def take(self, live: Iterable[Artist]) -> Hashable:
        """The fingerprint, leaving out the `live` artists, which are drawn anew in every frame."""
        self._seen = {id(artist): "live" for artist in live}
        found = []
        for number, thing, first in self._snapshot.changes():
            if id(thing) in self._ignored_ids or self._seen.get(id(thing)) == "live":
                continue
            if first is None:
                found.append((number, self._contents(thing)))
            elif altered := self._altered(thing, first):
                found.append((number, altered))
        self._seen, self._alive = {}, []
        return tuple(found)

    def take_of(self, artist: Artist, known: Iterable[Artist]) -> Hashable:
        """The fingerprint of one artist made in this frame, stopping at the `known` ones."""
        self._seen = {id(other): ("known", number) for number, other in enumerate(known)}
        found = self._of(artist)
        self._seen, self._alive = {}, []
        return found

    def _altered(self, thing: Any, first: dict[Any, Any]) -> tuple[Hashable, ...]:
        now = thing if isinstance(thing, dict | weakref.WeakKeyDictionary) else vars(thing)
        ignored = _ignored_names(thing)
        altered: list[Hashable] = [
            (self._of(name), self._of(value))
            for name, value in now.items()
            if value is not first.get(name, _MISSING) and name not in ignored
        ]
        altered.extend(self._of(name) for name in first.keys() - now.keys())
        return tuple(altered)

    def _of(self, thing: Any) -> Hashable:
        kind: Any = type(thing)
        if kind in _ATOMS:
            return thing
        if kind is tuple:
            return tuple([self._of(item) for item in thing])
        key = id(thing)
        if key in self._seen:
            return self._seen[key]
        if key in self._snapshot.numbers:
            return "saved", self._snapshot.numbers[key]  # its changes are reported on their own
        self._seen[key] = "seen", len(self._alive)
        self._alive.append(thing)
        return kind, self._contents(thing)

    def _contents(self, thing: Any) -> Hashable:
        if isinstance(thing, np.ndarray | np.generic) and thing.dtype != object:
            return thing.shape, thing.dtype, thing.tobytes()
        if isinstance(thing, np.ndarray):
            return self._of(thing.tolist())
        if isinstance(thing, dict | weakref.WeakKeyDictionary):
            return tuple([(self._of(key), self._of(value)) for key, value in thing.items()])
        if isinstance(thing, list | tuple | set | frozenset | weakref.WeakSet):
            return tuple([self._of(item) for item in thing])
        if isinstance(thing, types.FunctionType):
            return self._function(thing)
        if isinstance(thing, types.MethodType | types.BuiltinMethodType):
            return thing.__name__, self._of(thing.__self__)
        if isinstance(thing, functools.partial):
            return self._of((thing.func, thing.args, thing.keywords))
        if isinstance(thing, type) and not thing.__module__.startswith(_LIBRARIES):
            return tuple([(name, self._of(value)) for name, value in vars(thing).items() if name[:2] != "__"])
        if isinstance(thing, str | slice | enum.Enum | type | itertools.count):
            return repr(thing)
        if isinstance(thing, CallbackRegistry | RendererBase):
            return None
        if hasattr(thing, "__dict__"):
            attributes, ignored = vars(thing).items(), _ignored_names(thing)
            return tuple(
                [
                    (name, value if type(value) in _ATOMS else self._of(value))
                    for name, value in attributes
                    if name not in ignored
                ]
            )
        return object()  # cannot be looked into, so it equals nothing

    def _function(self, function: types.FunctionType) -> Hashable:
        """A tick formatter may depend on a control or on a variable of the notebook."""
        inputs = [function.__defaults__, function.__kwdefaults__]
        inputs.extend(cell.cell_contents for cell in function.__closure__ or () if _is_set(cell))
        if not (function.__module__ or "").startswith(_LIBRARIES):
            inputs.extend(function.__globals__.get(name) for name in function.__code__.co_names)
        return function.__code__, self._of(tuple(inputs))
