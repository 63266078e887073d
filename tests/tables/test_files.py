import io
import zipfile
from datetime import date, time
from decimal import Decimal

import pytest

from splitter.tables import Limits
from tests.tables.helpers import asked, attempt, noted, refusal, understood, workbook


def names(source, **options):
    return [item["name"] for item in understood("items", source, **options)["items"]]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Стол", "cp1251"),
        ("Stół", "cp1250"),
        ("Skříň", "cp1250"),
        ("机と椅子", "cp932"),
        ("Café", "mac_roman"),
    ],
)
def test_a_legacy_encoding_is_asked_about_with_its_reading_on_show(text, encoding):
    data = f"Item\n{text}\n".encode(encoding)
    [question] = attempt("items", data).questions
    assert text in dict(question.choices)[encoding]
    assert names(data, encoding=encoding) == [text]


@pytest.mark.parametrize("text", ["Größe", "Œuvre d’art", "Sofá, ação", "“Cœur” – £5", "Pièce à côté"])
def test_western_text_needs_no_question(text):
    assert names(f"Item\n{text}\n".encode("cp1252")) == [text]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sofa, green\nTable, oak", ["Sofa, green", "Table, oak"]),
        ('Item\n"Sofa, green"\nTable, oak', ["Sofa, green", "Table, oak"]),
        ("- Sofa\n- Rug", ["Sofa", "Rug"]),
        ("1. Sofa\n2. Rug", ["Sofa", "Rug"]),
        ("Sofa\nObject\nRug", ["Sofa", "Object", "Rug"]),
        ("Sofa", ["Sofa"]),
        ('Item\tQty\n"Starry Night" print\t1\nRug\t2', ['"Starry Night" print', "Rug"]),
        ("sep=;\nItem;Qty\nSofa, green;1", ["Sofa, green"]),
        ("| Item | Qty |\n|---|---|\n| Sofa | 1 |", ["Sofa"]),
        ("Item,Qty\nSofa,1\nItem,Qty\nRug,1", ["Sofa", "Rug"]),
    ],
)
def test_pasted_text(text, expected):
    assert names(text) == expected


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("Item,Value\nChair, oak,45", "Row 2, “Chair, oak, 45”, has more cells than the header"),
        ("Item,Value\nClock,1,200", "has more cells than the header"),
        ('Item,Value\n"Chair,45\nRug,5', "Row 2 opens a quotation mark that is never closed"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged"),
        (b"%PDF-1.7", "a PDF"),
        (b"<html><table>", "web page"),
        (workbook(A=[["Item"], ["Rug"]])[:900], "damaged"),
        (b" \n,,\n", "empty"),
    ],
    ids=range(8),
)
def test_what_is_not_a_sound_table_is_refused(source, cause):
    assert cause in refusal("items", source)


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ({"rows": 3}, "3 rows"),
        ({"columns": 2}, "2 columns"),
        ({"cells": 11}, "11 cells"),
        ({"bytes": 20}, "MB"),
    ],
)
def test_each_limit_refuses(limit, cause, as_workbook):
    rows = [["Item", "Qty", "Room"], *[["Rug", "1", "Hall"]] * 3]
    source = workbook(A=rows) if as_workbook else "\n".join(map(",".join, rows))
    assert len(names(source, limits=Limits(rows=4, columns=3, cells=12))) == 3
    assert f"{cause}, which is the limit" in refusal("items", source, limits=Limits(**limit))


def test_a_small_workbook_cannot_ask_for_much_memory():
    out = io.BytesIO(workbook(A=[["Item"], ["Rug"]]))
    with zipfile.ZipFile(out, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 3_000_000)
    assert "Unzipped" in refusal("items", out.getvalue(), limits=Limits(unzipped=2_000_000))
    sparse = workbook(lambda sheet: sheet.cell(60_000, 16_000, "x"), A=[["Item"], ["Rug"]])
    assert "which is the limit" in refusal("items", sparse)


def test_a_wrong_stated_size_does_not_cut_the_sheet_short():
    source, out = zipfile.ZipFile(io.BytesIO(workbook(A=[["Item"], ["Rug"], ["Lamp"]]))), io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        assert b'ref="A1:A3"' in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b'ref="A1:A3"', b'ref="A1:A2"'))
    assert names(out.getvalue()) == ["Rug", "Lamp"]


def test_a_sheet_is_chosen_only_when_one_alone_could_be_meant():
    rugs, lamps = [["Item", "Qty"], ["Rug", 1]], [["Item", "Qty"], ["Lamp", "some"]]
    found = understood("items", workbook(Cover=[["Prepared for probate"]], Contents=rugs))
    assert noted(found, "The sheet “Contents” was read")
    both = workbook(House=rugs, Shed=lamps)
    assert asked("items", both) == asked("items", both, sheet="Loft") == ["sheet"]
    assert names(both, sheet="house") == names(both, sheet="1") == ["Rug"]


def test_a_workbook_is_read_as_it_is_shown():
    def dress(sheet):
        sheet["A2"].number_format = "000"
        sheet["C2"].number_format = "0%"
        sheet["C3"].number_format = "# ?/?"
        sheet.merge_cells("D2:D3")
        sheet.row_dimensions[3].hidden = True

    rows = [["ID", "Name", "Share", "Group"], [7, "Ana", 0.25, "MS"], [8, "Ben", 1 / 3]]
    found = understood("people", workbook(dress, A=rows))
    shown = [(person["id"], person["share"], person["groups"]) for person in found["people"]]
    assert shown == [("007", Decimal("0.25"), ["MS"]), ("8", "1/3", ["MS"])]
    assert noted(found, "hidden in the workbook were read too: 3")


def test_stored_numbers_are_never_ambiguous_and_lose_their_binary_noise():
    found = understood(
        "values", workbook(A=[["Person", "A", "B", "C", "D"], ["Ana", 1.234, 0.1 + 0.2, "1.234", "2,5"]])
    )
    assert found["values"] == [[Decimal("1.234"), Decimal("0.3"), 1234, Decimal("2.5")]]


@pytest.mark.parametrize(
    ("cell", "cause"), [("=1+1", "no saved result"), (date(2026, 1, 2), "is a date"), ("#REF!", "error")]
)
def test_a_cell_that_only_looks_like_a_value_is_refused(cell, cause):
    assert cause in refusal("values", workbook(A=[["Person", "Rug", "Lamp"], ["Ana", 1, cell]]))


def test_a_workbooks_times_and_dates():
    rows = [["Course", "Seats", "Day", "Start", "End", "Start date", "End date"]]
    rows.append(["Art", 5, "Mon", time(9), time(13, 15), date(2026, 9, 1), date(2026, 12, 1)])
    [section] = understood("timetable", workbook(A=rows))["sections"]
    expected = {
        "days": ["Mon"],
        "start": "09:00",
        "end": "13:15",
        "first": "2026-09-01",
        "last": "2026-12-01",
        "location": None,
    }
    assert section["meetings"] == [expected]
