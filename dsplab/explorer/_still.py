"""The still picture that stands for an explorer in a saved or exported notebook."""

import base64
import os
from typing import Any

from dsplab._core.html import render


def is_static() -> bool:
    """Whether the notebook is being run for export, where no widget could work."""
    return os.environ.get("DSPLAB_STATIC", "") not in ("", "0")


def still_bundle(png: bytes, width: int, alt: str, ink: str, caption: list[str]) -> dict[str, Any]:
    """Arguments for `display`. Viewers that drop HTML still have the PNG."""
    encoded = base64.b64encode(png).decode()
    picture = {"png": encoded, "alt": alt, "width": width, "ink": ink}
    page = render("explorer/still.html", caption=caption, is_live=not is_static(), **picture)
    data = {"text/html": str(page), "text/plain": alt}
    if png:
        data["image/png"] = encoded
    return {"data": data, "metadata": {"image/png": {"alt": alt, "width": width}}}
