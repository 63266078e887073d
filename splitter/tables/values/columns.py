"""In a table of values: where the header is, which way round it lies, and which columns hold values."""

from __future__ import annotations

import re
from itertools import islice

from splitter.tables.cells import Grid, fold, words
from splitter.tables.headers import ITEMS_DOWN, PEOPLE_DOWN
from splitter.tables.layout import Table, assign_roles, filled, header_question, summary, top_rows
from splitter.tables.matching import match_items
from splitter.tables.people import IDENTITY, holds_emails
from splitter.tables.reading import Column, Item, Options, Reading, TableError, quote
from splitter.tables.scales import label_key
from splitter.tables.totals import is_total, mentions_total, sums_rows
from splitter.text.numbers import is_nothing, is_number

from . import surveys

_COMMENT = re.compile(r".*\b(?:comments?|notes?|remarks?|feedback|anything else|bemerkungen?|kommentar)\b.*")
_HOW_MANY = re.compile(r".*\b(?:how many|number of) (?:\w+ )?(?:courses|classes|sections|modules)\b.*")
_NUMBERING = re.compile(r"|no|nr|num|number|row|line|pos|index|unnamed 0")


def find_values_header(grid: Grid, options: Options, reading: Reading) -> int:
    if options.header:
        return int(options.header)
    top = top_rows(grid, options)
    widest = max(filled(cells) for _, cells in top)
    if widest == 1 and len(top) > 1 and not any(is_number(cell) for _, cells in top for cell in cells):
        raise TableError("The table has one column. It needs a column of names and columns of values.")
    left = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in top if filled(cells) == widest)
    wide = [row for row in top if filled(row[1]) + (not any(row[1][: left + 1])) > widest / 2]
    # A line such as “Name: Elm Road” above the table is familiar too, but narrower than the header.
    familiar = [row for row in wide[:8] if any(_says(cell) for cell in row[1][left : left + 4])]
    full = [row for row in wide if filled(row[1]) + (not any(row[1][: left + 1])) >= widest]
    # Below a full row, a “Player” with numbers beside it is an item and not a header.
    familiar = [row for row in familiar if row[0] <= full[0][0] or not any(map(is_number, row[1]))]
    if familiar:
        return max(familiar, key=lambda row: (filled(row[1]), not any(map(is_number, row[1]))))[0]
    number, cells = wide[0]
    if full and not any(map(is_number, full[0][1])) and not options.scale:
        number, cells = full[0]
    if all(is_number(cell) for cell in cells if cell) and cells[left]:
        reading.note(f"No header was found, so row {number} was read as values.")
        return 0
    if any(cells[: left + 1]) and all(
        is_number(c) or label_key(c) in options.scale for c in cells[left + 1 :] if c
    ):
        raise TableError(header_question(top, f"Row {number}, {summary(cells)}, could be headers or values."))
    return number


def rows_are(table: Table, survey: bool) -> str:
    """Whether each row is one of the `people` or one of the `items`."""
    if table.options.rows or survey:
        return table.options.rows or "people"
    reading, first = table.reading, table.columns[0]
    said = [_says(column.label) for column in table.columns[:4] if column is first or _is_text(table, column)]
    if sure := next((word for word in said if word in ("people", "items")), None):
        return sure
    across = {fold(column.label) for column in table.columns}
    down = set(map(fold, table.cells(first)))
    if known := table.options.known:
        items, people = set(map(fold, known.items)), set(map(fold, known.people))
        for_people, for_items = (
            len(down & people) + len(across & items),
            len(down & items) + len(across & people),
        )
        if bool(for_people) != bool(for_items):
            return "people" if for_people else "items"
    found = [ITEMS_DOWN.find(column.label) for column in table.columns]
    unnamed = not _is_text(table, first)
    if any(f and f[0] == "quantity" for f in found) or any("@" in label for label in across):
        guess = "items"
    elif "name" in said or holds_emails(table, first) or (unnamed and (first.label or across == {""})):
        guess = "people"
    else:
        sample = quote(first.samples[0]) if first.samples else "each row"
        reading.ask(
            "rows",
            f"The corner above column {first.letter} does not say what the rows are. Is {sample} a person or "
            "an item?",
            [("people", "each row is a person"), ("items", "each row is an item")],
        )
        return "people"
    reading.note(f"Each row was taken for {'a person' if guess == 'people' else 'an item'}.")
    return guess


def choose_for_people(table: Table, survey: bool, described: bool) -> dict[int, str]:
    """Give roles to the columns of a table with a row a person. Returns each column's item."""
    assign_roles(table, PEOPLE_DOWN, lambda column, role: _plausible(table, column, role))
    for column in table.all("id"):
        if survey and not column.chosen and words(column.header) == "id" and table.is_free("response"):
            column.role = "response"  # Microsoft Forms numbers its responses
    if table.one("item"):
        return {}
    free = [column for column in table.all("ignore") if not column.chosen]
    for column in free if survey else ():
        if surveys.holds_times(column) and table.is_free("time"):
            column.role = "time"
    free = [column for column in free if not (survey and surveys.is_tools_own(column))]
    free = [column for column in free if not _identifies(table, column, survey)]
    free = _without_load(table, free)
    lines = surveys.grid_items(free + table.all("value"), survey, described)
    names = {column.index: lines.get(column.index, column.label) for column in table.columns}
    known = table.options.known
    matched = set()
    if known and known.items:
        listed = [Item(names[column.index]) for column in free]
        found = match_items(listed, [Item(name) for name in known.items], known.seats).found
        matched = {free[position].index for position in found}
    rated = [column for column in free if column.index in lines or column.index in matched]
    for column in rated:
        column.role = "value"
    others = [column for column in free if column.role != "value"]
    usual = {label_key(cell) for column in rated[:50] for cell in set(table.cells(column))}
    plainly_named = any(not _is_question(column) for column in others)
    for column in others:
        if survey and rated:
            alike = column.samples and all(label_key(cell) in usual for cell in set(table.cells(column)))
            if alike and not _is_question(column):
                table.ask_role(column, "is answered as the items are", ["value", "groups", "ignore"])
        elif survey and plainly_named and _is_question(column):
            if column.samples and not _is_text(table, column):
                table.ask_role(column, "is a question, unlike the items", ["value", "groups", "ignore"])
        else:
            _take_for_values(table, column)
    for column in table.all("share", "limit", "tier"):
        if not column.chosen:
            table.reading.note(
                f"Column {column.title} was taken for each person's {column.role}, not an item."
            )
    return names


def choose_for_items(table: Table) -> None:
    """Give roles to the columns of a table with a row an item."""
    assign_roles(table, ITEMS_DOWN, lambda column, role: role == "quantity" or _is_text(table, column))
    free = [column for column in table.all("ignore") if not column.chosen]
    if table.is_free("name") and free:
        name = next((column for column in free[:3] if _is_text(table, column)), free[0])
        if _is_text(table, name) or not name.label or _says(name.label):
            name.role = "name"
    people = set(map(fold, table.options.known.people)) if table.options.known else set()
    start = min((column.index for column in table.all("name")), default=-1)
    for column in free:
        numbering = _NUMBERING.fullmatch(words(column.label))
        about_item = column.index < start if numbering else ITEMS_DOWN.knows(column.label)
        if column.role == "ignore" and (fold(column.label) in people or not about_item):
            _take_for_values(table, column)


def _says(header: str) -> str | None:
    """What a header says its rows are. In “Person / Item” the first word speaks of the rows."""
    header = re.split(r"[\\/↓]", header)[0]
    person, item = PEOPLE_DOWN.find(header), ITEMS_DOWN.find(header)
    if person and item:
        return "name"
    if person and person[0] in (*IDENTITY, "time", "response"):
        return "people"
    return "items" if item and item[0] == "name" else None


def _is_text(table: Table, column: Column) -> bool:
    """Whether a column holds words, and no numbers or answers on the scale."""
    cells = [cell for cell in islice(table.cells(column), 200) if not is_nothing(cell)]
    answers = sum(is_number(cell) or label_key(cell) in table.options.scale for cell in cells)
    return bool(cells) and answers <= len(cells) / (2 if column is table.columns[0] else 1000)


def _is_question(column: Column) -> bool:
    return "?" in column.label or len(column.label.split()) > 8


def _plausible(table: Table, column: Column, role: str) -> bool:
    """A “Player” or a “Program” that people put numbers on is an item."""
    if role == "email":
        return any("@" in cell for cell in table.cells(column))
    if role in ("name", "first_name", "last_name", "groups"):
        return column is table.columns[0] or _is_text(table, column)
    return True


def _identifies(table: Table, column: Column, survey: bool) -> bool:
    """Give a role to a column that says who is answering, under a header that we do not know."""
    first = column is table.columns[0]
    found = PEOPLE_DOWN.find(column.label) or PEOPLE_DOWN.find(column.header)
    label = words(column.label).split()
    if column.samples and "@" in column.samples[0] and holds_emails(table, column):
        role = "email"
    elif found and (not column.samples or _is_text(table, column) or found[0] == "id"):
        return True  # a second column of its kind, or an empty one
    elif survey and ("name" in label and ("your" in label or len(label) == 1)) and _is_text(table, column):
        role = "name"
    elif survey and "student" in label and ("id" in label or "number" in label):
        role = "id"
    elif first and not survey and _is_text(table, column):
        role = "name"
    elif first and _NUMBERING.fullmatch(words(column.label)) and any(c.header for c in table.columns):
        role = "response"
    else:
        return False
    if table.is_free(role):
        column.role = role
        if column.label and not _says(column.label):
            table.reading.note(f"Column {column.title} was taken for {quote(PEOPLE_DOWN.roles[role])}.")
    return True


def _without_load(table: Table, free: list[Column]) -> list[Column]:
    asked = [column for column in free if _HOW_MANY.fullmatch(words(column.label))]
    if len(asked) == 1 and table.is_free("limit"):
        asked[0].role = "limit"
    elif asked and table.is_free("limit"):
        choices = [
            (f"limit=@{column.letter}", f"column {column.letter}, {quote(column.label, 120)}")
            for column in asked
        ]
        text = "More than one question asks how many courses a student wants. Which gives their limit?"
        table.reading.ask("column", text, [*choices, ("limit=", "none of them")])
    return [column for column in free if all(column is not other for other in asked)]


def _take_for_values(table: Table, column: Column) -> None:
    label = words(column.label)
    if is_total(column.label) or (mentions_total(column.label) and sums_rows(table, column)):
        return
    if _is_text(table, column):
        cells = list(islice(table.cells(column), 200))
        prose = max(map(len, cells)) > 60 or (len(set(cells)) > 12 and len(set(cells)) > len(cells) / 2)
        if prose or label in ("", "date") or _COMMENT.fullmatch(label) or surveys.holds_times(column):
            return
    elif not column.samples and _COMMENT.fullmatch(label):
        return
    if not column.label and any(other.label for other in table.columns):
        table.ask_role(column, f"has no header but holds {quote(column.samples[0])}", ["value", "ignore"])
    elif table.reading.rows_are == "people" and label in ("shares", "weight", "group", "year", "age"):
        roles = ["share"] if label in ("shares", "weight") else ["groups"]
        table.ask_role(
            column, "could be an item, or say something of each person", ["value", *roles, "ignore"]
        )
    elif column is table.columns[0] and _counts_rows(table, column):
        table.ask_role(column, "counts 1, 2, 3 and so on", ["name", "value", "ignore"])
    else:
        column.role = "value"


def _counts_rows(table: Table, column: Column) -> bool:
    return len(table.rows) > 3 and all(cell == str(n) for n, cell in enumerate(table.cells(column), 1))
