"""OpenDocument spreadsheets. One part holds every sheet, and a cell has both its value and what it shows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import accumulate, groupby
from operator import iadd, itemgetter

from splitter.tables.cells import check_size, is_error
from splitter.tables.reading import TableError
from splitter.text.language import gettext

from . import shown
from .package import Package, attributes, opening, unescape
from .sheet import DAMAGED, LOCKED, MOST_ROWS, PADDED, UNCALCULATED, Allowance, Memo, Sheet, Tab

_CONTENT = "content.xml"
_MANIFEST = "META-INF/manifest.xml"
_TABLE = re.compile(r"<table:table(?=\s)")
_ROW = opening("table:table-row")
_STYLE = opening("style:style")
_CELL, _COVERED = "<table:table-cell", "<table:covered-table-cell"
_FORMULA = re.compile(r' table:formula="[^"<]*+"')
_PLAIN_NUMBER = re.compile(
    r'(?: table:style-name="\w++")? office:value-type="float" office:value="([^"]++)"'
    r'(?: calcext:value-type="float")?><text:p>(?!0\d)[\d.,]++</text:p>'
)
_PLAIN_TEXT = re.compile(r"[^<]*+<text:p>([^<]*+)</text:p></table:table-cell>")
_TAG = re.compile(r"<(/?)([\w:.-]++)[^<>]*?(/?)>([^<]*+)")
_BREAKS = {"text:p": "\n", "text:h": "\n", "text:line-break": "\n", "text:s": " ", "text:tab": " "}


class Ods:
    @staticmethod
    def holds(package: Package) -> bool:
        if "mimetype" in package:
            return b"opendocument.spreadsheet" in package.start("mimetype")
        return _CONTENT in package

    def __init__(self, package: Package, allowance: Allowance) -> None:
        self._package, self._allowance = package, allowance
        if _MANIFEST in package and ":encryption-data" in package.whole(_MANIFEST):
            raise TableError(gettext(LOCKED))
        self.tabs: list[Tab] = []
        hidden_styles: set[str] = set()
        self._spelt = Counter[int]()  # cells in each sheet's XML
        may_be_padded = package.size(_CONTENT) > len(_CELL) * (allowance.limits.cells + MOST_ROWS)
        last = -1
        for place, xml in self._pieces():
            if may_be_padded:
                self._spelt[place] += xml.count(_CELL) + xml.count(_COVERED)
            if not place:
                hidden_styles.update(self._hidden_styles(xml))
            elif place != last:
                found = attributes(xml)
                is_hidden = found.get("table:style-name") in hidden_styles
                self.tabs.append(Tab(found.get("table:name", f"Sheet{place}"), not is_hidden, place))
            last = place
        self._runs = Memo(self._run)
        self._rewind()

    def _hidden_styles(self, xml: str) -> Iterator[str]:
        for style in _STYLE.split(xml)[1:]:
            self._allowance.extras()
            properties = self._package.elements(style, "style:table-properties")
            if any(found.get("table:display") == "false" for found in properties):
                yield attributes(style)["style:name"]

    def _pieces(self) -> Iterator[tuple[int, str]]:
        """Each with the number of its sheet, or 0 before the first."""
        place = 0
        for xml in self._package.pieces(_CONTENT, "table:table-row"):
            first, *others = _TABLE.split(xml)
            self._allowance.extras(len(others))
            yield from enumerate([first, *others], place)
            place += len(others)

    def _rewind(self) -> None:
        self._sheets, self._place = groupby(self._pieces(), itemgetter(0)), 0

    def fill(self, sheet: Sheet, place: int) -> None:
        if self._spelt[place] > sheet.limits.cells + MOST_ROWS:  # refused before any is read
            raise TableError(gettext(PADDED))
        if place <= self._place:  # sheets asked for in order are unzipped once
            self._rewind()
        self._place = place
        number, column = 1, 0
        for _, xml in next(pieces for found, pieces in self._sheets if found == place):
            xml = _FORMULA.sub(' table:formula=""', xml)  # so that cells with one result are alike
            has_merges = _COVERED in xml or "rows-spanned" in xml
            before, *rows = _ROW.split(xml)
            for found in self._package.elements(before, "table:table-column"):
                times = _count(found, "table:number-columns-repeated")
                if _is_hidden(found):
                    sheet.hide_columns(range(column, column + times))
                column += times
            for row in rows:
                found = attributes(row)
                times = _count(found, "table:number-rows-repeated")
                sheet.put(number, self._row(sheet, number, row, has_merges), _is_hidden(found), times)
                number += times

    def _row(self, sheet: Sheet, number: int, xml: str, has_merges: bool) -> list[str]:
        parts = (xml.replace(_COVERED, _CELL) if has_merges else xml).split(_CELL)[1:]
        self._allowance.slots(len(parts))
        runs = list(map(self._runs.__getitem__, parts))
        while runs and not runs[-1][0]:
            runs.pop()
        check_size(1, sum(map(len, runs)), sheet.limits)
        if has_merges:
            for column, part in zip(accumulate(map(len, runs), initial=0), parts, strict=False):
                if "rows-spanned" in part:
                    self._merge(sheet, column, number, attributes(part))
        return reduce(iadd, runs, [])

    def _merge(self, sheet: Sheet, column: int, top: int, found: dict[str, str]) -> None:
        self._allowance.extras()
        if _count(found, "table:number-columns-spanned") == 1:
            sheet.merge(column, top, top + _count(found, "table:number-rows-spanned") - 1)

    def _run(self, xml: str) -> list[str]:
        """A cell, as many times as it stands, from all that follows the name of its tag."""
        if plain := _PLAIN_NUMBER.match(xml):
            return [shown.plain(float(plain[1]))]
        found = attributes(xml)
        text = _value(found, self._displayed(xml))
        # One too many is enough to be refused, unless it is the padding at a row's end.
        times = min(_count(found, "table:number-columns-repeated"), self._allowance.limits.columns + 1)
        self._allowance.extras((not text) + times // 32)
        return [text] * times

    def _displayed(self, xml: str) -> str | None:
        """A cell's paragraphs, without those of its comment or of a drawing on it."""
        if plain := _PLAIN_TEXT.match(xml):
            return shown.text(unescape(plain[1]))
        xml = xml.partition("</table:table-cell>")[0]
        self._allowance.extras(xml.count("<") // 3)
        runs, within = [], list[str]()
        for closes, name, is_empty, run in _TAG.findall(xml):
            if closes:
                del within[-1:]
            else:
                within.append(name)
                if within[0] in _BREAKS:
                    runs.append(_BREAKS.get(name, ""))
                if is_empty:
                    within.pop()
            if within and within[0] in _BREAKS:
                runs.append(run)
        return shown.text(unescape("".join(runs))) if runs else None


def _value(found: dict[str, str], displayed: str | None) -> str:
    if displayed and is_error(displayed) and "table:formula" in found and not displayed.startswith("###"):
        return displayed
    match found.get("office:value-type"):
        case "float" | "currency":
            return _number(float(found["office:value"]), displayed or "")
        case "percentage":
            return shown.percentage(float(found["office:value"]))
        case "date":
            return shown.iso(found["office:date-value"])
        case "time":
            return shown.iso(found["office:time-value"])
        case "boolean":
            return shown.truth(found["office:boolean-value"] in ("true", "1"))
        case None if displayed is None and "table:formula" in found:
            return UNCALCULATED
    return displayed or shown.text(found.get("office:string-value", ""))


def _number(value: float, displayed: str) -> str:
    if displayed in ("TRUE", "FALSE"):
        return displayed
    if re.search(r"\d/\d", displayed):
        return shown.fraction(value)
    return shown.plain(value, len(displayed) if re.fullmatch(r"0\d+", displayed) else 0)


def _count(found: dict[str, str], name: str) -> int:
    if (count := int(found.get(name, 1))) < 1:
        raise TableError(gettext(DAMAGED))
    return count


def _is_hidden(found: dict[str, str]) -> bool:
    return found.get("table:visibility", "visible") != "visible"
