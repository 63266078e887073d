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
from splitter.text.language import gettext, pgettext
from splitter.text.numbers import is_nothing

from . import ranks
from .orientation import is_text

Pick = tuple[int, str]  # a place, and the item put there
_NONE = {"none", "n a", "na", "no preference", "no choice", "nothing", "keine", "aucun", "ninguna", "ninguno"}
_NUMBERED = re.compile(r"(?P<place>[1-9]\d{0,2})[.):] +(?P<name>.+)")
_BRACKETED = re.compile(r"(?P<name>.+?) ?\((?P<place>[1-9]\d{0,2})\)")


def find_by_header(table: Table, free: Sequence[Column]) -> bool:
    """Give their role to columns such as “1st choice”, or to one that asks for an order."""
    placed = [column for column in free if _place_of(table, column)]
    places = sorted(_place_of(table, column) for column in placed)
    # Beside other ratings, “Rank 1 to 5 [Piano]” and the board game “Second Choice” are no places.
    if places[:1] == [1] and places[1:2] != [1] and table.options.answers != "values":
        worded = any(is_text(table, column) for column in placed)
        if worded or (len(placed) > 1 and _name_different_items(table, placed)):
            return _give(placed, "choice")
        if len(placed) > 1:
            text = gettext("Columns %(columns)s could name each person's choices, or be items.") % {
                "columns": some([c.title for c in placed], 3)
            }
            ways = [
                ("ranks", pgettext("answer", "their cells name the choices")),
                ("values", pgettext("answer", "they are items, with values")),
            ]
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
            text = gettext("Column %(column)s lists items. Is each list in order of preference?") % {
                "column": lists[0].title
            }
            ways = [
                ("ranks", pgettext("answer", "yes, the first is the first choice")),
                ("values", pgettext("answer", "no: each is wanted alike")),
            ]
            table.reading.ask("answers", text, ways)
        return _give(lists, "ranking")
    named = [{fold(cell) for cell in shapes.sample(table, column)} for column in worded]
    alike = [c for c, own in zip(worded, named, strict=True) if sum(bool(own & other) for other in named) > 1]
    if table.options.answers == "values" or any(ranks.ordinal(c.samples[0]) for c in worded):
        return False
    if table.options.answers == "ranks" or (
        alike and (len(table.rows) > 2 or _are_items(table, alike)) and _name_different_items(table, alike)
    ):
        text = gettext("Nobody gives one answer twice in columns %(columns)s. What are they?") % {
            "columns": some([c.title for c in alike], 3)
        }
        ways = [
            ("ranks", pgettext("answer", "each person's choices, from left to right")),
            ("values", pgettext("answer", "ratings of the items that head them")),
        ]
        return _ask_or_give(table, alike or worded, "choice", text, ways)
    return False


def run_down_the_columns(table: Table) -> bool:
    """Whether each column is a person's ranking, beside “1st choice”, “2nd choice” or beside nothing."""
    if table.options.answers == "values" or table.options.rows == "people" or len(table.columns) < 2:
        return False
    if places_at_the_side(table):
        return True
    lists = [list(map(fold, shapes.sample(table, column))) for column in table.columns]
    distinct = all(len(set(names)) == len(names) > 1 for names in lists)
    shared = all(not set(names).isdisjoint(lists[0]) for names in lists)
    if not (distinct and shared and all(is_text(table, column) for column in table.columns)):
        return False
    if not table.options.answers:
        ways = [
            ("ranks", pgettext("answer", "yes, with the first choice at the top")),
            ("values", pgettext("answer", "no")),
        ]
        table.reading.ask(
            "answers", gettext("The columns list the same things. Is each a person's ranking?"), ways
        )
    return True


def places_at_the_side(table: Table) -> Column | None:
    first, *others = table.columns
    cells = list(table.cells(first))
    numbered = bool(re.fullmatch(ranks.CHOICE, words(first.label))) and all(map(str.isdecimal, cells))
    worded = all(map(ranks.ordinal, cells)) or (numbered and all(is_text(table, c) for c in others))
    return first if cells and worded else None


def picks_in_rows(table: Table) -> Iterator[list[Pick]]:
    if listed := table.one("ranking"):
        separator, turned = _separator(table, listed), _runs_backwards(table, listed)
        for _, cells in table.rows:
            picks = _picks(cells[listed.index], separator)
            last = max((place for place, _ in picks), default=0)
            if table.options.answers == "values":
                yield [(1, name) for _, name in picks]
            else:
                yield [(last + 1 - place, name) for place, name in picks] if turned else picks
        return
    columns = table.all("choice")
    places = [_place_of(table, column) for column in columns]
    places = places if all(places) else list(range(1, len(columns) + 1))
    for _, cells in table.rows:
        yield [(place, cells[column.index]) for place, column in zip(places, columns, strict=True)]


def picks_in_column(table: Table, column: Column, side: Column | None) -> list[Pick]:
    if side is None:
        return list(enumerate(table.cells(column), 1))
    rows = ((cells[side.index], cells[column.index]) for _, cells in table.rows)
    return [(ranks.ordinal(place) or int(place[:4]), name) for place, name in rows if place]


def store(table: Table, people: Iterable[list[Pick]]) -> None:
    """Set the reading's items and values from each person's picks."""
    reading = table.reading
    positions: dict[str, int] = {}
    ranked: list[dict[int, int]] = []
    for person, picks in zip(reading.people, people, strict=True):
        ranked.append({})
        for place, name in sorted(picks, key=lambda pick: pick[0]):
            if is_error(name):
                raise TableError(
                    gettext("A choice of %(person)s is %(cell)s, a spreadsheet's error.")
                    % {"person": quote(person.name), "cell": quote(name)}
                )
            if words(name) in _NONE:
                reading.note(gettext("%(cell)s was read as no choice.") % {"cell": quote(name)})
            elif not is_nothing(name):
                position = positions.setdefault(fold(name), len(positions))
                if position == len(reading.items):
                    reading.items.append(Item(one_line(name)))
                if ranked[-1].setdefault(position, place) != place:
                    reading.doubt(
                        gettext("%(person)s chose %(cell)s twice, and the higher place counts.")
                        % {"person": quote(person.name), "cell": quote(name)}
                    )
    check_size(len(ranked), len(positions), table.options.limits)
    matrix: ranks.Matrix = [[None] * len(positions) for _ in ranked]
    for row, places in zip(matrix, ranked, strict=True):
        for position, place in places.items():
            row[position] = Decimal(place)
    if table.options.answers == "values":
        reading.values = matrix
        reading.note(gettext("Each item that someone listed is worth 1 to them, and any other 0."))
    else:
        reading.values = ranks.as_values(reading, matrix, "chosen")


def _place_of(table: Table, column: Column) -> int:
    """A bare 2 over words is a place too, unless a scale says that those words are answers."""
    bare = re.fullmatch(r"[1-9]\d?", column.label) and is_text(table, column) and not table.options.scale
    return int(column.label) if bare and _are_items(table, [column]) else ranks.place_in(column.label) or 0


def _are_items(table: Table, columns: Sequence[Column]) -> bool:
    """Whether these columns name the split's items or, with no split, only what others name as well."""
    cells = [fold(cell) for column in columns for cell in shapes.sample(table, column)]
    if (known := table.options.known) and known.items:
        items = set(map(fold, known.items))
        return sum(cell in items for cell in cells) > len(cells) / 2
    worded = [column for column in table.columns[1:20] if is_text(table, column)]
    return len(worded) > 1 and _name_different_items(table, worded)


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
        each = [
            (f"ranking=@{column.letter}", pgettext("answer", "column %(column)s") % {"column": column.title})
            for column in lists
        ]
        table.reading.ask("column", gettext("More than one column holds lists. Which is the ranking?"), each)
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


def _runs_backwards(table: Table, column: Column) -> bool:
    if not table.options.best and ranks.puts_worst_first(column.label):
        text = gettext("Column %(column)s was taken to run from the worst to the best.") % {
            "column": column.title
        }
        table.reading.doubt(
            text, "best", [("first", pgettext("answer", "the first in each list is the best"))]
        )
        return True
    return table.options.best == "last"


def _picks(cell: str, separator: str) -> list[Pick]:
    """In their order, unless each has a number: `2. Rug` or `Rug (2)`. `Rug = Lamp` is a tie."""
    parts = [part.strip() for part in cell.split(separator) if part.strip()]
    for form in (_NUMBERED, _BRACKETED):
        numbered = list(filter(None, map(form.fullmatch, parts)))
        if len(numbered) == len(parts) and any(match["place"] == "1" for match in numbered):
            return [(int(match["place"]), match["name"]) for match in numbered]
    return [(place, name.strip()) for place, part in enumerate(parts, 1) for name in part.split(" = ")]


def _lists(table: Table, column: Column) -> list[list[str]]:
    separator = _separator(table, column)
    picks = (
        sorted(_picks(cell, separator), key=lambda pick: pick[0]) for cell in shapes.sample(table, column)
    )
    return [[fold(name) for _, name in listed] for listed in picks]


def _holds_lists(table: Table, column: Column) -> bool:
    if any(map(ranks.ordinal, column.samples)):  # places in a grid, even if someone ticked two
        return False
    return not shapes.are_numbers(column.samples) and any(len(names) > 1 for names in _lists(table, column))


def _shares_items(table: Table, column: Column) -> bool:
    """Unlike the clauses of comments, and unlike “No, thanks”, items come up again in other company."""
    names = [name for listed in set(map(tuple, _lists(table, column))) for name in listed]
    return len(set(names)) <= 0.75 * len(names)


def _orders_differ(table: Table, column: Column) -> bool:
    """Ticked boxes are always written in one order."""
    pairs = {pair for names in _lists(table, column) for pair in combinations(names[:20], 2)}
    return any((second, first) in pairs for first, second in pairs)
