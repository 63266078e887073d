"""An XLSX workbook's sheets, as cells."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from splitter.tables.cells import Grid, Stored, check_size, tidy
from splitter.tables.reading import Limits, TableError

_PADDED = "The sheet formats too many empty cells. Copy the table to a new workbook."
# openpyxl's streaming mode does not report these three, so they are looked up in the sheet's XML.
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<row r="(\d+)"[^<>]*? hidden="(?:1|true)"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*+><f(?:[^<>]*/>|[^<>]*+>[^<]*+</f>)(?:<v ?/>|<v></v>)?</c>'
)


class _Sheet(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """A stated size is often wrong, and where there is none openpyxl parses the whole sheet for it."""


class _Opener(ExcelReader):
    def read_worksheets(self) -> None:
        for listed, link in self.parser.find_sheets():
            if link.target in self.valid_files and "chartsheet" not in link.Type:
                sheet = _Sheet(self.wb, listed.name, link.target, self.shared_strings)
                sheet.sheet_state = listed.state
                self.wb._sheets.append(sheet)


class Workbook:
    def __init__(self, data: bytes, limits: Limits) -> None:
        self.limits = limits
        with _guarded():
            self.archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(part.file_size for part in self.archive.infolist()) > limits.unzipped:
                most = limits.unzipped // 1_000_000
                raise TableError(f"Unzipped, the workbook is larger than {most} MB, which is the limit.")
            if not any(name.startswith("xl/") and name.endswith(".xml") for name in self.archive.namelist()):
                raise TableError(
                    "This file is not an XLSX workbook. In Numbers or LibreOffice, export it as XLSX or CSV."
                )
            opener = _Opener(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            opener.read()
            self.book = opener.wb
        self.sheets: list[str] = [s.title for s in self.book.worksheets if s.sheet_state == "visible"]

    def grid(self, name: str) -> Grid:
        with _guarded():
            sheet: Any = self.book[name]
            merged, hidden, uncalculated = self._survey(sheet._worksheet_path)
            rows = self._rows(sheet)
            for reference in uncalculated:
                number, column = coordinate_to_tuple(reference)
                self._put(rows, number, column, "#UNCALCULATED")
            self._fill_down(rows, merged)
        return Grid(rows, None, frozenset(map(int, hidden)))

    def _survey(self, path: str) -> tuple[list[str], list[str], list[str]]:
        found: tuple[list[str], list[str], list[str]] = ([], [], [])
        rest, cells, tags = b"", 0, 0
        with self.archive.open(path) as part:
            while (chunk := part.read(1 << 20)) or rest:
                xml = rest + chunk
                cut = xml.rfind(b"</row>") + 1 if chunk else 0
                xml, rest = (xml[:cut], xml[cut:]) if cut else (xml, b"")
                cells += xml.count(b"</v>") + xml.count(b"</is>")
                tags += xml.count(b"<")
                if tags > 8 * self.limits.cells + 2**21:
                    raise TableError(_PADDED)
                if cells > self.limits.cells:  # refuse before the slow part
                    raise TableError(
                        f"The table has more than {self.limits.cells:,} cells, which is the limit."
                    )
                for matches, pattern, hint in zip(
                    found, (_MERGED, _HIDDEN, _UNCALCULATED), (b"mergeCell", b"hidden", b"<f"), strict=True
                ):
                    if hint in xml:
                        matches.extend(match.decode() for match in pattern.findall(xml))
        return found

    def _rows(self, sheet: Any) -> list[list[str]]:
        rows: list[list[str]] = []
        width = seen = 0
        as_text = lru_cache(maxsize=65536, typed=True)(_as_text)
        for number, cells in enumerate(sheet.iter_rows(), 1):
            seen += len(cells) + 1
            if seen > 2 * self.limits.cells + 2**20:
                raise TableError(_PADDED)
            row = ["" if cell.value is None else as_text(cell.value, cell.number_format) for cell in cells]
            while row and not row[-1]:
                row.pop()
            if row:
                width = max(width, len(row))
                check_size(number, width, self.limits)
                rows.extend([] for _ in range(number - 1 - len(rows)))
                rows.append(row)
        return rows

    def _fill_down(self, rows: list[list[str]], merged: list[str]) -> None:
        """A room or a course merged over several rows belongs to each. Numbers are not repeated."""
        budget = self.limits.cells
        for reference in merged:
            left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference))
            if left == right and top <= len(rows) and left <= len(rows[top - 1]):
                cell = rows[top - 1][left - 1]
                below = range(top + 1, min(bottom, len(rows)) + 1)
                budget -= len(below)
                if budget > 0 and not isinstance(cell, Stored):
                    for number in below:
                        if any(rows[number - 1]):
                            self._put(rows, number, left, cell)

    def _put(self, rows: list[list[str]], number: int, column: int, cell: str) -> None:
        check_size(number, column, self.limits)
        rows.extend([] for _ in range(number - len(rows)))
        row = rows[number - 1]
        row.extend([""] * (column - len(row)))
        row[column - 1] = cell


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            yield
    except TableError:
        raise
    except Exception as error:  # a damaged file fails anywhere in zipfile, zlib, the XML parser or openpyxl
        raise TableError("The workbook is damaged or incomplete. Open it and save it again.") from error


def _as_text(value: Any, style: str | None) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        number = Decimal(
            value if isinstance(value, int) else f"{value:.15g}"
        )  # as many digits as a spreadsheet keeps
        style = re.sub(r'"[^"]*"|\\.', "", style or "")
        if "%" in style:
            return Stored(f"{(number * 100).normalize():f}%")
        if "?/" in style and number % 1:  # a third, shown as 1/3, is stored as 0.333…
            top, bottom = number.as_integer_ratio()
            near = next((d for d in range(2, 1000) if abs(number * d - round(number * d)) < 1e-11), bottom)
            return Stored(f"{top if near == bottom else round(number * near)}/{near}")
        return Stored(f"{number:f}".zfill(len(style) if set(style) == {"0"} else 0))
    if isinstance(value, timedelta):
        minutes = round(value.total_seconds() / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    if isinstance(value, datetime) and value.year <= 1904:
        value = value.time()
    if isinstance(value, time):
        return (datetime.combine(date.min, value) + timedelta(seconds=30)).strftime("%H:%M")
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return tidy(re.sub(r"_x000[9AD]_", "\n", str(value)))
