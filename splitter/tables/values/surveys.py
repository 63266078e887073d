"""What survey tools add to a table of values: coded headers, their own columns, and repeated responses."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import islice, takewhile

from dateutil import parser as dates

from splitter.tables.cells import Grid, fold, without_html, words
from splitter.tables.headers import PEOPLE_DOWN
from splitter.tables.layout import Row, Table
from splitter.tables.reading import Column, Person, Reading, TableError, quote, some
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
_LABELLED = re.compile(r"(course|class|item|module)\s*:\s*(.+?)(?:\s+[A-Z][a-z]+:.*)?", re.I)


def describe_columns(table: Table, key: Grid | None) -> bool:
    """Put words to coded headers. Returns whether there were any."""
    described = _second_header(table)
    if key is not None:
        _apply_key(table, key)
    for column in table.columns:
        column.label = without_html(column.label)
        if described or key is not None:
            column.label = re.sub(" [–—] ", " - ", column.label)
    return described or key is not None


def is_survey(table: Table) -> bool:
    found = (PEOPLE_DOWN.find(c.header) or PEOPLE_DOWN.find(c.label) for c in table.columns)
    return any(f and f[0] in ("time", "response") for f in found) or any(map(holds_times, table.columns[:3]))


def holds_times(column: Column) -> bool:
    return bool(column.samples) and all(_STAMP.fullmatch(ascii_digits(cell)) for cell in column.samples)


def is_tools_own(column: Column) -> bool:
    found = PEOPLE_DOWN.find(column.header)
    own = any(pattern.fullmatch(words(column.header)) for pattern in (_TOOLS_OWN, _WHEREABOUTS))
    return own or (found is not None and found[0] == "time") or holds_times(column)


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
        reading.note(f"Addresses and locations were dropped: {some([quote(heads[i]) for i in wiped])}.")


def grid_items(columns: Sequence[Column], survey: bool, described: bool) -> dict[int, str]:
    """For each column that is a line of a grid question, the item that the line names."""
    items = {}
    dashed = defaultdict(list)
    for column in columns:
        label = column.label[:1000]
        if match := re.fullmatch(r"(.*?) ?\[(.+)\]", label):
            if survey or match[1].endswith(("?", ":")):
                items[column.index] = match[2].strip()
        elif described and (match := _LABELLED.fullmatch(label)):
            items[column.index] = match[2]
        elif survey and (match := re.fullmatch(r"(.+\?)\.(.+)", label)):
            items[column.index] = match[2].strip()
        elif " - " in label and (described or "? - " in label):
            dashed[label.split(" - ")[0]].append(column)
    for stem, lines in dashed.items():
        if len(lines) > 1 or stem.endswith(("?", ":")):
            # The question itself may hold a dash: “Rate (1 - 5) - Logic”.
            parts = zip(*(column.label.split(" - ")[:-1] for column in lines), strict=False)
            shared = [same[0] for same in takewhile(lambda same: len(set(same)) == 1, parts)]
            start = len(" - ".join(shared if len(lines) > 1 else [stem])) + 3
            for column in lines:
                labelled = _LABELLED.fullmatch(column.label[start:])
                items[column.index] = labelled[2] if labelled else column.label[start:]
    # Q1_1 and Q1_2 are lines of one question, however differently they are worded.
    codes = {column.index: re.fullmatch(r"(.+)_\d+", column.header) for column in columns if described}
    grids = {code[1] for index, code in codes.items() if code and index in items}
    for column in columns:
        if (code := codes.get(column.index)) and code[1] in grids:
            items.setdefault(column.index, column.label)
    return items


def drop_tests(table: Table) -> None:
    """Qualtrics exports the organiser's own previews among the responses."""
    status = next((column for column in table.columns if column.header.lower() == "status"), None)
    if status and table.one("response"):
        tests = ("survey preview", "survey test", "spam", "1", "2", "8")
        table.drop(lambda row: "it is a preview or spam" if fold(row[1][status.index]) in tests else None)


def is_unfinished(table: Table, row: Row) -> bool:
    column = table.one("finished")
    return column is not None and fold(row[1][column.index]) in ("0", "0.0", "false", "no", "falsch", "faux")


def latest(table: Table, rows: Sequence[Row]) -> Row:
    """Of one person's responses, the last that was finished: by its time, or else by its place."""
    rows = [row for row in rows if not is_unfinished(table, row)] or rows
    column = table.one("time")
    if column is None or len(rows) == 1:
        return rows[0] if column else rows[-1]
    winners = set()
    for day_first in (False, True):
        with suppress(ValueError, OverflowError):
            moments = [_moment(cells[column.index], day_first) for _, cells in rows]
            winners.add(max(range(len(rows)), key=lambda i: (moments[i], i)))
    return rows[winners.pop() if len(winners) == 1 else -1]


def same_people(people: Sequence[Person]) -> list[list[int]]:
    """The positions of each person's responses. An ID decides first, then an address, then a name."""
    id_of = {person.email: fold(person.id) for person in people if person.id and person.email}
    groups = defaultdict(list)
    for position, person in enumerate(people):
        identifier = fold(person.id) if person.id else id_of.get(person.email or "")
        key = ("id", identifier) if identifier else ("email", person.email) if person.email else None
        groups[key or ("name", fold(person.name) or str(position))].append(position)
    return list(groups.values())


def _moment(cell: str, day_first: bool) -> float:
    text = ascii_digits(cell)
    if re.fullmatch(r"\d+(?:[.,]\d+)?", text):
        return float(text.replace(",", "."))
    text = re.sub(r" (?!AM|PM)[A-Z]{2,5}(?:[-+][\d:]+)?$", "", text)  # one export has one time zone
    moment = dates.parse(text, dayfirst=day_first and not re.match(r"\d{4}", text), ignoretz=True)
    return (moment - datetime.min).total_seconds()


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
    table.drop(lambda row: "it is part of the header" if row[0] in extra else None, guessed=False)
    for column in table.columns if extra else ():
        column.samples = list(islice(table.cells(column), 3))
    return worded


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
            "The column key names none of this table's headers. It needs a header and its meaning on each "
            "line."
        )
    table.reading.note(f"The column key gave the meaning of {used} columns.")
    if missing:
        table.reading.note(f"The column key does not explain columns {some(missing)}.")
