"""Reusing what did not change between frames. Every use of Matplotlib's internals is here.

This module and `trial` load with any Matplotlib. The others may not, so only `trial` imports them from outside.
"""

import threading

from matplotlib.figure import Figure

# Matplotlib holds this while it draws any figure. Without it, explorers at least take turns among themselves.
RENDER_LOCK = getattr(Figure, "_render_lock", None) or threading.RLock()
