"""The rows and columns under a header, and the ways in which a reader accounts for them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from splitter.text.language import gettext

from .cells import Grid
from .numbers import Numbers
from .reading import Column, LeftOut, Options, Reading, quote, some

Row = tuple[int, list[str]]


@dataclass
class Table:
    columns: list[Column]
    rows: list[Row]  # numbered, and all as wide as the widest
    grid: Grid
    options: Options
    reading: Reading
    totals: set[int] = field(default_factory=set)  # the rows that were left out as totals

    def all(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def one(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def cells(self, column: Column) -> Iterator[str]:
        return filter(None, (cells[column.index] for _, cells in self.rows))

    def is_free(self, role: str) -> bool:
        """Whether the reader may still guess a column for this role."""
        return not self.one(role) and all(role != chosen for chosen, _ in self.options.columns)

    def unused(self) -> list[Column]:
        """The columns that hold something, and to which neither the reader nor its user gave a role."""
        return [column for column in self.all("ignore") if not column.chosen and column.samples]

    def leave_out(self, row: Row, why: str, guessed: bool = False, doubtful: bool = False) -> None:
        """`why` is a clause about the row, which follows a colon."""
        self.reading.left_out.append(LeftOut(row[0], summary(row[1]), why, guessed, doubtful))

    def drop(self, why: Callable[[Row], str | None], guessed: bool = True, doubtful: bool = False) -> None:
        """Leave out each row for which `why` gives a reason."""
        kept = []
        for row in self.rows:
            if not (guessed and row[0] in self.options.keep) and (reason := why(row)):
                self.leave_out(row, reason, guessed, doubtful)
            else:
                kept.append(row)
        self.rows = kept

    def numbers(self, *roles: str) -> Numbers:
        columns = self.all(*roles)
        marked = (
            (number, column, cell)
            for number, cells in self.rows
            for column in columns
            if (cell := cells[column.index]) and not cell.isdecimal()
        )
        return Numbers(marked, self.grid.separator, self.options, self.reading)

    def ask_role(self, column: Column, finding: str, roles: Sequence[str]) -> None:
        # Translators: follows a sentence about a column.
        text = " ".join([finding, gettext("What does it hold?")])
        self.reading.ask("column", text, self._as_choices(column, roles))

    def guess_role(self, column: Column, role: str, others: Sequence[str] = ("ignore",)) -> None:
        column.role = role
        text = gettext("Column %(column)s was taken for %(role)s.") % {
            "column": column.title,
            "role": quote(self.reading.roles[role]),
        }
        self.reading.doubt(text, "column", self._as_choices(column, others))

    def _as_choices(self, column: Column, roles: Sequence[str]) -> list[tuple[str, str]]:
        return [(f"{role}=@{column.letter}", self.reading.roles[role]) for role in roles]

    def ask_if_watched(self, option: str, text: str, choices: Sequence[tuple[str, str]]) -> None:
        """A question on the site. A program may rely on the command reading such a file, so there a doubt."""
        (self.reading.doubt if self.options.known is None else self.reading.ask)(
            text=text, option=option, choices=choices
        )

    def note_unused(self) -> None:
        """Account for the columns, once each has its role."""
        for column in self.columns:
            if column.index in self.grid.hidden_columns and column.samples and not column.chosen:
                self.reading.doubt(
                    gettext("Column %(column)s is hidden in the workbook, and was left out.")
                    % {"column": column.title}
                    if column.role == "ignore"
                    else gettext("Column %(column)s is hidden in the workbook, and was read too.")
                    % {"column": column.title}
                )
        if unused := self.unused():
            tell = self.reading.note if all(column.spare for column in unused) else self.reading.doubt
            self.reading.unused_note = gettext("Columns not used: %(columns)s.") % {
                "columns": some([column.title for column in unused], 30)
            }
            tell(self.reading.unused_note)


def summary(cells: Sequence[str]) -> str:
    return quote(", ".join(islice(filter(None, cells), 4)), 50)


def filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")
