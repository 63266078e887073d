"""Which columns of a table of values hold values."""

from __future__ import annotations

import re

from splitter.tables import shapes
from splitter.tables.cells import fold, is_error, words
from splitter.tables.headers import ITEMS_DOWN, PEOPLE, PEOPLE_DOWN
from splitter.tables.matching import match_items
from splitter.tables.reading import Column, Item, quote
from splitter.tables.roles import NUMBERING, assign_roles
from splitter.tables.scales import label_key
from splitter.tables.table import Table
from splitter.tables.totals import is_derived, is_total_column
from splitter.text.language import gettext, pgettext

from . import choices, grids, surveys, who
from .orientation import is_text, says_rows_are

_ABOUT_A_PERSON = {"shares": "share", "weight": "share", "group": "groups", "year": "groups", "age": "groups"}


def choose_for_people(table: Table, survey: bool, described: bool) -> dict[int, str]:
    """Give roles to the columns of a table with a row a person. Returns each column's item."""
    lines = grids.find_lines(table.columns, survey, described)
    assign_roles(
        table,
        PEOPLE_DOWN,
        lambda column, role: column.index not in lines and who.plausible(table, column, role),
    )
    for column in table.all("id"):
        if survey and not column.chosen and words(column.header) == "id" and table.is_free("response"):
            column.role = "response"  # Microsoft Forms numbers its responses
    if table.one("item"):
        return {}
    free = [column for column in table.all("ignore") if not column.chosen]
    in_grid = [column for column in free if column.index in lines]
    free = [column for column in free if column.index not in lines]
    free = [column for column in free if not (survey and surveys.claim(table, column))]
    if table.all("choice", "ranking") or choices.find_by_header(table, free + in_grid):
        free, in_grid = [column for column in free if column.role == "ignore"], []
    free = who.without_load(table, [column for column in free if not who.identifies(table, column, survey)])
    names = {column.index: column.shown for column in table.columns} | {
        at: line.item for at, line in lines.items()
    }
    if not table.all("choice", "ranking"):
        for column in grids.pick(table, in_grid, lines) + _known_items(table, free):
            column.role = "value"
        free = [column for column in free if column.role == "ignore"]
    if survey:
        free = who.without_name(table, free)
    if not table.all("choice", "ranking") and (table.all("value") or not choices.find_by_shape(table, free)):
        _take_the_rest(table, free, survey, beside_grid=survey and bool(in_grid))
    for column in table.all("share", "limit", "tier"):
        if not column.chosen:
            text = {
                "share": gettext("Column %(column)s was taken for each person's share, not an item.")
                % {"column": column.title},
                "limit": gettext("Column %(column)s was taken for each person's limit, not an item.")
                % {"column": column.title},
                "tier": gettext("Column %(column)s was taken for each person's tier, not an item.")
                % {"column": column.title},
            }[column.role]
            table.reading.doubt(
                text, "column", [(f"value=@{column.letter}", pgettext("answer", "it is an item"))]
            )
    return names


def choose_for_items(table: Table) -> None:
    """Give roles to the columns of a table with a row an item."""
    assign_roles(table, ITEMS_DOWN, lambda column, role: role == "quantity" or is_text(table, column))
    free = [column for column in table.all("ignore") if not column.chosen]
    if table.is_free("name") and free:
        name = next((column for column in free[:3] if is_text(table, column)), free[0])
        if is_text(table, name) or not name.label or says_rows_are(name.label):
            name.role = "name"
    people = set(map(fold, table.options.known.people)) if table.options.known else set()
    start = min((column.index for column in table.all("name")), default=-1)
    free = [column for column in free if column.role == "ignore"]
    numeric = _some_are_numbers(table, free)
    for column in free:
        numbering = NUMBERING.fullmatch(words(column.label))
        if fold(column.label) in people:
            column.role = "value"
        elif not (column.index < start if numbering else ITEMS_DOWN.knows(column.label)):
            _take_for_values(table, column, numeric)


def _take_the_rest(table: Table, free: list[Column], survey: bool, beside_grid: bool) -> None:
    rated = table.all("value")
    usual = {label_key(cell) for column in rated[:50] for cell in set(table.cells(column))}
    plainly_named = bool(rated) or any(not _is_question(column) for column in free)
    numeric = _some_are_numbers(table, rated + free)
    for column in free:
        if beside_grid:
            alike = column.samples and all(label_key(cell) in usual for cell in set(table.cells(column)))
            if alike and not _is_question(column):
                table.ask_role(
                    column,
                    gettext("Column %(column)s is answered as the items are.") % {"column": column.title},
                    ["value", "groups", "ignore"],
                )
        elif survey and plainly_named and _is_question(column):
            if column.samples and not is_text(table, column):
                table.ask_role(
                    column,
                    gettext("Column %(column)s is a question, unlike the items.") % {"column": column.title},
                    ["value", "groups", "ignore"],
                )
        else:
            _take_for_values(table, column, numeric)


def _take_for_values(table: Table, column: Column, beside_numbers: bool) -> None:
    """A column holds values unless its header or its shape says otherwise. Where one only hints so, ask."""
    label, cells = words(column.label), shapes.sample(table, column)
    # A number that a spreadsheet has spoilt is a fault to name, and no reason to drop its column.
    worded = is_text(table, column) and not any(map(is_error, cells))
    dated = len(cells) > 1 and shapes.are_dates(cells)
    if not (column.label or column.samples) or is_total_column(table, column):
        column.spare = True
    elif (
        column.index in table.grid.hidden_columns
        or (who.COMMENT.fullmatch(label) and (worded or not cells))
        or (worded and (shapes.are_prose(cells) or dated or label in ("", "date")))
    ):
        return
    elif shapes.are_codes(cells) and PEOPLE.resembles(column.label) in ("ignore", "id"):
        return  # a telephone number
    elif odd := _oddity(table, column, cells, worded and beside_numbers and not shapes.are_dates(cells)):
        table.ask_role(column, odd[0], [role for role in (*odd[1], "ignore") if role in table.reading.roles])
    else:
        column.role = "value"


def _oddity(table: Table, column: Column, cells: list[str], lone_words: bool) -> tuple[str, list[str]] | None:
    """Why a column may not hold values, with the roles that it could have."""
    label, of_people = words(column.label), table.reading.rows_are == "people"
    if not column.label and any(other.label for other in table.columns):
        return gettext("Column %(column)s has no header but holds %(cell)s.") % {
            "column": column.title,
            "cell": quote(column.samples[0]),
        }, ["value"]
    if lone_words:
        return gettext("Column %(column)s holds words, such as %(cell)s, where others hold numbers.") % {
            "column": column.title,
            "cell": quote(cells[0]),
        }, [
            "value",
            "groups",
            "location",
        ]
    if of_people and label in _ABOUT_A_PERSON:
        return gettext("Column %(column)s could be an item, or say something of each person.") % {
            "column": column.title
        }, ["value", _ABOUT_A_PERSON[label]]
    if not of_people and (label in ("year", "age", "weight") or _describes_items(column)):
        return gettext("Column %(column)s could be a person, or say something of each item.") % {
            "column": column.title
        }, ["value", "quantity"]
    if is_derived(table, column):
        return gettext("Column %(column)s seems to be worked out from the columns before it.") % {
            "column": column.title
        }, ["value"]
    if column is table.columns[0] and shapes.count_rows(cells):
        return gettext("Column %(column)s counts 1, 2, 3 and so on.") % {"column": column.title}, [
            "name",
            "value",
        ]
    if shapes.are_codes(cells) and any(shapes.are_counts(other.samples) for other in table.columns):
        return gettext("Column %(column)s holds long numbers, such as %(cell)s.") % {
            "column": column.title,
            "cell": quote(cells[0]),
        }, ["value", "id"]
    return None


def _describes_items(column: Column) -> bool:
    """“Est. price” does, but Tom Price is a person."""
    is_name = re.fullmatch(r"[A-Z][a-z]+ [A-Z][a-z]+", column.label) and not re.match(
        r"\w+(?:ed|al|ce|nt) ", column.label
    )
    return ITEMS_DOWN.resembles(column.label) in ("ignore", "quantity") and not is_name


def _some_are_numbers(table: Table, columns: list[Column]) -> bool:
    return any(shapes.are_numbers(column.samples) for column in columns) and not table.options.scale


def _known_items(table: Table, free: list[Column]) -> list[Column]:
    if not (known := table.options.known):
        return []
    listed = [Item(column.label) for column in free]
    return [free[at] for at in match_items(listed, [Item(name) for name in known.items], known.seats).found]


def _is_question(column: Column) -> bool:
    return "?" in column.label or len(column.label.split()) > 8
