"""What the lines above a table say: the columns' names, which is time and in what unit, and the sample rate."""

import re

from dsplab.data._cells import Row, is_value, number

_UNITS = {
    1.0: r"s|secs?|seconds?|sek(?:unden)?|secondes?",
    1e-3: r"ms|msecs?|millis|millisec(?:ond)?s?",
    1e-6: r"[uµμ]s(?:ec)?|micros|microseconds?",
    1e-9: r"ns|nanoseconds?",
    60.0: r"min(?:ute)?s?",
    3600.0: r"h|hours?",
}
_TIME = re.compile(r"^t\b|\b(time(stamp)?s?|zeit|temps|tiempo|tempo|tijd|czas|elapsed|datetime)\b")
_INDEX = re.compile(r"|#|[nikx]|no|nr|idx|index|row|sequence|samples?( (#|no|number|index))?|unnamed: 0|x sequence")
_RATE = re.compile(
    r"\b(?:fs|sampl(?:e|ing)[ _]?(?:rate|freq\w*)|abtastrate)\s*(?:[(\[](k?hz)[)\]])?[\s:=,;\"]+"
    r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)\s*(k?hz|hertz)?[\s,;\"]*$",
    re.I,
)


def _words(name: str) -> str:
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[_()\[\]/,.]", " ", name).lower().split())


def names_of(above: list[Row], columns: list[int], delimiter: str) -> list[str]:
    """From the one or two rows just above the data that have words in its columns: names, and perhaps units."""
    found: list[list[str]] = []
    for _, cells in reversed(above):
        if delimiter == " ":  # "time (s)" is one heading
            cells = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]", " ".join(cells).lstrip("#% "))
        cells = [cells[0].lstrip("#% ") or cells[0], *cells[1:]] if cells else cells
        own = [cells[k] if k < len(cells) else "" for k in columns]
        if len(cells) <= columns[-1] or (delimiter == " " and len(cells) > columns[-1] + 1):
            continue
        if (len(columns) > 1 and not any(own[1:]) and found) or (found and any(map(is_value, own))):
            continue
        found.append(own)
        is_units = (
            any(time_unit(cell) and not _TIME.search(_words(cell)) for cell in own)
            or len(found) == 1
            and all(len(_words(cell)) <= 4 for cell in own)
        )
        if len(found) == 2 or not is_units:
            break
    if len(found) == 2 and any(_TIME.search(_words(cell)) for cell in found[0]):
        del found[1]
    return [" ".join(filter(None, reversed(parts))) for parts in zip(*found, strict=True)] or [""] * len(columns)


def time_unit(name: str) -> float | None:
    words = _words(name).split()
    sizes = {size for word in words for size, pattern in _UNITS.items() if re.fullmatch(pattern, word)}
    return (
        sizes.pop()
        if len(sizes) == 1 and not re.search(r"[a-su-z]\s*/\s*s\b", name.replace("time", "t"), re.I)
        else None
    )


def is_time(name: str) -> bool:
    return bool(_TIME.search(_words(name)))


def has_other_unit(name: str) -> bool:
    return time_unit(name) is None and bool(re.search(r"[(\[]\s*\S+\s*[)\]]", name))


def is_index(name: str) -> bool:
    return bool(_INDEX.fullmatch(_words(name)))


def stated_rate(lines: list[str], above: list[Row]) -> float | None:
    for (_, names), (_, cells) in zip(above, above[1:], strict=False):
        if "Increment" in names[: len(cells)] and (
            step := number(cells[names.index("Increment")], ".")
        ):  # oscilloscopes
            return float(f"{1 / step:.9g}")
    for found in filter(None, (_RATE.search(line[:200]) for line in lines)):
        is_kilo = "k" in f"{found[1]}{found[3]}".lower()
        if is_kilo or not re.fullmatch(r"\d{1,3}[.,]\d{3}", found[2]):  # 44.100 could be either
            return float(f"{float(found[2].replace(',', '.')) * (1000 if is_kilo else 1):.12g}")
    return None
