"""How the table reader's time and memory grow, and what it makes of real files."""

from __future__ import annotations

import io
import json
import random
import re
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

import openpyxl

from splitter.tables import Item, Limits, Options, parse_scale, read
from splitter.tables.formats.workbook import Workbook
from splitter.tables.matching import match_items
from splitter.tables.output import as_data
from splitter.tables.sheets import to_csv, to_xlsx

from . import workbooks
from .report import duration, table, timed

T = TypeVar("T")

ITEMS = 200
FORMATS = {"CSV": to_csv, "XLSX": workbooks.xlsx, "XLS": workbooks.xls, "ODS": workbooks.ods}
ROOMY = Limits(unzipped=300_000_000)  # ODS spends 130 bytes on a number
SITE = Limits(10_000_000, 80_000_000, rows=25_000, columns=2_100, cells=3_000_000, filled=1_000_000)


def run(data: Path | None, quick: bool) -> None:
    header = ["Values", "Format", "File", "CPU", "Memory added", "Times CSV", "Times a tenth of it"]
    table("One table in each format", header, _formats(quick))
    table("Readers of XLSX", ["Reader", "Cells", "CPU"], _libraries(quick))
    header = ["Huge in", "Site: file, CPU, peak memory", "Command line", "Answer"]
    table("Refusing a workbook that is huge inside", header, _refusals(quick))
    if data and (data / "umass").is_dir():
        table("The raw UMass files", ["File", "CPU", "Read as", "Same as real.json"], _umass(data / "umass"))


def _problem(source: bytes, kind: str = "values", options: Options | None = None) -> dict[str, Any]:
    reading = read(kind, source, options)
    if not reading.settled:
        raise RuntimeError(f"not read: {reading.faults or reading.questions}")
    return as_data(reading)


def _memory(field: str) -> int:
    """Bytes, as Linux reports them for this process."""
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _apart(work: Callable[..., T], *arguments: Any) -> T:
    """In a fresh process, so that its peak memory is the reader's."""
    with get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def _read_back(source: bytes, limits: Limits) -> tuple[float, int, list[list[Any]]]:
    before = _memory("VmRSS")
    seconds, problem = timed(partial(_problem, source, "values", Options(limits=limits)))
    peak = _memory("VmHWM") - before
    again = (timed(partial(_problem, source, "values", Options(limits=limits)))[0] for _ in range(2))
    return min(seconds, *again), peak, problem["values"]


def _values(people: int, items: int, draw: Callable[[random.Random], float | None]) -> list[list[Any]]:
    rng = random.Random(people)
    rows = [[f"P{i}", *(draw(rng) for _ in range(items))] for i in range(people)]
    return [["Person", *(f"Item {j}" for j in range(items))], *rows]


def _formats(quick: bool) -> Iterator[list[str]]:
    few = 100 if quick else 1_000
    first: dict[str, float] = {}
    for title, rows, limits in (
        ("integers", _values(few, ITEMS, lambda rng: rng.randrange(1001)), ROOMY),
        ("integers", _values(10 * few, ITEMS, lambda rng: rng.randrange(1001)), ROOMY),
        ("distinct decimals", _values(few, ITEMS, lambda rng: rng.randrange(10**7) / 10**4), ROOMY),
        ("a tenth filled", _values(7 * few, 300, _rating), SITE),
    ):
        for name, save in FORMATS.items():
            # XLS has 256 columns, so there the same number of cells is laid out in longer ones.
            held = _values(len(rows) * 6 // 5, 250, _rating) if name == "XLS" and len(rows[0]) > 256 else rows
            source = save(held)
            seconds, peak, values = _apart(_read_back, source, limits)
            if [list(map(float, row)) for row in values] != [[v or 0 for v in row[1:]] for row in held[1:]]:
                raise RuntimeError(f"the {name} file was misread")
            if name == "CSV":
                as_csv = seconds
            growth = f"{seconds / first[name]:.1f}" if len(rows) > 10 * few else ""
            first.setdefault(name, seconds)
            shape = f"{len(held) - 1:,} × {len(held[0]) - 1}, {title}"
            costs = [f"{len(source) / 1e6:.1f} MB", duration(seconds), f"{peak / 1e6:.0f} MB"]
            yield [shape, name, *costs, f"{seconds / as_csv:.1f}", growth]


def _rating(rng: random.Random) -> int | None:
    return rng.randint(1, 7) if rng.random() < 0.1 else None


def _libraries(quick: bool) -> Iterator[list[str]]:
    """Cells alone, with nothing made of them."""
    rows = _values(100 if quick else 1_000, ITEMS, lambda rng: rng.randrange(1001))
    whole = to_xlsx({"A": rows})  # with all the parts that the libraries ask for
    readers: dict[str, Callable[[], list[Any]]] = {
        "ours": lambda: Workbook(whole, ROOMY).grid("A").rows,
        "openpyxl": lambda: list(openpyxl.load_workbook(io.BytesIO(whole), read_only=True)["A"].values),
    }
    if find_spec("python_calamine"):
        load = import_module("python_calamine").load_workbook
        readers["python-calamine"] = lambda: load(io.BytesIO(whole)).get_sheet_by_index(0).to_python()
    for name, reader in readers.items():
        seconds, found = timed(reader, 3)
        yield [name, f"{sum(map(len, found)):,}", duration(seconds)]


def _refuse(source: bytes, limits: Limits) -> tuple[float, int, str]:
    seconds, reading = timed(partial(read, "values", source, Options(limits=limits)))
    return seconds, _memory("VmHWM"), reading.faults[0].text


def _refusals(quick: bool) -> Iterator[list[str]]:
    settings = [SITE] if quick else [SITE, Limits()]
    for name in workbooks.swollen(SITE):
        cells = []
        for limits in settings:
            source = workbooks.swollen(limits)[name]()
            seconds, peak, answer = _apart(_refuse, source, limits)
            cells.append(f"{len(source) / 1e3:,.0f} kB, {duration(seconds)}, {peak / 1e6:.0f} MB")
        yield [name, cells[0], "".join(cells[1:]), answer.partition(". ")[0]]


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
