"""Rankings whose cells name the items: a column or a row for each place, or a whole list in one cell."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations

from splitter.tables import shapes
from splitter.tables.cells import check_size, fold, is_error, one_line, words
from splitter.tables.reading import Column, Item, TableError, quote, some
from splitter.tables.table import Table
from splitter.text.numbers import is_nothing

from . import ranks
from .orientation import is_text

Pick = tuple[int, str]  # a place, and the item put there
_NONE = {"none", "n a", "na", "no preference", "no choice", "nothing", "keine", "aucun", "ninguna", "ninguno"}
_NUMBERED = re.compile(r"\d{1,3}[.)] +")


def find_by_header(table: Table, free: Sequence[Column]) -> bool:
    """Give their role to columns such as “1st choice”, or to one that asks for an order."""
    placed = [column for column in free if ranks.place_in(column.label)]
    places = sorted(ranks.place_in(column.label) or 0 for column in placed)
    # Beside other ratings, “Rank 1 to 5 [Piano]” and the board game “Second Choice” are no places.
    if places[:1] == [1] and places[1:2] != [1] and table.options.answers != "values":
        worded = any(is_text(table, column) for column in placed)
        if worded or (len(placed) > 1 and _name_different_items(table, placed)):
            return _give(placed, "choice")
        if len(placed) > 1:
            text = (
                f"Columns {some([c.title for c in placed], 3)} could name each person's choices, or be items."
            )
            ways = [("ranks", "their cells name the choices"), ("values", "they are items, with values")]
            return _ask_or_give(table, placed, "choice", text, ways)
    asked = [c for c in free if ranks.speaks_of_ranking(c.label) and _holds_lists(table, c)]
    return _give(_one_of(table, asked), "ranking")


def find_by_shape(table: Table, free: Sequence[Column]) -> bool:
    """The same where no header says so, and no other column holds values."""
    filled = [column for column in free if column.samples]
    worded = [column for column in filled if is_text(table, column)]
    if table.options.scale or any(shapes.are_numbers(column.samples) for column in filled):
        return False
    if lists := _one_of(table, [c for c in worded if _holds_lists(table, c) and _shares_items(table, c)]):
        if not table.options.answers and not _orders_differ(table, lists[0]):
            text = f"Column {lists[0].title} lists items. Is each list in order of preference?"
            ways = [("ranks", "yes, the first is the first choice"), ("values", "no: each is wanted alike")]
            table.reading.ask("answers", text, ways)
        return _give(lists, "ranking")
    named = [{fold(cell) for cell in shapes.sample(table, column)} for column in worded]
    alike = [c for c, own in zip(worded, named, strict=True) if sum(bool(own & other) for other in named) > 1]
    if table.options.answers == "values" or any(ranks.ordinal(c.samples[0]) for c in worded):
        return False
    if table.options.answers == "ranks" or (
        alike and len(table.rows) > 2 and _name_different_items(table, alike)
    ):
        text = (
            f"Columns {some([c.title for c in alike], 3)} never give one answer twice in a row, as"
            f" choices do not."
        )
        ways = [
            ("ranks", "they name each person's choices, from left to right"),
            ("values", "they rate items"),
        ]
        return _ask_or_give(table, alike or worded, "choice", text, ways)
    return False


def places_down_the_side(table: Table) -> bool:
    """Whether the rows are “1st choice”, “2nd choice”, and so each column a person's ranking."""
    first, *others = table.columns
    if table.options.answers == "values" or table.options.rows == "people" or not others:
        return False
    cells = list(table.cells(first))
    numbered = bool(re.fullmatch(ranks.CHOICE, words(first.label))) and all(map(str.isdecimal, cells))
    return bool(cells) and (
        all(map(ranks.ordinal, cells)) or (numbered and all(is_text(table, c) for c in others))
    )


def picks_in_rows(table: Table) -> Iterator[list[Pick]]:
    if listed := table.one("ranking"):
        alike, separator = table.options.answers == "values", _separator(table, listed)
        for _, cells in table.rows:
            yield [
                (1 if alike else n, name) for n, name in enumerate(_parts(cells[listed.index], separator), 1)
            ]
        return
    columns = table.all("choice")
    places = [ranks.place_in(column.label) or 0 for column in columns]
    places = places if all(places) else list(range(1, len(columns) + 1))
    for _, cells in table.rows:
        yield [(place, cells[column.index]) for place, column in zip(places, columns, strict=True)]


def picks_in_column(table: Table, column: Column) -> list[Pick]:
    side = table.columns[0].index
    return [
        (ranks.ordinal(cells[side]) or int(cells[side][:4]), cells[column.index])
        for _, cells in table.rows
        if cells[side]
    ]


def store(table: Table, people: Iterable[list[Pick]]) -> None:
    """Set the reading's items and values from each person's picks."""
    reading = table.reading
    positions: dict[str, int] = {}
    ranked: list[dict[int, int]] = []
    for person, picks in zip(reading.people, people, strict=True):
        ranked.append({})
        for place, name in sorted(picks, key=lambda pick: pick[0]):
            if is_error(name):
                raise TableError(f"A choice of {quote(person.name)} is {quote(name)}, a spreadsheet's error.")
            if words(name) in _NONE:
                reading.note(f"{quote(name)} was read as no choice.")
            elif not is_nothing(name):
                position = positions.setdefault(fold(name), len(positions))
                if position == len(reading.items):
                    reading.items.append(Item(one_line(name)))
                if ranked[-1].setdefault(position, place) != place:
                    reading.doubt(
                        f"{quote(person.name)} chose {quote(name)} twice, and the higher place counts."
                    )
    check_size(len(ranked), len(positions), table.options.limits)
    matrix: ranks.Matrix = [[None] * len(positions) for _ in ranked]
    for row, places in zip(matrix, ranked, strict=True):
        for position, place in places.items():
            row[position] = Decimal(place)
    if table.options.answers == "values":
        reading.values = matrix
        reading.note("Each item that someone listed is worth 1 to them, and any other 0.")
    else:
        reading.values = ranks.as_values(reading, matrix, "chosen")


def _give(columns: Sequence[Column], role: str) -> bool:
    for column in columns:
        column.role = role
    return bool(columns)


def _ask_or_give(
    table: Table, columns: Sequence[Column], role: str, text: str, ways: list[tuple[str, str]]
) -> bool:
    if not table.options.answers:
        table.reading.ask("answers", text, ways)
    return _give(columns, role)


def _one_of(table: Table, lists: list[Column]) -> list[Column]:
    if len(lists) > 1:
        each = [(f"ranking=@{column.letter}", f"column {column.title}") for column in lists]
        table.reading.ask("column", "More than one column holds lists. Which is the ranking?", each)
    return lists[:1]


def _name_different_items(table: Table, columns: Sequence[Column]) -> bool:
    """Someone may slip, but in most rows no choice comes twice, and none is called 0."""
    rows = [
        [fold(cells[c.index]) for c in columns if cells[c.index]] for _, cells in table.rows[: shapes.SAMPLE]
    ]
    return sum(len(set(row)) == len(row) and "0" not in row for row in rows) >= 0.9 * len(rows)


def _separator(table: Table, column: Column) -> str:
    """One for the whole column, as an item's name may hold a comma where semicolons part the items."""
    text = " ".join(shapes.sample(table, column))
    return next((mark for mark in "\n;>|" if mark in text), ",")


def _parts(cell: str, separator: str) -> list[str]:
    parts = [part.strip() for part in cell.split(separator) if part.strip()]
    return [_NUMBERED.sub("", part, 1) for part in parts] if all(map(_NUMBERED.match, parts)) else parts


def _lists(table: Table, column: Column) -> list[list[str]]:
    separator = _separator(table, column)
    return [list(map(fold, _parts(cell, separator))) for cell in shapes.sample(table, column)]


def _holds_lists(table: Table, column: Column) -> bool:
    return not shapes.are_numbers(column.samples) and any(len(names) > 1 for names in _lists(table, column))


def _shares_items(table: Table, column: Column) -> bool:
    """Unlike the clauses of comments, and unlike “No, thanks”, items come up again in other company."""
    names = [name for listed in set(map(tuple, _lists(table, column))) for name in listed]
    return len(set(names)) <= 0.75 * len(names)


def _orders_differ(table: Table, column: Column) -> bool:
    """Ticked boxes are always written in one order."""
    pairs = {pair for names in _lists(table, column) for pair in combinations(names[:20], 2)}
    return any((second, first) in pairs for first, second in pairs)
