"""Results that are shown at once and also returned, and so must not be shown again as their cell's last value."""

from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from dsplab.checking._feedback import Panel
from dsplab.checking._given import Given
from dsplab.checking._verdict import Verdict


class _Shown:
    def _shown_now(self) -> Any:
        object.__setattr__(self, "_cell", _current_cell())
        return self

    def _ipython_display_(self) -> None:
        if self._cell != _current_cell():  # type: ignore[attr-defined]
            print(self)


def _current_cell() -> int:
    return getattr(get_ipython(), "execution_count", 0)


class _ShownVerdict(_Shown, Verdict):
    pass


class _ShownGiven(_Shown, Given):
    __slots__ = ("_cell",)  # kept out of the given's own names


class _ShownText(_Shown, str):
    pass


def show_verdict(panel: Panel, verdict: Verdict) -> Verdict:
    display(panel)
    return _ShownVerdict(**vars(verdict))._shown_now()


def show_given(panel: Panel, values: dict[str, Any]) -> Given:
    display(panel)
    return _ShownGiven(values)._shown_now()


def show_text(panel: Panel) -> str:
    display(panel)
    return _ShownText(panel.text)._shown_now()
