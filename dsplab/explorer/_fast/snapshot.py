"""Rewinds a figure to the state it was created in.

Building a figure is slow, and `Axes.clear` is nearly as slow while leaving some settings behind.
Putting back the attributes of every object in the figure is quick and leaves nothing.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, ValuesView
from itertools import chain, compress, count
from operator import is_not, ne
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from numpy.typing import NDArray

from dsplab.explorer._figures import every_axes

Change = tuple[int, Any, dict[Any, Any] | None]
"""An object's number, the object, and for those with attributes or keys their first values."""

_CONTAINERS = (dict, list, set, WeakKeyDictionary, WeakSet)

# Which axes are shared or twinned is kept on the Axes class, outside any figure.
_AXES_GROUPS = [*Axes._shared_axes.values(), Axes._twinned_axes]  # type: ignore[attr-defined]


def _is_part_of_figure(thing: Any) -> bool:
    kind = type(thing)
    from_matplotlib = kind.__module__.startswith(("matplotlib", "mpl_toolkits"))
    shared = isinstance(thing, type | RendererBase) or kind.__module__ == "matplotlib._enums"
    return from_matplotlib and not shared and hasattr(thing, "__dict__")


class Snapshot:
    """The state of every mutable object that a figure holds. `numbers` maps their ids to indices in `objects`."""

    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        self.objects: list[Any] = []
        self.numbers: dict[int, int] = {}
        self._containers: list[tuple[int, Any, Any]] = []  # number, the container itself, a copy
        self._arrays: list[NDArray[Any]] = []
        pending: list[Any] = [figure]
        while pending:
            thing = pending.pop()
            if isinstance(thing, tuple):
                pending.extend(thing)
            elif id(thing) not in self.numbers:
                pending.extend(self._save(thing))
        # Laid out flat, so that looking for changes runs no Python for each of some 2,000 objects.
        self._views = [_items(now) for _, now, _ in self._containers]
        self._first_views = [list(view) for view in self._views]
        self._first_items = list(chain.from_iterable(self._first_views))
        self._holders = [index for index, view in enumerate(self._first_views) for _ in view]
        self._first_bytes = [array.tobytes() for array in self._arrays]
        self._groups = [
            (group, siblings)
            for group in _AXES_GROUPS
            for axes in figure.axes
            if len(siblings := group.get_siblings(axes)) > 1 and siblings[0] is axes
        ]

    def _save(self, thing: Any) -> Iterable[Any]:
        """Remember one object, and return what it holds."""
        if isinstance(thing, np.ma.MaskedArray):  # a polar plot's limits; the mask is among its attributes
            return [thing.data, vars(thing)]
        container = vars(thing) if _is_part_of_figure(thing) and not isinstance(thing, _CONTAINERS) else thing
        if isinstance(container, _CONTAINERS):
            copy = dict(container) if isinstance(container, Mapping) else list(container)
            self._containers.append((len(self.objects), container, copy))
        elif isinstance(thing, np.ndarray) and thing.flags.writeable:
            self._arrays.append(thing)
            container = []
        else:
            return []
        self.numbers[id(thing)] = len(self.objects)
        self.objects.append(thing)
        return _items(container)

    def _changed_containers(self) -> list[tuple[int, Any, Any]]:
        """Identity decides, since an equal transform is not wired to the same others."""
        views = self._views.copy()
        changed = set(compress(count(), map(ne, map(len, views), map(len, self._first_views))))
        for index in changed:
            views[index] = self._first_views[index]
        changed.update(compress(self._holders, map(is_not, chain.from_iterable(views), self._first_items)))
        return [self._containers[index] for index in sorted(changed)]

    def _changed_arrays(self) -> list[int]:
        return list(compress(count(), map(ne, map(np.ndarray.tobytes, self._arrays), self._first_bytes)))

    def changes(self) -> Iterator[Change]:
        """The saved objects that no longer are as they were."""
        for number, _, first in self._changed_containers():
            yield number, self.objects[number], first if isinstance(first, dict) else None
        for index in self._changed_arrays():
            yield self.numbers[id(self._arrays[index])], self._arrays[index], None

    def rewind(self) -> None:
        """Put everything back."""
        for axes in every_axes(self._figure):
            for group in _AXES_GROUPS:
                group.remove(axes)
        for group, siblings in self._groups:
            group.join(*siblings)
        for _, container, first in self._changed_containers():
            container.clear()
            (container.extend if isinstance(container, list) else container.update)(first)
        for index in self._changed_arrays():
            array = self._arrays[index]
            array[...] = np.frombuffer(self._first_bytes[index], array.dtype).reshape(array.shape)


def _items(container: Any) -> Collection[Any]:
    """A live view of what a container holds."""
    if isinstance(container, WeakKeyDictionary):
        return ValuesView(container)
    return container.values() if isinstance(container, dict) else container
