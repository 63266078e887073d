"""How the table reader's time and memory grow, and what it makes of real files."""

from __future__ import annotations

import io
import json
import random
import re
from collections.abc import Iterator
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import openpyxl

from splitter.tables import Item, Limits, Options, parse_scale, read
from splitter.tables.matching import match_items
from splitter.tables.output import as_data
from splitter.tables.sheets import to_csv

from .report import duration, table, timed

ITEMS = 200


def run(data: Path | None, quick: bool) -> None:
    people = 100 if quick else 2_000
    header = ["Format", "Values", "File", "CPU", "Memory added", "Time ratio", "Memory ratio"]
    table("Reading a table of values, and one ten times as long", header, _growth(people))
    table("Refusing what is over a limit", ["File", "CPU", "Answer"], _refusals())
    if data and (data / "umass").is_dir():
        table("The raw UMass files", ["File", "CPU", "Read as", "Same as real.json"], _umass(data / "umass"))


def _problem(source: bytes, kind: str = "values", options: Options | None = None) -> dict[str, Any]:
    reading = read(kind, source, options)
    if not reading.settled:
        raise RuntimeError(f"not read: {reading.faults or reading.questions}")
    return as_data(reading)


def _xlsx(rows: list[list[Any]]) -> bytes:
    book, out = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(out)
    return out.getvalue()


def _memory(field: str) -> int:
    """Bytes, as Linux reports them for this process."""
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _measure(source: bytes) -> tuple[float, int, list[list[int]]]:
    before = _memory("VmRSS")
    seconds, problem = timed(partial(_problem, source))
    return seconds, max(1, _memory("VmHWM") - before), problem["values"]


def _growth(people: int) -> Iterator[list[str]]:
    for name, save in (("CSV", to_csv), ("XLSX", _xlsx)):
        first = None
        for count in (people, 10 * people):
            rng = random.Random(count)
            values = [rng.choices(range(1001), k=ITEMS) for _ in range(count)]
            header = ["Person", *(f"Item {j}" for j in range(ITEMS))]
            rows: list[list[Any]] = [[f"P{i}", *row] for i, row in enumerate(values)]
            source = save([header, *rows])
            with get_context("spawn").Pool(1) as pool:  # a fresh process, so that its peak is the reader's
                seconds, peak, read_back = pool.apply(_measure, [source])
            if read_back != values:
                raise RuntimeError(f"the {name} file was misread")
            first = first or (seconds, peak)
            sizes = [f"{len(source) / 1e6:.1f} MB", duration(seconds), f"{peak / 1e6:.0f} MB"]
            yield [
                name,
                f"{count:,} × {ITEMS}",
                *sizes,
                f"{seconds / first[0]:.1f}",
                f"{peak / first[1]:.1f}",
            ]


def _refusals() -> Iterator[list[str]]:
    limits = Limits()
    for name, source in (
        ("33 MB of text", b"1" * (limits.bytes + 1_000_000)),
        ("a million rows", b"Person,Rug\n" + b"Ana,1\n" * 1_000_000),
        ("16,000 columns in a workbook", _xlsx([[None] * 15_999 + [1]])),
    ):
        seconds, reading = timed(partial(read, "values", source))
        yield [name, duration(seconds), reading.faults[0].text]


def _umass(folder: Path) -> Iterator[list[str]]:
    real = json.loads((folder / "real.json").read_bytes())
    seconds, timetable = timed(partial(_problem, (folder / "timetable.xlsx").read_bytes(), "timetable"))
    counts = (len(timetable["items"]), sum(timetable["copies"]), len(timetable["conflicts"]))
    same = all(timetable[key] == real[key] for key in ("copies", "conflicts"))
    summary = "{} sections, {:,} seats, {} conflicts".format(*counts)
    yield ["timetable.xlsx", duration(seconds), summary, "yes" if same else "NO"]

    key = (folder / "survey_columns.csv").read_bytes()
    options = Options(key=key, scale=parse_scale("1..8=0..7"), columns=[("limit", "3")])
    seconds, survey = timed(partial(_problem, (folder / "survey.csv").read_bytes(), "values", options))
    listed, offered = ([Item(name) for name in problem["items"]] for problem in (survey, timetable))
    found = match_items(listed, offered, sections=True).found
    rows = [[row[column] for column in sorted(found, key=found.__getitem__)] for row in survey["values"]]
    interested = [row for row in rows if any(row)]
    summary = f"{len(rows)} students, {len(interested)} of whom want one of the {len(found)} sections matched"
    yield ["survey.csv", duration(seconds), summary, "yes" if interested == real["values"] else "NO"]
