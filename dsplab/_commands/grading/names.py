"""Comparing names, and telling the words of a file's name that say who from those that say what or which version."""

import re
import unicodedata

_COPY = re.compile(r"(?: ?\((\d+)\)|[ _-]+copy ?(\d*))$", re.IGNORECASE)
_VERSION = re.compile(r"final|new|fixed|corrected|revised|updated|latest|late|resubmi(?:t|ssion)|(?:v|version)(\d\d?)")
_EARLIER_VERSION = re.compile(r"old|draft|backup|original")
_WORK = re.compile(
    r"(?:hw|homework|assignment|exercises?|sheet|lab|quiz|notebooks?|solutions?|answers|submissions?|untitled|work"
    r"|dsp|course|copy|of)\d{0,2}"
)


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def words(text: str) -> list[str]:
    """Without Latin accents, which sites and keyboards drop. Other scripts' marks are vowels, and stay."""
    bare = re.sub("[\u0300-\u036f'’]", "", unicodedata.normalize("NFKD", text).casefold())
    return "".join(each if is_letter(each) else " " for each in bare).split()


def is_letter(character: str) -> bool:
    """Or a digit, or a combining mark."""
    return unicodedata.category(character)[0] in "LNM"


def letters(text: str) -> str:
    return "".join(words(text))


def stem_of(file_name: str) -> str:
    return re.sub(r"(\.ipynb.*|\.[^.]*)$", "", file_name, flags=re.IGNORECASE)


def without_copy_mark(name: str) -> str:
    """Of `bob (1)`, `bob-Copy1` or `bob - Copy (2)`."""
    while (found := _COPY.search(name)) and found.start():
        name = name[: found.start()]
    return name


def version_of(file_name: str) -> list[int]:
    """Greater for a name that says it is the later one."""
    stem = stem_of(file_name)
    revision = 0
    for word in words(stem):
        if found := _VERSION.fullmatch(word):
            revision += int(found[1] or 100)
        elif _EARLIER_VERSION.fullmatch(word):
            revision -= 1
    copy = _COPY.search(stem)
    return [revision, int(copy[1] or copy[2] or 1) if copy else 0]


def _without_sheet(name: str, sheet: str) -> str:
    """The sheet's name may be typed without its number, or with other separators."""
    titled = [word for word in words(sheet) if not word.isdigit()]
    text = " ".join(words(name))
    for spelling in filter(None, [words(sheet), titled]):
        text = re.sub(rf"(?<!\S){' ?'.join(map(re.escape, spelling))}( ?\d\d?$)?(?!\S)", " ", text)
    return text


def names_the_sheet(name: str, sheet: str) -> bool:
    return _without_sheet(name, sheet) != " ".join(words(name))


def personal_words(name: str, sheet: str) -> list[str]:
    """What is left of a name to say whose it is: `bob` of `Bob_quiz_final (1)`, and nothing of `hw2`."""
    left = [
        word
        for word in _without_sheet(without_copy_mark(name), sheet).split()
        if not any(pattern.fullmatch(word) for pattern in (_VERSION, _EARLIER_VERSION, _WORK))
    ]
    return [] if left == ["my"] else left  # beside another word, My is a name


def person_key(name: str, sheet: str) -> str:
    """The same for the names that one student's files may have. `1_11` and `11_1` stay apart."""
    spaced = " ".join(personal_words(name, sheet) or words(without_copy_mark(name)))
    return re.sub(r"(?<!\d) | (?!\d)", "", spaced) or name
