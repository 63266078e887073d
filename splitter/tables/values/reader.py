"""A table of values: a row a person, as surveys have it, or a row an item."""

from __future__ import annotations

from collections import Counter

from splitter.tables import ours
from splitter.tables.appraisals import ask_each_or_line, for_one
from splitter.tables.asides import drop_footnotes, drop_headings
from splitter.tables.cells import Grid, fold, is_error, one_line
from splitter.tables.headers import ITEMS, ITEMS_DOWN, PEOPLE_DOWN
from splitter.tables.items import place_under, quantity
from splitter.tables.layout import cut
from splitter.tables.people import IDENTITY, PersonReader, check_shares, named
from splitter.tables.reading import Column, Item, Options, Reading, TableError, quote, some
from splitter.tables.roles import assign_roles
from splitter.tables.scales import label_key
from splitter.tables.statuses import keep_those_that_count
from splitter.tables.table import Row, Table
from splitter.tables.totals import check_total_columns, check_totals, drop_totals
from splitter.text import readers
from splitter.text.language import gettext, ngettext, pgettext
from splitter.text.numbers import is_number

from . import choices, long_form, responses, surveys
from .answers import interpret, read_matrix
from .columns import choose_for_items, choose_for_people
from .orientation import find_values_header, rows_are
from .ranks import Matrix


def read_values(grid: Grid, options: Options, reading: Reading, key: Grid | None = None) -> None:
    header = find_values_header(grid, options, reading)
    surveys.drop_whereabouts(grid, header, reading)
    table = cut(grid, header, ours.values_header, options, reading)
    described = surveys.describe_columns(table, key)
    if not table.rows:
        raise TableError(gettext("The table has a header but no values."))
    survey = surveys.is_survey(table)
    if long_form.find_columns(table):
        reading.rows_are = "people"
        _row_a_value(table, survey)
    elif choices.run_down_the_columns(table):
        reading.rows_are = "items"
        _row_a_place(table)
    elif (rows := rows_are(table, survey)) == "people":
        reading.rows_are = rows
        _people_down(table, survey, described)
    else:
        reading.rows_are = rows
        _items_down(table)
    counts = Counter(fold(item.name) for item in reading.items)
    if repeated := list(dict.fromkeys(quote(i.name) for i in reading.items if counts[fold(i.name)] > 1)):
        reading.note(
            gettext("Items that have the same name were kept apart: %(names)s.") % {"names": some(repeated)}
        )
    table.note_unused()


def _people_down(table: Table, survey: bool, described: bool) -> None:
    reading = table.reading
    names = choose_for_people(table, survey, described)
    chosen = table.all("choice", "ranking")
    rated = chosen or _value_columns(table)
    identity = table.all(*IDENTITY) or table.all("response")
    totals = drop_totals(table, [] if survey else identity, rated)
    drop_footnotes(table, totals)
    surveys.drop_tests(table)
    if identity and not survey:
        _drop_nameless(table, identity, pgettext("left out", "it names nobody"))
    _question_rows_about_items(table, identity)
    copies = None if survey or chosen else _take_row(table, identity, "quantity")
    numbers = table.numbers("value", "share", "limit", "tier")
    check_totals(table, totals, table.all("value"), numbers)
    check_total_columns(table)
    keep_those_that_count(table)
    unrated = {number for number, cells in table.rows if not any(cells[column.index] for column in rated)}
    if survey:
        table.drop(lambda row: pgettext("left out", "it has no rating") if row[0] in unrated else None)
    elif unrated:
        _doubt_unrated(table, sorted(unrated))
    reader = PersonReader(table, numbers)
    people = [reader.read(row) for row in table.rows]
    if share := table.one("share"):
        check_shares([(number, share, cells[share.index]) for number, cells in table.rows], reading)
    rows = {person.row: person for person in people}
    table.rows = responses.one_row_each(table, people, survey)
    reading.people = [rows[number] for number, _ in table.rows]
    _name_the_nameless(table, survey)
    if unfinished := [str(row[0]) for row in table.rows if responses.is_unfinished(table, row)]:
        reading.doubt(
            ngettext(
                "Unfinished responses that hold ratings were kept: row %(rows)s.",
                "Unfinished responses that hold ratings were kept: rows %(rows)s.",
                len(unfinished),
            )
            % {"rows": some(unfinished)}
        )
    if chosen:
        reading.recognised = True
        choices.store(table, choices.picks_in_rows(table))
        return
    reading.items = [Item(names[column.index] or f"Item {n}") for n, column in enumerate(rated, 1)]
    for item, column in zip(reading.items, rated, strict=True):
        item.quantity = quantity(numbers, copies[0], column, copies[1][column.index]) if copies else None
    reading.values = interpret(table, read_matrix(table, rated, numbers), survey)


def _items_down(table: Table) -> None:
    reading = table.reading
    choose_for_items(table)
    rated = _value_columns(table)
    name, count, location = table.one("name"), table.one("quantity"), table.one("location")
    totals = drop_totals(table, table.all("name"), rated)
    drop_footnotes(table, totals)
    about = {role: _take_row(table, table.all("name"), role) for role in ("share", "limit", "tier")}
    headings = drop_headings(table, name) if name else {}
    if name:
        _drop_nameless(table, [name], pgettext("left out", "it names no item"))
    numbers = table.numbers("value", "quantity")
    shown = check_totals(table, totals, rated, numbers)
    check_total_columns(table)
    keep_those_that_count(table)
    _doubt_unrated(table, [n for n, cells in table.rows if not any(cells[column.index] for column in rated)])
    reading.people = [named(column.shown or f"Person {n}") for n, column in enumerate(rated, 1)]
    for role, row in about.items():
        read = numbers.share if role == "share" else numbers.whole
        for person, column in zip(reading.people, rated, strict=True):
            if row:
                setattr(person, role, read(row[0], column, row[1][column.index]))
    if shares := about["share"]:
        check_shares([(shares[0], column, shares[1][column.index]) for column in rated], reading)
    for group in responses.same_people(reading.people):
        if len(group) > 1 and table.options.repeats != "keep":
            first, second = (rated[position] for position in group[:2])
            text = gettext("Columns %(first)s and %(second)s are both headed %(header)s.") % {
                "first": first.letter,
                "second": second.letter,
                "header": quote(first.shown),
            }
            reading.ask("repeats", text, [("keep", pgettext("answer", "they are different people"))])
    for position, (number, cells) in enumerate(table.rows, 1):
        item = Item(one_line(cells[name.index]) if name else f"Item {position}", row=number)
        if name and (not item.name or is_error(item.name)):
            reading.bad_cell(number, name, item.name, gettext("This leaves these values without an item."))
        item.quantity = quantity(numbers, number, count, cells[count.index]) if count else None
        item.location = one_line(cells[location.index]) or None if location else None
        reading.items.append(item)
    place_under(headings, reading)
    matrix = _for_one_copy(table, read_matrix(table, rated, numbers), shown)
    reading.values = interpret(table, [list(row) for row in zip(*matrix, strict=True)], survey=False)


def _for_one_copy(table: Table, matrix: Matrix, shown: str) -> Matrix:
    items = table.reading.items
    if table.options.appraisal == "line":
        table.reading.note(gettext("The values were divided by each item's quantity."))
        return [
            [for_one(value, item.quantity, 4) for value in row]
            for item, row in zip(items, matrix, strict=True)
        ]
    several = next((item for item in items if (item.quantity or 1) > 1), None)
    if several and shown == "line" and not table.options.appraisal:
        ask_each_or_line(
            table,
            gettext(
                "Row %(row)s gives a value for %(quantity)s of %(name)s, and the total counts that only once."
            )
            % {"row": several.row, "quantity": several.quantity, "name": quote(several.name)},
        )
    return matrix


def _row_a_place(table: Table) -> None:
    assign_roles(table, ITEMS_DOWN, lambda column, role: False)
    side, table.reading.recognised = choices.places_at_the_side(table), True
    for column in table.columns:
        if column is side:
            column.role = "name"
        elif not column.chosen and not ITEMS_DOWN.knows(column.label):
            column.role = "value"
    rated = table.all("value")
    table.reading.people = [named(column.shown or f"Person {n}") for n, column in enumerate(rated, 1)]
    choices.store(table, (choices.picks_in_column(table, column, side) for column in rated))


def _row_a_value(table: Table, survey: bool) -> None:
    choose_for_people(table, survey, described=False)
    rated, identity = _value_columns(table), table.all(*IDENTITY)
    if len(rated) > 1 or not identity:
        raise TableError(
            gettext("With a column of items, a table needs a column of people and one of values.")
        )
    drop_footnotes(table, drop_totals(table, identity, rated))
    keep_those_that_count(table)
    numbers = table.numbers("value", "share", "limit", "tier")
    people = list(map(PersonReader(table, numbers).read, table.rows))
    for person in (person for person in people if not person.name):
        table.reading.bad_cell(
            person.row or 0, identity[0], "", gettext("This leaves this value without a person.")
        )
    given = [row[0] for row in read_matrix(table, rated, numbers)]
    long_form.pivot(table, table.all("item")[0], people, given)
    table.reading.values = interpret(table, table.reading.values, survey)


def _value_columns(table: Table) -> list[Column]:
    rated = table.all("value")
    if not rated:
        raise TableError(gettext("No column holds values."))
    samples = (cell for column in rated for cell in column.samples)
    scale = table.options.scale
    table.reading.recognised = surveys.is_survey(table) or (
        len(table.columns) > 1 and any(is_number(cell) or label_key(cell) in scale for cell in samples)
    )
    return rated


def _drop_nameless(table: Table, names: list[Column], why: str) -> None:
    """A row with no name and no value, such as a line of units under the header."""
    scale, rated = table.options.scale, table.all("value")
    naming = names + table.all("choice", "ranking")

    def says_something(cells: list[str]) -> bool:
        answers = (cells[column.index] for column in rated)
        return any(cells[c.index] for c in naming) or any(
            is_number(a) or label_key(a) in scale for a in answers
        )

    table.drop(lambda row: None if says_something(row[1]) else why, guessed=False, doubtful=True)


def _question_rows_about_items(table: Table, identity: list[Column]) -> None:
    for number, cells in table.rows[:3] + table.rows[3:][-3:] if identity else ():
        name = cells[identity[0].index]
        if (ITEMS.find(name) or ("",))[0] == "appraisal" and number not in table.options.keep:
            ways = [
                (f"skip={number}", pgettext("answer", "it describes the items: leave it out")),
                (f"keep={number}", pgettext("answer", "it is a person")),
            ]
            table.ask_if_watched(
                "row",
                gettext("Row %(row)s, %(name)s, may not be a person.") % {"row": number, "name": quote(name)},
                ways,
            )


def _doubt_unrated(table: Table, numbers: list[int]) -> None:
    if numbers:
        ways = [
            (f"skip={number}", pgettext("answer", "leave out row %(row)s") % {"row": number})
            for number in numbers[:12]
        ]
        table.reading.doubt(
            ngettext(
                "No values are given in row %(rows)s.", "No values are given in rows %(rows)s.", len(numbers)
            )
            % {"rows": some(numbers)},
            "row",
            ways,
        )


def _take_row(table: Table, names: list[Column], role: str) -> Row | None:
    """Take out a row such as “Share” or “Quantity”, which describes the columns."""
    vocabulary = ITEMS_DOWN if role == "quantity" else PEOPLE_DOWN
    for row in table.rows[:3] + table.rows[-3:] if names else ():
        if vocabulary.find(row[1][names[0].index]) == (role, 0) and row[0] not in table.options.keep:
            table.rows.remove(row)
            why = {
                "quantity": pgettext("left out", "it was read as each column's quantity"),
                "share": pgettext("left out", "it was read as each column's share"),
                "limit": pgettext("left out", "it was read as each column's limit"),
                "tier": pgettext("left out", "it was read as each column's tier"),
            }
            table.leave_out(row, why[role], guessed=True)
            return row
    return None


def _name_the_nameless(table: Table, survey: bool) -> None:
    response, identity = table.one("response"), table.all(*IDENTITY)
    nameless = 0
    for position, (person, (number, cells)) in enumerate(
        zip(table.reading.people, table.rows, strict=True), 1
    ):
        if person.name:
            continue
        if identity and not survey:
            table.reading.bad_cell(
                number, identity[0], "", gettext("This leaves these values without a person.")
            )
        label = cells[response.index] if response else ""
        nameless += 1
        person.name = f"Response {label}" if survey and label.isdecimal() else label or f"Person {position}"
    if nameless and response:
        table.reading.doubt(
            ngettext(
                "%(count)s of the rows has no name, ID or email, so it was named after column %(column)s.",
                "%(count)s of the rows have no name, ID or email, so they were named after column "
                "%(column)s.",
                nameless,
            )
            % {"count": readers.number(nameless), "column": response.title}
        )
    elif nameless:
        table.reading.doubt(
            ngettext(
                "%(count)s of the rows has no name, ID or email, so it was numbered.",
                "%(count)s of the rows have no name, ID or email, so they were numbered.",
                nameless,
            )
            % {"count": readers.number(nameless)}
        )
