"""Rows that sum up the table, and are no part of it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from .cells import words
from .layout import Row, Table, filled
from .numbers import Numbers, is_number, shape
from .reading import Column

_TOTAL = (
    "(?:grand |sub ?|overall |running )?totals?|sum|summe|gesamt|gesamtsumme|zwischensumme|insgesamt|somme"
    "|sous total|total general|totale|totaal|totalt|suma|summa|razem|итого|всего|合計|合计|总计"
)
_IS_TOTAL = re.compile(
    rf"(?:{_TOTAL})(?: (?:value|points|appraisal|appraised value|items|seats|score|\d+ \w+))?"
    r"|average|avg|mean|median|durchschnitt|mittelwert|moyenne|promedio"
)
_MENTIONS_TOTAL = re.compile(rf"(?:{_TOTAL}) .*|.* (?:{_TOTAL})")


def is_total(label: str) -> bool:
    return bool(_IS_TOTAL.fullmatch(words(label)))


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
                abs(_sum(rows, column, weight, mark) - total) <= Decimal("0.02")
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
        if not total and checks and ((names and not name) or _MENTIONS_TOTAL.fullmatch(words(name))):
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


def drop_footnotes(table: Table) -> None:
    """Leave out lone cells that a gap sets off below a table whose rows are all fuller."""
    body = len(table.rows)
    while body and filled(table.rows[body - 1][1]) == 1:
        body -= 1
    if body and all(filled(cells) > 1 for _, cells in table.rows[:body]):
        for number, _ in table.rows[body:]:
            if not any(table.grid.rows[number - 2]):
                table.drop(lambda row: "it is a note below the table" if row[0] >= number else None)  # noqa: B023
                return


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
