"""Answers that are a program for the C25, run on inputs that the student has not seen."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsplab import c25
from dsplab.checking._given import Given
from dsplab.checking._verdict import RIGHT, Verdict, quoted, wrong
from dsplab.checking.kinds._base import Kind, Mistake, resolve
from dsplab.checking.kinds._word_slips import likely_cause

_CREDIT_WHEN_TOO_SLOW = 0.5
_PATIENCE, _LEAST_PATIENCE = 30, 100_000  # times the example's cycles, after which a program counts as endless


def _ports_written(cpu: c25.Cpu) -> list[int]:
    return [port for port in range(16) if len(cpu.output(port))]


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


class Assembly(Kind):
    """A C25 program, as text or assembled, that gives exactly the right words within a budget of cycles.

    `example(given)` returns a program that does. `cases(given, rng)` returns a dict from descriptions to inputs, with
    an ordinary one first. An input is the words for port 0, or a dict from data addresses to the words stored there.
    `expected(given, input)` returns the right words, and `max_cycles(given, input)` the budget; a right program that
    needs more gets half credit. The words are read from port 1, or from `output`: another port, or a `range` of data
    addresses, which may be a function of `given`. With `period`, both ways are the serial port.

    A mistake's `wrong(given)` is a program. Its `when(outputs, given)` gets the student's words for each case.

    >>> negate = Assembly(
    ...     "LOOP IN 60h,0\\n LAC 60h\\n NEG\\n SACL 60h\\n OUT 60h,1\\n B LOOP",
    ...     cases=lambda g, rng: {"random words": rng.integers(-999, 999, 20)},
    ...     expected=lambda g, x: -x,
    ...     max_cycles=lambda g, x: 8 * len(x),
    ... )
    """

    def __init__(
        self,
        example: Any,
        *,
        cases: Callable[[Any, np.random.Generator], Mapping[str, Any]],
        expected: Callable[[Any, Any], Any],
        max_cycles: Callable[[Any, Any], int] | None = None,
        output: Any = 1,
        period: int | None = None,
        mistakes: Sequence[Mistake] = (),
    ) -> None:
        super().__init__(example, mistakes)
        self._cases, self._expected, self._max_cycles = cases, expected, max_cycles
        self._output, self._period = "serial" if period else output, period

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
        return f"sends {len(run.words)} word{'s' * (len(run.words) != 1)} to {where}, and should send {len(right)}."

    def _likely_cause(self, run: _Run, right: NDArray[np.int64]) -> str:
        is_serial, count = self._output == "serial", len(run.words)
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
        example = c25.assemble(self._right_answer(given))
        rights = [np.asarray(self._expected(given, case)).astype(np.int64).astype(np.int16) for case in cases.values()]
        examples = [self._run(example, case, given, 10**7) for case in cases.values()]
        limits = [max(_PATIENCE * run.cpu.cycles, _LEAST_PATIENCE) for run in examples]

        def runs_of(program: c25.Program) -> list[_Run]:
            return [self._run(program, case, given, limit) for case, limit in zip(cases.values(), limits, strict=True)]

        def behaves_like(source: Any) -> bool:
            others = runs_of(c25.assemble(source))
            return all(ours.behavior == theirs.behavior for ours, theirs in zip(runs, others, strict=True))

        runs = examples if value.source == example.source else runs_of(value)
        faults = [
            (description, difference, run, right.astype(np.int64))
            for description, run, right in zip(cases, runs, rights, strict=True)
            if (difference := self._difference(run, right.astype(np.int64), given))
        ]
        slow = "" if faults else self._over_budget(cases, runs, given)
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

    def _over_budget(self, cases: Mapping[str, Any], runs: list[_Run], given: Given) -> str:
        for (description, case), run in zip(cases.items(), runs, strict=True):
            if self._max_cycles and run.cpu.cycles > (budget := self._max_cycles(given, case)):
                costliest = max(run.cpu.profile(), key=lambda row: row.cycles)
                return (
                    f"The output is right, but for {description} it takes {run.cpu.cycles:,} cycles, and the budget is "
                    f"{budget:,}. Line {costliest.line}, {quoted(costliest.text, 60)}, "
                    f"takes the most: {costliest.cycles:,}."
                )
        return ""
