"""The files `workbooks/shown.*` are one workbook, saved by LibreOffice 7.4 in each format."""

import struct
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import workbooks
from splitter.tables import Limits
from splitter.tables.formats.workbook import Workbook
from splitter.tables.sheets import to_csv
from tests.tables.helpers import attempt, noted, refusal, understood

FILES = Path(__file__).parent / "workbooks"
SAVE = [to_csv, workbooks.xlsx, workbooks.xls, workbooks.ods]
SMALL = Limits(bytes=4_000_000, unzipped=24_000_000, rows=5_000, columns=2_100, cells=50_000, filled=20_000)
SHOWN = {
    "zeros": "007",
    "percent": "25.5%",
    "third": "1/3",
    "noise": "0.3",
    "money": "1234.5",
    "negative": "-12.34",
    "tiny": "0.0000001",
    "phone": "447700900123",
    "date": "2026-09-01",
    "moment": "2026-09-01 13:15:20",
    "time": "13:15",
    "duration": "26:30",
    "truth": "TRUE",
    "error": "#DIV/0!",
    "missing": "#N/A",
    "joined": "ab",
    "nothing": "",
    "text": "007",
    "lines": "Zoë <李>\n& 🎹",
    "rich": "Oak table",
    "comment": "Rug",
}


def cells(data):
    return Workbook(data, Limits()).grid("A").rows


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_format_is_read_as_it_is_shown(suffix):
    data = (FILES / f"shown.{suffix}").read_bytes()
    book = Workbook(data, Limits())
    assert book.sheets == ["Cells & more", "Things"]
    assert book.grid("Things").rows == [["Item", "Qty"], ["Rug", "2"], ["Lamp", "1"]]
    grid = book.grid("Cells & more")
    assert {name: "".join(rest) for name, *rest in grid.rows[:21]} == SHOWN
    assert grid.rows[21:25] == [[], ["Hall", "5", "x"], ["Hall", "", "y"], ["1", "1", "1", "", "", "2"]]
    assert grid.rows[25] == ["long", "é" * 9000 + "李" * 5000]
    assert (grid.hidden, grid.hidden_columns) == ({3}, {2})
    assert any("B17" in doubt for doubt in grid.doubts) == (suffix == "xls")
    assert noted(understood("items", data), "Hidden sheets are not read: “Secret”")


def test_strict_open_xml():
    assert understood("timetable", (FILES / "strict.xlsx").read_bytes())["copies"] == [20, 20]
    dates = '<row><c t="d"><v>2026-09-01</v></c><c t="d"><v>13:14:59.9999999999984</v></c></row>'
    assert cells(workbooks.xlsx_of(dates)) == [["2026-09-01", "13:15"]]


@pytest.mark.parametrize(
    "xml",
    [
        "<row><c t='s'><v>0</v></c><c/><c><v>2</v></c></row>",
        '<row r="1">\n <c t="s" r="A1">\n  <v>0</v>\n </c>\n <c s="0" r=\'C1\'><v> 2 </v></c>\n</row>',
        '<row><c r="C1"><v>2</v></c><!-- <c r="B1"><v>9</v></c> --><c r="A1" t="s"><v>0</v></c></row>',
        '<row><c t="inlineStr"><is><t><![CDATA[R&D]]></t></is></c><c r="C1"><f>1+1</f><v>2</v></c></row>',
    ],
)
def test_other_spellings_of_the_same_xml(xml):
    strings = "<si><r><t>R&amp;</t></r><r><t>&#68;</t></r><rPh><t>aar</t></rPh></si>"
    assert cells(workbooks.xlsx_of(xml, strings)) == [["R&D", "", "2"]]


def test_an_ods_formula_with_no_saved_result_is_marked():
    row = '<table:table-row><table:table-cell table:formula="of:=1+1"/></table:table-row>'
    assert cells(workbooks.ods_of(row)) == [["#UNCALCULATED"]]


def test_an_xls_sheet_that_may_have_been_cut_is_doubted():
    rows = [["Person", *(f"Thing {j}" for j in range(255))], ["Ana", *range(255)]]
    assert "all 256 columns" in attempt("values", workbooks.xls(rows)).doubts[0].text


@pytest.mark.parametrize("save", SAVE)
def test_blanks_do_not_count_as_filled(save):
    rows = [["Person", *(f"Thing {j}" for j in range(20))]]
    rows += [[f"P{i}", *(j + 1 if j == i % 20 else None for j in range(20))] for i in range(3_000)]
    limits = Limits(cells=3_001 * 21, filled=6_021)
    values = understood("values", save(rows), limits=limits)["values"]
    assert values == [[cell or 0 for cell in row[1:]] for row in rows[1:]]
    assert "6,020 filled cells" in refusal("values", save(rows), limits=replace(limits, filled=6_020))


@pytest.mark.parametrize("name", workbooks.swollen(SMALL))
def test_a_workbook_that_is_huge_inside_is_refused(name):
    cause = refusal("values", workbooks.swollen(SMALL)[name](), limits=SMALL)
    expected = ["damaged"] if "false" in name or "entities" in name else ["the limit", "too much", "too many"]
    assert any(words in cause for words in expected), cause


def test_a_password_and_a_circle_of_sectors_are_refused():
    assert "password" in refusal("items", workbooks.xls_of(b"", workbooks.record(0x2F, bytes(6))))
    data = workbooks.xls([["Item"], ["Rug"]])
    assert "damaged" in refusal("items", data[:-4096] + struct.pack("<I", 0) + data[-4092:])
