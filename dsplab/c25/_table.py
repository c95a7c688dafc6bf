"""The instruction set. This one table serves the assembler, the disassembler, the processor and the reference.

An effect is Python, with `;` between statements. ACC, P, T and memory words are signed integers there. It may use
  d, u        the addressed word, signed and unsigned; ext is d if SXM is set, else u
  w = …       store to the addressed word
  q           the word that the instruction's table pointer addresses
  ps          P through the product shifter
  AR, AR0     the current auxiliary register, and the first; AR{r} is the one that the operand names
  {k} {s} {K} the constant, the shift and the second word
  add(v), sub(v), push(v), pop(), copy(), update()      as `_effects` spells them out
A branch sets `taken`. `cpu.…` marks what only single steps can do.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Field(NamedTuple):
    """An operand: its name in an effect, what the user calls it, its range, and its place in the first word."""

    name: str
    noun: str
    low: int = 0
    high: int = 0
    shift: int = 0
    optional: bool = False

    @property
    def mask(self) -> int:
        return 0 if self.name == "K" else (self.high - self.low) << self.shift


MEMORY = Field("m", "address", 0, 255)
BRANCH_MODE = Field("m", "indirect mode", 0, 127, optional=True)
NORM_MODE = Field("m", "indirect mode", 0, 7, 4, optional=True)
NEXT_ARP = Field("next", "auxiliary register", 0, 7)
_SHIFT, _STORE_SHIFT = (Field("s", "shift", 0, high, 8, optional=True) for high in (15, 7))
_REGISTER = Field("r", "auxiliary register", 0, 7, 8)
_LONG = Field("K", "constant", -0x8000, 0xFFFF)
_TARGET = Field("K", "program address", 0, 0xFFFF)
_BYTE = Field("k", "constant", 0, 255)

FORMS: dict[str, tuple[Field, ...]] = {
    "": (),
    "m": (MEMORY,),
    "m[,shift]": (MEMORY, _SHIFT),
    "m[,shift≤7]": (MEMORY, _STORE_SHIFT),
    "m,port": (MEMORY, Field("k", "port", 0, 15, 8)),
    "m,bit": (MEMORY, Field("k", "bit code", 0, 15, 8)),
    "ARr,m": (_REGISTER, MEMORY),
    "ARr,k": (_REGISTER, _BYTE),
    "ARr,K": (_REGISTER, _LONG),
    "ARr": (NEXT_ARP,),
    "k": (_BYTE,),
    "k≤1": (Field("k", "constant", 0, 1),),
    "k≤3": (Field("k", "constant", 0, 3),),
    "page": (Field("k", "page", 0, 511),),
    "±k": (Field("k", "constant", -4096, 4095),),
    "K[,shift]": (_LONG, _SHIFT),
    "pma,m": (_TARGET, MEMORY),
    "dma,m": (Field("K", "data address", 0, 0xFFFF), MEMORY),
    "pma[,*]": (_TARGET, BRANCH_MODE),
    "[*]": (NORM_MODE,),
}


@dataclass(frozen=True, eq=False)
class Instruction:
    """`cycles` is for one pass, with everything on chip; each further pass of a repeat adds one."""

    mnemonic: str
    form: str
    opcode: int
    cycles: int
    summary: str
    effect: str
    group: str

    @property
    def fields(self) -> tuple[Field, ...]:
        return FORMS[self.form]

    @property
    def size(self) -> int:
        return 1 + any(field.name == "K" for field in self.fields)

    @property
    def jumps(self) -> bool:
        return self.group == "Branches"

    @property
    def repeatable(self) -> bool:
        takes_constant = self.form in ("k", "±k", "page", "ARr,k", "ARr,K", "K[,shift]")
        return not (self.jumps or takes_constant or self.mnemonic in ("ZAC", "SPM", "RPT", "IDLE"))


_LOADS_P = "t = d; p = d * q"
_GROUPS: dict[str, list[tuple[str, str, int, int, str, str]]] = {}
# fmt: off
_GROUPS["Accumulator"] = [
    ("LAC", "m[,shift]", 0x2000, 1, "Load ACC with the word, shifted left", "acc = ext << {s}"),
    ("ADD", "m[,shift]", 0x0000, 1, "Add the word, shifted left", "add(ext << {s})"),
    ("SUB", "m[,shift]", 0x1000, 1, "Subtract the word, shifted left", "sub(ext << {s})"),
    ("LACT", "m", 0x4200, 1, "LAC, shifting by T's low four bits", "acc = ext << (t & 15)"),
    ("ADDT", "m", 0x4A00, 1, "ADD, shifting by T's low four bits", "add(ext << (t & 15))"),
    ("SUBT", "m", 0x4600, 1, "SUB, shifting by T's low four bits", "sub(ext << (t & 15))"),
    ("ADDH", "m", 0x4800, 1, "Add the word to ACC's high half", "old = c; add(d << 16); c = c or old"),
    ("SUBH", "m", 0x4400, 1, "Subtract the word from ACC's high half", "old = c; sub(d << 16); c = c and old"),
    ("ADDS", "m", 0x4900, 1, "Add the word as unsigned", "add(u)"),
    ("SUBS", "m", 0x4500, 1, "Subtract the word as unsigned", "sub(u)"),
    ("ADDC", "m", 0x4300, 1, "Add the unsigned word and the carry", "add(u + c)"),
    ("SUBB", "m", 0x4F00, 1, "Subtract the unsigned word and the borrow", "sub(u + 1 - c)"),
    ("SUBC", "m", 0x4700, 1, "One step of a division; sixteen give quotient and remainder",
     "v = u << 15; r = acc - v; c = acc < 0 or r >= 0; ov = ov or r != s32(r); "
     "acc = s32(2 * r + 1 if r >= 0 else 2 * acc)"),
    ("ZALH", "m", 0x4000, 1, "Load ACC's high half, and clear the low", "acc = d << 16"),
    ("ZALS", "m", 0x4100, 1, "Load ACC's low half, and clear the high", "acc = u"),
    ("ZALR", "m", 0x7B00, 1, "Load ACC's high half, with half a step for rounding", "acc = (d << 16) + 0x8000"),
    ("AND", "m", 0x4E00, 1, "AND with the word, which clears the high half", "acc &= u"),
    ("OR", "m", 0x4D00, 1, "OR the word into the low half", "acc |= u"),
    ("XOR", "m", 0x4C00, 1, "XOR the word into the low half", "acc ^= u"),
    ("SACL", "m[,shift≤7]", 0x6000, 1, "Store the low half of ACC shifted left", "w = acc << {s}"),
    ("SACH", "m[,shift≤7]", 0x6800, 1, "Store the high half of ACC shifted left; never saturates",
     "w = acc >> 16 - {s}"),
    ("ZAC", "", 0xCA00, 1, "Clear ACC", "acc = 0"),
    ("LACK", "k", 0xCA00, 1, "Load a constant", "acc = {k}"),
    ("ADDK", "k", 0xCC00, 1, "Add a constant", "add({k})"),
    ("SUBK", "k", 0xCD00, 1, "Subtract a constant", "sub({k})"),
    ("LALK", "K[,shift]", 0xD001, 2, "Load a long constant", "acc = (s16({K}) if sxm else {K}) << {s}"),
    ("ADLK", "K[,shift]", 0xD002, 2, "Add a long constant", "add((s16({K}) if sxm else {K}) << {s})"),
    ("SBLK", "K[,shift]", 0xD003, 2, "Subtract a long constant", "sub((s16({K}) if sxm else {K}) << {s})"),
    ("ANDK", "K[,shift]", 0xD004, 2, "AND with a long constant", "acc &= {K} << {s}"),
    ("ORK", "K[,shift]", 0xD005, 2, "OR with a long constant", "acc |= {K} << {s}"),
    ("XORK", "K[,shift]", 0xD006, 2, "XOR with a long constant", "acc ^= {K} << {s}"),
    ("ABS", "", 0xCE1B, 1, "Absolute value", "old = acc; acc = 0; sub(old if old < 0 else -old); c = 0"),
    ("NEG", "", 0xCE23, 1, "Negate", "old = acc; acc = 0; sub(old)"),
    ("CMPL", "", 0xCE27, 1, "Invert every bit", "acc = ~acc"),
    ("SFL", "", 0xCE18, 1, "Shift left by one", "c = acc < 0; acc = s32(acc << 1)"),
    ("SFR", "", 0xCE19, 1, "Shift right by one, keeping the sign if SXM is set",
     "c = acc & 1; acc = (acc if sxm else acc & 0xFFFFFFFF) >> 1"),
    ("ROL", "", 0xCE34, 1, "Rotate left through the carry", "old = c; c = acc < 0; acc = s32(acc << 1 | old)"),
    ("ROR", "", 0xCE35, 1, "Rotate right through the carry",
     "old = c; c = acc & 1; acc = s32((acc & 0xFFFFFFFF) >> 1 | old << 31)"),
    ("NORM", "[*]", 0xCE82, 1, "Shift out one spare sign bit and step AR, or else set TC",
     "tc = not (acc and -0x40000000 <= acc < 0x40000000); if not tc: acc <<= 1; if not tc: update()"),
]
_GROUPS["Multiplier"] = [
    ("LT", "m", 0x3C00, 1, "Load T", "t = d"),
    ("LTA", "m", 0x3D00, 1, "Load T, and add the last product", "t = d; add(ps)"),
    ("LTS", "m", 0x5B00, 1, "Load T, and subtract the last product", "t = d; sub(ps)"),
    ("LTP", "m", 0x3E00, 1, "Load T, and load ACC with the last product", "t = d; acc = ps"),
    ("LTD", "m", 0x3F00, 1, "LTA, and copy the word to the next address", "t = d; add(ps); copy()"),
    ("MPY", "m", 0x3800, 1, "P = T times the word", "p = t * d"),
    ("MPYU", "m", 0xCF00, 1, "P = T times the word, both unsigned", "p = s32((t & 0xFFFF) * u)"),
    ("MPYK", "±k", 0xA000, 1, "P = T times a constant", "p = t * {k}"),
    ("MPYA", "m", 0x3A00, 1, "Add the last product, then MPY", "add(ps); p = t * d"),
    ("MPYS", "m", 0x3B00, 1, "Subtract the last product, then MPY", "sub(ps); p = t * d"),
    ("SQRA", "m", 0x3900, 1, "Add the last product, then square the word", "add(ps); t = d; p = d * d"),
    ("SQRS", "m", 0x5A00, 1, "Subtract the last product, then square the word", "sub(ps); t = d; p = d * d"),
    ("MAC", "pma,m", 0x5D00, 3, "Add the last product, then multiply the word by a program word",
     f"add(ps); {_LOADS_P}"),
    ("MACD", "pma,m", 0x5C00, 3, "MAC, and copy the word to the next address", f"add(ps); {_LOADS_P}; copy()"),
    ("PAC", "", 0xCE14, 1, "Load ACC with the product", "acc = ps"),
    ("APAC", "", 0xCE15, 1, "Add the product", "add(ps)"),
    ("SPAC", "", 0xCE16, 1, "Subtract the product", "sub(ps)"),
    ("LPH", "m", 0x5300, 1, "Load P's high half", "p = d << 16 | p & 0xFFFF"),
    ("SPL", "m", 0x7C00, 1, "Store the shifted product's low half", "w = ps"),
    ("SPH", "m", 0x7D00, 1, "Store the shifted product's high half", "w = ps >> 16"),
    ("SPM", "k≤3", 0xCE08, 1, "Shift products: 0 not, 1 left one, 2 left four, 3 right six", "pm = {k}"),
]
_GROUPS["Pointers and moves"] = [
    ("LAR", "ARr,m", 0x3000, 1, "Load an auxiliary register", "update(); AR{r} = u"),
    ("SAR", "ARr,m", 0x7000, 1, "Store an auxiliary register", "w = AR{r}"),
    ("LARK", "ARr,k", 0xC000, 1, "Load an auxiliary register with a constant", "AR{r} = {k}"),
    ("LRLK", "ARr,K", 0xD000, 2, "Load an auxiliary register with a long constant", "AR{r} = {K}"),
    ("ADRK", "k", 0x7E00, 1, "Add a constant to the current AR", "AR = AR + {k} & 0xFFFF"),
    ("SBRK", "k", 0x7F00, 1, "Subtract a constant from the current AR", "AR = AR - {k} & 0xFFFF"),
    ("MAR", "m", 0x5500, 1, "Only step the current AR, or select another", ""),
    ("LARP", "ARr", 0x5588, 1, "Select the current AR", ""),
    ("NOP", "", 0x5500, 1, "Do nothing", ""),
    ("LDP", "m", 0x5200, 1, "Load the data page", "cpu.dp = d & 511"),
    ("LDPK", "page", 0xC800, 1, "Set the data page, from 0 to 511", "dp = {k}"),
    ("DMOV", "m", 0x5600, 1, "Copy the word to the next address", "copy()"),
    ("BLKD", "dma,m", 0xFD00, 3, "Store a word from data memory; a repeat copies a block", "w = q"),
    ("BLKP", "pma,m", 0xFC00, 3, "Store a word from program memory; a repeat copies a block", "w = q"),
    ("TBLR", "m", 0x5800, 2, "Store the program word that ACC's low half addresses", "w = q"),
    ("TBLW", "m", 0x5900, 2, "Write the word to the program address in ACC's low half",
     "cpu.program[acc + cpu._pass & 0xFFFF] = d"),
    ("IN", "m,port", 0x8000, 2, "Store a word from a port", "w = inputs[{k}].popleft()"),
    ("OUT", "m,port", 0xE000, 1, "Send the word to a port", "sent.append(({k}, d))"),
    ("PUSH", "", 0xCE1C, 1, "Push ACC's low half", "push(acc & 0xFFFF)"),
    ("POP", "", 0xCE1D, 1, "Pop into ACC", "pop(); acc = top"),
    ("PSHD", "m", 0x5400, 1, "Push the word", "push(u)"),
    ("POPD", "m", 0x7A00, 1, "Pop into the word", "pop(); w = top"),
]
_GROUPS["Status and control"] = [
    ("BIT", "m,bit", 0x9000, 1, "TC = a bit of the word, where code 0 is the top bit", "tc = d >> 15 - {k} & 1"),
    ("BITT", "m", 0x5700, 1, "BIT, with the code in T's low four bits", "tc = d >> 15 - (t & 15) & 1"),
    ("CMPR", "k≤3", 0xCE50, 1, "TC = whether AR is (0) equal to, (1) below, (2) above or (3) not AR0",
     "tc = (AR == AR0, AR < AR0, AR > AR0, AR != AR0)[{k}]"),
    ("LST", "m", 0x5000, 1, "Load status word 0, but for INTM", "update(); cpu._load_st0(u)"),
    ("LST1", "m", 0x5100, 1, "Load status word 1", "update(); cpu._load_st1(u)"),
    ("SST", "m", 0x7800, 1, "Store status word 0; a direct address is on page 0", "w = cpu.st0"),
    ("SST1", "m", 0x7900, 1, "Store status word 1; a direct address is on page 0", "w = cpu.st1"),
    ("RPT", "m", 0x4B00, 1, "RPTK, with the count in the word's low byte", "cpu._repeat(d & 255)"),
    ("RPTK", "k", 0xCB00, 1, "Run the next instruction k + 1 times", "cpu._repeat({k})"),
    ("EINT", "", 0xCE00, 1, "Allow interrupts, after one more instruction", "cpu._allow_interrupts()"),
    ("DINT", "", 0xCE01, 1, "Hold interrupts back", "intm = 1"),
    ("IDLE", "", 0xCE1F, 3, "Allow interrupts, and wait for one", "cpu._wait()"),
    ("CNFD", "", 0xCE04, 1, "Put block B0 at data address 200h", "cpu._remap(0)"),
    ("CNFP", "", 0xCE05, 1, "Put block B0 at program address 0FF00h", "cpu._remap(1)"),
    ("FORT", "k≤1", 0xCE0E, 1, "Set the serial format bit", "fo = {k}"),
    *[
        (f"{letter}{bit}", "", opcode + value, 1, f"{verb} {bit}, {meaning}", f"{bit.lower()} = {value}")
        for bit, opcode, meaning in [
            ("OVM", 0xCE02, "the bit for saturating ACC"),
            ("SXM", 0xCE06, "the bit for extending signs"),
            ("C", 0xCE30, "the carry"),
            ("TC", 0xCE32, "the test result"),
            ("XF", 0xCE0C, "the output pin"),
            ("TXM", 0xCE20, "a serial mode"),
            ("FSM", 0xCE36, "a serial mode"),
            ("HM", 0xCE38, "the hold mode"),
        ]
        for value, (letter, verb) in enumerate([("R", "Clear"), ("S", "Set")])
    ],
]
_GROUPS["Branches"] = [
    ("B", "pma[,*]", 0xFF80, 2, "Branch", "taken = True"),
    ("BZ", "pma[,*]", 0xF680, 2, "Branch if ACC = 0", "taken = acc == 0"),
    ("BNZ", "pma[,*]", 0xF580, 2, "Branch if ACC ≠ 0", "taken = acc != 0"),
    ("BGZ", "pma[,*]", 0xF180, 2, "Branch if ACC > 0", "taken = acc > 0"),
    ("BLEZ", "pma[,*]", 0xF280, 2, "Branch if ACC ≤ 0", "taken = acc <= 0"),
    ("BLZ", "pma[,*]", 0xF380, 2, "Branch if ACC < 0", "taken = acc < 0"),
    ("BGEZ", "pma[,*]", 0xF480, 2, "Branch if ACC ≥ 0", "taken = acc >= 0"),
    ("BV", "pma[,*]", 0xF080, 2, "Branch on overflow, and clear OV", "taken = ov; ov = 0"),
    ("BNV", "pma[,*]", 0xF780, 2, "Branch on no overflow, and clear OV", "taken = not ov; ov = 0"),
    ("BC", "pma[,*]", 0x5E80, 2, "Branch on carry", "taken = c"),
    ("BNC", "pma[,*]", 0x5F80, 2, "Branch on no carry", "taken = not c"),
    ("BBNZ", "pma[,*]", 0xF980, 2, "Branch if TC = 1", "taken = tc"),
    ("BBZ", "pma[,*]", 0xF880, 2, "Branch if TC = 0", "taken = not tc"),
    ("BANZ", "pma[,*]", 0xFB80, 2, "Branch if the current AR ≠ 0; with no mode, count it down", "taken = AR != 0"),
    ("BIOZ", "pma[,*]", 0xFA80, 2, "Branch if the BIO pin is low", "taken = not bio"),
    ("CALL", "pma[,*]", 0xFE80, 2, "Call a subroutine", "push({following}); taken = True"),
    ("BACC", "", 0xCE25, 2, "Branch to ACC's low half", "target = acc & 0xFFFF"),
    ("CALA", "", 0xCE24, 2, "Call the subroutine at ACC's low half", "push({following}); target = acc & 0xFFFF"),
    ("RET", "", 0xCE26, 2, "Return", "pop(); target = top"),
    ("TRAP", "", 0xCE1E, 2, "Call address 1Eh", "push({following}); target = 0x1E"),
]
# fmt: on

INSTRUCTIONS = {row[0]: Instruction(*row, group) for group, rows in _GROUPS.items() for row in rows}

# The indirect modes by their three bits, and what each makes of the current AR.
MODES = {0: "*", 1: "*-", 2: "*+", 4: "*BR0-", 5: "*0-", 6: "*0+", 7: "*BR0+"}
UPDATES = {
    0: "",
    1: "AR - 1 & 0xFFFF",
    2: "AR + 1 & 0xFFFF",
    4: "mirrored(mirrored(AR) - mirrored(AR0) & 0xFFFF)",
    5: "AR - AR0 & 0xFFFF",
    6: "AR + AR0 & 0xFFFF",
    7: "mirrored(mirrored(AR) + mirrored(AR0) & 0xFFFF)",
}
