"""The three-panel filter plots that the benchmarks draw, through `explore` and through `interact`."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from scipy import signal

FIGSIZE = (8, 6)
CUTOFF = (0.05, 0.9, 0.01)
IMPULSE = signal.unit_impulse(50)


def bare(axes: Any, cutoff: float = 0.2) -> None:
    """Magnitude, phase and impulse response, with axis labels only."""
    sos = signal.butter(4, cutoff, output="sos")
    w, h = signal.sosfreqz(sos, 512)
    axes[0].plot(w / np.pi, 20 * np.log10(np.abs(h) + 1e-9), label="order 4")
    axes[0].set(xlim=(0, 1), ylim=(-80, 5), xlabel="Frequency (×π rad/sample)", ylabel="Gain (dB)")
    axes[1].plot(w / np.pi, np.unwrap(np.angle(h)), label="unwrapped")
    axes[1].set(xlim=(0, 1), ylim=(-7, 0.5), xlabel="Frequency (×π rad/sample)", ylabel="Phase (rad)")
    axes[2].stem(signal.sosfilt(sos, IMPULSE), label="h[n]")
    axes[2].set(xlim=(-1, 50), ylim=(-0.5, 0.9), xlabel="n (samples)", ylabel="h[n]")


def annotated(axes: Any, cutoff: float = 0.2) -> None:
    """The same with three legends, shading, a marker line, a moving label and a live title."""
    bare(axes, cutoff)
    axes[0].axvspan(0, cutoff, color="C2", alpha=0.15, label="passband")
    axes[0].set_title(f"Butterworth low-pass, cutoff {cutoff:.2f}π rad/sample")
    axes[0].text(cutoff + 0.01, -20, "3 dB down")
    axes[1].axvline(cutoff, color="C1", linestyle="--", label="cutoff")
    for ax in axes:
        ax.legend()


def moving_limits(axes: Any, cutoff: float = 0.2) -> None:
    """The worst case: one axis has new limits in every frame."""
    annotated(axes, cutoff)
    axes[2].set_ylim(-0.6 * cutoff, 1.1 * cutoff)


def side_by_side(axes: Any, cutoff: float = 0.2) -> None:
    """Three plain panels in a row, which are quick to rebuild, and a design that is slow."""
    zeros, poles, gain = signal.ellip(6, 1, 60, cutoff, output="zpk")
    w, h = signal.freqz_zpk(zeros, poles, gain, 512)
    axes[0].plot(w / np.pi, 20 * np.log10(np.abs(h) + 1e-9))
    axes[0].set(xlim=(0, 1), ylim=(-90, 5), xlabel="Frequency (×π rad/sample)", ylabel="Gain (dB)")
    axes[1].plot(zeros.real, zeros.imag, "o", poles.real, poles.imag, "x")
    axes[1].set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), xlabel="Real part", ylabel="Imaginary part")
    axes[2].plot(signal.sosfilt(signal.zpk2sos(zeros, poles, gain), IMPULSE))
    axes[2].set(xlim=(0, 50), ylim=(-0.5, 0.9), xlabel="n (samples)", ylabel="h[n]")


SCENES = {scene.__name__: scene for scene in (bare, annotated, moving_limits, side_by_side)}


def shape(scene: Callable[..., None]) -> dict[str, Any]:
    """The options of `explore` for it."""
    return {"panels": (1, 3), "figsize": (10, 3)} if scene is side_by_side else {"panels": (3, 1), "figsize": FIGSIZE}


def rebuilt(scene: Callable[..., None], layout: str = "constrained") -> Callable[..., None]:
    """`scene` as one writes it for `interact`: a new figure at each move."""

    def draw(cutoff: float = 0.2) -> None:
        _, axes = plt.subplots(*shape(scene)["panels"], figsize=shape(scene)["figsize"], layout=layout)
        scene(axes, cutoff)
        plt.show()

    return draw
