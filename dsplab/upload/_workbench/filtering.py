"""The explorer in which a mask is set, and the saving of what comes of it."""

import contextlib
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from scipy.io import wavfile

from dsplab import audio, plot, response
from dsplab.audio._live.request import RATES
from dsplab.explorer import Explorer, choice, slider
from dsplab.upload._button import free_path
from dsplab.upload._workbench import looking
from dsplab.upload._workbench.designing import FAMILIES, Design, design
from dsplab.upload._workbench.source import Source

_SAMPLES_DRAWN = 2**21


def explorer(source: Source, settings: dict[str, Any], on_design: Callable[[Design | None], None]) -> Explorer:
    """`settings` are the controls' first values. `on_design` hears of each design, or that there is none."""
    edge = float(f"{looking.useful_band(source) / 4:.1g}")
    first: dict[str, Any] = {
        "passband": f"{edge:.10g}",
        "stopband": f"{1.5 * edge:.10g}",
        "ripple": 1.0,
        "attenuation": 60,
    }
    first |= {"family": "ellip"} | settings
    controls = {
        "passband": widgets.Text(first["passband"], description="Passband edge (Hz)", continuous_update=False),
        "stopband": widgets.Text(first["stopband"], description="Stopband edge (Hz)", continuous_update=False),
        "ripple": slider("Passband ripple (dB)", 0.1, 3, 0.1),
        "attenuation": slider("Stopband attenuation (dB)", 20, 100, 5),
        "family": choice("Family", FAMILIES),
    }
    x = source.x[:_SAMPLES_DRAWN]

    def filtered(
        axes: list[Axes],
        passband: str,
        stopband: str,
        ripple: float = first["ripple"],
        attenuation: int = first["attenuation"],
        family: str = first["family"],
    ) -> str:
        """A filter's gain on its mask, above the signal's spectrum before and after it."""
        try:
            made = design(passband, stopband, ripple, attenuation, family, source.fs)
        except ValueError as error:
            on_design(None)
            for ax in axes:
                ax.set_axis_off()
            fault = f"There is no filter: {error}."
            axes[0].text(0, 1, textwrap.fill(fault, 80), va="top", parse_math=False)  # right under the boxes
            return fault
        on_design(made)
        top = min(source.fs / 2, 3 * float(np.max([made.spec.passband, made.spec.stopband])))
        unit = looking.frequency_unit(top)
        f = np.unique(np.append(np.linspace(0, top, 1500), [made.spec.passband, made.spec.stopband]))
        gain = np.abs(response.frequency_response(made.coefficients, f, fs=source.fs))
        plot.mask(axes[0], made.spec).plot(f, 20 * np.log10(gain + 1e-15), "C0")
        axes[0].set(xlim=(0, top), ylim=(-attenuation - 30, 8))
        axes[0].set_title(source.title[:50], parse_math=False)
        looking.spectrum(axes[1], made.run(x), source.fs, top, color="C0", label="after", zorder=3)
        looking.spectrum(axes[1], x, source.fs, top, color="C7", label="before")
        plot.legend(axes[1]).set_xlim(0, top / unit[1])
        before = looking.heard(source.x, source.fs)
        audio.play({"Before": before, "After": lambda: made.run(before)}, source.fs)
        if RATES[0] <= source.fs <= RATES[1]:
            with contextlib.suppress(ValueError):  # it is too long to run live, and the panel says that it is silent
                audio.live(made.coefficients, source.fs, recording=before)
        found = made.spec.measure(made.coefficients)
        size = f"{len(made.coefficients)} taps" if made.is_fir else f"order {found.order}"
        part = f" The spectra are of the first {len(x) / source.fs:.3g} s." if len(x) < len(source.x) else ""
        return f"A {made.spec.kind} filter, {size}, which {'meets' if found.meets else 'misses'} the mask.{part}"

    return Explorer(filtered, controls, panels=2, figsize=(8, 3.8))


def save_sound(folder: Path, source: Source, made: Design) -> Path:
    """In floats, so that nothing is clipped or scaled. A WAV file's rate is a whole number."""
    y, is_whole = made.run(source.x), float(source.fs).is_integer() and source.fs < 2**29
    folder.mkdir(parents=True, exist_ok=True)
    path = free_path(folder, f"{source.stem} filtered.{'wav' if is_whole else 'npz'}")
    if is_whole:
        wavfile.write(path, int(source.fs), y.astype(np.float32))
    else:
        np.savez(path, x=y, fs=source.fs)
    return path


def save_coefficients(folder: Path, source: Source, made: Design) -> Path:
    (folder / "filters").mkdir(parents=True, exist_ok=True)
    path = free_path(folder / "filters", f"{made.spec.kind}.csv")
    columns = "one tap in each row" if made.is_fir else "one section in each row: b0 b1 b2 a0 a1 a2"
    np.savetxt(path, made.coefficients, fmt="%.17g", delimiter=",", header=f"fs = {source.fs:.10g} Hz; {columns}")
    return path
