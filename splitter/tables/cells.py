"""Cells as tidy text, whatever kind of file they came from."""

from __future__ import annotations

import html
import re
import unicodedata
from dataclasses import dataclass

from splitter.text import readers
from splitter.text.language import gettext

from .reading import Limits, TableError

_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)
_TAG = re.compile(r"</?(?:a|b|br|div|em|font|i|li|p|span|strong|u|ul)\b[^<>@]*>", re.I)
_FORMULA_TEXT = re.compile(r'="([^"]*)"')
_ERROR = re.compile(r"#(?:[A-Z/0!¡¿]{3,12}[!?]|N/?A|NV|#{2,}|UNCALCULATED)|Err:\d{3}")


class Stored(str):
    """A number that a workbook held as a number, so that its point is certainly a decimal point."""

    __slots__ = ()


@dataclass
class Grid:
    """Rows as a spreadsheet numbers them, from 1. They may differ in length."""

    rows: list[list[str]]
    separator: str | None = None  # None in a workbook, and "" in a list
    hidden: frozenset[int] = frozenset()  # rows, by number
    hidden_columns: frozenset[int] = frozenset()  # by index, from 0
    doubts: tuple[str, ...] = ()  # what the file's format may have lost


def tidy(text: str) -> str:
    """Drop stray spaces and invisible marks. Line breaks stay, as they part meeting patterns."""
    if text.isalnum() and text.isascii():
        return text
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))
    # Two ways in which exports, ours included, stop a spreadsheet from computing a cell.
    if guarded := _FORMULA_TEXT.fullmatch(text):
        return guarded[1]
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text


def one_line(text: str) -> str:
    return text.replace("\n", " ")


def without_html(text: str) -> str:
    return one_line(tidy(html.unescape(_TAG.sub(" ", text))))


def fold(text: str) -> str:
    """The form in which two spellings of one name are equal."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("’", "'").split())


def words(text: str) -> str:
    """Only the letters and digits of a header, without accents, as lower-case words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:300])
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", "".join(letters))))


def is_error(cell: str) -> bool:
    """Whether a spreadsheet wrote this in place of a formula's result."""
    return bool(_ERROR.fullmatch(cell))


def check_size(rows: int, columns: int, limits: Limits) -> None:
    if rows > limits.rows:
        raise TableError(
            gettext("The table has more than %(most)s rows, which is the limit.")
            % {"most": readers.number(limits.rows)}
        )
    if columns > limits.columns:
        raise TableError(
            gettext("The table has more than %(most)s columns, which is the limit.")
            % {"most": readers.number(limits.columns)}
        )
    check_cells(rows * columns, limits)


def check_cells(count: int, limits: Limits) -> None:
    if count > limits.cells:
        raise TableError(
            gettext("The table has more than %(most)s cells, which is the limit.")
            % {"most": readers.number(limits.cells)}
        )


def check_filled(count: int, limits: Limits) -> None:
    if count > limits.filled:
        raise TableError(
            gettext("The table has more than %(most)s filled cells, which is the limit.")
            % {"most": readers.number(limits.filled)}
        )
