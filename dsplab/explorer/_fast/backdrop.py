"""The part of a picture that is not data: where the panels sit, and their ticks, grids and labels."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import IndexLocator

from dsplab.explorer._fast.fingerprint import Fingerprinter
from dsplab.explorer._fast.limits import Limits, Reach, every_axis, limits_of, margins, reach
from dsplab.explorer._fast.renderer import Recording, RecordingRenderer, Recordings, replay
from dsplab.explorer._fast.underlay import Disturbed, Underlay
from dsplab.explorer._figures import every_axes

_LEGENDS_KEPT = 16
_LOC_BEST = 0  # a legend whose place depends on the data
_PLAIN_LOCATORS = ("matplotlib", "dsplab.plot")  # modules whose ticks depend on the limits alone


def titles(axes: Any) -> tuple[Text, Text, Text]:
    return axes.title, axes._left_title, axes._right_title


def live_artists(figure: Figure) -> list[Artist]:
    """What is drawn anew in every frame: the data, legends and panel titles."""
    live: list[Artist] = [*figure.legends]
    for axes in every_axes(figure):
        live.extend([*axes._children, *titles(axes)])
        if axes.legend_ is not None:
            live.append(axes.legend_)
    return live


def room_taken(figure: Figure, renderer: RecordingRenderer) -> Hashable:
    """All the ways in which the live artists bear on the backdrop."""
    room: list[Hashable] = []
    legends: list[Any] = [*figure.legends]
    for axes in every_axes(figure):
        for title in titles(axes):
            box = title.get_window_extent(renderer) if title.get_text() else None
            room.append(box and (box.y0, box.y1, title.get_position(), title.get_in_layout()))
        if axes.legend_ is not None and axes.legend_.get_in_layout():
            legends.append(axes.legend_)
        stretches_limits = axes.get_adjustable() == "datalim" and axes.get_aspect() != "auto"
        ticks_follow_data = any(
            isinstance(locator, IndexLocator) or not type(locator).__module__.startswith(_PLAIN_LOCATORS)
            for axis in (axes.xaxis, axes.yaxis)
            for locator in (axis.get_major_locator(), axis.get_minor_locator())
        )
        if stretches_limits or ticks_follow_data:
            room.append(axes.dataLim.get_points().tobytes())
    room.extend((legend.get_window_extent(renderer).bounds, legend._outside_loc) for legend in legends)
    return tuple(room)


def _fixtures(figure: Figure) -> list[Artist]:
    fixtures: list[Artist] = [figure.patch]
    for axes in every_axes(figure):
        fixtures.extend([axes.patch, axes.xaxis, axes.yaxis, *axes.spines.values()])
    return fixtures


def _placed_texts(figure: Figure) -> list[Text]:
    return [*figure.texts, *(title for axes in every_axes(figure) for title in titles(axes))]


def _title_texts(figure: Figure) -> list[str]:
    return [title.get_text() for axes in every_axes(figure) for title in titles(axes)]


def _override(thing: Any, **values: Any) -> None:
    """Setting a name that Matplotlib has dropped would do nothing, and give a wrong frame in silence."""
    for name in values:
        getattr(thing, name)
    vars(thing).update(values)


def measure_ticks_once(axis: Any) -> None:
    """One draw places and measures an axis's ticks a dozen times, though its panel moves only twice."""

    def repeat_while_still(method: Callable[..., Any]) -> Callable[..., Any]:
        last: list[Any] = [None, None]

        def call(*args: Any, **kwargs: Any) -> Any:
            place = axis.axes.bbox.bounds, axis.axes.viewLim.bounds
            if place != last[0]:
                last[:] = place, method(*args, **kwargs)
            return last[1]

        return call

    for name in {"_update_ticks", "_get_ticklabel_bboxes"} - vars(axis).keys():
        vars(axis)[name] = repeat_while_still(getattr(axis, name))


def _title_reach(axes: Any, renderer: RecordingRenderer) -> Reach:
    tops = [
        title.get_window_extent(renderer).y1 for title in titles(axes) if title.get_text() and title.get_in_layout()
    ]
    return 0, 0, 0, max(tops, default=axes.bbox.y1) - axes.bbox.y1


class Backdrop:
    """Made by drawing a figure in full. It then draws later ones that differ only in data, or in ticks that fit."""

    def __init__(self, figure: Figure, renderer: RecordingRenderer) -> None:
        self._recordings: dict[int, Recording] = {}
        self._legends = Recordings(_LEGENDS_KEPT)
        self._underlay: Underlay | None = None
        self._underlay_helps = True
        for number, artist in enumerate(_fixtures(figure)):
            vars(artist)["draw"] = partial(self._record, number, artist.draw)
        all_axes = every_axes(figure)
        for axis in every_axis(figure):
            measure_ticks_once(axis)
        self.limits = limits_of(figure)
        renderer.clear()
        figure.draw(renderer)
        self._reaches = [reach(axis, renderer) for axis in every_axis(figure)]
        self._title_reaches = [_title_reach(axes, renderer) for axes in all_axes]
        self._multipliers = [axis.offsetText.get_text() for axis in every_axis(figure)]
        self._panels = [
            (
                axes.get_position(original=True).frozen(),
                axes._position.frozen(),
                axes.viewLim.frozen(),
            )
            for axes in all_axes
        ]
        self._text_positions = [text.get_position() for text in _placed_texts(figure)]
        # A title that runs into an axis's "1e6" is lifted above it, so then its width matters too.
        has_multiplier = any(axes.yaxis.offsetText.get_text() for axes in all_axes)
        self._titles = _title_texts(figure) if has_multiplier else None

    def _record(self, number: int, draw: Any, renderer: RecordingRenderer) -> None:
        self._recordings[number] = renderer.record(lambda: draw(renderer))

    def suits(self, figure: Figure) -> bool:
        return self._titles is None or self._titles == _title_texts(figure)

    def moved(self, limits: Limits) -> list[int]:
        """The place in `every_axis` of each that has other limits than here."""
        return [number for number, pair in enumerate(zip(limits, self.limits, strict=True)) if pair[0] != pair[1]]

    def place_panels(self, figure: Figure) -> None:
        for axes, (original, active, _) in zip(every_axes(figure), self._panels, strict=True):
            axes._originalPosition.set(original.frozen())
            axes._position.set(active.frozen())

    def has_room_for(self, moved: dict[int, tuple[Reach, str]]) -> bool:
        """Whether the layout would be this one, with these axes' reaches and multipliers in place of its own."""
        reaches = [moved[number][0] if number in moved else own for number, own in enumerate(self._reaches)]
        return all(text == self._multipliers[number] for number, (_, text) in moved.items()) and all(
            margins(title, *reaches[2 * k : 2 * k + 2]) == margins(title, *self._reaches[2 * k : 2 * k + 2])
            for k, title in enumerate(self._title_reaches)
        )

    def draw(self, figure: Figure, renderer: RecordingRenderer, fingerprinter: Fingerprinter) -> None:
        all_axes, all_axis = every_axes(figure), every_axis(figure)
        moved = [all_axis[number] for number in self.moved(limits_of(figure))]
        self.place_panels(figure)
        for legend in (axes.legend_ for axes in all_axes):
            if legend is not None and legend._loc != _LOC_BEST:
                key = fingerprinter.take_of(legend, known=all_axes), legend.get_bbox_to_anchor().bounds
                vars(legend)["draw"] = partial(self._legends.draw, key, partial(legend.draw, renderer))
        _override(figure, _layout_engine=None)
        for axes, (_, _, limits) in zip(all_axes, self._panels, strict=True):
            if axes.xaxis not in moved and axes.yaxis not in moved:
                axes.viewLim.set(limits.frozen())
            # The position is final: nothing may fit it to an aspect ratio or a parent again.
            _override(axes, apply_aspect=_do_nothing, _axes_locator=None, _autotitlepos=False)
        for text, position in zip(_placed_texts(figure), self._text_positions, strict=True):
            text.set_position(position)
        if self._underlay_helps and not moved and _data_lies_on_top(figure):
            try:
                return self._draw_over_underlay(figure, renderer)
            except Disturbed:
                self._underlay_helps, self._underlay = False, None
        self._replay_fixtures(figure)
        for axis in moved:
            del vars(axis)["draw"]
        renderer.clear()
        figure.draw(renderer)

    def drop_underlay(self) -> None:
        """Free the one large thing that a backdrop holds. It is made again when needed."""
        self._underlay = None

    def _replay_fixtures(self, figure: Figure) -> dict[Artist, Recording]:
        recordings = {artist: self._recordings.get(number, []) for number, artist in enumerate(_fixtures(figure))}
        for artist, recording in recordings.items():
            vars(artist)["draw"] = partial(replay, recording)
        return recordings

    def _draw_over_underlay(self, figure: Figure, renderer: RecordingRenderer) -> None:
        recordings = self._replay_fixtures(figure)
        if self._underlay is None:
            panels = [recordings[ax.patch] + recordings[ax.xaxis] + recordings[ax.yaxis] for ax in figure.axes]
            self._underlay = Underlay(recordings[figure.patch], panels, renderer)
        vars(figure.patch)["draw"] = self._underlay.restore
        for number, axes in enumerate(figure.axes):
            vars(axes.patch)["draw"] = partial(self._underlay.require_untouched, number)
            vars(axes.xaxis)["draw"] = vars(axes.yaxis)["draw"] = _do_nothing
        figure.draw(renderer)


def _data_lies_on_top(figure: Figure) -> bool:
    """Whether the panels are drawn in order, each starting with its background and then its two axes."""
    if figure.artists or figure.images or figure.lines or figure.patches or figure.texts or figure.legends:
        return False
    for axes in figure.axes:
        first = axes.patch, axes.xaxis, axes.yaxis
        lowest = min(artist.zorder for artist in axes.get_children() if artist not in first)
        in_order = axes.zorder == 0 and axes.xaxis.zorder <= axes.yaxis.zorder < lowest
        if axes.child_axes or not in_order or (axes.axison and not axes.get_frame_on()):
            return False
    return True


def _do_nothing(_: Any = None) -> None:
    """Replaces a step whose result is known already."""
