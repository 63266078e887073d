"""Finds the table within a grid: its header, its rows, and what each column is for."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from splitter.text.numbers import is_number

from .cells import Grid, fold, one_line, words
from .headers import Vocabulary
from .numbers import Numbers
from .reading import Column, LeftOut, Options, Question, Reading, TableError, quote, some

Row = tuple[int, list[str]]
UNUSED = "Columns not used:"
_NAMING = ("name", "first_name", "last_name", "email", "description", "course")
NUMBERING = re.compile(r"|no|nr|num|number|row|line|pos|index|unnamed 0")
_RULE = re.compile(r"(?:[-=_*:+| ]*[-=_*]{3}[-=_*:+| ]*+)|```\w*")


@dataclass
class Table:
    columns: list[Column]
    rows: list[Row]  # numbered, and all as wide as the widest
    grid: Grid
    options: Options
    reading: Reading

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

    def ask_role(self, column: Column, cause: str, roles: Sequence[str]) -> None:
        text = f"Column {column.title} {cause}. What does it hold?"
        self.reading.ask("column", text, self._as_choices(column, roles))

    def guess_role(self, column: Column, role: str, others: Sequence[str] = ("ignore",)) -> None:
        column.role = role
        text = f"Column {column.title} was taken for {quote(self.reading.roles[role])}."
        self.reading.doubt(text, "column", self._as_choices(column, others))

    def _as_choices(self, column: Column, roles: Sequence[str]) -> list[tuple[str, str]]:
        return [(f"{role}=@{column.letter}", self.reading.roles[role].lower()) for role in roles]

    def ask_if_watched(self, option: str, text: str, choices: Sequence[tuple[str, str]]) -> None:
        """A question on the site. A program may rely on the command reading such a file, so there a doubt."""
        (self.reading.doubt if self.options.known is None else self.reading.ask)(
            text=text, option=option, choices=choices
        )

    def note_unused(self) -> None:
        """Account for the columns, once each has its role."""
        for column in self.columns:
            if column.index in self.grid.hidden_columns and column.samples and not column.chosen:
                fate = "left out" if column.role == "ignore" else "read too"
                self.reading.doubt(f"Column {column.title} is hidden in the workbook, and was {fate}.")
        if unused := self.unused():
            tell = self.reading.note if all(column.spare for column in unused) else self.reading.doubt
            tell(f"{UNUSED} {some([column.title for column in unused], 30)}.")


def summary(cells: Sequence[str]) -> str:
    return quote(", ".join(islice(filter(None, cells), 4)), 50)


def filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")


def top_rows(grid: Grid, options: Options) -> list[Row]:
    """The rows among which the header must be."""
    rows = ((n, cells) for n, cells in enumerate(grid.rows, 1) if any(cells) and n not in options.skip)
    top = list(islice((row for row in rows if not _decoration(row[1])), 40))
    if not top:
        raise TableError("The table is empty.")
    return top


def header_question(top: Sequence[Row], cause: str) -> Question:
    choices = [(str(number), f"row {number}, {summary(cells)}") for number, cells in top[:4]]
    return Question("header", f"{cause} Which row holds the headers?", [*choices, ("0", "none of them")])


def find_header(grid: Grid, vocabulary: Vocabulary, options: Options, reading: Reading) -> int:
    """The number of the header row, or 0 if there is none."""
    if options.header:
        return int(options.header)
    top = top_rows(grid, options)
    named = {fold(header) for _, header in options.columns}

    def score(row: Row) -> int:
        known = [
            cell for cell in set(row[1][:200]) if cell and (vocabulary.knows(cell) or fold(cell) in named)
        ]
        if len(known) != 1 or fold(known[0]) in named:
            return len(known)
        # One familiar word proves little: Max is a person, and a photo is a thing.
        names_rows = (vocabulary.find(known[0]) or ("",))[0] in _NAMING or "id" in words(known[0]).split()
        return int(not any(map(_is_datum, row[1])) and (names_rows or filled(row[1]) > 1))

    widest = max(filled(cells) for _, cells in top)
    if widest == 1:
        # In a list, a line further down is a header only if a gap sets it off from a title.
        for position, (number, cells) in enumerate(top[:4]):
            if score((number, cells)) and (position == 0 or number - top[position - 1][0] > 1):
                reading.note(f"Row {number}, {summary(cells)}, was taken for the header.")
                return number
        return 0
    best = max(top, key=lambda row: (score(row), score(row) > 0 and filled(row[1]) > 1))
    above = [row for row in top if row[0] < best[0]]
    if score(best) > 1 or (
        score(best) and all(filled(cells) < max(2, filled(best[1])) for _, cells in above)
    ):
        return best[0]
    number, cells = next(row for row in top if filled(row[1]) > widest / 2)
    if any(map(_is_datum, cells)):
        text = f"No header was found, so row {top[0][0]} was read like the others."
        reading.doubt(text, "header", [(str(number), f"row {number} holds the headers")])
        return 0
    below = [row for n, row in top if n > number]
    if below and sum(any(map(_is_datum, row)) for row in below) == len(below) and filled(cells) == widest:
        text = f"Row {number} was taken for the header, as the rows below it hold numbers or addresses."
        reading.doubt(text, "header", [("0", "there is no header")])
        return number
    raise TableError(header_question(top, f"No familiar header was found in row {number}, {summary(cells)}."))


def cut(grid: Grid, header: int, options: Options, reading: Reading) -> Table:
    """The rows under the header. Titles, rules, comments and repeated headers are left out."""
    if header > len(grid.rows):
        raise TableError(f"There is no row {header} to take the headers from.")
    width = max(map(len, grid.rows))
    heads = grid.rows[header - 1] if header else []
    padded = heads + [""] * (width - len(heads))
    folded = list(map(fold, padded))
    table = Table([], [], grid, options, reading)
    for number, cells in enumerate(grid.rows, 1):
        if number == header or not any(cells):
            continue
        row = (number, cells if len(cells) == width else cells + [""] * (width - len(cells)))
        if number in options.skip:
            table.leave_out(row, "you chose to leave it out")
        elif number < header:
            has_data = filled(cells) > 2 and sum(map(_is_datum, cells)) >= filled(cells) / 2
            table.leave_out(row, "it stands above the header", doubtful=has_data)
        elif number not in options.keep and (why := _decoration(cells)):
            table.leave_out(row, why, guessed=True)
        elif number not in options.keep and all(fold(a) == b for a, b in zip(row[1], folded, strict=True)):
            table.leave_out(row, "it repeats the header", guessed=True)
        else:
            table.rows.append(row)
            _check_cells(row, len(heads) if header else width, grid.separator, reading)
    seen: Counter[str] = Counter()
    for index, head in enumerate(map(one_line, padded)):
        # A repeated header is told apart as data frames and column keys do it: Q1, Q1.1, Q1.2.
        column = Column(index, f"{head}.{seen[head]}" if head and seen[head] else head, head)
        seen[head] += 1
        column.samples = list(islice(table.cells(column), 3))
        if head or column.samples:
            table.columns.append(column)
    if hidden := [str(number) for number, _ in table.rows if number in grid.hidden]:
        leave = [(f"skip={number}", f"leave out row {number}") for number in hidden[:12]]
        reading.doubt(f"Rows that are hidden in the workbook were read too: {some(hidden)}.", "row", leave)
    reading.columns = table.columns
    return table


def assign_roles(
    table: Table, vocabulary: Vocabulary, believe: Callable[[Column, str], bool] = lambda column, role: True
) -> None:
    """Give columns the roles that were chosen, then those that their headers suggest."""
    table.reading.roles = vocabulary.roles
    for role, reference in table.options.columns:
        if role not in vocabulary.roles:
            raise TableError(
                f"{quote(role)} is not a role here. The roles are {', '.join(vocabulary.roles)}."
            )
        if reference:
            column = find_column(table, reference)
            column.role, column.chosen = role, True
    single = vocabulary.roles.keys() - vocabulary.repeatable - {"ignore"}
    for role in sorted(single):
        if len(both := table.all(role)) > 1:
            titles = some([column.title for column in both])
            table.reading.fault(f"Only one column can be {quote(vocabulary.roles[role])}, not {titles}.")
    claims = defaultdict(list)
    for column in table.columns:
        found = None if column.chosen else vocabulary.find(column.label) or vocabulary.find(column.header)
        column.spare = bool(found and found[0] == "ignore" and NUMBERING.fullmatch(words(column.label)))
        if found and found[0] != "ignore" and believe(column, found[0]):
            claims[found[0]].append((not column.samples, found[1], column))
    for role, claimants in claims.items():
        if role not in single:
            for *_, column in claimants:
                column.role = role
        elif table.is_free(role):
            best = min(claim[:2] for claim in claimants)
            first, *rivals = (claim[2] for claim in claimants if claim[:2] == best)
            first.role = role
            rivals = [rival for rival in rivals if list(table.cells(rival)) != list(table.cells(first))]
            if rivals and role not in ("description", "time", "instructor", "location", "title"):
                choices = [(f"{role}=@{c.letter}", f"column {c.title}") for c in (first, *rivals)]
                text = f"More than one column could be {quote(vocabulary.roles[role])}. Which is it?"
                table.reading.ask("column", text, choices)


def find_column(table: Table, reference: str) -> Column:
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: f"@{column.letter}" == reference,
        lambda column: column.header == reference,
        lambda column: column.letter == reference,
        lambda column: fold(reference) in (fold(column.header), fold(column.label)),
        lambda column: bool(words(reference)) and words(reference) == words(column.label),
    )
    for test in tests:
        if found := next(filter(test, table.columns), None):
            return found
    headers = some([quote(column.header) for column in table.columns if column.header], 20)
    raise TableError(f"No column is headed {quote(reference)}. The headers are: {headers or 'none'}.")


def _check_cells(row: Row, headed: int, separator: str | None, reading: Reading) -> None:
    number, cells = row
    if separator and any(cells[headed:]):
        reading.fault(
            f"Row {number}, {summary(cells)}, has more cells than the header, so they may have shifted."
            f" A cell that holds {quote(separator.strip() or 'a tab')} needs quotation marks around it.",
            number,
        )
    elif separator and headed > 1 and "\n" in "".join(cells):
        for cell in cells:
            inner = cell.split("\n")[1:-1]
            if inner and all(line.count(separator) == headed - 1 for line in inner):
                reading.doubt(f"A cell in row {number} seems to hold whole rows. Is a quotation mark astray?")


def _decoration(cells: Sequence[str]) -> str | None:
    first = next(filter(None, cells))
    if first.startswith(("# ", "// ")) and not any(map(is_number, cells)) and not first.startswith("# of"):
        return "it is a comment"
    if first[0] in "-=_*:+|`" and len(first) < 300 and _RULE.fullmatch(" ".join(filter(None, cells))[:300]):
        return "it is a rule"
    return None


def _is_datum(cell: str) -> bool:
    return is_number(cell) or "@" in cell or bool(re.fullmatch(r"\d+/\d+", cell))
