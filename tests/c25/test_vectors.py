"""The assembler and the processor against an independent emulator's test vectors."""

import json

import pytest

from dsplab import c25
from dsplab.c25 import _engine

NOT_REGISTERS = {"data", "prog", "in", "out"}


def prepared(vector):
    cpu, before = c25.Cpu(), vector["before"]
    for name in before.keys() - NOT_REGISTERS:
        setattr(cpu, name, before[name])
    for memory, key in ((cpu.data, "data"), (cpu.program, "prog")):
        for address, word in before.get(key, {}).items():
            memory[int(address)] = word
    for port, word in before.get("in", {}).items():
        cpu.feed(int(port), [word] * 256)
    cpu.program[before["pc"]] = vector["words"]
    return cpu


def differences(cpu, after):
    found = {name: getattr(cpu, name) for name in after.keys() - NOT_REGISTERS}
    found["ar"] = [None if wanted is None else word for word, wanted in zip(cpu.ar, after["ar"], strict=True)]
    found["out"] = [[port, word & 0xFFFF] for port, word in cpu._sent]
    for memory, key in ((cpu.data, "data"), (cpu.program, "prog")):
        found[key] = {address: memory[int(address)] for address in after.get(key, {})}
    return {name: (value, after.get(name)) for name, value in found.items() if value != after.get(name, type(value)())}


@pytest.mark.parametrize(("file", "count"), [("vectors.jsonl", 3006), ("bitrev.jsonl", 122)])
def test_words_and_results(reference, reference_data, file, count):
    vectors = reference(reference_data / "c25" / file)
    assert len(vectors) == count
    for id, vector in vectors.items():
        start, words = vector["before"]["pc"], vector["words"]
        assert c25.assemble("\n".join(vector["asm"]), origin=start).words == words, id
        cpu = prepared(vector)
        while start <= cpu.pc < start + len(words):
            assert cpu.step() == "", id
        assert differences(cpu, vector["after"]) == {}, id


def test_traces_give_the_same_results(reference, reference_data, monkeypatch):
    monkeypatch.setattr(_engine, "_HOT", 1)
    folder = reference_data / "c25"
    vectors = [*reference(folder / "vectors.jsonl").values(), *reference(folder / "bitrev.jsonl").values()]
    for vector in vectors[::3] + [vector for vector in vectors if len(vector["asm"]) > 1]:
        start, cpu = vector["before"]["pc"], prepared(vector)
        for address in vector["after"].get("data", {}).keys() - vector["before"].get("data", {}).keys():
            if not (cpu.cnf and 0x200 <= int(address) < 0x300):
                cpu.data[int(address)] = 0  # or the trace would leave each store to a single step
        cpu.program[start - 1], cpu.pc = 0x5500, start - 1  # a run begins with a step
        assert cpu.run(until=vector["after"]["pc"]) == "breakpoint", vector["id"]
        assert differences(cpu, vector["after"]) == {}, vector["id"]


def test_the_butterfly(reference_data):
    butterfly = json.loads((reference_data / "c25" / "butterfly.json").read_text())
    program = c25.assemble(butterfly["asm"], butterfly["origin"])
    assert program.words == butterfly["words"] and len(butterfly["cases"]) == 49
    for case in butterfly["cases"]:
        cpu = c25.Cpu(program)
        cpu.data[0x200] = list(case["input"].values())
        assert cpu.run() == "end"
        assert list(cpu.data.signed(0x200, 4)) == list(case["output"].values())
        assert (cpu.acc, cpu.p, cpu.t, cpu.ov) == (case["acc"], case["p"], case["t"], case["ov"])
