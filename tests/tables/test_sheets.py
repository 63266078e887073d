import csv
import io
from decimal import Decimal
from fractions import Fraction

import openpyxl

from splitter.tables.sheets import to_csv, to_xlsx
from tests.tables.helpers import understood

NAMES = ["=1+1", "+44 phone", "-rug", "@home", "Zoë, 李"]


def test_csv_opens_as_unicode_and_starts_no_formula():
    data = to_csv([[*NAMES, "a;=1", " =1"], [-5, Decimal("1E+3"), Fraction(1, 4), None]])
    assert data.startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(io.StringIO(data.decode("utf-8-sig")))) == [
        ["'=1+1", "'+44 phone", "'-rug", "'@home", "Zoë, 李", "a;'=1", "' =1"],
        ["-5", "1000", "0.25", ""],
    ]


def test_xlsx_keeps_text_as_text_and_numbers_as_numbers():
    book = openpyxl.load_workbook(
        io.BytesIO(to_xlsx({"A": [[*NAMES, "#N/A", "007", "a\x00b", Decimal("2.5")]]}))
    )
    cells = [(cell.value, cell.data_type) for cell in book["A"][1]]
    assert cells == [*((text, "s") for text in [*NAMES, "#N/A", "007", "ab"]), (2.5, "n")]


def test_sheet_titles_are_made_legal_and_distinct():
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx({"CS 1/2": [], "cs 1:2": [], "x" * 40: [], "": []})))
    assert book.sheetnames == ["CS 1 2", "cs 1 2 (2)", "x" * 31, "Sheet"]


def test_what_is_written_reads_back():
    rows = [["Item", "Qty"], *([name, 1] for name in NAMES)]
    for data in (to_csv(rows), to_xlsx({"A": rows})):
        assert [item["name"] for item in understood("items", data)["items"]] == NAMES
