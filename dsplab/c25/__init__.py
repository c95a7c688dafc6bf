"""A TMS320C25 in software: assembler, disassembler and processor. Cycle counts are estimates."""

from dsplab.c25._assembler import assemble
from dsplab.c25._cpu import Cpu
from dsplab.c25._disassembler import disassemble
from dsplab.c25._errors import AssemblyError, ProgramError
from dsplab.c25._program import Program
from dsplab.c25._reference import reference

__all__ = ["AssemblyError", "Cpu", "Program", "ProgramError", "assemble", "disassemble", "reference"]
