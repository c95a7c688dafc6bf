"""Rewinds a figure to the state it was created in.

Building a figure costs about 30 ms and `Axes.clear` nearly as much, while forgetting some settings.
Putting back the attributes of every object in the figure takes about 1 ms and forgets nothing.
"""

from collections.abc import Iterator
from operator import is_not
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

Change = tuple[int, Any, dict[Any, Any] | None]
"""An object's number, the object, and for those with attributes or keys their first values."""

# Which axes are shared or twinned is kept on the Axes class, outside any figure.
_AXES_GROUPS = [*Axes._shared_axes.values(), Axes._twinned_axes]  # type: ignore[attr-defined]


def _is_part_of_figure(thing: Any) -> bool:
    kind = type(thing)
    from_matplotlib = kind.__module__.startswith(("matplotlib", "mpl_toolkits"))
    shared = isinstance(thing, type | RendererBase) or kind.__module__ == "matplotlib._enums"
    return from_matplotlib and not shared and hasattr(thing, "__dict__")


def _differing(saved: list[Any]) -> list[Any]:
    """Those of the entries `(number, owner, now, first)` that have changed.

    Identity decides, since an equal transform is not wired to the same others.
    """
    return [
        entry
        for entry in saved
        if len(now := entry[2]) != len(first := entry[3]) or (first and any(map(is_not, now.values(), first.values())))
    ]


class Snapshot:
    """The state of every mutable object that a figure holds."""

    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        self.numbers: dict[int, int] = {}
        self.objects: list[Any] = []
        self._mappings: list[tuple[int, Any, Any, dict[Any, Any]]] = []
        self._collections: list[tuple[int, Any, list[Any]]] = []
        self._arrays: list[tuple[int, np.ndarray, bytes]] = []
        pending: list[Any] = [figure]
        while pending:
            thing = pending.pop()
            if isinstance(thing, tuple):
                pending.extend(thing)
            elif id(thing) not in self.numbers:
                pending.extend(self._save(thing))
        self._groups = [
            (group, siblings)
            for group in _AXES_GROUPS
            for axes in figure.axes
            if len(siblings := group.get_siblings(axes)) > 1 and siblings[0] is axes
        ]

    def _save(self, thing: Any) -> list[Any]:
        """Remember one object, and return what it holds."""
        number = len(self.objects)
        held: list[Any] = []
        if isinstance(thing, dict | WeakKeyDictionary):
            self._mappings.append((number, thing, thing, dict(thing)))
            held.extend(thing.values())
        elif isinstance(thing, list | set | WeakSet):
            self._collections.append((number, thing, list(thing)))
            held.extend(thing)
        elif isinstance(thing, np.ndarray) and thing.flags.writeable:
            self._arrays.append((number, thing, thing.tobytes()))
        elif _is_part_of_figure(thing):
            self._mappings.append((number, thing, vars(thing), dict(vars(thing))))
            held.extend(vars(thing).values())
        else:
            return held
        self.numbers[id(thing)] = number
        self.objects.append(thing)
        return held

    def _changed_collections(self) -> list[tuple[int, Any, list[Any]]]:
        return [
            (number, now, first)
            for number, now, first in self._collections
            if len(now) != len(first) or (first and any(map(is_not, now, first)))
        ]

    def changes(self) -> Iterator[Change]:
        """The saved objects that no longer are as they were."""
        for number, owner, _, first in _differing(self._mappings):
            yield number, owner, first
        for number, collection, _ in self._changed_collections():
            yield number, collection, None
        for number, array, data in self._arrays:
            if array.tobytes() != data:
                yield number, array, None

    def rewind(self) -> None:
        """Put everything back."""
        for group in _AXES_GROUPS:
            for axes in _with_insets(self._figure.axes):
                group.remove(axes)
        for group, siblings in self._groups:
            group.join(*siblings)
        for _, _, mapping, first in _differing(self._mappings):
            mapping.clear()
            mapping.update(first)
        for _, collection, items in self._changed_collections():
            if isinstance(collection, list):
                collection[:] = items
            else:
                collection.clear()
                collection.update(items)
        for _, array, data in self._arrays:
            if array.tobytes() != data:
                array[...] = np.frombuffer(data, array.dtype).reshape(array.shape)


def _with_insets(all_axes: list[Any]) -> Iterator[Any]:
    for axes in all_axes:
        yield axes
        yield from _with_insets(axes.child_axes)


def every_axes(figure: Figure) -> list[Any]:
    """A figure's axes, with their insets and secondary axes."""
    return list(_with_insets(figure.axes))
