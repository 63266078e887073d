"""What a list's amounts mean: of one copy or of all, in which unit, and in which currency."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal

from splitter.text.language import gettext, ngettext, pgettext
from splitter.text.numbers import currency_in, shape

from .cells import fold, is_error, words
from .numbers import Numbers
from .reading import Column, Item, figure, quote, some
from .table import Row, Table
from .totals import CENTS, check_totals

_UNKNOWN = {"n a", "na", "tbd", "tbc", "tba", "unknown", "none", "null", "not appraised", "ncv", "nil", ""}
_UNKNOWN |= {"k a", "keine angabe", "unbekannt", "n c", "inconnu", "inconnue", "n d", "s d", "desconocido"}
_THOUSANDS = re.compile(r"thousands|(?<!\d)000s?\b|\bk[$€£]|[$€£]k\b|\b[kt]eur\b|\btsd\b")
_A_SUM = re.compile(r"[1-9][\d.,' ]*(?:k\b|thousands?)?")
_OF_ALL = re.compile(r"\b(?:total|lot|line|set|all)\b")
_OF_ONE = re.compile(r"each|unit|\bper\b|einzel")
_ROUGHLY = re.compile(
    r"(?:[~≈]|(?:about|around|roughly|approx(?:imately)?|est|c|ca|circa|etwa|rund|ungefähr|env(?:iron)?"
    r"|aprox(?:imadamente)?|unos)[. ]) ?(.{1,48})",
    re.I,
)


def drop_hedges(table: Table) -> None:
    """Read “about £300” as £300, before the totals and the decimal mark are judged."""
    for column in table.all("appraisal", "line_total"):
        rough = []
        for at, (number, cells) in enumerate(table.rows):
            if (hedged := _ROUGHLY.fullmatch(cells[column.index])) and shape(hedged[1]):
                table.rows[at] = (number, [*cells[: column.index], hedged[1], *cells[column.index + 1 :]])
                rough.append({"cell": quote(hedged[0]), "row": number})
        if rough:
            text = gettext(
                "Each rough amount in column %(column)s, such as %(cell)s in row %(row)s, was read as exact."
            )
            table.reading.doubt(text % {"column": column.title, **rough[0]})


def amount(numbers: Numbers, row: int, column: Column, cell: str) -> Decimal | None:
    found = shape(cell)
    if cell and not found and words(cell) in _UNKNOWN and not is_error(cell):
        numbers.reading.note(
            gettext("%(cell)s under %(header)s was read as no appraisal.")
            % {"cell": quote(cell), "header": quote(column.shown)}
        )
    elif found and found.percent:
        numbers.reading.bad_cell(row, column, cell, gettext("This is a percentage, not an amount."))
    else:
        return numbers.amount(row, column, cell)
    return None


def from_names(table: Table) -> None:
    """A plain list may give appraisals after its names, line after line: `Piano - £500`."""
    priced = []
    for item in table.reading.items:
        parts = re.fullmatch(r"(.{1,200}?)(?: [-–—] |: | \()([^()-]{2,20})\)?", item.name)
        if parts and (found := shape(parts[2])) and found.currency:
            priced.append((item, parts[1], found))
    if len(priced) < 2 or len({found.currency for *_, found in priced}) > 1:
        return
    for item, name, found in priced:
        if item.row not in table.options.keep:
            worth = max(found.readings)  # money has no third decimal place
            text = gettext("Row %(row)s, %(name)s, was read as appraised at %(amount)s.") % {
                "row": item.row,
                "name": quote(item.name),
                "amount": figure(worth),
            }
            table.reading.doubt(
                text, "row", [(f"keep={item.row}", pgettext("answer", "all of it is the name"))]
            )
            item.name, item.appraisal, table.reading.currency = name, worth, found.currency


def settle(table: Table, listed: list[Row], totals: list[Row], numbers: Numbers) -> None:
    """Make every appraisal that of one copy, in whole units of one currency."""
    column = table.one("appraisal") or table.one("line_total")
    if column is None:
        return
    shown = check_totals(replace(table, rows=listed), totals, table.all("appraisal", "line_total"), numbers)
    several = [item for item in table.reading.items if item.appraisal and (item.quantity or 1) > 1]
    if several and _meaning(table, column, several[0], shown, numbers) == "line":
        for item in several:
            item.appraisal = for_one(item.appraisal, item.quantity, 2)
        rows = some([item.row for item in several])
        table.reading.note(
            ngettext(
                "Column %(column)s was divided by the quantity, to the nearest cent, in row %(rows)s.",
                "Column %(column)s was divided by the quantity, to the nearest cent, in rows %(rows)s.",
                len(several),
            )
            % {"column": column.title, "rows": rows}
        )
    _apply_unit(table, column)
    _find_currency(table, column)


def for_one(amount: Decimal | None, copies: int | None, places: int) -> Decimal | None:
    return round(amount / (copies or 1), places) if amount and amount < 10**20 else amount


def ask_each_or_line(table: Table, cause: str) -> None:
    choices = [
        ("each", pgettext("answer", "of one copy")),
        ("line", pgettext("answer", "of all the copies together")),
    ]
    table.reading.ask("appraisal", " ".join([cause, gettext("Is it the worth of one, or of all?")]), choices)


def _meaning(table: Table, column: Column, item: Item, shown: str, numbers: Numbers) -> str:
    """The user's answer counts most, then the file's arithmetic, then the header."""
    label = words(column.label)
    if table.options.appraisal or column.role == "line_total":
        return table.options.appraisal or "line"
    if line := table.one("line_total"):
        _check_lines(table, column, line, numbers)
        return "each"
    said = "line" if _OF_ALL.search(label) else "each" if _OF_ONE.search(label) else ""
    if shown and shown == (said or "each"):
        return shown
    if shown:
        amount = figure(item.appraisal or Decimal(0))
        ask_each_or_line(
            table,
            gettext(
                "Row %(row)s appraises %(quantity)s of %(name)s at %(amount)s, and the total counts that "
                "only once."
            )
            % {"row": item.row, "quantity": item.quantity, "name": quote(item.name), "amount": amount}
            if shown == "line"
            else gettext(
                "Row %(row)s appraises %(quantity)s of %(name)s at %(amount)s, and the total counts that "
                "for each of them."
            )
            % {"row": item.row, "quantity": item.quantity, "name": quote(item.name), "amount": amount},
        )
    elif not said:
        text = gettext("Column %(column)s was taken for the worth of one copy, not of all the copies.") % {
            "column": column.title
        }
        table.reading.doubt(
            text, "appraisal", [("line", pgettext("answer", "it is the worth of all the copies together"))]
        )
    return said


def _check_lines(table: Table, column: Column, line: Column, numbers: Numbers) -> None:
    for item, (number, cells) in zip(table.reading.items, table.rows, strict=True):
        stated, copies = numbers.parse(cells[line.index]), item.quantity or 1
        if stated and abs(stated - (item.appraisal or 0) * copies) > CENTS * copies:
            text = gettext(
                "In row %(row)s, column %(total)s is not the quantity times column %(column)s."
            ) % {"row": number, "total": line.title, "column": column.title}
            ways = [
                (
                    f"ignore=@{other.letter}",
                    pgettext("answer", "use column %(column)s") % {"column": used.title},
                )
                for used, other in ((column, line), (line, column))
            ]
            table.ask_if_watched("column", text, ways)
            return


def _apply_unit(table: Table, column: Column) -> None:
    """“($000)” is a unit, but “(if over $1,000)” is not."""
    unit = table.options.unit
    if not unit and _THOUSANDS.search(_A_SUM.sub("", fold(column.label[:200]))):
        unit = "1000"
        text = gettext("Column %(column)s is in thousands, so it was multiplied by 1,000.") % {
            "column": column.title
        }
        table.reading.doubt(text, "unit", [("1", pgettext("answer", "take the amounts as they stand"))])
    for item in table.reading.items if unit == "1000" else ():
        item.appraisal = item.appraisal and item.appraisal * 1000


def _find_currency(table: Table, priced: Column) -> None:
    first: dict[str, tuple[int, Column, str]] = {}
    for column in table.all("appraisal", "line_total"):
        for number, cells in table.rows:
            if (found := shape(cells[column.index])) and found.currency:
                first.setdefault(found.currency, (number, column, cells[column.index]))
    if len(first) > 1:
        (row, _, cell), other = list(first.values())[:2]
        table.reading.bad_cell(
            *other,
            gettext("This is in another currency than %(cell)s in row %(row)s.")
            % {"cell": quote(cell), "row": row},
        )
    table.reading.currency = next(iter(first), currency_in(priced.label))
