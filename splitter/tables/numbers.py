"""Numbers as any locale writes them. One table has one decimal mark, learnt from its own cells."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from .cells import Stored, is_error
from .reading import Column, Options, Reading, place, quote

_CODES = "usd|eur|gbp|chf|cad|aud|nzd|jpy|cny|inr|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|ils|rub|krw|sgd|hkd"
_MONEY = (
    rf"(?:us|ca?|au?|nz|hk|r|s)?\$|[€£¥₹₩₪₽₺₴₫฿₦₱円元]|{_CODES}|kr\.?|zł|kč|ft|s?fr\.|rs\.?|руб\.?"
    r"|euros?|dollars?|pounds?"
)
_SHAPE = re.compile(
    rf"(?P<sign>[-+(]?) ?(?P<before>{_MONEY})? ?(?P<inner>[-(]?)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)"
    rf"(?P<power>e[-+]?\d{{1,2}})?(?:[.,]-{{1,2}}|\.)? ?(?P<after>{_MONEY}|%|points?|pts?)? ?(?P<end>[-)]?)"
)
_NOTHING = re.compile(rf"(?:{_MONEY})? ?-{{1,3}} ?(?:{_MONEY})?")
_WRITTEN = {
    "point": re.compile(r"(?:\d*|[1-9]\d{0,2}([,' ])(?:\d{3}\1)*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?"),
    "comma": re.compile(r"(?:\d*|[1-9]\d{0,2}([.' ])(?:\d{3}\1)*\d{3})(?:,\d+)?"),
}
_SAME_SIGNS = str.maketrans("−–—‒’٫٬", "----'.'")
_SYMBOLS = {"usd": "$", "us$": "$", "dollar": "$", "eur": "€", "euro": "€", "gbp": "£", "pound": "£"}


@dataclass(frozen=True)
class Shape:
    """What a cell is worth under each decimal mark that can explain it."""

    point: Decimal | None
    comma: Decimal | None
    currency: str = ""
    percent: bool = False


def plain(cell: str) -> str:
    """ASCII digits and signs in place of full-width, Arabic and typographic ones."""
    if cell.isascii():
        return cell
    text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞²³¹]", r" \g<0>", cell)).translate(_SAME_SIGNS)
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text).replace("⁄", "/").strip()


@lru_cache(maxsize=4096)
def shape(cell: str) -> Shape | None:
    match = (
        _SHAPE.fullmatch(plain(cell).lower()) if len(cell) <= 48 and not re.search("[²³¹]", cell) else None
    )
    if not match or ("(" in (match["sign"], match["inner"])) != (match["end"] == ")"):
        return None
    sign = "-" if {match["sign"], match["inner"], match["end"]} & {"-", "("} else ""
    point, comma = (
        Decimal(
            sign + re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".") + (match["power"] or "")
        )
        if _WRITTEN[name].fullmatch(match["digits"])
        else None
        for name, mark in (("point", "."), ("comma", ","))
    )
    if point is None and comma is None:
        return None
    unit = match["before"] or match["after"] or ""
    currency = "" if re.fullmatch(r"%|points?|pts?", unit) else _SYMBOLS.get(unit.removesuffix("s"), unit)
    return Shape(point, comma, currency, match["after"] == "%")


def is_number(cell: str) -> bool:
    return shape(cell) is not None


def is_nothing(cell: str) -> bool:
    """An empty cell, or the dash that accounting formats show for zero."""
    return not cell or (len(cell) < 12 and bool(_NOTHING.fullmatch(plain(cell).lower())))


def why_not(cell: str) -> str:
    text = plain(cell[:100])
    if cell == "#UNCALCULATED":
        return "stands for a formula with no saved result: open the workbook and save it again"
    if is_error(cell):
        return "is a spreadsheet's error, not a number"
    if re.fullmatch(r"\d{4}-\d\d-\d\d.*|\d{1,2}[-/.]\d{1,2}[-/.]\d{4}|\d{1,2}-[A-Z][a-z]{2}", text):
        return "is a date, not a number (a spreadsheet may have turned what was typed into one)"
    if re.search(r"\d\D{0,2}(?:-|to)\D{0,3}\d", text):
        return "is a range, not one number"
    if re.fullmatch(r"\d+(?:[,;] ?\d+)+", text):
        return "is a list, not one number"
    return "is not a number"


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
        choices = [("point", "1,234.5: a point marks decimals"), ("comma", "1.234,5: a comma marks decimals")]
        if len(first) == 2:
            if not unsure and not self.like_lists:
                self.reading.note(
                    "Both points and commas mark decimals here, and each cell is plain in itself."
                )
            elif options.decimal != "either" or unsure:
                shown = (f"{place(row, column)} holds {quote(cell)}" for row, column, cell in first.values())
                either = [] if unsure else [("either", "both do: 12.5 and 12,5 are the same number")]
                text = (
                    f"{', but '.join(shown).replace('but Cell', 'but cell')}. Which mark is the decimal one?"
                )
                self.reading.ask("decimal", text, choices + either)
            return "point"
        if first:
            [(mark, (row, column, cell))] = first.items()
            if self.like_lists and mark == "comma":  # as a survey writes two ticked boxes
                text = f"{place(row, column)} holds {quote(cell)}. Is that one number, or a list of choices?"
                self.reading.ask("decimal", text, [("comma", "it is one number"), ("point", "it is a list")])
            elif mark == "comma" or unsure:
                self.reading.note(
                    f"A {mark} was taken for the decimal mark, as in {quote(cell)} in row {row}."
                )
            return mark
        if not unsure:
            return "point"
        guesses = {self._guess(column, cell) for _, column, cell in unsure}
        row, column, cell = unsure[0]
        found = shape(cell)
        assert found
        if len(guesses) == 1 and (mark := guesses.pop()):
            self.reading.note(f"{place(row, column)}: {quote(cell)} was read as {getattr(found, mark)}.")
            return mark
        text = f"{place(row, column)} holds {quote(cell)}, which could be {found.point} or {found.comma}."
        self.reading.ask(
            "decimal", text, [("point", f"it is {found.point}"), ("comma", f"it is {found.comma}")]
        )
        return "point"

    def _guess(self, column: Column, cell: str) -> str:
        """The decimal mark behind `1,200` or `1.200`, where the file gives a good reason for one."""
        found = shape(cell)
        assert found
        digits = plain(cell)
        if column.role in ("quantity", "capacity") and not digits.endswith("000"):
            return "point" if "," in digits else "comma"  # the only whole number that it can be
        if "," in digits:
            return "point" if self.separator == "," or found.currency in ("$", "£", "¥", "₹") else ""
        if found.currency == "€":
            return "comma"
        money = found.currency or column.role in ("appraisal", "line_total")
        return "point" if self.separator == "," and not money and not digits.endswith("0") else ""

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
        if number is None:
            cause = f"is not a number with a decimal {self.mark}" if is_number(cell) else why_not(cell)
            self.reading.bad_cell(row, column, cell, cause)
        elif number < 0:
            self.reading.bad_cell(row, column, cell, "is negative: only 0 or more can be used")
        else:
            return number.copy_abs()
        return None

    def whole(self, row: int, column: Column, cell: str) -> int | None:
        number = self.amount(row, column, cell)
        found = shape(cell)
        if number is None:
            return None
        if number > 10**9:
            self.reading.bad_cell(row, column, cell, "is too large")
        elif number % 1 or (found and (found.percent or found.currency)):
            self.reading.bad_cell(row, column, cell, "is not a whole number")
        else:
            return int(number)
        return None

    def share(self, row: int, column: Column, cell: str) -> Decimal | Fraction | None:
        share: Decimal | Fraction | None
        fraction = re.fullmatch(r"(?:(\d{1,9}) +)?(\d{1,15}) ?/ ?([1-9]\d{0,15})( ?%)?", plain(cell))
        if fraction:
            share = int(fraction[1] or 0) + Fraction(int(fraction[2]), int(fraction[3]))
        else:
            share = self.amount(row, column, cell)
        if share == 0:
            self.reading.bad_cell(row, column, cell, "is no share at all: a share must be more than 0")
            return None
        return share / 100 if share and plain(cell).endswith("%") else share
