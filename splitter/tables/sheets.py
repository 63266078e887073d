"""CSV and XLSX that open rightly in a spreadsheet, and in which text is never run as a formula."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from splitter.text import readers
from splitter.text.language import pgettext

Cell = str | int | Decimal | Fraction | float | None
Rows = Iterable[Sequence[Cell]]

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Where the list separator is a semicolon, Excel starts a new cell after one, quoted or not.
_FORMULA_START = re.compile(r"(?:^|(?<=[;\t]))(?=\s*[=+@＝＋＠－-])")


def to_csv(rows: Rows) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that could start a formula gets an apostrophe first.

    Where a comma marks decimals, Excel expects semicolons between the cells.
    """
    out, comma = io.StringIO(), readers.decimal_mark() == ","
    writer = csv.writer(out, delimiter=";" if comma else ",")
    writer.writerows([_csv_cell(cell, comma) for cell in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """A sheet for each title. Its first row is the header: bold, and fixed while the rest scrolls."""
    book = Workbook(write_only=True)
    bold = Font(bold=True)
    taken: set[str] = set()
    for title, content in sheets.items():
        rows = list(content)
        sheet = book.create_sheet(_sheet_title(title, taken))
        sheet.freeze_panes = "A2"
        for index in range(max(map(len, rows), default=0)):
            longest = max((len(str(row[index] or "")) for row in rows[:200] if index < len(row)), default=0)
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(60, max(10, longest + 2))
        for number, row in enumerate(rows):
            cells = []
            for value in map(_portable, row):
                cell = WriteOnlyCell(sheet, value)
                if isinstance(value, str):
                    cell.data_type = "s"  # openpyxl would take a leading = for a formula
                    cell.number_format = "@"  # and so would Excel, once the cell is edited
                if number == 0:
                    cell.font = bold
                cells.append(cell)
            sheet.append(cells)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _portable(cell: Cell) -> str | int | Decimal | float | None:
    if isinstance(cell, Fraction):  # written as 1/3, a spreadsheet would take it for a date
        return int(cell) if cell.denominator == 1 else float(cell)
    if cell is None or isinstance(cell, int | Decimal | float):
        return cell
    return _NOT_IN_XML.sub("", str(cell)) or None


def _csv_cell(cell: Cell, comma: bool) -> str:
    value = _portable(cell)
    if isinstance(value, str):
        return _FORMULA_START.sub("'", value)
    digits = "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)
    if not comma:
        return digits
    # 1,125 could be taken for over a thousand, but 1,1250 cannot.
    return digits.replace(".", ",") + "0" * (digits[-4:-3] == "." and "e" not in digits)


def _sheet_title(title: str, taken: set[str]) -> str:
    """At most 31 characters, none that Excel forbids, and unlike the others in any letter case."""
    base = re.sub(r"[\[\]:*?/\\\s]+", " ", _NOT_IN_XML.sub("", title))[:31].strip(" '")
    base = base or pgettext("sheet", "Sheet")
    title, count = base, 1
    while title.lower() in taken or title.lower() == "history":
        count += 1
        title = f"{base[:25]} ({count})"
    taken.add(title.lower())
    return title
