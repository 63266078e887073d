"""Our own result as a list of things. It has a row for each person and thing, and rows that are no things."""

from __future__ import annotations

import re
from collections import defaultdict
from decimal import Decimal

from splitter.text.language import pgettext
from splitter.text.numbers import shape

from . import ours
from .cells import fold
from .table import Row, Table

_HEADINGS = ("Person", "No.", "Item", "Quantity", "Room", "Appraisal each", "Note")
_NUMBER, _NAME, _QUANTITY, _ROOM, _APPRAISAL, _NOTE = range(1, len(_HEADINGS))
_PART = re.compile(r"Part of set (\d+)")


def keep_the_things(table: Table) -> None:
    """Leave one row for each thing. Any other table stays as it is."""
    headings = [(column.index, fold(column.label.partition(" (")[0])) for column in table.columns]
    if headings[: len(_HEADINGS)] != list(enumerate(map(fold, _HEADINGS))):
        return
    table.drop(_is_money, doubtful=True)
    _count_sets_once(table)
    _join_copies(table)
    if not (note := table.columns[_NOTE]).chosen:  # “By bids” would replace a thing's description
        note.role = "ignore"


def _is_money(row: Row) -> str | None:
    cells = row[1]
    if cells[_NUMBER] or ours.cell_word(cells[_NOTE]) not in ("Money", "Debt"):
        return None
    return pgettext("left out", "it is money or a debt, not a thing")


def _count_sets_once(table: Table) -> None:
    """A set is one thing, unless the split already has its parts."""
    known = set(map(fold, table.options.known.items if table.options.known else ()))
    parts: dict[Decimal, list[Row]] = defaultdict(list)
    for row in table.rows:
        if part := _PART.fullmatch(ours.cell_word(row[1][_NOTE])):
            parts[Decimal(part[1])].append(row)
    reasons = {}
    for number, cells in table.rows:
        if not (own := parts.get(_number(cells[_NUMBER]))):
            continue
        if all(fold(part[_NAME]) in known for _, part in own):
            reasons[number] = pgettext("left out", "it is a set, whose parts are listed")
        else:
            why = pgettext("left out", "it is part of a set, which is read as one thing")
            reasons |= {at: why for at, _ in own}
    table.drop(lambda row: reasons.get(row[0]), doubtful=True)


def _join_copies(table: Table) -> None:
    """A thing that several people share has a row for each of them."""
    first: dict[tuple[str, ...], list[str]] = {}
    table.rows = [(number, list(cells)) for number, cells in table.rows]  # the grid keeps what the file says

    def why(row: Row) -> str | None:
        cells = row[1]
        if not (cells[_NUMBER] and (copies := _number(cells[_QUANTITY]))):
            return None
        thing = (cells[_NUMBER], fold(cells[_NAME]), fold(cells[_ROOM]), cells[_APPRAISAL])
        earlier = first.setdefault(thing, cells)
        if earlier is cells:
            return None
        earlier[_QUANTITY] = f"{(_number(earlier[_QUANTITY]) + copies).normalize():f}"
        return pgettext("left out", "its quantity was added to the same thing above")

    table.drop(why)


def _number(cell: str) -> Decimal:
    """We write no thousands mark, so either mark is a decimal one."""
    found = shape(cell)
    return min(found.readings) if found else Decimal(0)
