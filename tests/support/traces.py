"""Holds a lab's register trace, a Markdown table worked by hand, against the simulator."""

import re

from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook


def _signed(value, bits):
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def _read(cpu, program, column):
    """A register, or a variable such as `X+1`. None for a column of remarks."""
    if variable := re.fullmatch(r"`(\w+)(?:\+(\d+))?`", column):
        address = program.symbols[variable[1]] + int(variable[2] or 0)
        return cpu.data.signed(address)[0]
    registers = {"T": _signed(cpu.t, 16), "P": _signed(cpu.p, 32), "ACC": _signed(cpu.acc, 32), "PC": cpu.pc}
    return (registers | {"AR1": cpu.ar[1], "AR2": cpu.ar[2], "ARP": cpu.arp}).get(column)


def _table(lab_number, cell_id):
    [path] = (COURSE / "hardware_lab").glob(f"{lab_number:02}_*.ipynb")
    [text] = ["".join(cell["source"]) for cell in read_notebook(path)["cells"] if cell["id"] == cell_id]
    lines = re.search(r"(?m)^\| Instruction \|.*(?:\n\|.*)+", text)[0].splitlines()
    header, _, *rows = ([entry.strip() for entry in line.split("|")[1:-1]] for line in lines)
    return [dict(zip(header, row, strict=True)) for row in rows]


def assert_trace(lab_number, cell_id, cpu, program):
    """Step once for each row. Its instruction must be the one that runs, and a blank entry must not change."""
    for row in _table(lab_number, cell_id):
        instruction = row.pop("Instruction").strip("`")
        [line] = re.findall(rf"(?m)^ *\d+  {cpu.pc:04X}  [0-9A-F]{{4}} .*", program.listing)
        assert line.partition(";")[0].split()[-len(instruction.split()) :] == instruction.split()
        before, cycles = {column: _read(cpu, program, column) for column in row}, cpu.cycles
        cpu.step()
        if "Cycles" in row:
            assert cpu.cycles - cycles == int(row["Cycles"]), instruction
        for column, entry in row.items():
            if before[column] is not None:
                expected = int(entry.replace(",", "").replace("−", "-")) if entry else before[column]
                assert _read(cpu, program, column) == expected, (instruction, column)
