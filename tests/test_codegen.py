"""Tables, generated programs and headers, against plain integers, a C compiler and CMSIS-DSP."""

import shutil
import subprocess

import numpy as np
import pytest
from scipy import signal

from dsplab import c25, codegen, iir, structures
from dsplab.spec import Spec
from tests.support.biquads import hard_input, integer_cascade, stable_rows

SMOOTHER = [[0.5, 0, 0, 1, -0.5, 0]]
SPECS = [
    Spec(1000, 1400, 0.5, 50, fs=16000),
    Spec(300, 150, 0.5, 50, fs=16000),
    Spec((600, 1200), (400, 1600), 0.5, 50, fs=16000),
    Spec((800, 1250), (950, 1050), 0.5, 50, fs=16000),
]
PRINTER = """\
#include <stdio.h>
#include "filter.h"
#include "filter.h"
#include "other.h"

int main(void) {
    printf("%d %d %d %d\\n", MY_EQ2_STAGES, MY_EQ2_POST_SHIFT, MY_EQ2_STATE_WORDS, int_coeffs[0]);
    for (size_t k = 0; k < sizeof my_Eq2_coeffs / sizeof *my_Eq2_coeffs; k++) printf("%d\\n", my_Eq2_coeffs[k]);
    return 0;
}
"""


def on_chip(table, x, **options):
    cpu = c25.Cpu(c25.assemble(codegen.assembly(table, **options)))
    cpu.feed(0, x)
    assert cpu.run() == "input"
    return cpu


def table_for(spec):
    return codegen.quantize(structures.scale_sections(iir.design(spec)))


def on_cmsis(coefficients, post_shift, x):
    cmsisdsp = pytest.importorskip("cmsisdsp")
    stages, instance = len(coefficients) // 6, cmsisdsp.arm_biquad_casd_df1_inst_q15()
    state = np.zeros(4 * stages, np.int16)
    cmsisdsp.arm_biquad_cascade_df1_init_q15(instance, stages, np.array(coefficients, np.int16), state, post_shift)
    return cmsisdsp.arm_biquad_cascade_df1_q15(instance, np.array(x, np.int16)).tolist()


def padded(table):
    return np.insert(table.words, 1, 0, axis=1).ravel()


def compiled(table, folder):
    """What a C program finds in the header, which it includes twice, beside one that is named after a keyword."""
    if not (compiler := shutil.which("cc") or shutil.which("gcc") or shutil.which("clang")):
        pytest.skip("there is no C compiler (cc, gcc or clang) on the PATH")
    (folder / "filter.h").write_text(codegen.c_header(table, "my_Eq2"), encoding="ascii")
    (folder / "other.h").write_text(codegen.c_header(codegen.quantize(SMOOTHER), "int"), encoding="ascii")
    (folder / "main.c").write_text(PRINTER)
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    subprocess.run([compiler, *strict, "main.c", "-o", "main.exe"], cwd=folder, check=True, timeout=120)
    printed = subprocess.run([folder / "main.exe"], capture_output=True, text=True, check=True, timeout=60).stdout
    stages, post_shift, state_words, other, *coefficients = map(int, printed.split())
    assert (len(coefficients), state_words, other) == (6 * stages, 4 * stages, 16384)
    return coefficients, post_shift


def test_the_binary_point_moves_and_the_feedback_changes_sign():
    table = codegen.quantize(signal.butter(2, 500, fs=8000, output="sos"))
    assert (table.words.tolist(), table.post_shift) == ([[491, 982, 491, 23826, -9405]], 1)
    assert on_chip(table, [8192] * 300).output(1)[-1] == 8193


@pytest.mark.parametrize(
    ("gain", "post_shift"), [(0.9, 0), (32767.4 / 32768, 0), (32767.5 / 32768, 1), (1, 1), (-1, 1), (-2, 2), (63.9, 6)]
)
def test_the_post_shift_is_the_least_that_fits(gain, post_shift):
    assert codegen.quantize([[gain, 0, 0, 1, 0, 0]]).post_shift == post_shift


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.kind)
def test_the_stored_sections_are_the_nearest_and_run_in_scipy(spec):
    sos = structures.scale_sections(iir.design(spec))
    for table in (codegen.quantize(sos), codegen.quantize(-3 * sos, 4)):
        assert abs(table.sos - sos).max() <= 2.0 ** (table.post_shift - 16)
        assert np.array_equal(codegen.quantize(table.sos, table.post_shift).words, table.words)
        assert signal.sosfilt(table.sos, [1.0]) == pytest.approx(table.sos[:, 0].prod())


@pytest.mark.parametrize(
    ("sos", "post_shift", "message"),
    [
        (signal.butter(2, 0.2), None, "cascade_sections"),
        (SMOOTHER[0], None, "a row"),
        ([[1, 0, 0, 1, -2.5, 1]], None, "before rounding.*unstable"),
        ([[1, 0, 0, 0, 1, 0]], None, "not causal"),
        ([[np.nan, 0, 0, 1, 0, 0]], None, "NaN"),
        ([*SMOOTHER, [64, 0, 0, 1, 0, 0]], None, "section 2 has a coefficient of size 64.*scale_sections"),
        ([[3, 0, 0, 1, 0, 0]], 1, "at least 2, not 1"),
        (SMOOTHER, 7, "from 0 to 6"),
        (signal.cheby1(6, 0.5, 500, fs=8000, output="sos"), None, "section 1 has a numerator of zeros"),
        ([[1, 0, 0, 1, -1.998 * np.cos(2 * np.pi * 50 / 48000), 0.999**2]], None, "Q14, section 1 has a pole on"),
        ([[1, 0, 0, 1, 0, 0.99999]], None, "pole on or outside"),
        (SMOOTHER * 128, None, "1 to 127 sections"),
    ],
)
def test_a_filter_that_cannot_fit_is_refused(sos, post_shift, message):
    with pytest.raises(ValueError, match=message):
        codegen.quantize(sos, post_shift)


@pytest.mark.parametrize(
    "words", [[[0.5, 0, 0, 0, 0]], [[-32768, 0, 0, 0, 0]], [[1, 0, 0, 0, 0, 0]], [1, 0, 0, 0, 0], []]
)
def test_words_of_ones_own_are_checked(words):
    with pytest.raises(ValueError, match="words"):
        codegen.Table(words, 1)


@pytest.mark.parametrize(
    ("row", "advice"),
    [
        ([491, 982, 491, -23826, 9405], "signs of its last two words"),
        ([491, 0, 982, 491, 23826, -9405], "padding"),
        ([491, 982, 491, 8192, 8192], "finer words"),
    ],
)
def test_a_slip_in_copying_words_is_named(row, advice):
    with pytest.raises(ValueError, match=advice):
        codegen.Table([row], 1)


def test_a_table_cannot_change_after_its_checks():
    words = np.array([[100, 0, 0, 0, 0]])
    table = codegen.Table(words, 1)
    words[0, 0] = 7
    assert table.words[0, 0] == 100
    with pytest.raises(ValueError, match="read-only"):
        table.words[0, 3] = 32767


@pytest.mark.parametrize("saturate", [False, True])
@pytest.mark.parametrize("rounding", [False, True])
@pytest.mark.parametrize("post_shift", range(7))
def test_the_program_gives_the_words_of_plain_integers(post_shift, rounding, saturate):
    rng = np.random.default_rng(post_shift)
    for count in (1, 2, 4):
        rows, x = stable_rows(rng, count, post_shift), hard_input(rng)
        cpu = on_chip(codegen.Table(rows, post_shift), x, rounding=rounding, saturate=saturate)
        assert cpu.output(1).tolist() == integer_cascade(rows, post_shift, x, rounding=rounding, saturate=saturate)


@pytest.mark.parametrize(("saturate", "each"), [(True, 19), (False, 13)])
def test_the_longest_program_fits_its_page_and_takes_the_stated_cycles(saturate, each):
    rng = np.random.default_rng(15)
    rows, x = stable_rows(rng, 15, 1), hard_input(rng)
    options = {"rounding": True, "saturate": saturate}
    whole, shorter = (on_chip(codegen.Table(rows, 1), part, **options) for part in (x, x[:-1]))
    assert whole.output(1).tolist() == integer_cascade(rows, 1, x, **options)
    assert whole.cycles - shorter.cycles == 7 + 15 * each


def test_the_generators_check_their_arguments():
    with pytest.raises(ValueError, match="16 sections.*holds 15"):
        codegen.assembly(codegen.quantize(SMOOTHER * 16))
    with pytest.raises(TypeError, match="True or False"):
        codegen.assembly(codegen.quantize(SMOOTHER), rounding="floor")
    with pytest.raises(TypeError, match="codegen.quantize"):
        codegen.assembly(SMOOTHER)
    with pytest.raises(TypeError, match="codegen.quantize"):
        codegen.c_header(SMOOTHER, "name")
    with pytest.raises(TypeError, match="name must be text"):
        codegen.c_header(codegen.quantize(SMOOTHER), 50)


@pytest.mark.parametrize(
    "name", ["", "50hz", "low pass", "low-pass", "eq.h", "_eq", "eq_", "a__b", "é", "eq\n", "x" * 49]
)
def test_a_name_that_c_cannot_take_is_refused(name):
    with pytest.raises(ValueError, match="C identifier"):
        codegen.c_header(codegen.quantize(SMOOTHER), name)


def test_the_header_compiles_and_holds_the_table(tmp_path):
    table = codegen.Table([[-32767, 2, 32767, 4, -5], [6, 7, 8, 9, 10]], 3)
    assert compiled(table, tmp_path) == ([-32767, 0, 2, 32767, 4, -5, 6, 0, 7, 8, 9, 10], 3)


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.kind)
def test_cmsis_runs_the_compiled_header_as_the_chip_runs_the_assembly(spec, tmp_path):
    table, rng = table_for(spec), np.random.default_rng(6)
    square = np.where(np.sin(2 * np.pi * np.mean(spec.passbands[0]) / spec.fs * np.arange(600)) < 0, -32768, 32767)
    x = np.concatenate([rng.integers(-8000, 8000, 1000), square, np.zeros(400, int)])
    board = on_cmsis(*compiled(table, tmp_path), x)
    assert on_chip(table, x).output(1).tolist() == board
    wrapping = on_chip(table, x, saturate=False).output(1).tolist()
    assert wrapping[:1000] == board[:1000] and wrapping != board


@pytest.mark.parametrize("post_shift", range(7))
def test_cmsis_agrees_on_any_input_if_the_words_add_up_to_less_than_65536(post_shift):
    rng = np.random.default_rng(post_shift)
    rows = stable_rows(rng, 40, post_shift, largest=20000)
    table, x = codegen.Table(rows[abs(rows).sum(axis=1) < 65536][:3], post_shift), hard_input(rng)
    assert on_chip(table, x).output(1).tolist() == on_cmsis(padded(table), post_shift, x)


def test_they_part_when_a_sum_overflows_the_accumulator_and_a_larger_post_shift_mends_it():
    sos, x = [[1.9, 1.9, 1.9, 1, 0, 0]], [15000, 30000, 30000]
    for post_shift, last in ((1, -32768), (2, 32767)):
        table = codegen.quantize(sos, post_shift)
        assert on_cmsis(padded(table), post_shift, x) == [28500, 32767, 32767]
        assert on_chip(table, x).output(1).tolist() == [28500, 32767, last]
