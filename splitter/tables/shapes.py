"""What a column looks like, whatever its header says."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

from splitter.text.numbers import ascii_digits, is_nothing, is_number, shape

from .cells import fold
from .reading import Column
from .table import Table

SAMPLE = 200
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?:,?[ T].*)?")
_CODE = re.compile(r"[+0(]\d[\d ()/-]{4,}|\d{7,}")


def sample(table: Table, column: Column) -> list[str]:
    """The first cells that hold something."""
    return list(islice((cell for cell in table.cells(column) if not is_nothing(cell)), SAMPLE))


def are_numbers(cells: Sequence[str]) -> bool:
    """Most of them, since a column of amounts may hold a “TBD”."""
    return sum(map(is_number, cells)) > len(cells) / 2


def are_counts(cells: Sequence[str]) -> bool:
    return bool(cells) and all(re.fullmatch(r"\d{1,2}", cell) for cell in cells)


def are_money(cells: Sequence[str]) -> bool:
    return are_numbers(cells) and any(found and found.currency for found in map(shape, cells))


def are_years(cells: Sequence[str]) -> bool:
    """Unlike prices, years are seldom all round."""
    in_range = all(re.fullmatch(r"(?:1[6-9]|20)\d\d", cell) for cell in cells)
    return in_range and any(not cell.endswith(("00", "50")) for cell in cells)


def are_dates(cells: Sequence[str]) -> bool:
    return bool(cells) and all(_DATE.fullmatch(ascii_digits(cell)) for cell in cells)


def are_codes(cells: Sequence[str]) -> bool:
    """Digits that name something and count nothing, as telephone and serial numbers do."""
    return all(map(_CODE.fullmatch, cells)) and any(not cell.endswith("000") for cell in cells)


def are_prose(cells: Sequence[str]) -> bool:
    distinct = len(set(cells))
    return max(map(len, cells), default=0) > 60 or (distinct > 12 and distinct > len(cells) / 2)


def count_rows(cells: Sequence[str]) -> bool:
    return len(cells) > 3 and all(cell == str(n) for n, cell in enumerate(cells, 1))


def naming_power(table: Table, column: Column) -> float:
    """From 0 to 1: the share of rows that a column of words tells apart. Names tell nearly all apart."""
    cells = [cells[column.index] for _, cells in table.rows[:SAMPLE]]
    given = list(filter(None, cells))
    if not given or are_numbers(given) or are_dates(given):
        return 0
    return len(set(map(fold, given))) / len(cells)
