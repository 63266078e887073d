"""Text to cells: CSV, TSV, a pasted range, or a plain list."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from splitter.tables.cells import Grid, check_filled, check_size, tidy
from splitter.tables.reading import Options, Reading, TableError, quote
from splitter.text import readers
from splitter.text.language import gettext, ngettext, pgettext

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "none": ""}
_QUOTED = re.compile(r'(?<![^\n\t;|, ])"(?:[^"]|"")*+"')
_DATUM = re.compile(r"[^\w]{0,2}\d[\d.,/ ]*[^\w]{0,2}|[^@\s]+@[^@\s]+")
_BULLET = re.compile(r"(?:[-*•–·▪◦] (?:\[[ x]\] )?|•|\d{1,4}[.)] )(?=.)")


def split(text: str, options: Options, reading: Reading, is_header: Callable[[str], bool]) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    declared = re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.I)
    if declared:
        text = text[declared.end() :]  # a spreadsheet does not count this line either
    if reading.kind == "people" and not options.separator and (names := _names_in_a_line(text, is_header)):
        reading.note(
            ngettext(
                "The line was read as %(count)s person.", "The line was read as %(count)s people.", len(names)
            )
            % {"count": readers.number(len(names))}
        )
        return Grid(_collect(([name] for name in names), options), "")
    if options.separator:
        separator = SEPARATORS[options.separator]
    elif declared:
        separator = declared[1]
    else:
        separator = _find_separator(text[:400_000], is_header, reading)
    if not separator:
        return Grid(_unbulleted(_collect(_lines(text), options)), "")
    try:
        rows = _collect(_strictly(text, separator), options)
    except csv.Error:
        rows = _collect(_leniently(text, separator), options)
    return Grid(rows, separator)


def split_key(text: str, options: Options, reading: Reading) -> Grid:
    """A column key's separator is the first on most lines, as descriptions are full of the others."""
    firsts = Counter(re.findall(r'(?m)^(?:"[^"\n]*"|[^\t;|,\n]*)([\t;|,])', text[:400_000]))
    mark = max(firsts, key=firsts.__getitem__, default="")
    name = next(name for name, separator in SEPARATORS.items() if separator == mark)
    return split(text, replace(options, separator=name), reading, lambda cell: False)


def _find_separator(text: str, is_header: Callable[[str], bool], reading: Reading) -> str:
    lines = [line for line in _QUOTED.sub("x", text).split("\n") if line.strip()][:300]
    found = []
    for separator in "\t;|,":
        widths = Counter(line.count(separator) for line in lines if separator in line)
        if widths:
            rows = _sample(text, separator)
            counts = [sum(map(is_header, row[:40])) for row in rows if len(list(filter(None, row))) > 1]
            known = max(counts[:1] + [count for count in counts if count > 1], default=0)
            found.append((separator, known, widths.total(), rows))
    if not found:
        return ""
    most_known = max(known for _, known, _, _ in found)
    found = [entry for entry in found if entry[1] == most_known]
    most_lines = max(count for _, _, count, _ in found)
    # Commas also stand in names and numbers, so any other separator that is nearly as regular wins.
    separator, _, count, rows = next(entry for entry in found if entry[2] >= 0.6 * most_lines)
    if most_known or reading.kind not in ("items", "people"):
        return separator
    if count >= 0.6 * len(lines):
        with_data = sum(any(_DATUM.fullmatch(cell) for cell in row) for row in rows if len(row) > 1)
        unspaced = not any(f"{separator} " in line for line in lines) and count == len(lines)
        if separator == "\t" or unspaced or with_data >= max(1, len(rows) / 2):
            return separator
    reading.note(
        gettext("Each line was read as one name, and not split at %(mark)s.")
        % {"mark": quote(separator.strip() or pgettext("character", "tab"))}
    )
    return ""


def _names_in_a_line(text: str, is_header: Callable[[str], bool]) -> list[str]:
    """`Ana, Ben, Cho`, or the addresses from a mail. `Li, Wei` is one person."""
    parts = (
        [part.strip() for part in re.split("[,;]", text) if part.strip()] if "\n" not in text.strip() else []
    )
    addresses = len(parts) > 1 and all(part.count("@") == 1 for part in parts)
    names = len(parts) > 2 and not re.search(r'[\d@"\t]', text) and sum(map(is_header, parts[:40])) < 2
    return parts if addresses or names else []


def _sample(text: str, separator: str) -> list[list[str]]:
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        return [[tidy(cell[:200]) for cell in row[:200]] for row in islice(filter(any, rows), 30)]
    except csv.Error:
        return []


def _strictly(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)


def _leniently(text: str, separator: str) -> Iterator[list[str]]:
    """For typed text, in which quotes need not enclose a whole cell: `"Starry Night" print`."""
    mark = re.escape(separator)
    cell = re.compile(rf'(?: *+"((?:[^"]|"")*+)"[ \xa0]*+|([^{mark}\n]*+))({mark}|\n|\Z)')
    row: list[str] = []
    number = 1
    for match in cell.finditer(text):
        quoted, bare, end = match.groups()
        if bare and bare.lstrip().startswith('"') and bare.count('"') % 2:
            raise TableError(
                gettext("Row %(row)s opens a quotation mark that is never closed: %(cell)s.")
                % {"row": number, "cell": quote(bare)}
            )
        row.append(bare if quoted is None else quoted.replace('""', '"'))
        if end != separator:
            yield row
            row, number = [], number + 1


def _lines(text: str) -> Iterator[list[str]]:
    for match in re.finditer(r' *+"((?:[^"]|"")*+)" *+(?:\n|\Z)|(.*)\n?', text):
        yield [match[2] if match[1] is None else match[1].replace('""', '"')]


def _unbulleted(rows: list[list[str]]) -> list[list[str]]:
    lines = [row for row in rows if row[0]]
    if sum(bool(_BULLET.match(row[0])) for row in lines) >= max(2, 0.6 * len(lines)):
        for row in lines:
            if bullet := _BULLET.match(row[0]):
                row[0] = row[0][bullet.end() :]
    return rows


def _collect(rows: Iterable[list[str]], options: Options) -> list[list[str]]:
    tidied = cache(tidy)  # most cells repeat, and then share one string
    kept: list[list[str]] = []
    width = blank = filled = 0
    for row in rows:
        if not any(row):  # spreadsheets pad a file with empty rows, which count only if more follows
            blank += 1
            continue
        if len(row) > width:
            width = max(width, next(i for i in range(len(row), 0, -1) if row[i - 1]))
        check_size(len(kept) + blank + 1, width, options.limits)
        kept.extend([""] for _ in range(blank))
        kept.append(list(map(tidied, row[: width + 50])))
        filled += len(kept[-1]) - kept[-1].count("")
        check_filled(filled, options.limits)
        blank = 0
    return kept
