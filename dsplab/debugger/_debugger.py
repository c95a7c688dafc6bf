"""The debugger's actions, and its widget."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import anywidget
import traitlets
from IPython.display import display
from markupsafe import Markup

from dsplab import c25
from dsplab._core.html import render
from dsplab._core.scripts import REVIVE, with_shared
from dsplab._core.validate import whole_number
from dsplab._core.widget import Unprinted
from dsplab.debugger import _clicks, _view
from dsplab.debugger._timeline import Timeline
from dsplab.explorer._still import is_static

_HERE = Path(__file__).parent
_STYLE = (_HERE / "debugger.css").read_text(encoding="utf-8")
_LONGEST_RUN = 300_000  # steps for one press, so that the notebook never waits for long
_REASONS = {
    "end": "The program has ended.",
    "halt": "The program has halted.",
    "input": "The input has run out.",
    "breakpoint": "Stopped at a breakpoint.",
    "": f"Still running after {_LONGEST_RUN:,} steps. Run goes on.",
}


class _Widget(Unprinted, anywidget.AnyWidget):
    _esm = with_shared(_HERE / "debugger.js")
    _css = with_shared(_HERE / "debugger.css")

    listing = traitlets.Unicode().tag(sync=True)
    state = traitlets.Unicode().tag(sync=True)
    status = traitlets.Unicode().tag(sync=True)


class Debugger:
    """What `debug` shows. Its buttons are also methods, and `cpu` is the processor as it now stands.

    Parameters
    ----------
    target : Cpu or Program
        A processor with its input, which is copied, or an assembled program.
    watch : int, str or range, or a list of them
        The data to show, as symbols, addresses or ranges. By default it is all that is named or stored, up to 128
        words.
    breakpoints : int or str, or a list of them
        Line numbers, from 1, or labels. A click beside a line sets one too, which stays when the cell is run again.

    Examples
    --------
    >>> debugger = Debugger(c25.assemble(" LACK 5\\n ADDK 2"))
    >>> debugger.run(); debugger.back()
    >>> debugger.cpu.acc, debugger.status
    (5, 'Step 1, cycle 1.')
    """

    def __init__(
        self,
        target: c25.Cpu | c25.Program,
        *,
        watch: int | str | Iterable[int | str | range] = (),
        breakpoints: int | str | Iterable[int | str] = (),
    ) -> None:
        cpu = c25.Cpu(target) if isinstance(target, c25.Program) else target
        if not isinstance(cpu, c25.Cpu) or not cpu._loaded.words:
            raise TypeError("debug takes the result of c25.assemble(source), or a Cpu that has loaded one")
        self._timeline, self._widget = Timeline(cpu), _Widget()
        self._watched = [
            at for each in ([watch] if isinstance(watch, int | str | range) else watch) for at in self._span(each)
        ]
        self._before: dict[str, _view.Rows] = {}
        self._note, self._shown = "", self._before
        asked = (breakpoints,) if isinstance(breakpoints, str | int) else tuple(breakpoints)
        self._breakpoints = {self._address_of(where) for where in asked}
        self._clicks = _clicks.recall(cpu._loaded.source, asked)
        self._repeat_clicks()
        self._widget.on_msg(self._receive)
        self._moved("")

    @property
    def cpu(self) -> c25.Cpu:
        """A copy of the processor at the present step."""
        return self._timeline.cpu.copy()

    @property
    def status(self) -> str:
        """The step, the cycle, and why it last stopped."""
        return f"Step {self._timeline.position:,}, cycle {self._timeline.cpu.cycles:,}. {self._note}".strip()

    def _span(self, where: int | str | range) -> Iterable[int]:
        cpu = self._timeline.cpu
        if isinstance(where, range):
            return map(cpu._locate_data, where)
        start = cpu._locate_data(where)
        if not isinstance(where, str):
            return [start]
        _, value = cpu._loaded._symbol(where)
        size = max((len(span) for span in cpu._loaded._variables.values() if span.start == value), default=1)
        return range(start, start + size)

    def _repeat_clicks(self) -> None:
        for line, address in _view.instruction_addresses(self._timeline.cpu._loaded).items():
            if self._clicks.lines.get(line):
                self._breakpoints.add(address)
            elif line in self._clicks.lines:
                self._breakpoints.discard(address)

    def _address_of(self, where: int | str) -> int:
        program = self._timeline.cpu._loaded
        if isinstance(where, str):
            name, labeled = program._symbol(where)
            if name in program._variables or labeled not in program.lines:
                raise ValueError(f"{where} is not the label of an instruction. To see a variable, use watch=")
            return labeled
        line = whole_number(where, "a breakpoint's line", 1, program.source.count("\n") + 1)
        if (address := next((at for at, own in program.lines.items() if own == line), None)) is None:
            raise ValueError(f"line {line} has no instruction to stop at")
        return address

    def _moved(self, note: str) -> None:
        cpu = self._timeline.cpu
        addresses = self._watched or _view.default_addresses(cpu)
        self._note, self._before, self._shown = note, self._shown, _view.sections(cpu, addresses)
        with self._widget.hold_sync():
            self._widget.state = _view.state_html(self._shown, self._before, len(addresses) - _view.MOST_WORDS)
            self._widget.listing, self._widget.status = _view.listing_html(cpu, self._breakpoints), self.status

    def _go(self, steps: int, stops: set[int]) -> str | None:
        """Why it stopped early, if it did."""
        timeline = self._timeline
        try:
            for _ in range(steps):
                if reason := timeline.step():
                    return _REASONS[reason]
                if timeline.cpu._pc in stops and not (timeline.cpu._pass or timeline.cpu._is_idle):
                    return _REASONS["breakpoint"]
        except c25.ProgramError as error:
            return str(error)
        return None

    def step(self) -> None:
        """Do one instruction, or one pass of a repeat."""
        self._moved(self._go(1, set()) or "")

    def run(self) -> None:
        """Go on to a breakpoint, a fault or the end, for at most 300,000 steps."""
        self._moved(self._go(_LONGEST_RUN, self._breakpoints) or _REASONS[""])

    def back(self) -> None:
        """Undo one step, input and output included."""
        self._timeline.go_to(max(0, self._timeline.position - 1))
        self._moved("")

    def reset(self) -> None:
        """Go back to the start. The breakpoints stay."""
        self._timeline.go_to(0)
        self._shown = {}
        self._moved("")

    def toggle_breakpoint(self, where: int | str) -> None:
        """Set or clear a breakpoint.

        Parameters
        ----------
        where : int or str
            A line number, from 1, or a label.
        """
        self._breakpoints ^= {self._address_of(where)}
        self._widget.listing = _view.listing_html(self._timeline.cpu, self._breakpoints)

    def _receive(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        if "line" in message:
            line = message["line"]
            self.toggle_breakpoint(line)
            self._clicks.lines[line] = self._address_of(line) in self._breakpoints
            _clicks.keep(self._clicks)
        else:
            {"step": self.step, "run": self.run, "back": self.back, "reset": self.reset}[message["action"]]()

    def _ipython_display_(self) -> None:
        """The still is a second output, as for an explorer: viewers would prefer even a dead widget to it."""
        widget, is_live = self._widget, not is_static()
        if is_live:
            display(widget)
        parts = {"style": Markup(_STYLE), "listing": Markup(widget.listing), "state": Markup(widget.state)}
        still = str(render("debugger/still.html", status=widget.status, is_live=is_live, revive=REVIVE, **parts))
        display({"text/html": still, "text/plain": f"<Debugger: {self.status}>"}, raw=True)


def debug(
    target: c25.Cpu | c25.Program,
    *,
    watch: int | str | Iterable[int | str | range] = (),
    breakpoints: int | str | Iterable[int | str] = (),
) -> Debugger:
    """A debugger for a program, or for a copy of a processor with its input. Make it the last line of a cell.

    Parameters
    ----------
    target : Cpu or Program
        A processor with its input, which is copied, or an assembled program.
    watch : int, str or range, or a list of them
        The data to show, as symbols, addresses or ranges. By default it is all that is named or stored, up to 128
        words.
    breakpoints : int or str, or a list of them
        Line numbers, from 1, or labels. A click beside a line sets one too, which stays when the cell is run again.

    Returns
    -------
    Debugger
        It shows as the listing, the registers and the memory, with buttons.

    Examples
    --------
    >>> debug(c25.assemble("LOOP ADDK 1\\n B LOOP"), breakpoints=["LOOP"]).status
    'Step 0, cycle 0.'
    """
    return Debugger(target, watch=watch, breakpoints=breakpoints)
