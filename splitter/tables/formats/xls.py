"""Excel 97 to 2003: a stream of records, first the workbook's and then each sheet's ([MS-XLS])."""

from __future__ import annotations

import struct
from collections import defaultdict
from collections.abc import Iterator
from struct import unpack_from

from openpyxl.utils import get_column_letter

from splitter.tables.cells import check_cells
from splitter.tables.reading import TableError, some
from splitter.text.language import gettext, gettext_noop

from . import shown
from .compound import Compound
from .sheet import DAMAGED, LOCKED, WORDY, Allowance, Memo, Sheet, Tab

# Records, under their names in the specification.
BOF, EOF, CONTINUE = 0x809, 0xA, 0x3C
FILEPASS, DATE1904, BOUNDSHEET, FORMAT, XF, SST = 0x2F, 0x22, 0x85, 0x41E, 0xE0, 0xFC
ROW, COLINFO, MERGECELLS, BLANK, MULBLANK = 0x208, 0x7D, 0xE5, 0x201, 0xBE
NUMBER, RK, MULRK, LABELSST, LABEL, RSTRING = 0x203, 0x27E, 0xBD, 0xFD, 0x204, 0xD6
BOOLERR, FORMULA, STRING = 0x205, 0x6, 0x207

MOST_COLUMNS = 256
MOST_STRINGS = 500_000
_BIFF8 = 0x600
_ONE_CELL = {NUMBER, RK, LABELSST, LABEL, RSTRING, BOOLERR, FORMULA}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_PAIR = struct.Struct("<HH").unpack_from
_TOO_OLD = gettext_noop("This workbook is from Excel 95 or earlier. Open it and save it as XLSX.")


class Xls:
    def __init__(self, data: bytes, allowance: Allowance) -> None:
        self._allowance = allowance
        self._stream = _stream(Compound(data))
        self.tabs: list[Tab] = []
        self._strings: list[str] = []
        formats, codes, from_1904 = [], {}, False
        for kind, body, more in self._records(0):
            allowance.extras()
            if kind == FILEPASS:
                raise TableError(gettext(LOCKED))
            if kind == BOUNDSHEET:
                place, state, sort = unpack_from("<IBB", body)
                if sort == 0:  # not a chart or macros
                    self.tabs.append(Tab(_Texts(body[6:], more).next("<B"), not state & 3, place))
            elif kind == DATE1904:
                from_1904 = bool(body[0])
            elif kind == FORMAT:
                codes[unpack_from("<H", body)[0]] = _Texts(body[2:], more).next()
            elif kind == XF:
                formats.append(_PAIR(body)[1])
            elif kind == SST:
                self._strings = _Texts(body[8:], more).all()
        self._styles = Memo[int, shown.Style](lambda i: shown.excel_style(formats[i], codes, from_1904))
        self._shared = Memo[int, str](lambda index: shown.text(self._strings[index]))
        self._short_numbers = Memo(self._short_number)

    def _records(self, at: int) -> Iterator[tuple[int, bytes, list[bytes]]]:
        """Each record's kind, body and continuations, from a BOF to its EOF and without charts within."""
        stream, depth = self._stream, 0
        kind, size = _PAIR(stream, at)
        if kind != BOF:
            raise TableError(gettext(DAMAGED))
        while kind != EOF or depth > 1:
            this, body, more = kind, stream[at + 4 : (at := at + 4 + size)], []
            kind, size = _PAIR(stream, at)
            while kind == CONTINUE:
                self._allowance.extras()
                more.append(stream[at + 4 : (at := at + 4 + size)])
                kind, size = _PAIR(stream, at)
            if this in (BOF, EOF) or depth > 1:
                self._allowance.extras()
                depth += (this == BOF) - (this == EOF)
            else:
                yield this, body, more

    def fill(self, sheet: Sheet, place: int) -> None:
        rows: dict[int, dict[int, str]] = defaultdict(dict)
        hidden, empty_formulas = set(), []
        row = column = count = 0
        for kind, body, more in self._records(place):
            if kind in _ONE_CELL:
                row, column = _PAIR(body)
                rows[row][column] = self._cell(kind, body, more)
                count += 1
                if kind == FORMULA and body[6] == 3 and body[12:14] == b"\xff\xff":
                    empty_formulas.append(f"{get_column_letter(column + 1)}{row + 1}")
            elif kind == MULRK:
                row, column = _PAIR(body)
                cells = map(self._short_numbers.__getitem__, struct.iter_unpack("<Hi", body[4:-2]))
                rows[row].update(enumerate(cells, column))
                count += len(body) // 6 - 1
            elif kind == STRING:  # the result of the formula before it
                rows[row][column] = shown.text(_Texts(body, more).next())
            elif kind in (ROW, BLANK, MULBLANK):
                self._allowance.slots(8)  # a record takes as long as that many cells of XML
                if kind == ROW and body[12] & 0x20:
                    hidden.add(_PAIR(body)[0])
            else:
                self._allowance.extras()
                self._read_layout(sheet, kind, body)
            check_cells(count, sheet.limits)
        for row in sorted(rows):
            filled = {column: cell for column, cell in rows.pop(row).items() if cell}
            sheet.put(row + 1, sheet.spread(filled), row in hidden)
        sheet.doubts += _doubts(sheet.width, empty_formulas)

    def _read_layout(self, sheet: Sheet, kind: int, body: bytes) -> None:
        if kind == COLINFO and body[8] & 1:
            first, last = _PAIR(body)
            sheet.hide_columns(range(first, last + 1))
        elif kind == MERGECELLS:
            self._allowance.extras(len(body) // 8)
            for top, bottom, left, right in struct.iter_unpack("<4H", body[2:]):
                if left == right:
                    sheet.merge(left, top + 1, bottom + 1)

    def _cell(self, kind: int, body: bytes, more: list[bytes]) -> str:
        if kind == RK:
            return self._short_numbers[unpack_from("<Hi", body, 4)]
        if kind == LABELSST:
            return self._shared[unpack_from("<I", body, 6)[0]]
        if kind in (LABEL, RSTRING):
            return shown.text(_Texts(body[6:], more).next())
        if kind == BOOLERR:
            return _ERRORS.get(body[6], "#N/A") if body[7] else shown.truth(bool(body[6]))
        if kind == FORMULA and body[12:14] == b"\xff\xff":  # its result is not a number
            return {1: shown.truth(bool(body[8])), 2: _ERRORS.get(body[8], "#N/A")}.get(body[6], "")
        style, number = unpack_from("<Hd", body, 4)
        return self._styles[style](number)

    def _short_number(self, cell: tuple[int, ...]) -> str:
        """An RK number: an integer or the top of a float, in units or in hundredths."""
        style, bits = cell
        number = bits >> 2 if bits & 2 else unpack_from("<d", struct.pack("<4xi", bits & ~3))[0]
        return self._styles[style](number / 100 if bits & 1 else number)


def _stream(file: Compound) -> bytes:
    if "encryptedpackage" in file.streams:
        raise TableError(gettext(LOCKED))
    if "workbook" not in file.streams:
        other = gettext("This file is an Office document, but not a workbook. Save the table as XLSX or CSV.")
        raise TableError(gettext(_TOO_OLD) if "book" in file.streams else other)
    stream = file.read("workbook")
    if unpack_from("<H", stream, 4)[0] != _BIFF8:
        raise TableError(gettext(_TOO_OLD))
    return stream


def _doubts(width: int, empty_formulas: list[str]) -> Iterator[str]:
    """What the format itself may have lost."""
    if width == MOST_COLUMNS:
        yield gettext(
            "The sheet fills all %(most)s columns that an XLS file has. Any more were lost on saving."
        ) % {"most": width}
    if empty_formulas:
        yield (
            gettext(
                "These formulas show nothing and were read as blank, though an XLS file does not say "
                "whether they were ever calculated: %(cells)s."
            )
            % {"cells": some(empty_formulas)}
        )


class _Texts:
    """Strings in a record and its continuations, at each of which a string may change its encoding."""

    def __init__(self, body: bytes, more: list[bytes]) -> None:
        self._body, self._at, self._more = body, 0, more[::-1]

    def all(self) -> list[str]:
        texts = []
        while self._at < len(self._body) or self._more:
            texts.append(self.next())
            if len(texts) > MOST_STRINGS:
                raise TableError(gettext(WORDY))
        return texts

    def next(self, length_as: str = "<H") -> str:
        if self._at == len(self._body):
            self._body, self._at = self._more.pop(), 0
        length, flags = self._take(f"{length_as}B")
        runs = self._take("<H")[0] if flags & 8 else 0
        extra = self._take("<I")[0] if flags & 4 else 0
        units = b""
        while True:
            width = 2 if flags & 1 else 1
            part = self._body[self._at : self._at + length * width]
            self._at, length = self._at + len(part), length - len(part) // width
            units += part if flags & 1 else part.decode("latin-1").encode("utf-16-le")
            if not length:
                break
            self._body, self._at = self._more.pop(), 1
            flags = self._body[0]
        self._at += 4 * runs + extra  # fonts and pronunciation
        while self._at > len(self._body):
            self._at, self._body = self._at - len(self._body), self._more.pop()
        return units.decode("utf-16-le", "replace")

    def _take(self, layout: str) -> tuple[int, ...]:
        numbers = unpack_from(layout, self._body, self._at)
        self._at += struct.calcsize(layout)
        return numbers
