"""A table of values: a row a person, as surveys have it, or a row an item."""

from __future__ import annotations

from collections import Counter

from splitter.tables.cells import Grid, fold, is_error, one_line
from splitter.tables.headers import ITEMS_DOWN, PEOPLE_DOWN
from splitter.tables.items import quantity
from splitter.tables.layout import Row, Table, cut
from splitter.tables.people import IDENTITY, PersonReader, check_shares, named
from splitter.tables.reading import Column, Item, Options, Person, Reading, TableError, quote, some
from splitter.tables.scales import label_key
from splitter.tables.totals import drop_footnotes, drop_headings, drop_totals
from splitter.text.numbers import is_number

from . import long_form, surveys
from .answers import read_matrix
from .columns import choose_for_items, choose_for_people, find_values_header, rows_are


def read_values(grid: Grid, options: Options, reading: Reading, key: Grid | None = None) -> None:
    header = find_values_header(grid, options, reading)
    surveys.drop_whereabouts(grid, header, reading)
    table = cut(grid, header, options, reading)
    described = surveys.describe_columns(table, key)
    if not table.rows:
        raise TableError("The table has a header but no values.")
    survey = surveys.is_survey(table)
    long = long_form.find_columns(table)
    reading.rows_are = "people" if long else rows_are(table, survey)
    if long:
        _row_a_value(table, survey)
    elif reading.rows_are == "people":
        _people_down(table, survey, described)
    else:
        _items_down(table)
    counts = Counter(fold(item.name) for item in reading.items)
    if repeated := list(dict.fromkeys(quote(i.name) for i in reading.items if counts[fold(i.name)] > 1)):
        reading.note(f"Items that have the same name were kept apart: {some(repeated)}.")
    table.note_unused()


def _people_down(table: Table, survey: bool, described: bool) -> None:
    reading = table.reading
    names = choose_for_people(table, survey, described)
    rated = _value_columns(table)
    identity = table.all(*IDENTITY) or table.all("response")
    reading.items = [Item(names[column.index] or f"Item {n}") for n, column in enumerate(rated, 1)]
    drop_footnotes(table, drop_totals(table, [] if survey else identity, rated))
    surveys.drop_tests(table)
    if identity and not survey:
        table.drop(lambda row: None if _says_something(table, row, identity) else "it names nobody", False)
    copies = None if survey else _take_row(table, identity, "quantity")
    unrated = {number for number, cells in table.rows if not any(cells[column.index] for column in rated)}
    if survey:
        table.drop(lambda row: "it has no rating" if row[0] in unrated else None)
    elif unrated:
        reading.note(f"No values are given in rows {some(list(map(str, sorted(unrated))))}.")
    numbers = table.numbers("value", "share", "limit", "tier")
    if copies:
        for item, column in zip(reading.items, rated, strict=True):
            item.quantity = quantity(numbers, copies[0], column, copies[1][column.index])
    reader = PersonReader(table, numbers)
    people = [reader.read(row) for row in table.rows]
    if share := table.one("share"):
        check_shares([(number, share, cells[share.index]) for number, cells in table.rows], reading)
    rows = {person.row: person for person in people}
    table.rows = _one_row_each(table, people, survey)
    reading.people = [rows[number] for number, _ in table.rows]
    _name_the_nameless(table, survey)
    if unfinished := [str(row[0]) for row in table.rows if surveys.is_unfinished(table, row)]:
        reading.note(f"Unfinished responses that hold ratings were kept: rows {some(unfinished)}.")
    reading.values = read_matrix(table, rated, numbers, survey)


def _items_down(table: Table) -> None:
    reading = table.reading
    choose_for_items(table)
    rated = _value_columns(table)
    name, count, location = table.one("name"), table.one("quantity"), table.one("location")
    drop_footnotes(table, drop_totals(table, table.all("name"), rated))
    about = {role: _take_row(table, table.all("name"), role) for role in ("share", "limit", "tier")}
    if name:
        drop_headings(table, name)
        table.drop(lambda row: None if _says_something(table, row, [name]) else "it names no item", False)
    numbers = table.numbers("value", "quantity")
    reading.people = [named(column.label or f"Person {n}") for n, column in enumerate(rated, 1)]
    for role, row in about.items():
        read = numbers.share if role == "share" else numbers.whole
        for person, column in zip(reading.people, rated, strict=True):
            if row:
                setattr(person, role, read(row[0], column, row[1][column.index]))
    if shares := about["share"]:
        check_shares([(shares[0], column, shares[1][column.index]) for column in rated], reading)
    for group in surveys.same_people(reading.people):
        if len(group) > 1 and table.options.repeats != "keep":
            first, second = (rated[position] for position in group[:2])
            text = f"Columns {first.letter} and {second.letter} are both headed {quote(first.label)}."
            reading.ask("repeats", text, [("keep", "they are different people")])
    for position, (number, cells) in enumerate(table.rows, 1):
        item = Item(one_line(cells[name.index]) if name else f"Item {position}", row=number)
        if name and (not item.name or is_error(item.name)):
            reading.bad_cell(number, name, item.name, "leaves these values without an item")
        item.quantity = quantity(numbers, number, count, cells[count.index]) if count else None
        item.location = one_line(cells[location.index]) or None if location else None
        reading.items.append(item)
    reading.values = [list(row) for row in zip(*read_matrix(table, rated, numbers, False), strict=True)]


def _row_a_value(table: Table, survey: bool) -> None:
    choose_for_people(table, survey, described=False)
    rated, identity = _value_columns(table), table.all(*IDENTITY)
    if len(rated) > 1 or not identity:
        raise TableError("With a column of items, a table needs a column of people and one of values.")
    drop_footnotes(table, drop_totals(table, identity, rated))
    numbers = table.numbers("value", "share", "limit", "tier")
    people = list(map(PersonReader(table, numbers).read, table.rows))
    for person in (person for person in people if not person.name):
        table.reading.bad_cell(person.row or 0, identity[0], "", "leaves this value without a person")
    given = [row[0] for row in read_matrix(table, rated, numbers, survey)]
    long_form.pivot(table, table.all("item")[0], people, given)


def _value_columns(table: Table) -> list[Column]:
    rated = table.all("value")
    if not rated:
        raise TableError("No column holds values.")
    samples = (cell for column in rated for cell in column.samples)
    scale = table.options.scale
    table.reading.recognised = surveys.is_survey(table) or (
        len(table.columns) > 1 and any(is_number(cell) or label_key(cell) in scale for cell in samples)
    )
    return rated


def _says_something(table: Table, row: Row, names: list[Column]) -> bool:
    """A row with no name and no value, such as a line of units under the header, does not."""
    cells, scale = row[1], table.options.scale
    if any(cells[column.index] for column in names):
        return True
    return any(is_number(cells[c.index]) or label_key(cells[c.index]) in scale for c in table.all("value"))


def _take_row(table: Table, names: list[Column], role: str) -> Row | None:
    """Take out a row such as “Share” or “Quantity”, which describes the columns."""
    vocabulary = ITEMS_DOWN if role == "quantity" else PEOPLE_DOWN
    for row in table.rows[:3] + table.rows[-3:] if names else ():
        if vocabulary.find(row[1][names[0].index]) == (role, 0) and row[0] not in table.options.keep:
            table.rows.remove(row)
            table.leave_out(row, f"it was read as each column's {role}", guessed=True)
            return row
    return None


def _one_row_each(table: Table, people: list[Person], survey: bool) -> list[Row]:
    if table.options.repeats == "keep":
        return table.rows
    kept = []
    for group in surveys.same_people(people):
        rows = [table.rows[position] for position in group]
        person = people[group[0]]
        if len(rows) > 1 and not (survey or person.id or person.email or table.options.repeats):
            table.reading.ask(
                "repeats",
                f"Rows {rows[0][0]} and {rows[1][0]} are both named {quote(person.name)}.",
                [("merge", "they are one person, and the later row counts"), ("keep", "they are two people")],
            )
        winner = surveys.latest(table, rows) if len(rows) > 1 else rows[0]
        kept.append(winner)
        for row in rows:
            if row is not winner:
                table.leave_out(row, f"{person.name} answered again, and row {winner[0]} replaces it")
    return kept


def _name_the_nameless(table: Table, survey: bool) -> None:
    response, identity = table.one("response"), table.all(*IDENTITY)
    nameless = 0
    for position, (person, (number, cells)) in enumerate(
        zip(table.reading.people, table.rows, strict=True), 1
    ):
        if person.name:
            continue
        if identity and not survey:
            table.reading.bad_cell(number, identity[0], "", "leaves these values without a person")
        label = cells[response.index] if response else ""
        nameless += 1
        person.name = f"Response {label}" if survey and label.isdecimal() else label or f"Person {position}"
    if nameless:
        how = f"named after column {response.title}" if response else "numbered"
        table.reading.note(f"{nameless:,} of the rows have no name, ID or email, so they were {how}.")
