"""The still picture that stands for an explorer in a saved or exported notebook."""

import base64
import html
import os
from typing import Any

# Hides the "model not found" that JupyterLab puts in the place of a widget whose kernel has gone.
_HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea-child:not(:has(.dsplab-explorer)):has(+ .jp-OutputArea-child .dsplab-still-of-live)"
    "{display:none}</style>"
)


def is_static() -> bool:
    """Whether the notebook is being run for export, where no widget could work."""
    return os.environ.get("DSPLAB_STATIC", "") not in ("", "0")


def still_bundle(png: bytes, width: int, alt: str, caption: list[str]) -> dict[str, Any]:
    """Arguments for `display`. Viewers that drop HTML still have the PNG."""
    encoded = base64.b64encode(png).decode()
    image = f'<img src="data:image/png;base64,{encoded}" alt="{html.escape(alt)}" width="{width}">' if png else ""
    lines = "<br>".join(html.escape(line) for line in caption if line)
    classes, style = ("dsplab-still", "") if is_static() else ("dsplab-still dsplab-still-of-live", _HIDE_DEAD_WIDGET)
    data = {"text/html": f'<div class="{classes}">{style}{image}<p>{lines}</p></div>', "text/plain": alt}
    if png:
        data["image/png"] = encoded
    return {"data": data, "metadata": {"image/png": {"alt": alt, "width": width}}}
