"""Excel's Open XML (ECMA-376), transitional or strict. The two differ in namespaces, which are not read."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable
from functools import partial
from itertools import compress, islice

from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries

from splitter.tables.cells import check_cells
from splitter.tables.reading import TableError
from splitter.text.language import gettext

from . import shown
from .package import Package, attributes, opening, unescape
from .sheet import DAMAGED, MOST_ROWS, MOST_SHEETS, PADDED, UNCALCULATED, WORDY, Allowance, Memo, Sheet, Tab

LARGEST_UNCOUNTED = 8_000_000
_TRUE = ("1", "true")
_LETTERS = [get_column_letter(column) for column in range(1, 2**14 + 1)]
_ROW = opening("row")
_STRING = opening("si")
_CELL = re.compile(r'<c(?: r="([A-Z]{1,3})\d+"|(?=[\s/>]))')
_LATE_ADDRESS = re.compile(r"""<c(?=\s)([^<>]{0,200}?)\sr\s*+=\s*+["']\$?([A-Z]+)\$?(\d+)["']""")
_FORMULA = re.compile(r"<f(?=[\s/>])[^<>]*+>(?:[^<]*+</f>)?")
_PLAIN_CELL = re.compile(r"([^<>]*+>)(?:<f/>)?<v>([^<&]++)</v></c>")
_VALUE = re.compile(r"<v(?:\s[^<>]*+)?(?<!/)>([^<]*+)")
_RUN = re.compile(r"<(/?rPh|t)(?:\s[^<>]*+)?(?<!/)>([^<]*+)")
_ESCAPE = re.compile("_x(00[0-7][0-9A-F])_")


class Xlsx:
    @staticmethod
    def holds(package: Package) -> bool:
        main = _main(package)
        return main.endswith(".xml") and main in package and b"wordprocessingml" not in package.start(main)

    def __init__(self, package: Package, allowance: Allowance) -> None:
        self._package, self._allowance = package, allowance
        main = _main(package)
        xml, links = package.whole(main), _links(package, main)
        self._paths: list[str] = []
        self.tabs: list[Tab] = []
        places: dict[str, int] = {}
        for listed in islice(package.elements(xml, "sheet"), MOST_SHEETS + 1):
            link = next((value for name, value in listed.items() if name.endswith(":id")), "")
            kind, path = links.get(link, ("", ""))
            if not kind.endswith(("chartsheet", "dialogsheet", "Macrosheet")):
                place = places.setdefault(path.lower(), len(self._paths))
                self._paths.append(path)
                self.tabs.append(Tab(listed["name"], listed.get("state", "visible") == "visible", place))
        paths = {kind: path for kind, path in links.values() if path in package}
        self._from_1904 = any(p.get("date1904") in _TRUE for p in package.elements(xml, "workbookPr"))
        self._formats, self._codes = self._read_styles(paths["styles"]) if "styles" in paths else ([], {})
        self._strings = self._read_strings(paths["sharedStrings"]) if "sharedStrings" in paths else []
        self._readers = Memo(self._reader)
        self._cells = Memo(self._cell)

    def _read_styles(self, path: str) -> tuple[list[int], dict[int, str]]:
        """The number format of each style, and the codes of those formats that are not built in."""
        xml = self._package.whole(path)
        styles = self._package.elements(_within(xml, "cellXfs"), "xf")
        codes = self._package.elements(_within(xml, "numFmts"), "numFmt")
        return (
            [int(style.get("numFmtId", 0)) for style in styles],
            {int(code["numFmtId"]): code.get("formatCode", "") for code in codes},
        )

    def _read_strings(self, path: str) -> list[str]:
        """Left as XML until a cell uses one."""
        if self._package.size(path) > self._allowance.characters:
            raise TableError(gettext(WORDY))
        strings: list[str] = []
        for xml in self._package.pieces(path, "si"):
            strings += _STRING.split(xml)[1:]
            if len(strings) > MOST_ROWS:
                raise TableError(gettext(WORDY))
        return strings

    def fill(self, sheet: Sheet, place: int) -> None:
        self._check_counts(self._paths[place])
        number = 0
        for xml in self._package.pieces(self._paths[place], "row"):
            self._read_layout(sheet, xml)
            xml = _FORMULA.sub("<f/>", xml)  # so that cells with one result are alike
            rows = _ROW.split(xml)[1:]
            if not any(mark in xml for mark in ("<v", "<is", "<f/>")):  # formatted to the sheet's end
                number, rows = number + len(rows[:-1]), rows[-1:]
            for row in rows:
                found = attributes(row)
                number = int(float(found.get("r", number + 1)))
                sheet.put(number, self._row(sheet, row), found.get("hidden") in _TRUE)

    def _check_counts(self, path: str) -> None:
        """Counting is quick, so a sheet with far too much in it is refused before any is read."""
        limits = self._allowance.limits
        if self._package.size(path) < LARGEST_UNCOUNTED:
            return
        values = tags = 0
        for xml in self._package.pieces(path, "row"):
            values += xml.count("</v>") + xml.count("</is>")
            tags += xml.count("<")
            check_cells(values, limits)  # not as filled ones, since some programs write blanks as text
            if tags - 5 * values > limits.cells + MOST_ROWS:
                raise TableError(gettext(PADDED))

    def _read_layout(self, sheet: Sheet, xml: str) -> None:
        for column in self._package.elements(xml, "col"):
            if column.get("hidden") in _TRUE:
                sheet.hide_columns(range(max(0, int(column["min"]) - 1), int(column["max"])))
        for merged in self._package.elements(xml, "mergeCell"):
            left, top, right, bottom = (bound or 1 for bound in range_boundaries(merged["ref"]))
            if left == right:
                sheet.merge(left - 1, top, bottom)

    def _row(self, sheet: Sheet, xml: str) -> list[str]:
        parts = _CELL.split(xml)
        if None in parts[1::2]:
            parts = _CELL.split(_LATE_ADDRESS.sub(r'<c r="\2\3"\1', xml))
        letters, cells = parts[1::2], list(map(self._cells.__getitem__, parts[2::2]))
        self._allowance.slots(len(cells))
        if letters == _LETTERS[: len(letters)] or not any(letters):
            return cells
        columns, column = [], 0
        for letter in letters:  # a cell with no address follows the one before
            columns.append((column := column_index_from_string(letter) if letter else column + 1) - 1)
        if len(set(columns)) < len(columns):
            raise TableError(gettext(DAMAGED))
        return sheet.spread(dict(compress(zip(columns, cells, strict=True), cells)))

    def _cell(self, xml: str) -> str:
        """From all that follows a cell's address."""
        if plain := _PLAIN_CELL.match(xml):
            cell = self._readers[plain[1]](plain[2])
        else:
            xml = xml.partition("</c>")[0]
            value = _VALUE.search(xml)
            if "<is" in xml:
                cell = self._text(xml)
            elif value and value[1].strip():
                cell = self._readers[xml[: xml.index(">") + 1]](unescape(value[1]))
            else:
                cell = UNCALCULATED if "<f/>" in xml and attributes(xml).get("t") != "str" else ""
        if not cell:
            self._allowance.extras()
        return cell

    def _reader(self, tag: str) -> Callable[[str], str]:
        """What turns the value of a cell with these attributes into text."""
        self._allowance.extras()
        found = attributes(tag)
        match found.get("t", "n"):
            case "s":
                return self._shared
            case "b":
                return lambda value: shown.truth(value.strip() in _TRUE)
            case "d":
                return lambda value: shown.iso(value.strip())
            case "n":
                index = int(found.get("s") or 0)
                number = self._formats[index] if 0 <= index < len(self._formats) else 0
                return partial(_number, shown.excel_style(number, self._codes, self._from_1904))
        return _unescaped  # an error, or a formula's text

    def _shared(self, index: str) -> str:
        if int(index) < 0:
            raise TableError(gettext(DAMAGED))
        return self._text(self._strings[int(index)])

    def _text(self, xml: str) -> str:
        """The runs of a string, without their pronunciation."""
        self._allowance.extras(xml.count("<") // 16)
        runs, is_spoken = [], False
        for tag, run in _RUN.findall(xml):
            if tag != "t":
                is_spoken = tag == "rPh"
            elif not is_spoken:
                runs.append(run)
        return _unescaped(unescape("".join(runs)))


def _number(style: shown.Style, value: str) -> str:
    return style(int(value) if value.isdecimal() else float(value))


def _unescaped(text: str) -> str:
    """Excel writes a control character as `_x000D_`."""
    return shown.text(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


def _within(xml: str, name: str) -> str:
    return xml.partition(f"<{name}")[2].partition(f"</{name}")[0]


def _main(package: Package) -> str:
    return dict(_links(package, "").values()).get("officeDocument", "xl/workbook.xml")


def _links(package: Package, source: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by the link's id."""
    folder, name = posixpath.split(source)
    path = posixpath.join(folder, "_rels", f"{name}.rels")
    return {
        link["Id"]: (
            link["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/"),
        )
        for link in package.elements(package.whole(path) if path in package else "", "Relationship")
    }
