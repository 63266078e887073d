"""A list of things, from a pasted list to an appraiser's inventory."""

from __future__ import annotations

import re
from itertools import pairwise

from splitter.text.language import gettext, ngettext, pgettext
from splitter.text.numbers import is_number

from . import appraisals, results, shapes
from .asides import doubt_lone_rows, drop_footnotes, drop_headings
from .cells import Grid, fold, is_error, one_line
from .headers import ITEMS
from .layout import cut, find_header
from .numbers import Numbers
from .reading import Column, Item, Options, Reading, TableError, quote, some
from .roles import assign_roles
from .statuses import keep_those_that_count
from .table import Row, Table
from .totals import drop_totals

_COUNT_IN_NAME = (
    re.compile(r"(?P<name>.*[^\d\s,])[ ,]+\(?[x×] ?(?P<count>\d{1,4})\)?"),
    re.compile(r"(?P<count>\d{1,4}) ?[x×] (?P<name>\D.*)"),
)
_COUNTED = re.compile(r"(?:[x×] ?)?([\d.,' ]+?) ?(?:[x×]|pcs?\.?|pieces?|units?|items?|stk\.?|ea\.?)?", re.I)


def read_items(grid: Grid, options: Options, reading: Reading) -> None:
    header = find_header(grid, ITEMS, options, reading)
    table = cut(grid, header, ITEMS.in_english, options, reading)
    assign_roles(table, ITEMS, lambda column, role: role != "name" or not _is_numbering(table, column))
    reading.recognised = bool(table.all("name", "quantity", "appraisal")) and bool(table.rows)
    _refuse_lists_side_by_side(table)
    name = table.one("name") or guess_name(table)
    _guess_numbers(table)
    appraisals.drop_hedges(table)
    totals = drop_totals(table, [name], table.all("appraisal", "line_total") or table.all("quantity"))
    drop_footnotes(table, totals)
    headings = drop_headings(table, name)
    counted = table.all("quantity", "appraisal", "line_total")
    table.drop(lambda row: without_a_name(row, name, counted), guessed=False, doubtful=True)
    listed = table.rows  # the totals count what a status rules out
    keep_those_that_count(table)
    results.keep_the_things(table)
    if table.one("quantity"):
        doubt_lone_rows(table)
    numbers = table.numbers("quantity", "appraisal", "line_total")
    columns = {column.role: column for column in table.columns}
    reading.items = [_item(row, columns, numbers) for row in table.rows]
    place_under(headings, reading)
    _repeat_dittos(reading)
    if len(table.columns) == 1:
        appraisals.from_names(table)
    if table.is_free("quantity"):
        _count_from_names(table)
    appraisals.settle(table, listed, totals, numbers)
    uncounted = [item.row or 0 for item in reading.items if item.quantity is None]
    if table.one("quantity") and uncounted and options.known is None:  # a split may know their quantity
        reading.note(
            ngettext(
                "No quantity is given in row %(rows)s, which counts as 1.",
                "No quantity is given in rows %(rows)s, which counts as 1.",
                len(uncounted),
            )
            % {"rows": some(uncounted)}
        )
    table.note_unused()


def quantity(numbers: Numbers, row: int, column: Column, cell: str) -> int | None:
    counted = _COUNTED.fullmatch(cell[:40])
    return numbers.whole(row, column, counted[1] if counted and not is_number(cell) else cell)


def place_under(headings: dict[int, str], reading: Reading) -> None:
    for item in reading.items:
        if not item.location and (heading := headings.get(item.row or 0)):
            item.location = heading
            reading.note(gettext("Each heading was taken for the location of the items under it."))


def _refuse_lists_side_by_side(table: Table) -> None:
    heads = [
        fold(column.label) for column in table.columns if not (column.chosen and column.role == "ignore")
    ]
    half = len(heads) // 2
    if half > 1 and any(heads[:size] == heads[size : 2 * size] for size in range(2, half + 1)) and all(heads):
        table.reading.questions.clear()
        raise TableError(
            gettext(
                "The headers come twice, so this seems to be lists side by side. Put one below the other."
            )
        )


def _repeat_dittos(reading: Reading) -> None:
    for above, item in pairwise(reading.items):
        if item.location and fold(item.location) in ("ditto", "do.", "dito", "idem", "same", '"', "”", "〃"):
            reading.note(
                gettext("%(location)s was read as the location in the row above.")
                % {"location": quote(item.location)}
            )
            item.location = above.location


def _count_from_names(table: Table) -> None:
    """`Chair x 6` and `6 x Chair`, but `Rug 2 x 3` is a size."""
    for item in table.reading.items:
        match = next(filter(None, (form.fullmatch(item.name[:400]) for form in _COUNT_IN_NAME)), None)
        if match and len(item.name) <= 400 and item.row not in table.options.keep:
            text = ngettext(
                "Row %(row)s, %(name)s, was read as %(count)s copy.",
                "Row %(row)s, %(name)s, was read as %(count)s copies.",
                int(match["count"]),
            ) % {"row": item.row, "name": quote(item.name), "count": match["count"]}
            table.reading.doubt(
                text, "row", [(f"keep={item.row}", pgettext("answer", "it is one item of that name"))]
            )
            item.name, item.quantity = match["name"], int(match["count"])


def _is_numbering(table: Table, column: Column) -> bool:
    """“Item” often heads 1, 2, 3, with the names under “Description”."""
    others = (ITEMS.find(other.label) for other in table.columns if other is not column)
    return shapes.are_numbers(shapes.sample(table, column)) and any(
        found and found[0] in ("name", "description") for found in others
    )


def guess_name(table: Table) -> Column:
    """The column of words that best tells the rows apart; of several, a description or the first."""
    free = [column for column in table.all("description", "ignore") if not column.chosen]
    power = {column.index: shapes.naming_power(table, column) for column in free}
    best = max(power.values(), default=0)
    good = [column for column in free if best and power[column.index] >= 0.7 * best]
    good.sort(key=lambda column: (ITEMS.find(column.label) or ("", 0)) != ("description", 0))
    good.sort(key=lambda column: (ITEMS.find(column.label) or ("",))[0] == "ignore")
    if len(table.columns) == 1:
        table.columns[0].role = "name"
        return table.columns[0]
    if not good:
        raise TableError(
            gettext("No column holds the items' names.") if table.rows else gettext("The table has no items.")
        )
    name, *rivals = good
    if rivals := [rival for rival in rivals if not ITEMS.knows(rival.label) and not ITEMS.knows(name.label)]:
        choices = [
            (
                f"name=@{c.letter}",
                pgettext("answer", "column %(column)s, as in %(cell)s")
                % {"column": c.title, "cell": quote(c.samples[0])},
            )
            for c in (name, *rivals)
        ]
        table.ask_if_watched(
            "column",
            gettext("The items' names seem to be in column %(column)s.") % {"column": name.title},
            choices,
        )
        name.role = "name"
    else:
        name.role = "name"
        table.reading.doubt(
            gettext("Column %(column)s was taken for the items' names.") % {"column": name.title}
        )
    for column in table.unused():
        if (ITEMS.find(column.label) or ("",))[0] == "description" and table.is_free("description"):
            column.role = "description"
    return name


def _guess_numbers(table: Table) -> None:
    """Numbers under a header that we do not know could be counts or money, and would change everything."""
    for column in table.unused():
        cells = shapes.sample(table, column)
        if ITEMS.knows(column.label) or not shapes.are_numbers(cells):
            continue
        roles = ["quantity"] if table.is_free("quantity") and all(map(_COUNTED.fullmatch, cells)) else []
        roles += ["appraisal"] if table.is_free("appraisal") and not table.one("line_total") else []
        hint = ITEMS.resembles(column.label)
        idle = shapes.are_years(cells) or shapes.are_codes(cells) or shapes.count_rows(cells)
        if "appraisal" in roles and shapes.are_money(cells):
            table.guess_role(column, "appraisal")
        elif roles and (hint in roles or not (idle or hint in ("ignore", "number"))):
            table.ask_role(
                column,
                gettext("Column %(column)s holds numbers, such as %(cell)s.")
                % {"column": column.title, "cell": quote(cells[0])},
                [*roles, "ignore"],
            )


def without_a_name(row: Row, name: Column, counted: list[Column]) -> str | None:
    cells = row[1]
    if cells[name.index] or any(is_number(cells[column.index]) for column in counted):
        return None
    return pgettext("left out", "it names no item")


def _item(row: Row, columns: dict[str, Column], numbers: Numbers) -> Item:
    number, cells = row
    text = {role: cells[column.index] for role, column in columns.items()}
    item = Item(one_line(text["name"]), row=number)
    if not item.name or is_error(item.name):
        numbers.reading.bad_cell(
            number, columns["name"], item.name, gettext("This leaves the item without a name.")
        )
    item.location = one_line(text.get("location", "")) or None
    item.description = text.get("description") or None
    item.number = text.get("number") or None
    if "quantity" in columns:
        item.quantity = quantity(numbers, number, columns["quantity"], text["quantity"])
    if priced := columns.get("appraisal") or columns.get("line_total"):
        item.appraisal = appraisals.amount(numbers, number, priced, cells[priced.index])
    return item
