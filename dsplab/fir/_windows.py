"""The fixed windows, with what a textbook's table says of the filters that they make."""

from typing import NamedTuple


class Window(NamedTuple):
    title: str
    scipy_name: str
    attenuation_db: float  # of the ripple next to the transition band
    transition: float  # its width times (N - 1), in units of π
    formula: str  # LaTeX, for n = 0 … N - 1


_ANGLE = r"\frac{2\pi n}{N - 1}"
_RECTANGULAR = Window("rectangular", "boxcar", 21, 1.81, "1")
_HANN = Window("Hann", "hann", 44, 5.01, rf"0.5 - 0.5\cos{_ANGLE}")

WINDOWS = {
    "rectangular": _RECTANGULAR,
    "boxcar": _RECTANGULAR,
    "bartlett": Window("Bartlett", "bartlett", 25, 2.37, r"1 - \left|\frac{2n}{N - 1} - 1\right|"),
    "hann": _HANN,
    "hanning": _HANN,
    "hamming": Window("Hamming", "hamming", 53, 6.27, rf"0.54 - 0.46\cos{_ANGLE}"),
    "blackman": Window("Blackman", "blackman", 74, 9.19, rf"0.42 - 0.5\cos{_ANGLE} + 0.08\cos\frac{{4\pi n}}{{N - 1}}"),
}


def too_shallow(window: Window, attenuation_db: float) -> str:
    """Why this window does not suit, and which would; or "" if it does."""
    if attenuation_db <= window.attenuation_db + 1e-9:
        return ""
    deeper = next((f'"{name}" or ' for name, each in WINDOWS.items() if each.attenuation_db >= attenuation_db), "")
    return (
        f"the {window.title} window's ripple next to the transition band is about {window.attenuation_db} dB down, "
        f'and the tighter band of this specification needs {attenuation_db:.3g} dB; use {deeper}"kaiser"'
    )
