"""What the lines above a table say: the columns' names, which is time and in what unit, and the sample rate."""

import re
from collections.abc import Iterator

from dsplab.data._text.cells import Row, is_value, number

_UNITS = {
    1.0: r"s|secs?|seconds?|sek(?:unden)?|secondes?|segundos?|secondi|с|сек|秒",
    1e-3: r"ms|msecs?|millis|millisec(?:onde?)?s?|millisekunden|milisegundos|мс",
    1e-6: r"[uµμ]s(?:ec)?|micros|microseconde?s?|mikrosekunden|мкс",
    1e-9: r"ns|nanoseconds?",
    1e-12: r"ps|picoseconds?",
    60.0: r"min(?:ute)?s?",
    3600.0: r"h|hours?",
    86_400.0: r"days",
}
_TIME = re.compile(r"^t\b|^x value$|\b(time(stamp)?s?|zeit|temps|tiempo|tempo|tijd|czas|время|时间|elapsed|datetime)\b")
_NO_UNIT = re.compile(r"in|rel(ative)?|abs(olute)?|since|start|stamp|step|sample|value|axis|x|unix|epoch|\d+|\W+")
_INDEX = re.compile(
    r"|#|[nikx]|no|nr|idx|index|row|seq(uence)?|counter|cnt|unnamed:? 0|x sequence"
    r"|samples?|(sample|packet|frame|seq|sequence) (#|no|num|number|index|id|count|counter)|packet|frame"
)
_X_AXIS = re.compile(r"x([- ]?axis)?( -)?")  # a row of units may have a dash for it
_INTERVAL = re.compile(
    r"""[\s#%,;"]*(?:(?:time|sample|sampling)[ _]?(?:interval|period|step|increment)|dt|delta[ _]?t)\s*"""
    r"""(?:[(\[](?P<before>\w+)[)\]])?[\s:=,;"]+(?P<step>\d*[.,]?\d+(?:e[-+]?\d+)?)[\s,;"]*(?P<after>[^\W\d]+)?"""
    r"""[\s,;"]*""",
    re.I,
)
_RATE = re.compile(
    r"\b(?:fs|sampl(?:e|ing)[ _]?(?:rate|freq\w*)|abtastrate)\s*(?:[(\[]([kmg]?(?:hz|sa?/s))[)\]])?[\s:=,;\"]+"
    r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)[\s,;]*([kmg]?(?:hz|sa?/s)|hertz)?(?:[\s,;\"]*$|(?<=hz)\. )",
    re.I,
)
_PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3, "g": 1e9}


def _words(name: str) -> str:
    spaced = re.sub(r"[_()\[\]/,.:;=\"]", " ", name)
    return " ".join(re.sub(r"(?<=[a-z])(?<!\b[munp])(?=[A-Z])", " ", spaced).lower().split())  # timeMs, but not mS


def _numbers_channels(cells: list[str]) -> bool:
    """As an oscilloscope's x-axis,1,2."""
    return is_x_axis(cells[0]) or (_words(cells[0]) == "time" and all(len(cell) == 1 for cell in cells[1:]))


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
        is_title = len(columns) > 1 and not any(own[1:])
        is_setting = any(map(is_value, own)) and not _numbers_channels(own)
        if (found and (is_title or is_setting)) or _INTERVAL.fullmatch(" ".join(cells)[:200]):
            continue
        found.append(own)
        is_units = (
            any(time_unit(cell) and not _TIME.search(_words(cell)) for cell in own)
            or _words(own[0]) == "sequence"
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
    return bool(_TIME.search(_words(name))) and not re.fullmatch(r"t (°? ?[cfk]|deg ?[cf])", _words(name))


def doubt_about_seconds(name: str, lines: list[str]) -> str | None:
    """Why a time column that names no known unit may not be in seconds."""
    if any(not _NO_UNIT.fullmatch(word) for word in _TIME.sub("", _words(name)).split()):
        return f"the unit of {name!r} is not known"
    for line in lines:
        words = _words(re.sub(r"\d[ ,;\t]*[^\W\d]+", " ", line[:200]))  # "5 ms" is a setting, and no column's unit
        if (_TIME.search(words) or "unit" in words) and any(time_unit(word) not in (None, 1) for word in words.split()):
            return f"{line.strip()[:40]!r} may give the unit of its times"
    return None


def is_index(name: str) -> bool:
    """A unit such as (-) or (count) may follow."""
    return any(_INDEX.fullmatch(_words(text)) for text in (name, re.sub(r"(?<=\w)\s*[(\[].*|(?<=\w) -$", "", name)))


def is_x_axis(name: str) -> bool:
    return bool(_X_AXIS.fullmatch(_words(name)))


def _interval_seconds(line: str) -> float | None:
    if not (found := _INTERVAL.fullmatch(line[:200])) or re.fullmatch(r"[1-9]\d{0,2},\d{3}", found["step"]):
        return None
    step, unit = float(found["step"].replace(",", ".")), found["after"] or found["before"]
    if unit is None:
        return step if step < 1 else None  # as for a column of times
    return step * (time_unit(unit) or 0)


def rate_of_interval(lines: list[str], fs: float | None) -> float | None:
    """From a line such as "Time interval: 4 ms". It gives way to `fs` if it is only rounded, or may be a duration."""
    rates = {float(f"{1 / step:.9g}") for step in map(_interval_seconds, lines) if step}
    if len(rates) != 1:
        return None
    rate = rates.pop()
    return None if fs and (rate <= 1 or abs(rate / fs - 1) < 0.05) else rate


def _steps(lines: list[str], above: list[Row]) -> Iterator[float | None]:
    """The time between samples, in the two ways that oscilloscopes note it above a table with no times."""
    for (_, names), (_, cells) in zip(above, above[1:], strict=False):
        if "Increment" in names[: len(cells)]:
            yield number(cells[names.index("Increment")].replace(",", "."), ".")
    for line in lines:
        if found := re.search(r"\btInc *= *([-+.\deE]+) *(,|$)", line):
            yield number(found[1], ".")


def stated_rate(lines: list[str], above: list[Row]) -> float | None:
    """None unless the lines give one rate, which can be read in one way."""
    rates = {float(f"{1 / step:.9g}") for step in _steps(lines, above) if step}
    for found in filter(None, (_RATE.search(line[:200]) for line in lines)):
        unit = found[3] or found[1] or ""
        scale = _PREFIXES.get(unit[:1], 1)
        if re.fullmatch(r"\d{1,3}[.,]\d{3}" if scale == 1 else r"\d{1,3},\d{3}", found[2]):  # 44.100 could be either
            return None
        if scale < 1 or (not unit and any(re.search(r"unit.*\b[kmg]hz", line[:200], re.I) for line in lines)):
            return None
        rates.add(float(f"{float(found[2].replace(',', '.')) * scale:.12g}"))
    return rates.pop() if len(rates) == 1 else None
