"""The words that we write into tables, known again in any language from the catalogues themselves.

Only what stands where we put a word of ours is looked up, so that a thing called “Zimmer” keeps its name.
"""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from babel.dates import get_day_names

from splitter.text import language

from .cells import fold

_PLACEHOLDER = re.compile(r"%\((\w+)\)[sd]")
_FIGURES = r"\d[\d ,–-]*"
# The columns with which each of our tables of values begins. All the others are headed by names.
BEFORE_NAMES = (("Student ID", "Name", "Email"), ("Item", "Room"), ("Person",), ("Name",))


class _Glossary:
    """One language's messages of one context."""

    def __init__(self, messages: language.Messages) -> None:
        self.originals = {fold(english) for english, _ in messages}
        self._fixed = defaultdict(list)
        with_figures, with_words = [], []
        for english, text in sorted(messages, key=lambda pair: (-pair[1].find("%("), pair)):
            names = _PLACEHOLDER.findall(text)
            if not names:
                self._fixed[fold(text)].append(english)
            elif sorted(names) == sorted(set(_PLACEHOLDER.findall(english))):
                with_figures.append((_pattern(text, _FIGURES), english))
                with_words += [(_pattern(text, ".+"), english)] if len(names) == 1 else []
        self._patterns = with_figures + with_words

    def english(self, text: str) -> list[str]:
        """Each message of which this is the translation."""
        if found := self._fixed.get(fold(text)):
            return found
        for pattern, english in self._patterns:
            if match := pattern.fullmatch(text):
                return [re.sub(r"\)d\b", ")s", english) % match.groupdict()]
        return []


def _pattern(text: str, placeholder: str) -> re.Pattern[str]:
    parts = _PLACEHOLDER.split(" ".join(unicodedata.normalize("NFC", text).split()))
    spelt = (f"(?P<{part}>{placeholder})" if at % 2 else re.escape(part) for at, part in enumerate(parts))
    return re.compile("".join(spelt), re.I)


_glossary = cache(_Glossary)


@lru_cache(maxsize=8192)
def _english(messages: language.Messages, text: str) -> list[str]:
    return _glossary(messages).english(text)


def _looked_up(messages: language.Messages, text: str) -> list[str]:
    return _english(messages, text) if 0 < len(text) < 300 and not text.isdecimal() else []


def meanings(text: str, context: str) -> list[str]:
    """The text itself, and then each English message of this context that it is in some language."""
    books = language.everywhere(context).values()
    return [text, *(english for messages in books for english in _looked_up(messages, text))]


def cell_word(cell: str) -> str:
    """For a cell that holds a fixed word, such as a yes or a status, and never a name."""
    return meanings(cell, "cell")[:2][-1]


def header(cells: Sequence[str], knows: Callable[[str], bool]) -> list[str]:
    """In English, if this row is mostly our headings in one language. Any other comes back as it is."""
    filled, best, most = sum(map(bool, cells)), list(cells), 1
    for messages in language.everywhere("column").values() if filled <= 40 else ():
        found = [_heading(messages, cell) for cell in cells]
        count = sum(map(bool, found))
        in_english = sum(fold(cell) in _glossary(messages).originals for cell in cells if cell)
        if count > max(most, filled / 2, in_english):
            # “Groupe” may be a section in our class list, but is a group in someone's own roster.
            idle = (
                english and not any(map(knows, [cell, *english]))
                for cell, english in zip(cells, found, strict=True)
            )
            is_whole = count == filled > 4 and any(idle)
            most, best = (
                count,
                [
                    next(filter(knows, english), english[0] if is_whole and english else cell)
                    for cell, english in zip(cells, found, strict=True)
                ],
            )
    return best


def _heading(messages: language.Messages, cell: str) -> list[str]:
    """A currency may follow in brackets."""
    words, bracket, rest = cell.partition(" (")
    return _looked_up(messages, cell) or [english + bracket + rest for english in _looked_up(messages, words)]


def values_header(cells: Sequence[str]) -> list[str]:
    """The same for a table of values, where only the first columns are ours, or places such as “Choice 1”."""
    start = next((at for at, cell in enumerate(cells) if cell), 0)
    best, most = list(cells), 0
    for messages in language.everywhere("column").values():
        for leading in BEFORE_NAMES:
            row, at = list(cells), start
            for heading in leading:
                if at < len(row) and heading in _looked_up(messages, row[at]):
                    row[at], at = heading, at + 1
                elif at == start:
                    break
            first = at
            while leading == ("Name",) and start < at < len(row):
                if (place := f"Choice {at - first + 1}") not in _looked_up(messages, row[at]):
                    break
                row[at], at = place, at + 1
            if at - start > most:
                best, most = row, at - start
    return best


def weekdays(names: Sequence[str]) -> list[int]:
    """The days that these are in one of our languages, Monday being 0. None unless all are days."""
    for code in language.everywhere("cell"):
        found = [_day_names(code).get(fold(name).rstrip(".")) for name in names]
        if None not in found:
            return [day for day in found if day is not None]
    return []


@cache
def _day_names(code: str) -> dict[str, int]:
    locale = code.partition("-")[0]
    wide, short = (
        get_day_names("wide", "stand-alone", locale),
        get_day_names("abbreviated", "stand-alone", locale),
    )
    return {fold(name).rstrip("."): day for day, name in (*wide.items(), *short.items())}
