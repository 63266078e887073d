"""A workbook of any format, as named grids.

The readers are our own because no library gives all that a sheet shows at the speed of CSV and in bounded
memory: docs/benchmarks.md has the comparison.
"""

from __future__ import annotations

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from splitter.tables.cells import Grid
from splitter.tables.reading import Limits, TableError
from splitter.text import readers
from splitter.text.language import gettext

from . import compound
from .ods import Ods
from .package import ZIP, Package
from .sheet import DAMAGED, MOST_SHEETS, Allowance, Sheet
from .xls import Xls
from .xlsx import Xlsx


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, compound.SIGNATURE))


class Workbook:
    def __init__(self, data: bytes, limits: Limits) -> None:
        self._allowance = Allowance(limits)
        with _damage_refused():
            self._file = _open(data, self._allowance)
        tabs = self._file.tabs
        if len(tabs) > MOST_SHEETS:
            raise TableError(
                gettext("The workbook has more than %(most)s sheets, which is the limit.")
                % {"most": readers.number(MOST_SHEETS)}
            )
        self._places = {tab.name: tab.place for tab in tabs}
        if not 0 < len(tabs) == len(self._places) == len(set(self._places.values())):
            raise TableError(gettext(DAMAGED))
        self.sheets = [tab.name for tab in tabs if tab.visible]
        self.hidden_sheets = [tab.name for tab in tabs if not tab.visible]

    def grid(self, name: str) -> Grid:
        sheet = Sheet(self._allowance)
        with _damage_refused():
            self._file.fill(sheet, self._places[name])
        return sheet.grid()


def _open(data: bytes, allowance: Allowance) -> Xls | Xlsx | Ods:
    if data.startswith(compound.SIGNATURE):
        return Xls(data, allowance)
    package = Package(data, allowance)
    if Ods.holds(package):
        return Ods(package, allowance)
    if Xlsx.holds(package):
        return Xlsx(package, allowance)
    raise TableError(
        gettext("This file is not an XLSX, XLS or ODS workbook. Export the table as XLSX or CSV.")
    )


@contextmanager
def _damage_refused() -> Iterator[None]:
    """The readers take a file at its word, and fail where it points at nothing or a number is not one."""
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        struct.error,
        EOFError,
        LookupError,
        NotImplementedError,
        OverflowError,
        ValueError,
    ) as error:
        raise TableError(gettext(DAMAGED)) from error
