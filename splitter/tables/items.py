"""A list of things, from a pasted list to an appraiser's inventory."""

from __future__ import annotations

import re
from decimal import Decimal

from splitter.text.numbers import is_number, shape

from .cells import Grid, fold, is_error, one_line, words
from .headers import ITEMS
from .layout import Row, Table, assign_roles, cut, find_header
from .numbers import Numbers
from .reading import Column, Item, Options, Reading, TableError, place, quote, some
from .totals import drop_footnotes, drop_headings, drop_totals, stated_total

_UNKNOWN = {"n a", "na", "tbd", "tbc", "tba", "unknown", "none", "null", "not appraised", "ncv", "nil", ""}
_COUNT_IN_NAME = (
    re.compile(r"(?P<name>.*[^\d\s,])[ ,]+\(?[x×] ?(?P<count>\d{1,4})\)?"),
    re.compile(r"(?P<count>\d{1,4}) ?[x×] (?P<name>\D.*)"),
)
_THOUSANDS = re.compile(r".*(?:thousands|[^\d]000s?\b|\bk[$€£]|[$€£]k\b|\b[kt]eur\b|\btsd\b).*")
_COUNTED = re.compile(r"(?:[x×] ?)?([\d.,' ]+?) ?(?:[x×]|pcs?\.?|pieces?|units?|items?|stk\.?|ea\.?)?", re.I)


def read_items(grid: Grid, options: Options, reading: Reading) -> None:
    header = find_header(grid, ITEMS, options, reading)
    table = cut(grid, header, options, reading)
    assign_roles(table, ITEMS, lambda column, role: role != "name" or not _is_numbering(table, column))
    reading.recognised = bool(table.all("name", "quantity", "appraisal")) and bool(table.rows)
    name = _name_column(table)
    _guess_numbers(table, headed=bool(header))
    totals = drop_totals(table, [name], table.all("appraisal", "line_total") or table.all("quantity"))
    drop_footnotes(table, totals)
    headings = drop_headings(table, name)
    counted = table.all("quantity", "appraisal", "line_total")
    table.drop(lambda row: _nameless(row, name, counted), guessed=False)
    numbers = table.numbers("quantity", "appraisal", "line_total")
    columns = {column.role: column for column in table.columns}
    reading.items = [_item(row, columns, numbers) for row in table.rows]
    if not table.one("location") and any(headings.values()):
        reading.note("Each heading was taken for the location of the items under it.")
        for item in reading.items:
            item.location = headings.get(item.row or 0) or None
    if len(table.columns) == 1:
        _count_from_names(reading)
    if table.one("quantity") and (uncounted := [str(i.row) for i in reading.items if i.quantity is None]):
        reading.note(f"No quantity is given in rows {some(uncounted)}, which counts as 1.")
    _per_copy(table, totals, numbers)
    priced = table.one("appraisal") or table.one("line_total")
    if priced and _THOUSANDS.fullmatch(fold(priced.label[:200])):
        reading.note(f"Column {priced.title} is in thousands, so it was multiplied by 1,000.")
        for item in reading.items:
            item.appraisal = item.appraisal and item.appraisal * 1000
    check_currency(table, table.all("appraisal", "line_total"))
    table.note_unused()


def check_currency(table: Table, columns: list[Column]) -> None:
    first: dict[str, tuple[int, Column, str]] = {}
    for number, cells in table.rows:
        for column in columns:
            if (found := shape(cells[column.index])) and found.currency:
                first.setdefault(found.currency, (number, column, cells[column.index]))
    if len(first) > 1:
        (row, _, cell), other = list(first.values())[:2]
        table.reading.bad_cell(*other, f"is in another currency than {quote(cell)} in row {row}")


def quantity(numbers: Numbers, row: int, column: Column, cell: str) -> int | None:
    counted = _COUNTED.fullmatch(cell[:40])
    return numbers.whole(row, column, counted[1] if counted and not is_number(cell) else cell)


def _count_from_names(reading: Reading) -> None:
    """`Chair x 6` and `6 x Chair`, but `Rug 2 x 3` is a size."""
    for item in reading.items:
        match = next(filter(None, (form.fullmatch(item.name[:400]) for form in _COUNT_IN_NAME)), None)
        if match and len(item.name) <= 400:
            reading.note(f"Row {item.row}, {quote(item.name)}, was read as {match['count']} copies.")
            item.name, item.quantity = match["name"], int(match["count"])


def _is_numbering(table: Table, column: Column) -> bool:
    """“Item” often heads 1, 2, 3, with the names under “Description”."""
    cells = list(table.cells(column))
    numbered = sum(map(is_number, cells)) >= max(1, 0.6 * len(cells))
    others = (ITEMS.find(other.label) for other in table.columns if other is not column)
    return numbered and any(found and found[0] in ("name", "description") for found in others)


def _name_column(table: Table) -> Column:
    if name := table.one("name"):
        return name
    free = [c for c in table.all("description") + table.all("ignore") if not c.chosen and c.samples]
    name = next((column for column in free if not all(map(is_number, column.samples))), None)
    if name is None and len(table.columns) == 1:
        name = table.columns[0]
    if name is None:
        raise TableError("No column holds the items' names." if table.rows else "The table has no items.")
    name.role = "name"
    if len(table.columns) > 1:
        table.reading.note(f"Column {name.title} was taken for the items' names.")
    for column in table.all("ignore"):
        found = ITEMS.find(column.label)
        if found and found[0] == "description" and not column.chosen and table.is_free("description"):
            column.role = "description"
    return name


def _guess_numbers(table: Table, headed: bool) -> None:
    """Numbers under no header, or one such as “Amount”, could be counts or money."""
    for column in table.all("ignore"):
        shapes = [shape(cell) for cell in table.cells(column)]
        if column.chosen or not shapes or not all(shapes) or ITEMS.knows(column.label):
            continue
        open_roles = [role for role in ("quantity", "appraisal") if table.is_free(role)]
        if (
            "appraisal" in open_roles
            and not table.one("line_total")
            and any(s and s.currency for s in shapes)
        ):
            column.role = "appraisal"
            table.reading.note(f"Column {column.title} was taken for the appraisal, as it holds money.")
        elif open_roles and (not headed or words(column.label) in ("amount", "number", "betrag", "montant")):
            table.ask_role(
                column, f"holds numbers, such as {quote(column.samples[0])}", [*open_roles, "ignore"]
            )


def _nameless(row: Row, name: Column, counted: list[Column]) -> str | None:
    cells = row[1]
    if cells[name.index] or any(is_number(cells[column.index]) for column in counted):
        return None
    return "it names no item"


def _item(row: Row, columns: dict[str, Column], numbers: Numbers) -> Item:
    number, cells = row
    text = {role: cells[column.index] for role, column in columns.items()}
    item = Item(one_line(text["name"]), row=number)
    if not item.name or is_error(item.name):
        numbers.reading.bad_cell(number, columns["name"], item.name, "leaves the item without a name")
    item.location = one_line(text.get("location", "")) or None
    item.description = text.get("description") or None
    if "quantity" in columns:
        item.quantity = quantity(numbers, number, columns["quantity"], text["quantity"])
    role = "appraisal" if "appraisal" in columns else "line_total"
    if cell := text.get(role):
        found = shape(cell)
        if not found and words(cell) in _UNKNOWN and not is_error(cell):
            numbers.reading.note(
                f"{quote(cell)} under {quote(columns[role].label)} was read as no appraisal."
            )
        elif found and found.percent:
            numbers.reading.bad_cell(number, columns[role], cell, "is a percentage, not an amount")
        else:
            item.appraisal = numbers.amount(number, columns[role], cell)
    return item


def _per_copy(table: Table, totals: list[Row], numbers: Numbers) -> None:
    """Make every appraisal that of one copy, and hold the items against the file's own total."""
    reading = table.reading
    column = table.one("appraisal") or table.one("line_total")
    if column is None:
        return
    priced = [(item, item.appraisal) for item in reading.items if item.appraisal]
    several = [(item, amount) for item, amount in priced if (item.quantity or 1) > 1]
    as_written = sum(amount for _, amount in priced)
    times_copies = sum(amount * (1 if item.quantity is None else item.quantity) for item, amount in priced)
    stated = stated_total(totals, column, numbers)
    says_total = column.role == "line_total" or "total" in words(column.label).split()
    meaning = table.options.appraisal or ("line" if says_total else "")
    says_each = (
        column.chosen or table.one("line_total") or re.search("each|unit|per|einzel", fold(column.label))
    )
    if several and not meaning and not says_each and stated == as_written:
        item, amount = several[0]
        reading.ask(
            "appraisal",
            f"{place(item.row or 0, column)} appraises {item.quantity} of {quote(item.name)} at {amount}, and"
            f" the total in row {totals[-1][0]} counts that only once. Is it the worth of one, or of all?",
            [("each", "of one copy"), ("line", "of all the copies together")],
        )
    elif several and meaning == "line":
        for item, amount in several:
            item.appraisal = round(amount / (item.quantity or 1), 2) if amount < 10**20 else amount
        rows = some([str(item.row) for item, _ in several])
        reading.note(
            f"Column {column.title} was divided by the quantity, to the nearest cent, in rows {rows}."
        )
    elif several and not meaning and not says_each and stated != times_copies:
        reading.note(f"Column {column.title} was taken for the worth of one copy, not of all the copies.")
    if stated is not None and all(abs(stated - s) > Decimal("0.02") for s in (as_written, times_copies)):
        reading.note(
            f"Row {totals[-1][0]} gives a total of {stated}, but the items add up to {times_copies}."
        )
