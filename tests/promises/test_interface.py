"""Code written against a released name, parameter, command or flag keeps working."""

import json
from importlib import import_module
from pathlib import Path

import pytest

from tests.support.interface import listing, public_objects
from tests.support.quiz import dsplab

LISTINGS = sorted(Path(__file__).with_name("released").glob("interface-*.json"))
MOST_PUBLIC_NAMES = 160

# Defaults that are written differently from the release's, and act as they did wherever the release gave a result.
RESPELLED = {
    ("symbolic.fourier_series", "start=0"): "start=None",
    ("$ dsplab grade", "--timeout VALUE='60'"): "--timeout VALUE='None'",  # 60, unless the folder remembers another
}


def by_position(words):
    stars = [index for index, word in enumerate(words) if word.startswith("*")]
    return words[: stars[0]] if stars else words


def name_of(word):
    return word.partition("=")[0]


def serves_for(new, old):
    """Whether one parameter takes every call that the other did. It may gain a default, or become nameable."""
    new_name, _, new_default = new.partition("=")
    old_name, _, old_default = old.partition("=")
    return (new_name == old_name or old_name.endswith("/")) and old_default in (new_default, "")


def breaks(old, new):
    """The ways in which a call that suits the old signature may fail, or do something else, with the new one."""
    old_positions, new_positions = by_position(old), by_position(new)
    for index, word in enumerate(old_positions):
        if index >= len(new_positions) or not serves_for(new_positions[index], word):
            yield f"{word} is gone, moved or changed"
    later = new[len(old_positions) :]
    for word in old[len(old_positions) :]:
        if word.startswith("**"):
            kept = any(each.startswith("**") for each in later)
        elif word.startswith("*"):
            kept = word == "*" or any(each.startswith("*") and each[1:2].isalpha() for each in later[:1])
        else:
            kept = any(name_of(each) == name_of(word) and serves_for(each, word) for each in later)
        if not kept:
            yield f"{word} is gone or changed"
    for word in later:
        if "=" not in word and not word.startswith("*") and word not in old:
            yield f"{word} is required"


@pytest.mark.parametrize("path", LISTINGS, ids=lambda path: path.stem)
def test_every_released_call_still_fits(path):
    current, faults = listing(), []
    for name, words in json.loads(path.read_text(encoding="utf-8")).items():
        if name not in current:
            faults.append(f"{name} is gone")
        elif words is not None:
            old = [RESPELLED.get((name, word), word) for word in words]
            faults += [f"{name}: {fault}" for fault in breaks(old, current[name] or [])]
        elif current[name] is not None and name not in public_objects():
            faults.append(f"{name} has become a method")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        ("x fs=1 * ax=None", "x fs=1 n=8 * dB=True ax=None", True),
        ("x fs * ax=None", "x fs=1 ax=None", True),
        ("x/ *rest **options", "y *others **more", True),
        ("x fs=1", "x n=8 fs=1", False),
        ("x fs=1", "x fs=2", False),
        ("x fs=1", "x fs", False),
        ("x fs=1", "x rate=1", False),
        ("x fs=1", "x * fs=1", False),
        ("x", "x/", False),
        ("x", "x * n", False),
        ("x * ax=None", "x", False),
        ("x * ax=None", "x * ax", False),
        ("x *rest", "x n=8 *rest", False),
        ("x **options", "x", False),
    ],
)
def test_the_comparison_of_signatures(old, new, fits):
    assert (not list(breaks(old.split(), new.split()))) == fits


def test_the_private_names_in_released_checks_files_remain():
    assert import_module("dsplab._filter_forms").parse_filter([[1, 0, 0, 1, 0, 0]]).form == "sos"
    assert import_module("dsplab.checking._verdict").wrong("No.", diagnosis="Why.", credit=0.5).credit == 0.5
    assert {"_compare", "_form"} <= set(dir(import_module("dsplab.checking").Design))


def test_the_kit_stays_small():
    assert len({id(value) for value in public_objects().values()}) <= MOST_PUBLIC_NAMES


@pytest.mark.parametrize("command", [name.split()[2:] for name in listing() if name.startswith("$")], ids=" ".join)
def test_a_command_shows_its_help(command):
    code, output = dsplab(*command, "--help")
    assert code == 0 and "Usage" in output
