"""Every instruction against a result worked by hand. These need no outside file."""

import pytest

from dsplab import c25
from dsplab._core.course import COURSE
from dsplab.c25._table import INSTRUCTIONS

# Source, the state before, and the state after. M and N are data words 60h and 61h; AR0 points at M unless set.
CASES = """
LAC 60h,4 | M=-2 | acc=-32
RSXM / LAC 60h | M=-2 | acc=0xFFFE sxm=0
SSXM / ADD 60h,1 | sxm=0 M=-1 acc=5 | acc=3 c=1
SUB 60h,2 | M=1 acc=3 | acc=-1 c=0
LACT 60h | M=3 t=0x12 | acc=12
ADDT 60h | M=3 t=1 acc=1 | acc=7 c=0
SUBT 60h | M=3 t=1 acc=7 | acc=1 c=1
ADDH 60h | M=1 acc=5 c=1 | acc=0x10005 c=1
SUBH 60h | M=1 acc=0x20005 c=0 | acc=0x10005 c=0
SOVM / ADDH 60h | M=1 acc=0x7FFF0000 | acc=0x7FFFFFFF ov=1
ROVM / ADDH 60h | ovm=1 M=1 acc=0x7FFF0000 | acc=0x80000000 ov=1
ADDS 60h | M=-1 acc=1 | acc=0x10000
SUBS 60h | M=-1 acc=0x10000 | acc=1
SC / ADDC 60h | c=0 M=2 acc=1 | acc=4 c=0
RC / SUBB 60h | M=2 acc=5 | acc=2 c=1
RPTK 15 / SUBC 60h | M=7 acc=100 | acc=0x2000E
ZALH 60h | M=2 acc=9 | acc=0x20000
ZALS 60h | M=-1 acc=-1 | acc=0xFFFF
ZALR 60h | M=2 | acc=0x28000
AND 60h | M=0x0FF0 acc=-256 | acc=0x0F00
OR 60h | M=-1 acc=0x10000 | acc=0x1FFFF
XOR 60h | M=6 acc=0x10003 | acc=0x10005
SACL 60h,4 | acc=0x12345 | M=0x3450
SACH 60h,1 | ovm=1 acc=0x40008000 | M=0x8001 ov=0
ZAC | acc=1 | acc=0
LACK 200 / ADDK 100 / SUBK 1 | | acc=299
LALK -2,1 / ADLK 1000 / SBLK 3,2 | | acc=984
ANDK 0FFh,4 / ORK 1 / XORK 8000h,1 | acc=-1 | acc=0x10FF1
ABS | acc=-5 | acc=5 c=0
ABS | acc=0x80000000 ovm=1 | acc=0x7FFFFFFF ov=1
NEG | acc=5 | acc=-5 c=0
CMPL | acc=5 | acc=-6
SFL | acc=0x80000001 c=0 | acc=2 c=1
SFR | acc=-3 c=0 | acc=-2 c=1
SFR | acc=-2 sxm=0 | acc=0x7FFFFFFF c=0
ROL | acc=1 c=1 | acc=3 c=0
ROR | acc=2 c=1 | acc=0x80000001 c=0
RPTK 20 / NORM | acc=0x1000 AR0=0 | acc=0x40000000 AR0=18 tc=1
LT 60h / MPY 61h / PAC | M=-3 N=4 | t=-3 p=-12 acc=-12
LTA 60h | M=2 p=3 acc=4 | t=2 acc=7
SPM 1 / LTS 60h | M=2 p=3 acc=4 | t=2 acc=-2
SPM 2 / LTP 60h | M=2 p=3 | t=2 acc=48
SPM 3 / LTD 60h | M=2 p=-65 | t=2 acc=-2 N=2
MPYU 60h | M=-1 t=2 | p=0x1FFFE
MPYK -4096 | t=2 | p=-8192
MPYA 60h | M=2 t=3 p=1 | acc=1 p=6
MPYS 60h | M=2 t=3 p=1 | acc=-1 p=6
SQRA 60h / SQRS 61h | M=-3 N=2 p=1 | acc=-8 p=4 t=2
RPTK 1 / MAC H,*+ / APAC / B E / H DATA 10,100 / E NOP | M=2 N=3 | acc=320 AR0=0x62 cycles=9
MACD H,60h / SPAC / B E / H DATA 10 / E NOP | M=2 | acc=-20 N=2
LPH 60h | M=1 p=0x50006 | p=0x10006
SPL 60h / SPH 61h | p=0x18000 pm=1 | M=0 N=3
LAR AR0,*+ | M=7 | AR0=7
SAR AR0,*+ | | M=0x60 AR0=0x61
LARK AR1,9 / LRLK AR2,-1 / LARP 1 / ADRK 3 / SBRK 1 | | AR1=11 AR2=0xFFFF arp=1
MAR *-,AR5 | | AR0=0x5F arp=5 arb=0
LARP 1 / MAR *0+ / MAR *0+ / MAR *0- | AR0=3 AR1=1 | AR1=4
LARP 1 / RPTK 4 / MAR *BR0+ / MAR *BR0- | AR0=4 AR1=0x300 | AR1=0x301
LDP 60h | M=0x206 | dp=6
LDPK 6 / SACL 5 / LDPK 0 / BLKD 305h,60h | acc=9 | M=9
DMOV 60h | M=4 | N=4
RPTK 1 / BLKP H,*+ / B E / H DATA 5,6 / E NOP | | M=5 N=6
TBLW 60h / TBLR 61h | M=8 acc=0x100 | N=8
IN 60h,PA3 / OUT 60h,PA2 | | M=77 cycles=3
PUSH / PSHD 60h / POP / POPD 61h | acc=5 M=-1 | acc=0xFFFF N=5
BIT 60h,0 | M=0x8000 | tc=1
BITT 60h | M=1 t=14 tc=1 | tc=0
LARP 1 / CMPR 2 | AR1=0x8000 | tc=1
LST 60h | M=0x7806 | arp=3 ov=1 ovm=1 dp=6 intm=1
LST1 60h | M=0x5802 | arb=2 arp=2 cnf=1 tc=1 sxm=0 c=0 pm=2
SST 60h / SST1 61h | dp=6 | M=0x0606 N=0x07F0
RPT 60h / SFL | M=0x102 acc=1 | acc=8
EINT | | intm=0
IDLE | | intm=0
DINT | intm=0 | intm=1
LDPK 4 / SACL 1 / CNFP / LDPK 0 / BLKP 0FF01h,60h / CNFD | acc=3 | M=3 cnf=0
FORT 1 / STC / STXM / RXF / RFSM / RHM | | fo=1 tc=1 txm=1 xf=0 fsm=0 hm=0
RTC / RTXM / SXF / SFSM / SHM | tc=1 txm=1 xf=0 fsm=0 hm=0 | tc=0 txm=0 xf=1 fsm=1 hm=1
L ADDK 2 / BANZ L | AR0=4 | acc=10 AR0=0xFFFF
CALL S / ADDK 1 / B E / S LACK 7 / RET / E NOP | | acc=8
LACK S / CALA / LACK E / BACC / S SACL 60h / RET / E NOP | | M=4 acc=6
TRAP / B E / AORG 1Eh / LACK 7 / RET / E NOP | | acc=7
""".strip().splitlines()
BRANCHES = {
    "BZ": ("acc=0", "acc=1"),
    "BNZ": ("acc=-1", "acc=0"),
    "BGZ": ("acc=1", "acc=0"),
    "BLEZ": ("acc=0", "acc=1"),
    "BLZ": ("acc=-1", "acc=0"),
    "BGEZ": ("acc=0", "acc=-1"),
    "BV": ("ov=1", "ov=0"),
    "BNV": ("ov=0", "ov=1"),
    "BC": ("c=1", "c=0"),
    "BNC": ("c=0", "c=1"),
    "BBNZ": ("tc=1", "tc=0"),
    "BBZ": ("tc=0", "tc=1"),
    "BIOZ": ("bio=0", "bio=1"),
}
CASES += [
    f"{name} E,*+ / MPYK 1 / E NOP | t=1 {state} | p={skipped} AR0=0x61 ov=0"
    for name, states in BRANCHES.items()
    for skipped, state in enumerate(states)
]


def places(cpu, text):
    for name, value in (item.split("=") for item in text.split()):
        if name in "MN" or name.startswith("AR"):
            yield (
                (cpu.data, 0x60 + "MN".index(name), int(value, 0))
                if name in "MN"
                else (cpu.ar, int(name[2]), int(value, 0))
            )
        else:
            yield None, name, int(value, 0)


@pytest.mark.parametrize("case", CASES)
def test_by_hand(case):
    source, before, after = case.split("|")
    cpu = c25.Cpu(c25.assemble(source.split(" / ")))
    cpu.ar[0] = 0x60
    cpu.feed(3, [77])
    for holder, key, value in places(cpu, before):
        setattr(cpu, key, value) if holder is None else holder.__setitem__(key, value)
    assert cpu.run() in ("end", "halt")
    for holder, key, value in places(cpu, after):
        found = getattr(cpu, key) if holder is None else holder[key]
        assert found == value % 2 ** (32 if key in ("acc", "p") else 16), key


def test_the_cases_and_the_reference_cover_all_133():
    assert len(INSTRUCTIONS) == 133
    assert INSTRUCTIONS.keys() <= {word for case in CASES for word in case.split()}
    assert all(f"| `{name}" in c25.reference() for name in INSTRUCTIONS)


def test_the_reference_page_is_current():
    page = (COURSE / "hardware_lab" / "instruction_set.md").read_text(encoding="utf-8")
    assert page.partition("\n\n")[2] == f"{c25.reference()}\n", "put c25.reference() under the page's title"
