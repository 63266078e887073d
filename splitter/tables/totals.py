"""Rows that sum up a table or divide it, and are no part of it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from splitter.text.numbers import is_number, shape

from .cells import one_line, words
from .layout import Row, Table, filled
from .numbers import Numbers
from .reading import Column

_CENTS = Decimal("0.02")  # how far a sum of rounded amounts may be out
_TOTAL = (
    "(?:grand |sub ?|overall |running )?totals?|sum|summe|gesamt|gesamtsumme|zwischensumme|insgesamt|somme"
    "|sous total|total general|totale|totaal|totalt|suma|summa|razem|итого|всего|合計|合计|总计"
)
_OF_WHAT = (
    r"values?|points|appraisal|appraised|estimated?|fair|market|fmv|items|things|seats|score|amount|worth|"
    r"estate"
    r"|contents|of|for|all|the|used|spent|\d+"
)
_IS_TOTAL = re.compile(
    rf"(?:{_TOTAL})(?: (?:{_OF_WHAT}))*|sub ?total .*|.* sub ?total|points (?:used|spent|left|remaining)|"
    rf"remaining"
    r"|average|avg|mean|median|durchschnitt|mittelwert|moyenne|promedio"
)
_MENTIONS_TOTAL = re.compile(
    rf"(?:{_TOTAL}) .*|.* (?:{_TOTAL})|all|everyone|everything|(?:al)?together|check"
)
_FOOTNOTE = re.compile(
    r"page \d+ of \d+|[^\W\d][\w ]{1,20}: .+|\*.+|(?:prepared|printed|exported|generated) .+", re.I
)
_ROOM = re.compile(
    r"(?:(?:living|dining|sitting|family|utility|laundry|guest|spare|front|back) ?room|(?:\w+ )?bedroom|"
    r"bathroom"
    r"|kitchen|hall|hallway|study|lounge|attic|loft|basement|cellar|garage|landing)(?: \d)?"
)


def is_total(label: str) -> bool:
    return bool(_IS_TOTAL.fullmatch(words(re.sub(r"\(.*\)", "", label[:200]))))


def mentions_total(label: str) -> bool:
    return bool(_MENTIONS_TOTAL.fullmatch(words(label)))


def sums_rows(table: Table, column: Column) -> bool:
    """Whether a column holds each row's sum of the values before it."""
    before = [other for other in table.all("value") if other.index < column.index]
    return len(before) > 1 and all(
        any(
            abs(_sum([row], column, None, mark) - sum(_sum([row], c, None, mark) for c in before)) <= _CENTS
            for mark in ("point", "comma")
        )
        for row in table.rows[:20]
    )


def drop_totals(table: Table, names: Sequence[Column], summed: Sequence[Column]) -> list[Row]:
    """Leave out totals and return them.

    “Total” is one. “Kitchen total”, or a row with no name, is one only if it adds up, since a
    “Total station” is a surveyor's instrument.
    """
    dropped: list[Row] = []
    everything: list[Row] = []
    since: list[Row] = []
    quantity = table.one("quantity")

    def adds_up(cells: list[str], rows: list[Row]) -> bool:
        stated = [column for column in summed if is_number(cells[column.index])][:3]
        return bool(stated and rows) and all(
            any(
                abs(_sum(rows, column, weight, mark) - total) <= _CENTS
                for mark in ("point", "comma")
                if (total := getattr(shape(cells[column.index]), mark)) is not None
                for weight in (None, quantity)
            )
            for column in stated
        )

    checks = 200  # each costs a pass over the table

    def why(row: Row) -> str | None:
        nonlocal checks
        cells = row[1]
        name = " ".join(filter(None, (cells[column.index] for column in names)))
        texts = [cell for cell in cells[:12] if cell and not is_number(cell)]
        labels = [name] if name and not is_number(name) else texts[:2]
        total = any(map(is_total, labels)) or (len(texts) == 1 and is_total(texts[0]) and not name.isdigit())
        if not total and checks and ((names and not name) or mentions_total(name)):
            checks -= 1
            total = (bool(name) or len(everything) > 1) and (
                adds_up(cells, since) or adds_up(cells, everything)
            )
            if name and not total:
                table.reading.note(f"Row {row[0]}, “{name}”, was kept: it is not the sum of the rows above.")
        if total:
            dropped.append(row)
            since.clear()
            return "it is a total"
        everything.append(row)
        since.append(row)
        return None

    table.drop(why)
    return dropped


def drop_footnotes(table: Table, totals: Sequence[Row] = ()) -> None:
    """Leave out lone cells at the foot of a fuller table that a gap, a total or their wording sets off."""
    body = len(table.rows)
    while body and filled(table.rows[body - 1][1]) == 1:
        body -= 1
    regular = all(filled(cells) > 1 for _, cells in table.rows[:body])
    summed = {number for number, _ in totals[-1:]}
    notes: set[int] = set()
    for number, cells in table.rows[body:] if body else ():
        set_off = number - 1 in summed or (regular and not any(table.grid.rows[number - 2]))
        if notes or set_off or _FOOTNOTE.fullmatch("".join(cells)):
            notes.add(number)
    table.drop(lambda row: "it is a note below the table" if row[0] in notes else None)


def drop_headings(table: Table, name: Column) -> dict[int, str]:
    """Leave out lines such as “Kitchen:” between the items. Returns the heading above each row."""
    fuller = sum(filled(cells) > 1 for _, cells in table.rows) >= len(table.rows) / 3
    under: dict[int, str] = {}
    heading = ""

    def why(row: Row) -> str | None:
        nonlocal heading
        text = row[1][name.index]
        alone = filled(row[1]) == 1 and row is not last
        if alone and (text.endswith(":") or (fuller and _ROOM.fullmatch(words(text)))):
            heading = one_line(text).rstrip(" :")
            return "it is a heading"
        under[row[0]] = heading
        return None

    last = table.rows[-1] if table.rows else None
    table.drop(why)
    return under


def stated_total(totals: Sequence[Row], column: Column, numbers: Numbers) -> Decimal | None:
    return numbers.parse(totals[-1][1][column.index]) if totals else None


def _sum(rows: Sequence[Row], column: Column, weight: Column | None, mark: str) -> Decimal:
    total = Decimal(0)
    for _, cells in rows:
        if found := shape(cells[column.index]):
            copies = cells[weight.index] if weight else ""
            amount = getattr(found, mark) or found.point or found.comma or 0
            total += amount * (int(copies) if copies.isdecimal() and len(copies) < 10 else 1)
    return total
