"""Values with a row for each person and item, as a database exports them."""

from __future__ import annotations

from decimal import Decimal

from splitter.tables.cells import fold, one_line, words
from splitter.tables.headers import ITEMS_DOWN, PEOPLE_DOWN
from splitter.tables.people import IDENTITY
from splitter.tables.reading import Column, Item, Person
from splitter.tables.table import Table
from splitter.text import readers
from splitter.text.language import gettext
from splitter.text.numbers import is_number

from .responses import same_people

_VALUE = {
    "value",
    "rating",
    "points",
    "score",
    "worth",
    "bid",
    "answer",
    "preference",
    "utility",
    "rank",
    "ranking",
}


def find_columns(table: Table) -> bool:
    """Whether the table is like `Person, Item, Value`. If so, the last two columns get their roles."""
    chosen = {role for role, header in table.options.columns if header}
    items = [column for column in table.columns if ITEMS_DOWN.find(column.label) == ("name", 0)]
    values = [column for column in table.columns if words(column.label) in _VALUE]
    found = (
        PEOPLE_DOWN.find(column.label) for column in table.columns if not all(map(is_number, column.samples))
    )
    people = any(role and role[0] in IDENTITY for role in found)
    if "item" not in chosen and (table.options.rows or not (len(items) == len(values) == 1 and people)):
        return False
    for role, columns in (("item", items), ("value", values)):
        if role not in chosen and columns:
            columns[0].role = role
    return True


def pivot(table: Table, named: Column, people: list[Person], given: list[Decimal | None]) -> None:
    """Set the reading's people, items and values from one person and one value a row."""
    reading = table.reading
    positions: dict[str, int] = {}
    for number, cells in table.rows:
        name = one_line(cells[named.index])
        if not name:
            reading.bad_cell(number, named, "", gettext("This leaves this value without an item."))
        if positions.setdefault(fold(name), len(positions)) == len(reading.items):
            reading.items.append(Item(name))
    groups = same_people(people)
    if len(groups) * len(positions) > table.options.limits.cells:
        reading.fault(
            gettext("The table makes more than %(most)s values, which is the limit.")
            % {"most": readers.number(table.options.limits.cells)}
        )
        return
    for group in groups:
        row: list[Decimal | None] = [None] * len(positions)
        rows: dict[int, int] = {}
        for at in group:
            number, cells = table.rows[at]
            position = positions[fold(cells[named.index])]
            if rows.setdefault(position, number) != number and row[position] != given[at]:
                reading.fault(
                    gettext(
                        "Rows %(first)s and %(second)s both give %(person)s's value for “%(item)s”, but "
                        "differ."
                    )
                    % {
                        "first": rows[position],
                        "second": number,
                        "person": people[at].name,
                        "item": reading.items[position].name,
                    },
                    number,
                )
            row[position] = given[at]
        reading.people.append(people[group[0]])
        reading.values.append(row)
    reading.note(gettext("Each row was read as one person's value for one item."))
