"""Where the course's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

# A wheel carries the course inside the package. In a checkout it lies beside it.
COURSE = PACKAGE / "course" if (PACKAGE / "course").is_dir() else PACKAGE.parent


def lessons(course: Path = COURSE) -> dict[str, Path]:
    """The lessons and labs in order, by the names of their sheets: 07_sampling, lab_03_biquad.

    The notebooks without a number are here too, and have no sheet: home, the primers and the reference.
    """
    folders = {"notebooks": "", "hardware_lab": "lab_"}
    return {
        prefix + path.stem: path for name, prefix in folders.items() for path in sorted(course.glob(f"{name}/*.ipynb"))
    }
