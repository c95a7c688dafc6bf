"""A widget's script and style sheet, each after the part that all our widgets share."""

from pathlib import Path

_HERE = Path(__file__).parent

# What a widget's still advises. The cell alone would not do: a new kernel has none of the names from the cells above.
REVIVE = "click here, choose Run ▸ Run All Above Selected Cell, and then press Shift+Enter."


def with_shared(*paths: Path) -> str:
    """The text of some `.js` files after that of `widget.js`, or of some `.css` files after that of `widget.css`."""
    shared = _HERE / f"widget{paths[0].suffix}"
    return "\n".join(path.read_text(encoding="utf-8") for path in (shared, *paths))
