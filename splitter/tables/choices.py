"""A list of choices, such as project topics, each with its smallest and largest group."""

from __future__ import annotations

import re

from splitter.text.language import gettext

from . import shapes
from .asides import drop_footnotes
from .cells import Grid, is_error, one_line
from .headers import CHOICES
from .items import guess_name, quantity, without_a_name
from .layout import cut, find_header
from .numbers import Numbers
from .reading import Choice, Column, Options, Reading, quote
from .roles import assign_roles
from .statuses import keep_those_that_count
from .table import Row, Table
from .totals import drop_totals

_RANGE = re.compile(r"(\d{1,4}) ?(?:[-–—]|to|bis) ?(\d{1,4})")


def read_choices(grid: Grid, options: Options, reading: Reading) -> None:
    table = cut(grid, find_header(grid, CHOICES, options, reading), CHOICES.in_english, options, reading)
    assign_roles(
        table,
        CHOICES,
        lambda column, role: role != "name" or not shapes.are_numbers(shapes.sample(table, column)),
    )
    reading.recognised = bool(table.all("name", "quantity", "least")) and bool(table.rows)
    _ask_about_numbers(table)
    name, sizes = table.one("name") or guess_name(table), table.all("quantity", "least")
    drop_footnotes(table, drop_totals(table, [name], table.all("quantity")))
    table.drop(lambda row: without_a_name(row, name, sizes), guessed=False, doubtful=True)
    keep_those_that_count(table)
    numbers, columns = table.numbers("quantity", "least"), {column.role: column for column in table.columns}
    reading.items = [_choice(row, columns, numbers) for row in table.rows]
    table.note_unused()


def _ask_about_numbers(table: Table) -> None:
    free = [role for role in ("quantity", "least") if table.is_free(role)]
    for column in table.unused() if free else ():
        cells = shapes.sample(table, column)
        is_size = all(cell.isdecimal() or _RANGE.fullmatch(cell) for cell in cells)
        if cells and is_size and not (CHOICES.knows(column.label) or shapes.count_rows(cells)):
            table.ask_role(
                column,
                gettext("Column %(column)s holds numbers, such as %(cell)s.")
                % {"column": column.title, "cell": quote(cells[0])},
                [*free, "ignore"],
            )


def _choice(row: Row, columns: dict[str, Column], numbers: Numbers) -> Choice:
    number, cells = row
    text = {role: cells[column.index] for role, column in columns.items()}
    choice = Choice(one_line(text["name"]), description=text.get("description") or None, row=number)
    if not choice.name or is_error(choice.name):
        numbers.reading.bad_cell(
            number, columns["name"], choice.name, gettext("This leaves the choice without a name.")
        )
    if "least" in columns:
        choice.least = quantity(numbers, number, columns["least"], text["least"])
    if choice.least is None and (both := _RANGE.fullmatch(text.get("quantity", ""))):
        choice.least, choice.quantity = int(both[1]), int(both[2])
    elif "quantity" in columns:
        choice.quantity = quantity(numbers, number, columns["quantity"], text["quantity"])
    choice.open_to, choice.closed_to = (
        [one_line(group) for group in re.split(r"[,;|\n]", text.get(role, "")) if group.strip()]
        for role in ("open_to", "closed_to")
    )
    return choice
