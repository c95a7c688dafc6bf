"""The lab's path from a specification to a measured program, and its advice when that misses."""

import numpy as np
import pytest
from scipy import signal

from dsplab import c25, codegen
from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, read_notebook
from dsplab.spec import Spec
from tests.support.biquads import integer_cascade
from tests.support.lessons import assert_clean_and_drive
from tests.support.traces import assert_trace


def test_it_runs_cleanly_and_its_explorers_work(lesson_run):
    assert_clean_and_drive(lesson_run)


def test_the_worked_examples(lab):
    assert (lab["first_table"].words[0].tolist(), lab["first_table"].post_shift) == (
        [7210, -13325, 7210, 13325, -6228],
        2,
    )
    assert lab["example"].words.tolist() == [[66, 131, 66, 31130, -15008]]
    change = lab["predicted_change"](np.array([[0.004, 0.008, 0.004, 1, -1.9, 0.916]]), lab["example"], np.zeros(1), 1)
    assert change == pytest.approx(20 * np.log10(263 / 262), rel=0.01)


def test_the_slopes_predict_the_change_in_gain(lab):
    spec, design, table = lab["whistle"], lab["first_design"], lab["first_table"]
    f = np.append(np.linspace(0, 800, 50), np.linspace(1250, 8000, 50))
    change = spec.gain_db(table.sos, f) - spec.gain_db(design, f)
    assert abs(change).max() > 0.01
    assert lab["predicted_change"](design, table, f, 16000) == pytest.approx(change, abs=5e-4)


def test_program_and_model_agree_and_their_error_is_as_predicted(lab):
    table, x = lab["table"], lab["noisy"][:8000]
    expected = integer_cascade(table.words, table.post_shift, x)
    assert (
        lab["run"](lab["program"], x).tolist() == expected == (32768 * lab["bit_true"](table).run(x / 32768)).tolist()
    )
    assert lab["error"].mean() == pytest.approx(32768 * lab["forecast"].mean, rel=0.03)
    assert lab["error"].std() == pytest.approx(32768 * lab["forecast"].variance ** 0.5, rel=0.06)


def test_every_mask_needs_a_margin_and_a_tenth_is_enough(lab):
    for (kind, tenths), table in lab["bought"].items():
        assert lab["MASKS"][kind].measure(table.sos).meets == (tenths > 0)


def test_the_bench_follows_the_formula_until_the_tones_are_faint(lab):
    spec, (tones, gains) = lab["whistle"], lab["benches"][-6]
    assert 10 ** (gains / 20) == pytest.approx(10 ** (spec.gain_db(lab["table"].sos, tones) / 20), abs=5e-4)
    met = {level: [bool(db > 0) for db in lab["margins"](spec, *bench)] for level, bench in lab["benches"].items()}
    assert (met[-30], met[-42], met[-54]) == ([True, True], [True, False], [False, False])


@pytest.mark.parametrize("kind", ["low-pass", "high-pass", "band-pass", "band-stop"])
def test_each_band_type_is_delivered(lab, capsys, kind):
    assert lab["MASKS"][kind].measure(lab["deliver"](lab["MASKS"][kind]).sos).meets
    assert "The filter passes." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("patient", "advice"),
    [
        ("The whistle", "near miss"),
        ("A Chebyshev telephone band", "more shuffles"),
        ("A rumble filter", "The zeros have moved"),
        ("A subwoofer's low-pass", "Lower the sample rate"),
    ],
)
def test_each_miss_gets_its_own_advice(lab, patient, advice):
    spec, family, margin = lab["patients"][patient]
    design = lab["prepare"](spec, family, margin)
    assert advice in lab["diagnose"](spec, design, codegen.quantize(design))


def test_the_delay_lines_at_the_debuggers_breakpoint(lab):
    cpu = c25.Cpu(lab["program"])
    cpu.feed(0, [10000, 0, 0])
    cpu.run(until="SEND")
    lines = cpu.data.signed("S0", 12).reshape(4, 3)
    assert lines[0, 0] == 10000 and lines[:, 0].all()
    assert lines[:, 1].tolist() == [*lines[:3, 0], 0]


def test_the_rumble_filters_errors_follow_a_slow_tone_and_pass_the_white_estimate(lab):
    table = codegen.quantize(lab["prepare"](Spec(200, 60, 0.5, 60, fs=16000), margin=0.4))
    x = np.rint(16384 * np.sin(2 * np.pi * 45 * np.arange(19200) / 16000)).astype(int)
    error = (integer_cascade(table.words, table.post_shift, x) - signal.sosfilt(table.sos, x))[3200:]
    assert error.std() > 2 * 32768 * np.sqrt(lab["bit_true"](table).noise().variance)
    assert 2 * abs(np.fft.rfft(error)[45] / len(error)) ** 2 > error.var() / 2


def test_the_cures_work(lab):
    assert lab["mixed"].post_shift == 1 and lab["telephone"].measure(lab["mixed"].sos).meets
    assert lab["deliver"](Spec(200, 60, 0.5, 60, fs=4000), margin=0.4) is not None
    assert lab["deliver"](Spec(120, 200, 0.5, 40, fs=3000)) is not None


@pytest.mark.parametrize(
    ("spec", "options", "reason"),
    [
        (Spec(200, 60, 0.5, 60, fs=16000), {"margin": 0.4}, "the arithmetic is at fault"),
        (Spec(20, 10, 1, 20, fs=48000), {}, "cannot be built"),
        (Spec(1000, 1200, 0.5, 50, fs=16000), {"family": "butter"}, "one data page holds 15"),
        (Spec(20000, 30000, 1, 40, fs=192000), {}, "too slow"),
        (Spec(1000, 1400, 0.5, 50, fs=16000), {"margin": 20}, "a fraction"),
        (Spec(1000, 1400, 0.5, 50, fs=16000), {"level_db": 6}, "0 or less"),
    ],
)
def test_what_fails_is_not_delivered_and_the_reason_is_given(lab, capsys, spec, options, reason):
    assert lab["deliver"](spec, **options) is None
    assert reason in capsys.readouterr().out


def test_the_files_record_their_specification_and_a_refused_one_saves_nothing(lab, capsys, tmp_path, monkeypatch):
    cells = code_cells(read_notebook(COURSE / "hardware_lab" / "06_design_to_chip.ipynb"))
    [specify] = [cell for cell in cells if cell.startswith("my_table = None")]
    [hand_over] = [cell for cell in cells if cell.startswith("name, save =")]
    names, hand_over = dict(lab), hand_over.replace('"my_filter", False', '"my_filter", True')
    names["speech"] = names["speech"][:1600]
    monkeypatch.chdir(tmp_path)
    exec(hand_over, names)
    said = capsys.readouterr().out
    assert "saved as my_filter.asm" in said and "SAMPLE  IN" in said
    for suffix in ("asm", "h"):
        assert "Passband (500.0, 2500.0) Hz, with at most 0.5 dB" in (tmp_path / f"my_filter.{suffix}").read_text()
    assert c25.assemble(tmp_path / "my_filter.asm").words == c25.assemble(codegen.assembly(lab["my_table"])).words

    with pytest.raises(ValueError, match="below fs/2"):
        exec(specify.replace("fs=16000", "fs=6000"), names)
    exec(hand_over.replace('"my_filter"', '"other"'), names)
    assert not list(tmp_path.glob("other.*")) and "nothing is written" in capsys.readouterr().out


def test_the_trace_by_hand(lab):
    cpu = c25.Cpu(lab["program"])
    cpu.feed(0, [10000, 0])
    for _ in range(2):
        cpu.run(until="SAMPLE")
    cpu.step()
    assert_trace(6, "25a41a8e", cpu, lab["program"])


def test_the_plain_loop_gives_the_programs_words(lab):
    x = np.random.default_rng(6).integers(-32768, 32768, 300)
    assert lab["cascade_loop"](lab["table"], x) == lab["run"](lab["program"], x).tolist()


def test_only_the_band_stop_pays_for_its_margin(lab):
    for kind, spec in lab["MASKS"].items():
        least, most = (spec.measure(lab["bought"][kind, tenths].sos).order for tenths in (0, 6))
        assert (most > least) == (kind == "band-stop")
