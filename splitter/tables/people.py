"""A list of people, from pasted names to a registrar's roster."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from splitter.text.language import gettext, ngettext, pgettext
from splitter.text.numbers import ascii_digits, is_number

from . import shapes
from .asides import doubt_lone_rows, drop_footnotes
from .cells import Grid, fold, is_error, one_line, words
from .headers import PEOPLE
from .layout import cut, find_header
from .numbers import Numbers
from .reading import Column, Options, Person, Reading, TableError, quote, some
from .roles import assign_roles
from .statuses import keep_those_that_count
from .table import Row, Table
from .totals import drop_totals

IDENTITY = ("name", "first_name", "last_name", "id", "email")
EMAIL = re.compile(r"[^@\s<>,;:()]{1,64}@[^@\s<>,;:().]+(?:\.[^@\s<>,;:().]+)+")
_ADDRESSED = re.compile(rf"(.*?)[\s,;:]*[<(]?(?<![^\s<(,;:])({EMAIL.pattern})[>)]?[,;]?")
NOBODY = {"anonymous", "anonym", "anonyme", "anónimo", "n/a", "na", "none", "-", "–"}


def read_people(grid: Grid, options: Options, reading: Reading) -> None:
    header = find_header(grid, PEOPLE, options, reading)
    table = cut(grid, header, PEOPLE.in_english, options, reading)
    assign_roles(table, PEOPLE)
    reading.recognised = bool(table.all(*IDENTITY)) and bool(table.rows)
    _guess_roles(table, headed=bool(header))
    identity = table.all(*IDENTITY)
    if not identity:
        raise TableError(gettext("No column holds names, IDs or email addresses."))
    totals = drop_totals(table, identity, table.all("share", "limit"))
    if len(table.columns) > 2:
        drop_footnotes(table, totals)
    table.drop(
        lambda row: None if _says_something(table, row) else pgettext("left out", "it names nobody"),
        False,
        True,
    )
    _drop_column_notes(table)
    keep_those_that_count(table)
    doubt_lone_rows(table)
    reader = PersonReader(table, table.numbers("share", "limit", "credit_limit", "tier"))
    seen: dict[tuple[str, str], Person] = {}
    for row in table.rows:
        person = reader.read(row)
        if not person.name:
            reading.bad_cell(row[0], identity[0], "", gettext("This leaves the person without a name."))
        # Relatives may share an address, so it identifies someone only together with their name.
        key = ("id", fold(person.id)) if person.id else ("email", fold(f"{person.name} {person.email}"))
        earlier = seen.setdefault(key, person) if person.id or person.email else person
        if earlier is person:
            reading.people.append(person)
        elif replace(earlier, row=None) == replace(person, row=None):
            table.leave_out(row, pgettext("left out", "it repeats row %(row)s") % {"row": earlier.row})
        else:
            reading.fault(
                gettext("Rows %(first)s and %(second)s have the same ID, %(id)s, but differ.")
                % {"first": earlier.row, "second": row[0], "id": quote(person.id)}
                if person.id
                else gettext(
                    "Rows %(first)s and %(second)s have the same name and email, %(email)s, but differ."
                )
                % {"first": earlier.row, "second": row[0], "email": quote(person.email or "")},
                row[0],
            )
    _note_repeats(reading)
    if column := table.one("share"):
        check_shares([(number, column, cells[column.index]) for number, cells in table.rows], reading)
    table.note_unused()


class PersonReader:
    """Reads the columns that say who a row is about, in a roster or a table of values."""

    def __init__(self, table: Table, numbers: Numbers) -> None:
        self.numbers = numbers
        self.columns = {column.role: column for column in table.columns}
        self.groups = table.all("groups")

    def read(self, row: Row) -> Person:
        number, cells = row
        columns, reading = self.columns, self.numbers.reading
        text = {role: one_line(cells[column.index]) for role, column in columns.items()}
        for role in IDENTITY:
            if is_error(text.get(role, "")):
                reading.bad_cell(number, columns[role], text[role], gettext("This is a spreadsheet's error."))
        person = named(_full_name(*(text.get(role, "") for role in ("name", "first_name", "last_name"))))
        person.row = number
        email = text.get("email", "").removeprefix("mailto:")
        if email and fold(email) not in NOBODY:
            addressed = named(email)
            if addressed.email is None:
                reading.bad_cell(number, columns["email"], email, gettext("This is not one email address."))
            person.email, person.name = addressed.email, person.name or addressed.name
        if identifier := text.get("id"):
            if re.fullmatch(r"\d[.,]\d+E\+\d+", identifier):
                reading.bad_cell(
                    number,
                    columns["id"],
                    identifier,
                    gettext("This is an ID that a spreadsheet has rounded."),
                )
            person.id = re.sub(r"^'?(\d+)(?:\.0)?$", r"\1", identifier)
        person.name = person.name or person.id or ""
        for role, read in (
            ("share", self.numbers.share),
            ("limit", self.numbers.whole),
            ("credit_limit", self.numbers.amount),
            ("tier", self._tier),
        ):
            if role in columns:
                setattr(person, role, read(number, columns[role], cells[columns[role].index]))
        listed = (part.strip() for c in self.groups for part in re.split(r"[,;|\n]", cells[c.index]))
        person.groups = list(dict.fromkeys(filter(None, listed)))
        if "required" in columns:
            person.required = names_in(cells[columns["required"].index])
        return person

    def _tier(self, row: int, column: Column, cell: str) -> int | None:
        worded = re.fullmatch(r"(?:tier|priority|group) ?(\d+)", cell, re.I)
        return self.numbers.whole(row, column, worded[1] if worded else cell)


def names_in(text: str) -> list[str]:
    """Commas part names only where nothing else does."""
    parts = re.split(r"[;|\n]| \+ " if re.search(r"[;|\n]", text) else r",| \+ ", text)
    return list(dict.fromkeys(filter(None, map(str.strip, parts))))


def named(text: str) -> Person:
    """A person from `Ana`, `ana@example.org` or `Ana <ana@example.org>`."""
    match = _ADDRESSED.fullmatch(text) if "@" in text and len(text) < 400 else None
    if not match or "@" in match[1]:
        return Person(text)
    email = match[2].lower()
    return Person(match[1].strip('" -–') or email, email=email)


def check_shares(cells: list[tuple[int, Column, str]], reading: Reading) -> None:
    """Beside 50%, a bare 25 would count fifty times as much."""
    given = [entry for entry in cells if entry[2]]
    percent = [cell for *_, cell in given if ascii_digits(cell).endswith("%")]
    for row, column, cell in given if percent else ():
        if is_number(cell) and not ascii_digits(cell).endswith("%") and not re.match(r"0?[.,]", cell):
            reading.bad_cell(
                row,
                column,
                cell,
                gettext("This is not a percentage, though %(cell)s is.") % {"cell": quote(percent[0])},
            )
    if given and len(given) < len(cells) and reading.kind == "people":
        rows = [row for row, _, cell in cells if not cell]
        reading.note(
            ngettext("No share is given in row %(rows)s.", "No share is given in rows %(rows)s.", len(rows))
            % {"rows": some(rows)}
        )


def holds_emails(table: Table, column: Column) -> bool:
    cells = list(table.cells(column))
    return sum("@" in cell and bool(EMAIL.fullmatch(cell)) for cell in cells) > len(cells) / 2


def _full_name(name: str, first: str, last: str) -> str:
    # Beside “First name”, a column headed “Name” (or Nom) holds either the surname or the whole.
    if name and first and not last and fold(first) not in fold(name).replace(",", " ").split():
        return name if fold(name).startswith(f"{fold(first)} ") else f"{first} {name}"
    if name and last and not first and fold(last) not in fold(name):
        return f"{name} {last}"
    return name or f"{first} {last}".strip()


def _guess_roles(table: Table, headed: bool) -> None:
    for column in table.unused():
        if PEOPLE.knows(column.label):
            continue
        cells = shapes.sample(table, column) or column.samples
        numeric = all(is_number(cell) or re.fullmatch(r"\d+/\d+", cell) for cell in cells)
        if len(table.columns) == 1:
            column.role = "ignore" if numeric else "name"
        if column.role == "name":
            return
        if table.is_free("email") and holds_emails(table, column):
            table.guess_role(column, "email")
        elif numeric and table.is_free("share") and all(re.search("[%/]", cell) for cell in cells):
            table.guess_role(column, "share")
        elif not numeric and table.is_free("name") and _names_best(table, column):
            table.guess_role(column, "name")
        elif not headed:
            roles = ("id", "share", "limit", "tier") if numeric else ("last_name", "id", "groups")
            table.ask_role(
                column,
                gettext("Column %(column)s has no header and holds %(cell)s.")
                % {"column": column.title, "cell": quote(cells[0])},
                [*roles, "ignore"],
            )
        elif numeric and (could := [role for role in _could_be(column, cells) if table.is_free(role)]):
            table.ask_role(
                column,
                gettext("Column %(column)s holds numbers, such as %(cell)s.")
                % {"column": column.title, "cell": quote(cells[0])},
                [*could, "ignore"],
            )


def _names_best(table: Table, column: Column) -> bool:
    others = (shapes.naming_power(table, other) for other in table.unused() if not holds_emails(table, other))
    unnamed = not table.all("first_name", "last_name")
    return unnamed and shapes.naming_power(table, column) >= 0.7 * max(others, default=0)


def _could_be(column: Column, cells: list[str]) -> tuple[str, ...]:
    """The roles that an unknown column of numbers has the shape for. “Quiz 1” is one of a series."""
    hint = PEOPLE.resembles(column.label)
    if re.search(r"credit|ects|units", words(column.label)):
        return ("credit_limit",) if hint == "limit" else ()
    if hint in ("id", "share", "limit", "tier"):
        return (hint,)
    if hint or re.search(r"\d", column.label):
        return ()
    if shapes.are_counts(cells):
        return ("share", "limit", "tier")
    return ("id",) if len(set(cells)) == len(cells) and all(map(str.isdecimal, cells)) else ()


def _drop_column_notes(table: Table) -> None:
    """A gradebook's first rows describe its columns: they hold a mark, but no ID where everyone has one."""
    identifier = table.one("id")
    first = next((at for at, row in enumerate(table.rows[:4]) if identifier and row[1][identifier.index]), 0)
    marks = table.unused()
    notes = {number for number, cells in table.rows[:first] if any(is_number(cells[c.index]) for c in marks)}
    table.drop(
        lambda row: (
            pgettext("left out", "it has no ID, and seems to describe the columns")
            if row[0] in notes
            else None
        ),
        doubtful=True,
    )


def _says_something(table: Table, row: Row) -> bool:
    cells = row[1]
    return any(
        cells[column.index] if column.role in IDENTITY else is_number(cells[column.index])
        for column in table.all(*IDENTITY, "share", "limit", "tier")
    )


def _note_repeats(reading: Reading) -> None:
    if names := _repeated([person.name for person in reading.people]):
        reading.note(gettext("People who have the same name were kept apart: %(names)s.") % {"names": names})
    if emails := _repeated([person.email for person in reading.people if person.email]):
        reading.note(
            gettext("People who have the same email address were kept apart: %(emails)s.")
            % {"emails": emails}
        )


def _repeated(texts: list[str]) -> str:
    counts = Counter(map(fold, texts))
    return some(list(dict.fromkeys(quote(text) for text in texts if counts[fold(text)] > 1)))
