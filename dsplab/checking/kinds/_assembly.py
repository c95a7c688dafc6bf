"""Answers that are a program for the C25, run on inputs that the student has not seen."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsplab import c25
from dsplab.checking._given import Given
from dsplab.checking._verdict import RIGHT, Verdict, quoted, wrong
from dsplab.checking.kinds._base import Kind, Mistake, resolve
from dsplab.checking.kinds._word_slips import likely_cause

Case: TypeAlias = Any  # the words for a port, or a dict from data addresses to words: whichever the author chose
Output: TypeAlias = int | str | range

_CREDIT_WHEN_TOO_SLOW = 0.5
_PATIENCE, _LEAST_PATIENCE = 30, 100_000  # times the example's cycles, after which a program counts as endless
_MORE_COPIES = 12  # of an input, to time a loop: whole laps, also if it is unrolled 2, 3, 4 or 6 times


def _ports_written(cpu: c25.Cpu) -> list[int]:
    return [port for port in range(16) if len(cpu.output(port))]


def _costliest_line(cpu: c25.Cpu) -> str:
    row = max(cpu.profile(), key=lambda row: row.cycles)
    return f"Line {row.line}, {quoted(row.text, 60)}, takes the most: {row.cycles:,}."


class _Run(NamedTuple):
    words: NDArray[np.int64]
    cpu: c25.Cpu
    fault: str
    ending: str = ""  # why it stopped, as `Cpu.run` says it

    @property
    def behavior(self) -> Any:
        """What two programs with the same mistake have in common."""
        if self.fault:
            return self.fault.partition("): ")[2][:20]  # the opening words tell the kind, and not the address
        # Silence has many causes, so it takes more than that to be alike.
        return self.words.tolist() or (self.ending, _ports_written(self.cpu))


class _AuthorsRuns:
    """The runs of a checks file's own programs on one student's inputs, kept for that student's next check."""

    def __init__(self, inputs: tuple[str, int]) -> None:
        self.inputs = inputs  # the givens and the seed
        self.examples: list[_Run] = []
        self.programs: dict[str, c25.Program] = {}
        self.behaviors: dict[tuple[str, str], Any] = {}  # by source and case

    def assembled(self, source: str) -> c25.Program:
        if source not in self.programs:
            self.programs[source] = c25.assemble(source)
        return self.programs[source]


class Assembly(Kind):
    """A C25 program, as text or assembled, that gives exactly the right words within a budget of cycles.

    Parameters
    ----------
    example : str, or function of `given`
        A program that does.
    cases : function of `given` and `rng`
        Returns a dict from descriptions to inputs, with an ordinary one first. An input is the words for port 0, or a
        dict from data addresses to the words stored there.
    expected : function of `given` and an input
        Returns the right words.
    max_cycles : function of `given` and an input, optional
        Returns the budget, in cycles. A right program that needs more gets half credit. So does one whose cycles grow
        faster than the budget when the input is repeated: what the set-up saves is not for the loop to spend.
    output : int or range, or function of `given`
        The port from which the words are read, or their data addresses.
    period : int, optional
        Cycles between samples. With it, both ways are the serial port, and a program that loses samples only on a
        longer input gets half credit.
    mistakes : list of Mistake
        `wrong(given)` is a program. `when(outputs, given)` gets the student's words for each case.

    Examples
    --------
    >>> negate = Assembly(
    ...     "LOOP IN 60h,0\\n LAC 60h\\n NEG\\n SACL 60h\\n OUT 60h,1\\n B LOOP",
    ...     cases=lambda g, rng: {"random words": rng.integers(-999, 999, 20)},
    ...     expected=lambda g, x: -x,
    ...     max_cycles=lambda g, x: 8 * len(x),
    ... )
    """

    def __init__(
        self,
        example: str | Callable[[Given], str],
        *,
        cases: Callable[[Given, np.random.Generator], Mapping[str, Case]],
        expected: Callable[[Given, Case], ArrayLike],
        max_cycles: Callable[[Given, Case], int] | None = None,
        output: Output | Callable[[Given], Output] = 1,
        period: int | None = None,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        super().__init__(example, mistakes)
        self._cases, self._expected, self._max_cycles = cases, expected, max_cycles
        self._output: Any = "serial" if period else output
        self._period = period
        self._kept = _AuthorsRuns(("", -1))

    def _form(self) -> dict[str, Any]:
        return {"kind": "assembly"}

    def _run(self, program: c25.Program, case: Any, given: Given, limit: int) -> _Run:
        cpu, output = c25.Cpu(program), resolve(self._output, given)
        if isinstance(case, Mapping):
            for address, words in case.items():
                cpu.data[address] = words
        else:
            cpu.feed("serial" if self._period else 0, case, period=self._period)
        try:
            ending = cpu.run(limit)
            if isinstance(output, range):
                cpu.cnf = 0
                return _Run(np.array([cpu.data.signed(address)[0] for address in output]), cpu, "")
        except ValueError as error:
            # The student can change the program, but not how it is run.
            fault = str(error).replace("; if not, raise max_cycles", "")
            source = "comes to DRR" if self._period else "is in data memory"
            return _Run(np.zeros(0, np.int64), cpu, re.sub(r"Call cpu\.feed.*", f"The input {source}.", fault))
        return _Run(cpu.output(output), cpu, "", ending)

    def _difference(self, run: _Run, right: NDArray[np.int64], given: Given) -> str:
        """Words that follow "your program", or ""."""
        if run.fault:
            return f"fails. {quoted(run.fault, 500)}"
        output, shared = resolve(self._output, given), min(len(run.words), len(right))
        if (differing := np.flatnonzero(run.words[:shared] != right[:shared])).size:
            first = differing[0]
            place = f"address {output[first]:X}h" if isinstance(output, range) else f"output sample {first}"
            return f"first differs at {place}: it gives {run.words[first]}, where {right[first]} is right."
        if len(run.words) == len(right):
            return ""
        where = "DXR" if output == "serial" else f"port {output}"
        noun = "word" if len(run.words) == 1 else "words"
        return f"sends {len(run.words)} {noun} to {where}, and should send {len(right)}."

    def _likely_cause(self, run: _Run, right: NDArray[np.int64]) -> str:
        is_serial, count = self._output == "serial", len(run.words)
        is_waiting = "still running" in run.fault or (not run.fault and run.ending != "end")
        if is_serial and is_waiting and run.cpu.intm and len(run.cpu.output("serial")) == 1 < len(right):
            return "Only one sample is handled, and interrupts are then still off. A handler ends with EINT and RET."
        if run.fault:
            is_flood = "still running" in run.fault and isinstance(self._output, int)
            if is_flood and len(run.cpu.output(self._output)) > len(right):
                return "It sends word after word without reading any. Check where the last branch goes."
            return ""
        if not count and (ports := _ports_written(run.cpu)):
            return f"The output goes to port {ports[0]}."
        if is_serial and not count:
            return "Nothing is stored in DXR. Check that IMR holds 10h, and that the handler reaches its store."
        if run.ending == "end" and 0 < count < len(right):
            cure = "A handler ends with EINT and RET." if is_serial else "Branch back for the next."
            return f"It stops after {'one sample' if count == 1 else 'its last line, with input left'}. {cure}"
        if is_serial and count > len(right):
            return "The handler runs, or stores in DXR, more than once a sample. Can the main program run into it?"
        return likely_cause(run.words, right, run.cpu)

    def _compare(self, value: c25.Program, given: Given, seed: int) -> Verdict:
        cases = dict(self._cases(given, np.random.default_rng(seed)))
        kept = self._kept if self._kept.inputs == (repr(given), seed) else _AuthorsRuns((repr(given), seed))
        self._kept = kept
        example = kept.assembled(self._right_answer(given))
        rights = [np.asarray(self._expected(given, case)).astype(np.int64).astype(np.int16) for case in cases.values()]
        examples = kept.examples = kept.examples or [self._run(example, case, given, 10**7) for case in cases.values()]
        limits = [max(_PATIENCE * run.cpu.cycles, _LEAST_PATIENCE) for run in examples]

        def runs_of(program: c25.Program) -> list[_Run]:
            return [self._run(program, case, given, limit) for case, limit in zip(cases.values(), limits, strict=True)]

        def behaves_like(source: Any) -> bool:
            if source == value.source:
                return True
            for (description, case), limit, ours in zip(cases.items(), limits, runs, strict=True):
                if (source, description) not in kept.behaviors:
                    kept.behaviors[source, description] = self._run(kept.assembled(source), case, given, limit).behavior
                if ours.behavior != kept.behaviors[source, description]:
                    return False
            return True

        runs = examples if value.source == example.source else runs_of(value)
        faults = [
            (description, difference, run, right.astype(np.int64))
            for description, run, right in zip(cases, runs, rights, strict=True)
            if (difference := self._difference(run, right.astype(np.int64), given))
        ]
        slow = "" if faults else self._over_budget(cases, runs, given)
        if not (faults or slow or runs is examples):
            slow = self._falls_behind(value, example, cases, given, max(limits))
        if not (faults or slow):
            return RIGHT
        diagnosis = self._known_mistake([run.words for run in runs], given, behaves_like)
        if slow:
            return wrong(slow, diagnosis=diagnosis, credit=_CREDIT_WHEN_TOO_SLOW)
        description, difference, run, right = faults[0]
        diagnosis = diagnosis or self._likely_cause(run, right)
        passed = len(cases) - len(faults)
        credit = 0 if description == next(iter(cases)) else _CREDIT_WHEN_TOO_SLOW * passed / len(cases)
        message = f"For {description}, your program {difference} It passes {passed} of {len(cases)} tests."
        return wrong(message, diagnosis=diagnosis, credit=credit)

    def _over_budget(self, cases: Mapping[str, Case], runs: list[_Run], given: Given) -> str:
        for (description, case), run in zip(cases.items(), runs, strict=True):
            if self._max_cycles and run.cpu.cycles > (budget := self._max_cycles(given, case)):
                return (
                    f"The output is right, but for {description} it takes {run.cpu.cycles:,} cycles, and the budget is "
                    f"{budget:,}. {_costliest_line(run.cpu)}"
                )
        return ""

    def _falls_behind(
        self, program: c25.Program, example: c25.Program, cases: Mapping[str, Case], given: Given, limit: int
    ) -> str:
        """On a short input, cycles saved in the set-up can hide a slow loop. On a long one they cannot."""
        measure = self._lost_samples if self._period else self._slow_loop
        for description, case in cases.items():
            if isinstance(case, Mapping) or not len(case):
                continue
            # Where the example does no better, the exercise is not one of endless input.
            if (slow := measure(program, case, given, limit)) and not measure(example, case, given, limit):
                return f"The output is right, but when the test with {description} goes on for longer, {slow}"
        return ""

    def _repeated(self, program: c25.Program, words: Case, copies: int, given: Given, limit: int) -> _Run:
        return self._run(program, np.tile(words, copies), given, limit * copies)

    def _lost_samples(self, program: c25.Program, words: Case, given: Given, limit: int) -> str:
        # A handler that is one cycle too slow takes about `period` samples to fall a whole sample behind.
        copies = min(2 + 2 * (self._period or 0) // len(words), _MORE_COPIES)
        if not self._repeated(program, words, copies, given, limit).cpu.overruns:
            return ""
        return f"samples are lost. One comes every {self._period:,} cycles, and your program takes more than that."

    def _slow_loop(self, program: c25.Program, words: Case, given: Given, limit: int) -> str:
        if self._max_cycles is None:
            return ""
        once = self._repeated(program, words, 1, given, limit)
        for more in (1, _MORE_COPIES):  # a quick look, and then a sure one
            longer = self._repeated(program, words, 1 + more, given, limit)
            spent = longer.cpu.cycles - once.cpu.cycles
            try:
                allowed = self._max_cycles(given, np.tile(words, 1 + more)) - self._max_cycles(given, words)
            except (ArithmeticError, LookupError, TypeError, ValueError):
                return ""  # the budget is defined only for the author's own inputs
            if longer.fault or spent < allowed + more:
                return ""
        count = _MORE_COPIES * len(words)
        return (
            f"it takes {spent / count:.5g} cycles for each word of input, and the budget is {allowed / count:.5g}. "
            f"Cycles left over from the set-up do not count. {_costliest_line(longer.cpu)}"
        )
