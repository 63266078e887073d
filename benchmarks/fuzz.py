"""Fuzz the table reader: any exception is a fault, as bad input must end in a refusal or a question.

    pip install atheris
    mkdir corpus && python -m benchmarks.fuzz corpus -max_total_time=1800 -timeout=10 -rss_limit_mb=1000

An input's first byte picks the kind of table and its second the wrapping, so that changes reach the XML and
the records instead of failing a checksum. To repeat a finding, give its `crash-…` file for the folder.
"""

from __future__ import annotations

import sys
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["splitter.tables"]):
    from splitter.tables import KINDS, Limits, Options, read
    from splitter.tables.output import as_data

from . import workbooks

SAMPLES = Path(__file__).parent.parent / "tests" / "tables"
OPTIONS = Options(limits=Limits(rows=500, columns=100, cells=10_000, filled=5_000))
WRAPPINGS: list[Callable[[bytes], bytes | str]] = [
    lambda data: data,
    lambda data: data.decode(errors="replace"),
    lambda data: workbooks.xlsx_of(*data.decode(errors="replace").split("\0")[:5]),
    lambda data: workbooks.ods_of(*data.decode(errors="replace").split("\0")[:2]),
    lambda data: workbooks.xls_of(data),
]


def attempt(data: bytes) -> None:
    if len(data) > 2:
        reading = read(KINDS[data[0] % len(KINDS)], WRAPPINGS[data[1] % len(WRAPPINGS)](data[2:]), OPTIONS)
        if reading.settled:
            as_data(reading)


def _seeds() -> Iterator[tuple[int, bytes]]:
    for path in sorted([*SAMPLES.glob("cases/*"), *SAMPLES.glob("workbooks/*")]):
        yield 0, path.read_bytes()
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as archive:
                parts = ("xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/styles.xml")
                yield 2, b"\0".join(archive.read(p)[:8000] for p in parts if p in archive.namelist())
        elif path.suffix == ".ods":
            with zipfile.ZipFile(path) as archive:
                xml = archive.read("content.xml")
                yield 3, xml[xml.index(b"<table:table-column") :][:8000].rpartition(b"<table:table-row")[0]
    yield 4, workbooks.xls_records([["Item", "Qty", "Value"], ["Rug", 2, 1.5]])


def main() -> None:
    if len(sys.argv) > 1 and (corpus := Path(sys.argv[1])).is_dir():
        for number, (wrapping, data) in enumerate(_seeds()):
            for kind in range(len(KINDS)):
                (corpus / f"seed-{number}-{kind}").write_bytes(bytes([kind, wrapping]) + data)
    atheris.Setup(sys.argv, attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
