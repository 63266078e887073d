"""Where the header of a table of values is, and which way round the table lies."""

from __future__ import annotations

import re

from splitter.tables import ours, shapes
from splitter.tables.cells import Grid, fold
from splitter.tables.headers import ITEMS_DOWN, PEOPLE_DOWN
from splitter.tables.layout import header_question, top_rows
from splitter.tables.people import IDENTITY, holds_emails
from splitter.tables.reading import Column, Options, Reading, TableError, quote
from splitter.tables.scales import label_key
from splitter.tables.table import Row, Table, filled, summary
from splitter.text.language import gettext, pgettext
from splitter.text.numbers import is_number


def find_values_header(grid: Grid, options: Options, reading: Reading) -> int:
    if options.header:
        return int(options.header)
    top = top_rows(grid, options)
    widest = max(filled(cells) for _, cells in top)
    if widest == 1 and len(top) > 1 and not any(is_number(cell) for _, cells in top for cell in cells):
        raise TableError(
            gettext("The table has one column. It needs a column of names and columns of values.")
        )
    left = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in top if filled(cells) == widest)
    wide = [row for row in top if filled(row[1]) + (not any(row[1][: left + 1])) > widest / 2]
    wide = _below_titles(wide)
    # A line such as “Name: Elm Road” above the table is familiar too, but narrower than the header.
    familiar = [
        row for row in wide[:8] if any(map(says_rows_are, ours.values_header(row[1][left : left + 4])))
    ]
    full = [row for row in wide if filled(row[1]) + (not any(row[1][: left + 1])) >= widest] or wide
    # Below a full row, a “Player” with numbers beside it is an item and not a header.
    familiar = [row for row in familiar if row[0] <= full[0][0] or not any(map(is_number, row[1]))]
    if familiar:
        return max(familiar, key=lambda row: (filled(row[1]), not any(map(is_number, row[1]))))[0]
    number, cells = wide[0]
    if full and not any(map(is_number, full[0][1])) and not options.scale:
        number, cells = full[0]
    if all(is_number(cell) for cell in cells if cell) and cells[left]:
        text = gettext("No header was found, so row %(row)s was read as values.") % {"row": number}
        reading.doubt(
            text,
            "header",
            [(str(number), pgettext("answer", "row %(row)s holds the headers") % {"row": number})],
        )
        return 0
    if any(cells[: left + 1]) and all(
        is_number(c) or label_key(c) in options.scale for c in cells[left + 1 :] if c
    ):
        raise TableError(
            header_question(
                top,
                gettext("Row %(row)s, %(text)s, could be headers or values.")
                % {"row": number, "text": summary(cells)},
            )
        )
    return number


def rows_are(table: Table, survey: bool) -> str:
    """Whether each row is one of the `people` or one of the `items`."""
    if table.options.rows or survey:
        return table.options.rows or "people"
    reading, first = table.reading, table.columns[0]
    said = [
        says_rows_are(column.label)
        for column in table.columns[:4]
        if column is first or is_text(table, column)
    ]
    if sure := next((word for word in said if word in ("people", "items")), None):
        return sure
    across = {fold(column.label) for column in table.columns}
    down = set(map(fold, table.cells(first)))
    if known := table.options.known:
        items, people = set(map(fold, known.items)), set(map(fold, known.people))
        for_people, for_items = (
            len(down & people) + len(across & items),
            len(down & items) + len(across & people),
        )
        if bool(for_people) != bool(for_items):
            reading.note(
                gettext("Each row was taken for a person, by the split's names.")
                if for_people
                else gettext("Each row was taken for an item, by the split's names.")
            )
            return "people" if for_people else "items"
    found = [ITEMS_DOWN.find(column.label) for column in table.columns]
    unnamed = not is_text(table, first)
    ways = [
        ("people", pgettext("answer", "each row is a person")),
        ("items", pgettext("answer", "each row is an item")),
    ]
    if any(f and f[0] == "quantity" for f in found) or any("@" in label for label in across):
        guess = "items"
    elif "name" in said or holds_emails(table, first) or (unnamed and (first.label or across == {""})):
        guess = "people"
    else:
        reading.ask(
            "rows",
            gettext(
                "The corner above column %(column)s does not say what the rows are. Is %(cell)s a person or"
                " an item?"
            )
            % {"column": first.letter, "cell": quote(first.samples[0])}
            if first.samples
            else gettext(
                "The corner above column %(column)s does not say what the rows are. Is each row a person or"
                " an item?"
            )
            % {"column": first.letter},
            ways,
        )
        return "people"
    text = (
        gettext("Each row was taken for a person.")
        if guess == "people"
        else gettext("Each row was taken for an item.")
    )
    reading.doubt(text, "rows", [way for way in ways if way[0] != guess])
    return guess


def says_rows_are(header: str) -> str | None:
    """In “Person / Item” the first word speaks of the rows. A bare `name` could head either."""
    header = re.split(r"[\\/↓]", header)[0]
    person, item = PEOPLE_DOWN.find(header), ITEMS_DOWN.find(header)
    if person and item:
        return "name"
    if person and person[0] in (*IDENTITY, "time", "response"):
        return "people"
    return "items" if item and item[0] == "name" else None


def is_text(table: Table, column: Column) -> bool:
    """Whether a column holds words, and no numbers or answers on the scale."""
    cells = shapes.sample(table, column)
    answers = sum(is_number(cell) or label_key(cell) in table.options.scale for cell in cells)
    return bool(cells) and answers <= len(cells) / (2 if column is table.columns[0] else 1000)


def _below_titles(wide: list[Row]) -> list[Row]:
    """Whatever a gap parts from a row of words that stands right above numbers is a title, however wide."""
    first = next((at for at, (_, cells) in enumerate(wide) if any(map(is_number, cells[1:]))), 0)
    if first < 2:
        return wide
    (above, _), (number, cells) = wide[first - 2 : first]
    is_header = len(set(filter(None, cells))) == filled(cells) and number > above + 1
    return wide[first - 1 :] if is_header else wide
