"""A table's numbers. One table has one decimal mark, learnt from its own cells."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from splitter.text.language import gettext, pgettext
from splitter.text.numbers import ascii_digits, fraction, is_nothing, is_number, likely_mark, shape

from .cells import Stored, is_error
from .reading import Column, Options, Reading, figure, place, quote


def looks_like(cell: str) -> str:
    """What a cell that is no number is instead, as a sentence. Nothing if it is plain words."""
    text = ascii_digits(cell[:100])
    if cell == "#UNCALCULATED":
        # Translators: a sentence of the importer's that begins with “This” is about a cell named just before.
        return gettext("This stands for a formula with no saved result: open the workbook and save it again.")
    if is_error(cell):
        return gettext("This is a spreadsheet's error, not a number.")
    if re.fullmatch(r"\d{4}-\d\d-\d\d.*|\d{1,2}[-/.]\d{1,2}[-/.]\d{4}|\d{1,2}-[A-Z][a-z]{2}", text):
        return gettext(
            "This is a date, not a number (a spreadsheet may have turned what was typed into one)."
        )
    if re.search(r"\d\D{0,2}(?:-|to)\D{0,3}\d", text):
        return gettext("This is a range, not one number.")
    if re.fullmatch(r"\d+(?:[,;] ?\d+)+", text):
        return gettext("This is a list, not one number.")
    return ""


class Numbers:
    """Reads the numeric cells of one table, and records a fault for each that it cannot."""

    def __init__(
        self,
        cells: Iterable[tuple[int, Column, str]],
        separator: str | None,
        options: Options,
        reading: Reading,
    ) -> None:
        self.reading = reading
        self.separator = separator
        self.strict = options.decimal in ("point", "comma")
        first: dict[str, tuple[int, Column, str]] = {}
        unsure = []
        self.like_lists = separator == "," and reading.kind == "values"
        for row, column, cell in cells:
            if isinstance(cell, Stored) or not (found := shape(cell)):
                continue
            if found.point is None or found.comma is None:
                first.setdefault("comma" if found.point is None else "point", (row, column, cell))
                if found.point is None and not re.fullmatch(r"[1-9],[1-9]", cell):
                    self.like_lists = False
            elif found.point != found.comma:
                unsure.append((row, column, cell))
        self.mark = options.decimal if self.strict else self._choose(first, unsure, options)

    def _choose(
        self,
        first: dict[str, tuple[int, Column, str]],
        unsure: list[tuple[int, Column, str]],
        options: Options,
    ) -> str:
        choices = [
            ("point", pgettext("answer", "1,234.5: a point marks decimals")),
            ("comma", pgettext("answer", "1.234,5: a comma marks decimals")),
        ]
        if len(first) == 2:
            if not unsure and not self.like_lists:
                self.reading.note(
                    gettext("Both points and commas mark decimals here, and each cell is plain in itself.")
                )
            elif options.decimal != "either" or unsure:
                one, other = first.values()
                either = (
                    []
                    if unsure
                    else [("either", pgettext("answer", "both do: 12.5 and 12,5 are the same number"))]
                )
                text = gettext(
                    "Cell %(place)s holds %(cell)s, but cell %(other_place)s holds %(other_cell)s. Which "
                    "mark is the decimal one?"
                ) % {
                    "place": place(*one[:2]),
                    "cell": quote(one[2]),
                    "other_place": place(*other[:2]),
                    "other_cell": quote(other[2]),
                }
                self.reading.ask("decimal", text, choices + either)
            return "point"
        if first:
            [(mark, (row, column, cell))] = first.items()
            if self.like_lists and mark == "comma":  # as a survey writes two ticked boxes
                text = gettext("Cell %(place)s holds %(cell)s. Is that one number, or a list of choices?") % {
                    "place": place(row, column),
                    "cell": quote(cell),
                }
                self.reading.ask(
                    "decimal",
                    text,
                    [
                        ("comma", pgettext("answer", "it is one number")),
                        ("point", pgettext("answer", "it is a list")),
                    ],
                )
            elif mark == "comma" or unsure:
                self.reading.note(
                    gettext("A comma was taken for the decimal mark, as in %(cell)s in row %(row)s.")
                    % {"cell": quote(cell), "row": row}
                    if mark == "comma"
                    else gettext("A point was taken for the decimal mark, as in %(cell)s in row %(row)s.")
                    % {"cell": quote(cell), "row": row}
                )
            return mark
        if not unsure:
            return "point"
        guesses = {self._guess(column, cell) for _, column, cell in unsure}
        row, column, cell = unsure[0]
        found = shape(cell)
        assert found
        worth = {name: figure(getattr(found, name)) for name in ("point", "comma")}
        if len(guesses) == 1 and (mark := guesses.pop()):
            rival = "comma" if mark == "point" else "point"
            text = gettext("Cell %(place)s: %(cell)s was read as %(number)s.") % {
                "place": place(row, column),
                "cell": quote(cell),
                "number": worth[mark],
            }
            if found.currency:
                self.reading.note(text)
            else:
                self.reading.doubt(
                    text,
                    "decimal",
                    [(rival, pgettext("answer", "it is %(number)s") % {"number": worth[rival]})],
                )
            return mark
        text = gettext("Cell %(place)s holds %(cell)s, which could be %(one)s or %(other)s.") % {
            "place": place(row, column),
            "cell": quote(cell),
            "one": worth["point"],
            "other": worth["comma"],
        }
        self.reading.ask(
            "decimal",
            text,
            [
                (name, pgettext("answer", "it is %(number)s") % {"number": number})
                for name, number in worth.items()
            ],
        )
        return "point"

    def _guess(self, column: Column, cell: str) -> str:
        """The decimal mark behind `1,200` or `1.200`, where the file gives a good reason for one."""
        digits = ascii_digits(cell)
        if column.role in ("quantity", "capacity") and not digits.endswith("000"):
            return "point" if "," in digits else "comma"  # the only whole number that it can be
        is_english = self.separator == ","
        is_money = column.role in ("appraisal", "line_total")
        return likely_mark(cell, is_money, comma_groups=is_english, point_is_decimal=is_english)

    def parse(self, cell: str) -> Decimal | None:
        found = shape(cell)
        if found is None or isinstance(cell, Stored):
            return found.point if found else None
        mine, other = (found.point, found.comma) if self.mark == "point" else (found.comma, found.point)
        return other if mine is None and not self.strict else mine

    def amount(self, row: int, column: Column, cell: str) -> Decimal | None:
        """A number that is not negative; None if the cell is blank or at fault."""
        if is_nothing(cell):
            return None
        number = self.parse(cell)
        if number is None and isinstance(cell, Stored) and "/" in cell:
            top, bottom = cell.split("/")
            number = round(Decimal(top) / Decimal(bottom), 12).normalize()
        if number is None and is_number(cell):
            cause = (
                gettext("This is not a number with a decimal comma.")
                if self.mark == "comma"
                else gettext("This is not a number with a decimal point.")
            )
            self.reading.bad_cell(row, column, cell, cause)
        elif number is None:
            self.reading.bad_cell(row, column, cell, looks_like(cell) or gettext("This is not a number."))
        elif number < 0:
            self.reading.bad_cell(row, column, cell, gettext("This is negative: only 0 or more can be used."))
        else:
            return number.copy_abs()
        return None

    def whole(self, row: int, column: Column, cell: str) -> int | None:
        number = self.amount(row, column, cell)
        found = shape(cell)
        if number is None:
            return None
        if number > 10**9:
            self.reading.bad_cell(row, column, cell, gettext("This is too large."))
        elif number % 1 or (found and (found.percent or found.currency)):
            self.reading.bad_cell(row, column, cell, gettext("This is not a whole number."))
        else:
            return int(number)
        return None

    def share(self, row: int, column: Column, cell: str) -> Decimal | Fraction | None:
        share: Decimal | Fraction | None = fraction(cell)
        if share is None:
            share = self.amount(row, column, cell)
        if share == 0:
            self.reading.bad_cell(
                row, column, cell, gettext("This is no share at all: a share must be more than 0.")
            )
            return None
        return share / 100 if share and ascii_digits(cell).endswith("%") else share
