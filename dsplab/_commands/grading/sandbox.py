"""Confines the calling process for good, with Linux's Landlock and seccomp. Neither needs any privilege."""

import ctypes
import functools
import os
import platform
import struct
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from dsplab._commands.grading import system_calls

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR = 1, 2, 4, 8
_FILE_RIGHTS = _EXECUTE | _WRITE_FILE | _READ_FILE
_MAKE_DEVICES = 1 << 6 | 1 << 11
_RIGHTS_BY_VERSION = {1: 13, 2: 14, 3: 15, 4: 15}  # how many it knows; later versions know 16
_SCOPED_SINCE, _SIGNALS_AND_ABSTRACT_SOCKETS = 6, 3
_NO_NEW_PRIVILEGES, _SET_SECCOMP, _SECCOMP_FILTER = 38, 22, 2
_CAPABILITY_VERSION_3 = 0x20080522

_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store", "/sys/devices/system/cpu", "/dev/urandom"]
_SYSTEM += [f"/etc/{name}" for name in ("ld.so.cache", "localtime", "fonts", "mime.types", "alternatives")]


@functools.cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None, use_errno=True)


def _checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def version() -> int:
    """Landlock's version, or 0 where there can be no sandbox."""
    if sys.platform != "linux" or platform.machine() not in system_calls.ARCHITECTURES or sys.maxsize < 2**32:
        return 0
    return max(0, _libc().syscall(_CREATE_RULESET, None, ctypes.c_size_t(0), 1))


def _readable(path: Path, hidden: list[Path]) -> Iterator[tuple[Path, int]]:
    """Landlock can only allow. So a folder with something hidden in it is allowed entry by entry."""
    path = path.resolve()
    if not os.path.exists(path) or any(path.is_relative_to(secret) for secret in hidden):
        return
    if not (inside := [secret for secret in hidden if secret.is_relative_to(path)]):
        yield path, _EXECUTE | _READ_FILE | _READ_DIR
        return
    yield path, _READ_DIR  # Python lists a folder to import from it
    for entry in path.iterdir():
        if not entry.is_symlink():
            yield from _readable(entry, inside)


def _restrict_files(rules: Iterable[tuple[Path, int]], handled: int) -> None:
    scoped = version() >= _SCOPED_SINCE
    attributes = struct.pack("QQQ", handled, 0, _SIGNALS_AND_ABSTRACT_SOCKETS) if scoped else struct.pack("Q", handled)
    ruleset = _checked(_libc().syscall(_CREATE_RULESET, attributes, ctypes.c_size_t(len(attributes)), 0))
    for path, rights in rules:
        try:
            handle = os.open(path, os.O_PATH)
        except PermissionError:
            continue
        rule = struct.pack("=Qi", rights if path.is_dir() else rights & _FILE_RIGHTS, handle)
        _checked(_libc().syscall(_ADD_RULE, ruleset, 1, rule, 0))
        os.close(handle)
    _checked(_libc().syscall(_RESTRICT_SELF, ruleset, 0))
    os.close(ruleset)


def _give_up_capabilities() -> None:
    """They are root's powers."""
    header = ctypes.create_string_buffer(struct.pack("Ii", _CAPABILITY_VERSION_3, 0))
    none = struct.pack("6I", 0, 0, 0, 0, 0, 0)
    _checked(_libc().capset(header, none))


def _forbid_calls() -> None:
    program = system_calls.filter_for(platform.machine())
    code = ctypes.create_string_buffer(program)
    header = struct.pack("HP", len(program) // system_calls.INSTRUCTION.size, ctypes.addressof(code))
    _checked(_libc().prctl(_SET_SECCOMP, ctypes.c_ulong(_SECCOMP_FILTER), header, None, None))


def confine(scratch: Path, libraries: Iterable[Path], hidden: Iterable[Path]) -> None:
    """From now on: write only in `scratch`; read that, the system, and `libraries` less `hidden`; open no socket."""
    secrets = [path.resolve() for path in hidden if os.path.exists(path)]
    handled = (1 << _RIGHTS_BY_VERSION.get(version(), 16)) - 1
    rules = [rule for root in [*map(Path, _SYSTEM), *libraries] for rule in _readable(root, secrets)]
    rules += [(scratch, handled & ~_MAKE_DEVICES), (Path(os.devnull), _READ_FILE | _WRITE_FILE)]
    _checked(_libc().prctl(_NO_NEW_PRIVILEGES, ctypes.c_ulong(1), None, None, None))
    _restrict_files(rules, handled)
    _give_up_capabilities()
    _forbid_calls()
