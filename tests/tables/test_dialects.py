"""Random tables, written as many programs and locales write them, must read back the same."""

import csv
import io
import random
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

from splitter.tables import KINDS, Options, TableError, read
from splitter.tables.meetings import DAYS
from splitter.tables.output import as_data, dumps
from tests.tables.helpers import understood, workbook

THINGS = [
    "Piano",
    "Café table",
    "Chair, oak",
    '12" record',
    "Lamp; brass",
    "Größe 3",
    "Total station",
    "Phone",
]
PEOPLE = ["Ana", "Ben O'Neil", "Zoë", "Li, Wei", "José Núñez", "Max", "Mark"]


class Dialect:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.separator = rng.choice([",", ";", "\t", "|", None])
        self.point, self.group = rng.choice(
            [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]
        )
        self.money = rng.choice(["{}", "{}", "${}", "{} €", "£ {}", "CHF {}"])
        self.case = rng.choice([str, str.upper, str.lower])

    def header(self, *synonyms):
        return self.case(self.rng.choice(synonyms))

    def number(self, value):
        if self.separator is None and self.rng.random() < 0.8:
            return float(value)
        return self.money.format(f"{value:,.2f}".translate({44: self.group, 46: self.point}))

    def save(self, rows, total=None):
        rng = self.rng
        rows = [*rows, total] if total and rng.random() < 0.5 else list(rows)
        if rng.random() < 0.3:
            rows.insert(rng.randrange(1, len(rows)), [])
        if rng.random() < 0.3:
            gap = rng.randrange(len(rows[0]) + 1)
            rows = [[*row[:gap], "", *row[gap:]] for row in rows]
        if rng.random() < 0.4:
            rows = [["Elm Road, spring list"], *[[]] * rng.randrange(2), *rows]
        if rng.random() < 0.3:
            rows = [[f" {cell}\xa0" if isinstance(cell, str) else cell for cell in row] for row in rows]
        if self.separator is None:
            return workbook(Sheet1=rows)
        if rng.random() < 0.5:
            width = max(map(len, rows))
            rows = [row + [""] * (width - len(row)) for row in rows]
        out = io.StringIO()
        quoting, end = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), rng.choice(["\n", "\r\n", "\r"])
        csv.writer(out, delimiter=self.separator, quoting=quoting, lineterminator=end).writerows(rows)
        return out.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))


def amount(rng):
    return Decimal(rng.randrange(10 ** rng.randint(1, 9))) / 100


def test_values_read_back():
    for seed in range(200):
        d = Dialect(seed)
        people, items = d.rng.sample(PEOPLE, d.rng.randint(1, 5)), d.rng.sample(THINGS, d.rng.randint(1, 6))
        values = [[amount(d.rng) for _ in items] for _ in people]
        if d.rng.random() < 0.5:
            corner, across, down, body = d.header("Person", "Heir", "Student"), items, people, values
        else:
            corner, across, down, body = (
                d.header("Item", "Object"),
                people,
                items,
                list(zip(*values, strict=True)),
            )
        rows = [[name, *map(d.number, row)] for name, row in zip(down, body, strict=True)]
        total = [d.header("Total", "Sum:"), *(d.number(sum(column)) for column in zip(*body, strict=True))]
        found = understood("values", d.save([[corner, *across], *rows], total))
        assert (found["people"], found["items"], found["values"]) == (people, items, values), seed


def test_items_read_back():
    for seed in range(200):
        d = Dialect(seed)
        items = [
            {"name": name, "quantity": d.rng.randint(1, 12), "appraisal": amount(d.rng), "location": "Hall"}
            for name in d.rng.choices(THINGS, k=d.rng.randint(1, 8))
        ]
        headers = {
            "name": d.header("Item", "Name", "Description", "Bezeichnung"),
            "quantity": d.header("Qty.", "Quantity", "Anzahl"),
            "appraisal": d.header("FMV", "Appraised value (each)", "unit_price", "Wert"),
            "location": d.header("Room", "Location"),
        }
        order = d.rng.sample(list(headers), 4)
        written = [item | {"appraisal": d.number(item["appraisal"])} for item in items]
        total = {"name": "Total", "appraisal": d.number(sum(i["appraisal"] * i["quantity"] for i in items))}
        *rows, last = ([row.get(key, "") for key in order] for row in (headers, *written, total))
        found = understood("items", d.save(rows, last))
        assert found["items"] == [item | {"description": None} for item in items], seed


def test_people_read_back():
    for seed in range(150):
        d = Dialect(seed)
        names = d.rng.choices(PEOPLE, k=d.rng.randint(1, 6))
        people = [(f"00{n}", name, f"p{n}@example.org", d.rng.randint(1, 6)) for n, name in enumerate(names)]
        header = [
            d.header("Student ID", "id"),
            d.header("Full name", "Name"),
            d.header("E-mail", "Email address"),
        ]
        rows = [[*header, d.header("Max courses", "Load"), d.header("Share")], *([*p, "1/3"] for p in people)]
        order = d.rng.sample(range(5), 5)
        found = understood("people", d.save([[row[i] for i in order] for row in rows]))["people"]
        assert [(p["id"], p["name"], p["email"], p["limit"]) for p in found] == people, seed
        assert {Fraction(p["share"]) for p in found} == {Fraction(1, 3)}


DAY_STYLES = [("", "M T W R F"), ("", "M T W TH F"), ("", "Mo Tu We Th Fr"), (" ", "Mon Tue Wed Thu Fri")]
DAY_STYLES += [
    ("/", "M Tu W Th F"),
    (", ", "Monday Tuesday Wednesday Thursday Friday"),
    ("", "Mon Tue Wed Thu Fri"),
]


def test_timetables_read_back_and_clash_as_a_calendar_says():
    for seed in range(200):
        d = Dialect(seed)
        rng = d.rng
        joint, names = rng.choice(DAY_STYLES)
        clock = rng.choice(["%H:%M", "%I:%M %p", "%I:%M%p", "%H%M", "%H.%M", "%Hh%M"])
        calendar = rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%b %d, %Y", "%d-%b-%y"])
        layout = rng.choice([["Meetings"], ["Days", "Time"], ["Days", "Start time", "End time"]])
        rows, meetings, busy = [["Course", "Section", "Seats", *layout, "Start date", "End date"]], [], []
        for n in range(rng.randint(2, 7)):
            days, begin = sorted(rng.sample(range(5), rng.randint(1, 3))), rng.randrange(16, 30)
            end = begin + rng.randint(1, 5)
            first = date(2026, 9, 1) + timedelta(rng.randrange(20))
            dates = [first + timedelta(day) for day in range(rng.randint(1, 20))]
            times = [time(half // 2, half % 2 * 30) for half in (begin, end)]
            text = [joint.join(names.split()[day] for day in days), *(t.strftime(clock) for t in times)]
            span = rng.choice(["-", " - ", "–", " to "]).join(text[1:])
            cells = {1: [f"{text[0]} {span}"], 2: [text[0], span], 3: text}[len(layout)]
            rows.append([f"ART {n}", "A", n, *cells, first.strftime(calendar), dates[-1].strftime(calendar)])
            start, finish = (f"{t:%H:%M}" for t in times)
            meeting = {"days": [DAYS[day] for day in days], "start": start, "end": finish}
            meetings.append([meeting | {"first": str(first), "last": str(dates[-1]), "location": None}])
            busy.append({(day, half) for day in dates if day.weekday() in days for half in range(begin, end)})
        found = understood("timetable", d.save(rows))
        assert [section["meetings"] for section in found["sections"]] == meetings, seed
        assert found["conflicts"] == [
            [a, b] for a, b in combinations(range(len(busy)), 2) if busy[a] & busy[b]
        ]


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(kind):
    rng = random.Random(kind)
    samples = [path.read_bytes() for path in sorted((Path(__file__).parent / "cases").glob("*-*"))]
    scraps = [
        b'"',
        b",",
        b";",
        b"\n",
        b"\t",
        b"-",
        b"0",
        b"1e99",
        b"/0",
        b"\xff",
        b"%",
        b"Total",
        b"|",
        b"\xc2\xb2",
    ]
    refused = 0
    for _ in range(400):
        data = bytearray(rng.choice(samples))
        for _ in range(rng.randint(0, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 0, 1, 5, 20])] = rng.choice([b"", *scraps])
        reading = read(kind, bytes(data), Options(header=rng.choice(["", "", "", "0", "2"])))
        refused += not reading.settled
        try:
            assert not reading.settled or dumps(as_data(reading))
        except TableError:
            refused += 1
    assert 0 < refused < 400
