"""A table of values: a row a person, as surveys have it, or a row an item."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal

from . import surveys
from .cells import Grid, Stored, fold, is_error, one_line
from .headers import ITEMS_DOWN, PEOPLE_DOWN
from .items import quantity
from .layout import Row, Table, cut
from .numbers import Numbers, is_nothing, is_number, shape, why_not
from .people import IDENTITY, PersonReader, check_shares, named
from .reading import Column, Item, Options, Person, Reading, TableError, place, quote, some
from .scales import label_key
from .totals import drop_footnotes, drop_totals
from .value_columns import choose_for_items, choose_for_people, find_values_header, rows_are

MOST_ANSWERS = 30


def read_values(grid: Grid, options: Options, reading: Reading, key: Grid | None = None) -> None:
    header = find_values_header(grid, options, reading)
    surveys.drop_whereabouts(grid, header, reading)
    table = cut(grid, header, options, reading)
    described = surveys.describe_columns(table, key)
    if not table.rows:
        raise TableError("The table has a header but no values.")
    survey = surveys.is_survey(table)
    reading.rows_are = rows_are(table, survey)
    if reading.rows_are == "people":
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
    drop_totals(table, [] if survey else identity, rated)
    drop_footnotes(table)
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
    reading.values = _matrix(table, rated, numbers, survey)


def _items_down(table: Table) -> None:
    reading = table.reading
    choose_for_items(table)
    rated = _value_columns(table)
    name, count, location = table.one("name"), table.one("quantity"), table.one("location")
    drop_totals(table, table.all("name"), rated)
    drop_footnotes(table)
    about = {role: _take_row(table, table.all("name"), role) for role in ("share", "limit", "tier")}
    if name:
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
    reading.values = [list(row) for row in zip(*_matrix(table, rated, numbers, False), strict=True)]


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


def _matrix(table: Table, rated: list[Column], numbers: Numbers, survey: bool) -> list[list[Decimal | None]]:
    """The values, row by row. Each distinct cell is worked out once."""
    reading, scale = table.reading, table.options.scale
    covers_numbers = any(map(is_number, scale))
    worth: dict[bool, dict[str, Decimal | None]] = {False: {"": None}, True: {}}
    answers: dict[str, str] = {}
    unknown: dict[str, tuple[int, Column, str]] = {}
    units: set[str] = set()

    def work_out(number: int, column: Column, cell: str) -> Decimal | None:
        key, found = label_key(cell) if scale or len(answers) <= MOST_ANSWERS else "", shape(cell)
        if len(answers) <= MOST_ANSWERS and not is_nothing(cell):
            answers.setdefault(key, cell)
        value = scale.get(key)
        if value is None and not is_nothing(cell):
            if covers_numbers if found else _is_label(cell):
                unknown.setdefault(label_key(cell), (number, column, cell))
            elif (value := numbers.amount(number, column, cell)) is None:
                return None  # not remembered, so that each faulty cell is named
            elif value and found and (found.percent or found.currency):
                units.add(found.currency or "%")
        worth[type(cell) is Stored][cell] = value
        return value

    matrix = []
    for number, cells in table.rows:
        row = []
        for column in rated:
            cell = cells[column.index]
            known = worth[type(cell) is Stored]
            row.append(known[cell] if cell in known else work_out(number, column, cell))
        matrix.append(row)
    if len(answers) <= MOST_ANSWERS:
        reading.answers = sorted(answers.values(), key=lambda cell: numbers.parse(cell) or 0)
    if unknown:
        _ask_for_scale(reading, list(unknown.values()), bool(scale))
    elif survey and not scale:
        _question_the_lowest(table)
    if len(units) > 1 or "%" in units:
        _check_units(table, rated)
    blanks = sum(value is None for row in matrix for value in row)
    if blanks and not unknown and not reading.faults:
        what = "1 empty cell or dash counts" if blanks == 1 else f"{blanks:,} empty cells or dashes count"
        reading.note(f"{what} as 0.")
    return matrix


def _is_label(cell: str) -> bool:
    return why_not(cell) == "is not a number" and len(cell) <= 200


def _ask_for_scale(reading: Reading, cells: list[tuple[int, Column, str]], has_scale: bool) -> None:
    row, column, cell = cells[0]
    cause = "is not on the scale" if has_scale else "is not a number"
    if len(cells) > MOST_ANSWERS:
        reading.bad_cell(row, column, cell, f"{cause}; nor are {len(cells) - 1:,} other answers")
        return
    labels = some([quote(cell) for *_, cell in cells], MOST_ANSWERS)
    reading.ask(
        "scale",
        f"{place(row, column)} holds {quote(cell)}, which {cause}. Say what these are worth: {labels}.",
    )
    if not reading.answers:
        reading.answers = [cell for *_, cell in cells]


def _question_the_lowest(table: Table) -> None:
    """On a survey's scale of 1 to 5, 1 mostly means “no”, but as a value it means “yes, a little”."""
    answers = [label_key(answer) for answer in table.reading.answers]
    if len(answers) < 2 or not all(map(str.isdecimal, answers)) or answers[0] != "1" or int(answers[-1]) > 10:
        return
    top = int(answers[-1])
    text = f"The answers run from 1 to {top}, and someone may be given anything that they value above 0."
    if table.options.known is None:
        table.reading.note(f"{text} If 1 means “not interested”, use the scale 1..{top}=0..{top - 1}.")
        return
    choices = [
        (f"1..{top}=0..{top - 1}", f"1 means “not interested”: count the answers as 0 to {top - 1}"),
        (f"1..{top}=1..{top}", "1 means “a little”: keep the answers as they are"),
    ]
    table.reading.ask("scale", f"{text} What does 1 mean?", choices)


def _check_units(table: Table, rated: list[Column]) -> None:
    """Only proportions count, so people may use different units, but one person may not."""
    first: dict[int, tuple[str, str]] = {}
    for number, cells in table.rows:
        for column in rated:
            cell = cells[column.index]
            if (found := shape(cell)) and (found.point or found.comma):
                unit = "%" if found.percent else found.currency
                person = number if table.reading.rows_are == "people" else column.index
                usual, example = first.setdefault(person, (unit, cell))
                if unit != usual and ("%" in (unit, usual) or (unit and usual)):
                    table.reading.bad_cell(
                        number, column, cell, f"is not in the same unit as {quote(example)}"
                    )
