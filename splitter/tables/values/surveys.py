"""What survey tools add to a table of values: coded headers, and columns and rows of their own."""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import islice

from splitter.tables.cells import Grid, fold, one_line, without_html, words
from splitter.tables.headers import PEOPLE_DOWN
from splitter.tables.reading import Column, Reading, TableError, quote, some
from splitter.tables.table import Table
from splitter.text.language import gettext, ngettext, pgettext
from splitter.text.numbers import ascii_digits, is_number

_TOOLS_OWN = re.compile(
    r"status|progress|duration.*|user language|language|distribution channel|last modified time|total points"
    r"|quiz feedback|score|total score|q (?:recaptcha|relevant|ballot|duplicate|total|url).*|(?:points|"
    r"feedback) .+"
    r"|response (?:type|set)|collector id|custom data.*|grade posted time"
)
_WHEREABOUTS = re.compile(
    r"ip|ip ?address|ip adresse|(?:location ?)?(?:latitude|longitude|accuracy)|geolocation|user agent|browser"
)
_STAMP = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4},?[ T]\d\d?[:.]\d\d.*")


def describe_columns(table: Table, key: Grid | None) -> bool:
    """Put words to coded headers. Returns whether there were any."""
    described = _second_header(table) or _subheader(table)
    if key is not None:
        _apply_key(table, key)
    for column in table.columns:
        column.written = column.written if column.label == column.header else ""
        column.label = without_html(column.label)
        if described or key is not None:
            column.label = re.sub(" [–—] ", " - ", column.label)
    return described or key is not None


def is_survey(table: Table) -> bool:
    found = (PEOPLE_DOWN.find(c.header) or PEOPLE_DOWN.find(c.label) for c in table.columns)
    return any(f and f[0] in ("time", "response") for f in found) or any(map(holds_times, table.columns[:3]))


def holds_times(column: Column) -> bool:
    return bool(column.samples) and all(_STAMP.fullmatch(ascii_digits(cell)) for cell in column.samples)


def claim(table: Table, column: Column) -> bool:
    """Whether a column is the tool's own. The first that holds times says when each response was given."""
    if holds_times(column) and table.is_free("time"):
        column.role = "time"
    found = PEOPLE_DOWN.find(column.header)
    own = any(pattern.fullmatch(words(column.header)) for pattern in (_TOOLS_OWN, _WHEREABOUTS))
    column.spare = own or (found is not None and found[0] == "time") or holds_times(column)
    return column.spare


def drop_whereabouts(grid: Grid, header: int, reading: Reading) -> None:
    """Wipe the network addresses and locations that a survey tool adds, before anything can quote them."""
    heads = grid.rows[header - 1] if 0 < header <= len(grid.rows) else []
    if not any(found and found[0] in ("time", "response") for found in map(PEOPLE_DOWN.find, heads)):
        return
    wiped = [index for index, head in enumerate(heads) if _WHEREABOUTS.fullmatch(words(head))]
    for cells in grid.rows[header:] if wiped else ():
        for index in wiped:
            cells[index : index + 1] = [""] * (index < len(cells))
    if wiped:
        reading.note(
            gettext("Addresses and locations were dropped: %(headers)s.")
            % {"headers": some([quote(heads[i]) for i in wiped])}
        )


def drop_tests(table: Table) -> None:
    """Qualtrics exports the organiser's own previews among the responses."""
    status = next((column for column in table.columns if column.header.lower() == "status"), None)
    if status and table.one("response"):
        tests = ("survey preview", "survey test", "spam", "1", "2", "8")
        table.drop(
            lambda row: (
                pgettext("left out", "it is a preview or spam")
                if fold(row[1][status.index]) in tests
                else None
            )
        )


def _second_header(table: Table) -> bool:
    """Qualtrics heads its columns with codes, then the questions, then internal ids."""
    ids = [row for row in table.rows[:2] if any(re.match(r"""\{\W?ImportId""", c, re.I) for c in row[1])]
    own = [
        c for c in table.columns if words(c.header) in ("start date", "end date", "progress", "response id")
    ]
    first = table.rows[0] if table.rows else None
    worded = first is not None and first not in ids
    if first and not ids:
        cells = [first[1][column.index] for column in own]
        coded = any(re.match(r"Q\d", column.header, re.I) for column in table.columns)
        worded = coded and bool(cells) and all(cell and not re.search(r"\d", cell) for cell in cells)
        worded = worded and not any(map(is_number, first[1]))
    if first and worded:
        for column in table.columns:
            column.label = first[1][column.index] or column.label
    extra = {number for number, _ in ids} | ({first[0]} if first and worded else set())
    _drop_header_rows(table, extra)
    return worded


def _subheader(table: Table) -> bool:
    """SurveyMonkey heads only the first column of a question, and names its lines in a second row."""
    if len(table.rows) < 2 or not is_survey(table):
        return False
    number, cells = table.rows[0]
    stamped = any(not cells[column.index] and holds_times(column) for column in table.columns[:5])
    if not stamped or any(map(is_number, cells)):
        return False
    question = ""
    for column in table.columns:
        question, line = column.label or question, one_line(cells[column.index])
        if line and words(line) not in ("response", "open ended response"):
            column.label = f"{question} [{line}]"
    _drop_header_rows(table, {number})
    return True


def _drop_header_rows(table: Table, numbers: set[int]) -> None:
    table.drop(
        lambda row: pgettext("left out", "it is part of the header") if row[0] in numbers else None,
        guessed=False,
    )
    for column in table.columns if numbers else ():
        column.samples = list(islice(table.cells(column), 3))


def _apply_key(table: Table, key: Grid) -> None:
    entries = [cells for row in key.rows if len(cells := [cell for cell in row if cell]) > 1]
    meanings: dict[str, list[str]] = defaultdict(list)
    for code, *rest in entries:
        # An unquoted description may hold the separator itself.
        meanings[fold(code)].append(f"{key.separator} ".join(rest) if key.separator else rest[0])
    used, missing = 0, []
    for column in table.columns:
        # A repeated header is keyed either as Q1.1, or by a second line for Q1.
        found = meanings.get(fold(column.header)) or meanings.get(fold(re.sub(r"\.\d+$", "", column.header)))
        if found:
            column.label = found.pop(0)
            used += 1
        elif column.label == column.header and re.search(r"\d", column.header):
            missing.append(column.title)
    if not used:
        raise TableError(
            gettext(
                "The column key names none of this table's headers. It needs a header and its meaning on "
                "each line."
            )
        )
    table.reading.note(
        ngettext(
            "The column key gave the meaning of %(count)s column.",
            "The column key gave the meaning of %(count)s columns.",
            used,
        )
        % {"count": used}
    )
    if missing:
        table.reading.note(
            gettext("The column key does not explain columns %(columns)s.") % {"columns": some(missing)}
        )
