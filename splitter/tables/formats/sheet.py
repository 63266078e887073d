"""What every format's reader fills: a sheet that refuses to grow past the limits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from splitter.tables.cells import Grid, Stored, check_filled, check_size
from splitter.tables.reading import Limits, TableError
from splitter.text.language import gettext, gettext_noop

K = TypeVar("K")
V = TypeVar("V")

DAMAGED = gettext_noop("The workbook is damaged or incomplete. Open it and save it again.")
LOCKED = gettext_noop("The workbook has a password. Save the table as XLSX or CSV, without one.")
BLOATED = gettext_noop("The workbook holds too much besides its tables. Copy the table to a new workbook.")
PADDED = gettext_noop("The sheet formats too many empty cells. Copy the table to a new workbook.")
WORDY = gettext_noop(
    "The workbook holds too much text. Copy the table to a new workbook, without its longest cells."
)
UNCALCULATED = "#UNCALCULATED"
MOST_ROWS = 2**20  # that a spreadsheet can have
MOST_SHEETS = 5_000
MOST_EXTRAS = 200_000


class Tab(NamedTuple):
    name: str
    visible: bool
    place: int  # where its reader finds the sheet


class Allowance:
    """What one workbook may cost beyond its cells, as a few zipped bytes can stand for millions of things."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.characters = limits.unzipped // 4
        self._extras = MOST_EXTRAS
        self._slots = 2 * limits.cells + MOST_ROWS

    def extras(self, count: int = 1) -> None:
        """Count things that are looked at one by one and yield no cell: styles, merges, empty rows."""
        self._extras -= count
        if self._extras < 0:
            raise TableError(gettext(BLOATED))

    def slots(self, count: int) -> None:
        """Count rows and cells that the file spells out, even if they are empty."""
        self._slots -= count
        if self._slots < 0:
            raise TableError(gettext(PADDED))


class Memo(dict[K, V]):
    """Most cells repeat, so each is worked out once. It starts afresh when its keys weigh too much."""

    def __init__(self, work: Callable[[K], V]) -> None:
        self._work = work
        self._weight = 0

    def __missing__(self, key: K) -> V:
        self._weight += 100 + (len(key) if isinstance(key, str) else 0)
        if self._weight > 16_000_000:
            self.clear()
            self._weight = 0
        value = self[key] = self._work(key)
        return value


class Sheet:
    """Rows are numbered from 1 and columns from 0, as in a grid."""

    def __init__(self, allowance: Allowance) -> None:
        self.limits = allowance.limits
        self.width = 0
        self.doubts: list[str] = []
        self._allowance = allowance
        self._rows: list[list[str]] = []
        self._filled = self._characters = 0
        self._hidden: set[int] = set()
        self._hidden_columns: list[range] = []
        self._merged: list[tuple[int, int, int]] = []

    def put(self, number: int, row: list[str], hidden: bool = False, times: int = 1) -> None:
        """Take the row as that of this number, and of the next ones if it stands several times."""
        if not any(row):
            return self._allowance.extras()
        while not row[-1]:
            row.pop()
        if number < 1 or times < 1:
            raise TableError(gettext(DAMAGED))
        numbers = range(number, number + times)
        self.width = max(self.width, len(row))
        check_size(max(len(self._rows), numbers[-1]), self.width, self.limits)
        lengths = list(map(len, row))
        self._count(times * (len(row) - lengths.count(0)), times * sum(lengths))
        self._rows.extend([] for _ in range(numbers[-1] - len(self._rows)))
        for each in numbers:
            if self._rows[each - 1]:
                raise TableError(gettext(DAMAGED))
            self._rows[each - 1] = row if each == number else list(row)
        if hidden:
            self._hidden.update(numbers)

    def spread(self, cells: Mapping[int, str]) -> list[str]:
        """The row that has these cells, which must hold something, at these columns."""
        width = max(cells, default=-1) + 1
        check_size(1, width, self.limits)
        row = [""] * width
        for column, cell in cells.items():
            row[column] = cell
        return row

    def hide_columns(self, columns: range) -> None:
        self._hidden_columns.append(columns)

    def merge(self, column: int, top: int, bottom: int) -> None:
        self._merged.append((column, top, bottom))

    def grid(self) -> Grid:
        for merge in self._merged:
            self._fill_down(*merge)
        hidden_columns: set[int] = set()
        for columns in self._hidden_columns:
            used = range(columns.start, min(columns.stop, self.width))
            self._allowance.extras(len(used))
            hidden_columns.update(used)
        return Grid(self._rows, None, frozenset(self._hidden), frozenset(hidden_columns), tuple(self.doubts))

    def _fill_down(self, column: int, top: int, bottom: int) -> None:
        """A room or a course merged over several rows belongs to each. Numbers are not repeated."""
        if not 0 < top <= len(self._rows) or column >= len(self._rows[top - 1]):
            return
        cell = self._rows[top - 1][column]
        if not cell or isinstance(cell, Stored):
            return
        below = self._rows[top:bottom]
        self._count(len(below), len(below) * len(cell))
        for row in filter(None, below):
            row.extend([""] * (column + 1 - len(row)))
            row[column] = cell

    def _count(self, filled: int, characters: int) -> None:
        self._filled += filled
        self._characters += characters
        check_filled(self._filled, self.limits)
        if self._characters > self._allowance.characters:
            raise TableError(gettext(WORDY))
