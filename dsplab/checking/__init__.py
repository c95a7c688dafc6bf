"""What a checks file is written with. Students use `dsplab.Sheet`."""

from dsplab.checking._exercise import Exercise, pool
from dsplab.checking._verdict import Status, Verdict
from dsplab.checking.kinds._array import Array
from dsplab.checking.kinds._assembly import Assembly
from dsplab.checking.kinds._base import Mistake
from dsplab.checking.kinds._choice import Choice
from dsplab.checking.kinds._design import Design
from dsplab.checking.kinds._expression import Expression
from dsplab.checking.kinds._function import Function
from dsplab.checking.kinds._number import Number
from dsplab.checking.kinds._parts import Parts
from dsplab.checking.kinds._written import Written

__all__ = [
    "Array",
    "Assembly",
    "Choice",
    "Design",
    "Exercise",
    "Expression",
    "Function",
    "Mistake",
    "Number",
    "Parts",
    "Status",
    "Verdict",
    "Written",
    "pool",
]
