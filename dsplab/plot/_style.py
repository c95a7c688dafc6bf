"""The house style, for figures that the package makes itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib as mpl

_HOUSE = dict(mpl.rc_params_from_file(Path(__file__).parents[1] / "house.mplstyle", use_default_template=False))


@contextmanager
def house_style() -> Iterator[None]:
    """Like `rc_context`, but touches only what differs, as a cell on another thread may be setting the rest."""
    own = {name: mpl.rcParams[name] for name, value in _HOUSE.items() if mpl.rcParams[name] != value}
    mpl.rcParams.update({name: _HOUSE[name] for name in own})
    try:
        yield
    finally:
        mpl.rcParams.update(own)
