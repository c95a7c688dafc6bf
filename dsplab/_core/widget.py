"""What our widgets share in the kernel. `widget.js` has what they share in the browser."""


class Unprinted:
    """For a widget that has a still or a note to stand for it. An exported page would print its `repr` as well."""

    def __repr__(self) -> str:
        return ""
