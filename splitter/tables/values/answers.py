"""What each cell of a table of values is worth, directly or through a scale."""

from __future__ import annotations

from decimal import Decimal

from splitter.tables.cells import Stored
from splitter.tables.numbers import Numbers, looks_like
from splitter.tables.reading import Column, Reading, figure, place, quote, some
from splitter.tables.scales import label_key
from splitter.tables.table import Table, filled
from splitter.text import readers
from splitter.text.language import gettext, ngettext, pgettext
from splitter.text.numbers import is_nothing, is_number, shape

from . import ranks
from .ranks import Matrix

MOST_ANSWERS = 30


def interpret(table: Table, people: Matrix, survey: bool) -> Matrix:
    """Each person's values, from the numbers that they gave."""
    reading = table.reading
    if any(question.option == "scale" for question in reading.questions):
        return people
    titles = [entry.text for entry in reading.left_out if entry.row not in table.totals][:20]
    titles += ["".join(cells) for _, cells in table.rows[-3:] if filled(cells) == 1]
    headers = [column.label for column in table.columns if column.role != "ignore" or column.index == 0]
    if reading.ranks or ranks.are_ranks(table, people, titles + headers):
        if odd := next(
            (rank for row in people for rank in row if rank and (rank < 1 or rank > 10_000)), None
        ):
            reading.fault(
                gettext("%(number)s is not a rank. If the answers are values, say so.")
                % {"number": figure(odd)}
            )
            return people
        if not table.options.answers and not reading.ranks:
            reading.doubt(
                gettext("The numbers were taken for ranks, so 1 is the best."), "answers", ranks.either()[1:]
            )
        return ranks.as_values(reading, people, "given")
    if (
        survey
        and not table.options.scale
        and all(question.option != "answers" for question in reading.questions)
    ):
        _question_the_lowest(table)
    blanks = sum(row.count(None) for row in people)
    if blanks and not reading.faults and table.options.known is None:  # a split may have values for them
        reading.note(blanks_count_as_zero(blanks))
    return people


def blanks_count_as_zero(count: int) -> str:
    return ngettext(
        "%(count)s empty cell or dash counts as 0.", "%(count)s empty cells or dashes count as 0.", count
    ) % {"count": readers.number(count)}


def read_matrix(table: Table, rated: list[Column], numbers: Numbers) -> Matrix:
    """The numbers, row by row. Each distinct cell is worked out once."""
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
        if (
            value is None
            and not scale
            and table.options.answers != "values"
            and (rank := ranks.ordinal(cell))
        ):
            value, reading.ranks = Decimal(rank), "given"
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
    if len(units) > 1 or "%" in units:
        _check_units(table, rated)
    return matrix


def _is_label(cell: str) -> bool:
    return not looks_like(cell) and len(cell) <= 200


def _ask_for_scale(reading: Reading, cells: list[tuple[int, Column, str]], has_scale: bool) -> None:
    row, column, cell = cells[0]
    if len(cells) > MOST_ANSWERS:
        more = len(cells) - 1
        reading.bad_cell(
            row,
            column,
            cell,
            gettext("This is not on the scale; nor are %(many)s other answers.")
            % {"many": readers.number(more)}
            if has_scale
            else gettext("This is not a number; nor are %(many)s other answers.")
            % {"many": readers.number(more)},
        )
        return
    labels = some([quote(cell) for *_, cell in cells], MOST_ANSWERS)
    reading.ask(
        "scale",
        gettext(
            "Cell %(place)s holds %(cell)s, which is not on the scale. Say what these are worth: %(answers)s."
        )
        % {"place": place(row, column), "cell": quote(cell), "answers": labels}
        if has_scale
        else gettext(
            "Cell %(place)s holds %(cell)s, which is not a number. Say what these are worth: %(answers)s."
        )
        % {"place": place(row, column), "cell": quote(cell), "answers": labels},
    )
    if not reading.answers:
        reading.answers = [cell for *_, cell in cells]


def _question_the_lowest(table: Table) -> None:
    """On a survey's scale of 1 to 5, 1 mostly means “no”, but as a value it means “yes, a little”."""
    answers = [label_key(answer) for answer in table.reading.answers]
    if len(answers) < 2 or not all(map(str.isdecimal, answers)) or answers[0] != "1" or int(answers[-1]) > 10:
        return
    top = int(answers[-1])
    text = gettext(
        "The answers run from 1 to %(top)s, and someone may be given anything that they value above 0."
    ) % {"top": top}
    if table.options.known is None:
        table.reading.note(
            " ".join(
                [
                    text,
                    gettext("If 1 means “not interested”, use the scale %(scale)s.")
                    % {"scale": f"1..{top}=0..{top - 1}"},
                ]
            )
        )
        return
    choices = [
        (
            f"1..{top}=0..{top - 1}",
            pgettext("answer", "1 means “not interested”: count the answers as 0 to %(top)s")
            % {"top": top - 1},
        ),
        (f"1..{top}=1..{top}", pgettext("answer", "1 means “a little”: keep the answers as they are")),
        (f"1..{top}={top}..1", pgettext("answer", "1 is the best: turn the answers round")),
    ]
    table.reading.ask("scale", " ".join([text, gettext("What does 1 mean?")]), choices)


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
                        number,
                        column,
                        cell,
                        gettext("This is not in the same unit as %(cell)s.") % {"cell": quote(example)},
                    )
