"""What to say of a word that stands where an instruction should."""

import difflib
import re
from collections.abc import Collection

from dsplab.c25._errors import Problem, quoted_line
from dsplab.c25._expressions import NAME
from dsplab.c25._program import suggestion

OTHER_COMMENT_MARKS = ("#", "//", "/*", "--", "%", "!", "@")

# What this chip has for the instructions of later TMS320s, and of other processors.
_IN_PLACE_OF = {
    "LAC": "LACC",
    "ZALS or LACK": "LACL",
    "BLKD": "BLDD",
    "BLKP": "BLPD",
    "SOVM, SSXM and the like": "SETC",
    "ROVM, RSXM and the like": "CLRC",
    "AORG": "ORG .ORG",
    "MPY, after LT": "MUL MULT MULS IMUL MULTIPLY",
    "B": "JMP JUMP GOTO BR BRA JP RJMP",
    "BZ": "JZ JE BEQ BEQZ",
    "BNZ": "JNZ JNE BNE BNEZ",
    "BZ, BNZ, BGZ, BLZ and the like": "BCND JG JL JGE JLE BGT BLT BGE BLE",
    "BANZ": "DJNZ",
    "CALL": "JSR JAL",
    "RET": "RTS RETURN",
    "LAC, or LACK for a constant": "LD LDA LDR LOAD LW",
    "SACL or SACH": "ST STA STR STORE SW",
    "LAC and then SACL": "MOV MOVE",
    "ADDK": "INC ADDI",
    "SUBK": "DEC SUBI",
    "ZAC": "CLR CLEAR",
    "SFL": "SHL LSL ASL",
    "SFR": "SHR LSR ASR",
    "SUB, and then a branch such as BZ": "CMP",
    "SUBC, repeated": "DIV",
    "CMPL": "NOT",
    "IDLE": "HALT HLT",
    ".word": "DW .DW",
}
FOREIGN = {word: ours for ours, words in _IN_PLACE_OF.items() for word in words.split()}


def _advice(word: str, operations: Collection[str]) -> str:
    if word.upper() in FOREIGN:
        return f"Here it is {FOREIGN[word.upper()]}."
    if ours := suggestion(word, sorted(operations)):
        return ours
    close = difflib.get_close_matches(word.upper()[:40], FOREIGN, n=1, cutoff=0.8)
    return f"If you mean {close[0]}, here it is {FOREIGN[close[0]]}." if close else ""


def unknown(word: str, label: str, operations: Collection[str], names: Collection[str] = ()) -> Problem:
    """Without indentation, the faulty word was read as the label, and its operand as `word`."""
    if label and word.upper() not in FOREIGN:
        could_be_meant = re.fullmatch(rf"\.?{NAME}", word) and _advice(word, operations)
        if label.upper() in FOREIGN or word in names or (_advice(label, operations) and not could_be_meant):
            word = label
    advice = _advice(word, operations) or "Start a comment with ; or *."
    return Problem(f"{quoted_line(word)} is not an instruction or a directive. {advice}")


def check_comment_mark(word: str) -> None:
    for mark in OTHER_COMMENT_MARKS:
        if word.startswith(mark):
            raise Problem(f"{mark} does not start a comment here. Use ; instead.")
