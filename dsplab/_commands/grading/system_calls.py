"""A seccomp filter for the system calls that Landlock leaves open."""

import errno
import struct
from typing import NamedTuple

ARCHITECTURES = {"x86_64": 0xC000003E, "aarch64": 0xC00000B7}  # AUDIT_ARCH_* of linux/audit.h
_NUMBERS = {  # on x86-64 and on ARM64, which lacks the older calls
    "socket": (41, 198),
    "io_uring_setup": (425, 425),
    "setpgid": (109, 154),
    "setsid": (112, 157),
    "truncate": (76, 45),
    "open": (2, None),
    "openat": (257, 56),
    "openat2": (437, 437),
    "chmod": (90, None),
    "fchmod": (91, 52),
    "fchmodat": (268, 53),
    "fchmodat2": (452, 452),
    "chown": (92, None),
    "fchown": (93, 55),
    "lchown": (94, None),
    "fchownat": (260, 54),
    "setxattr": (188, 5),
    "lsetxattr": (189, 6),
    "fsetxattr": (190, 7),
    "setxattrat": (463, 463),
    "removexattr": (197, 14),
    "lremovexattr": (198, 15),
    "fremovexattr": (199, 16),
    "removexattrat": (466, 466),
    "utime": (132, None),
    "utimes": (235, None),
    "futimesat": (261, None),
    "utimensat": (280, 88),
}

# Sockets, also by way of io_uring; leaving the process group, which is killed at the end; truncating by name.
_REFUSED = ["socket", "io_uring_setup", "setpgid", "setsid", "truncate"]
# Its flags lie behind a pointer, where a filter cannot look. Callers fall back on openat.
_ABSENT = ["openat2"]
# These do nothing and report success, as shutil.copy would fail on a refusal.
_IGNORED = [
    *("chmod", "fchmod", "fchmodat", "fchmodat2"),
    *("chown", "fchown", "lchown", "fchownat"),
    *("setxattr", "lsetxattr", "fsetxattr", "setxattrat"),
    *("removexattr", "lremovexattr", "fremovexattr", "removexattrat"),
    *("utime", "utimes", "futimesat"),
]
_FLAGS_ARGUMENT = {"open": 1, "openat": 2}
_TIMES_ARGUMENT = 2  # of utimensat
_O_WRONLY, _O_RDWR, _O_ACCMODE, _O_TRUNC = 0o1, 0o2, 0o3, 0o1000

_LOAD, _AND, _IF_EQUAL, _IF_AT_LEAST, _RETURN = 0x20, 0x54, 0x15, 0x35, 0x06  # classic BPF
_ALLOW, _FAIL_WITH = 0x7FFF0000, 0x00050000
_IGNORE, _REFUSE, _NO_SUCH_CALL = _FAIL_WITH | 0, _FAIL_WITH | errno.EPERM, _FAIL_WITH | errno.ENOSYS
_NUMBER_AT, _ARCHITECTURE_AT, _ARGUMENTS_AT = 0, 4, 16  # in struct seccomp_data
_FIRST_X32_CALL = 0x40000000
INSTRUCTION = struct.Struct("HBBI")


class _Step(NamedTuple):
    operation: int
    value: int
    skip_if_true: int = 0
    skip_if_false: int = 0


def _if_equal(value: int, steps: list[_Step]) -> list[_Step]:
    return [_Step(_IF_EQUAL, value, skip_if_false=len(steps)), *steps]


def _answer(action: int) -> list[_Step]:
    return [_Step(_RETURN, action)]


def _truncate_only_to_write(flags: int) -> list[_Step]:
    """Before its third version, Landlock lets O_TRUNC empty a file that may only be read."""
    return [
        _Step(_LOAD, _ARGUMENTS_AT + 8 * flags),
        _Step(_AND, _O_TRUNC | _O_ACCMODE),
        *_if_equal(_O_TRUNC, _answer(_REFUSE)),
        *_if_equal(_O_TRUNC | _O_WRONLY | _O_RDWR, _answer(_REFUSE)),  # Linux's mode for neither reading nor writing
        *_answer(_ALLOW),
    ]


def _keep_times() -> list[_Step]:
    """Given times are ignored, for shutil.copy2. "Now" is refused, or Path.touch would think that its file exists."""
    return [
        _Step(_LOAD, _ARGUMENTS_AT + 8 * _TIMES_ARGUMENT),
        *_if_equal(0, _answer(_REFUSE)),
        *_answer(_IGNORE),
    ]


def filter_for(machine: str) -> bytes:
    rules = {name: _answer(_REFUSE) for name in _REFUSED}
    rules |= {name: _answer(_NO_SUCH_CALL) for name in _ABSENT}
    rules |= {name: _answer(_IGNORE) for name in _IGNORED}
    rules |= {name: _truncate_only_to_write(flags) for name, flags in _FLAGS_ARGUMENT.items()}
    rules["utimensat"] = _keep_times()
    steps = [
        _Step(_LOAD, _ARCHITECTURE_AT),
        _Step(_IF_EQUAL, ARCHITECTURES[machine], skip_if_true=1),
        *_answer(_REFUSE),
        _Step(_LOAD, _NUMBER_AT),
        _Step(_IF_AT_LEAST, _FIRST_X32_CALL, skip_if_false=1),
        *_answer(_REFUSE),
    ]
    column = list(ARCHITECTURES).index(machine)
    for name, rule in rules.items():
        if (number := _NUMBERS[name][column]) is not None:
            steps += _if_equal(number, rule)
    steps += _answer(_ALLOW)
    return b"".join(
        INSTRUCTION.pack(each.operation, each.skip_if_true, each.skip_if_false, each.value) for each in steps
    )
