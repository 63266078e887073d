"""Finds the table within a grid: its header, and the rows that belong to it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

from splitter.text.language import gettext, pgettext
from splitter.text.numbers import is_number

from .cells import Grid, fold, one_line, words
from .headers import Vocabulary
from .reading import Column, Options, Question, Reading, TableError, quote, some
from .table import Row, Table, filled, summary

_NAMING = ("name", "first_name", "last_name", "email", "description", "course")
_RULE = re.compile(r"(?:[-=_*:+| ]*[-=_*]{3}[-=_*:+| ]*+)|```\w*")


def top_rows(grid: Grid, options: Options) -> list[Row]:
    """The rows among which the header must be."""
    rows = ((n, cells) for n, cells in enumerate(grid.rows, 1) if any(cells) and n not in options.skip)
    top = list(islice((row for row in rows if not _decoration(row[1])), 40))
    if not top:
        raise TableError(gettext("The table is empty."))
    return top


def header_question(top: Sequence[Row], cause: str) -> Question:
    choices = [
        (str(number), pgettext("answer", "row %(row)s, %(text)s") % {"row": number, "text": summary(cells)})
        for number, cells in top[:4]
    ]
    return Question(
        "header",
        " ".join([cause, gettext("Which row holds the headers?")]),
        [*choices, ("0", pgettext("answer", "none of them"))],
    )


def find_header(grid: Grid, vocabulary: Vocabulary, options: Options, reading: Reading) -> int:
    """The number of the header row, or 0 if there is none."""
    if options.header:
        return int(options.header)
    top = top_rows(grid, options)
    named = {fold(header) for _, header in options.columns}

    def score(row: Row) -> int:
        known = [
            cell
            for cell in set(vocabulary.in_english(row[1][:200]))
            if cell and (vocabulary.knows(cell) or fold(cell) in named)
        ]
        if len(known) != 1 or fold(known[0]) in named:
            return len(known)
        # One familiar word proves little: Max is a person, and a photo is a thing.
        names_rows = (vocabulary.find(known[0]) or ("",))[0] in _NAMING or "id" in words(known[0]).split()
        return int(not any(map(_is_datum, row[1])) and (names_rows or filled(row[1]) > 1))

    widest = max(filled(cells) for _, cells in top)
    if widest == 1:
        # In a list, a line further down is a header only if a gap sets it off from a title.
        for position, (number, cells) in enumerate(top[:4]):
            if score((number, cells)) and (position == 0 or number - top[position - 1][0] > 1):
                reading.note(
                    gettext("Row %(row)s, %(text)s, was taken for the header.")
                    % {"row": number, "text": summary(cells)}
                )
                return number
        return 0
    best = max(top, key=lambda row: (score(row), score(row) > 0 and filled(row[1]) > 1))
    above = [row for row in top if row[0] < best[0]]
    if score(best) > 1 or (
        score(best) and all(filled(cells) < max(2, filled(best[1])) for _, cells in above)
    ):
        return best[0]
    number, cells = next(row for row in top if filled(row[1]) > widest / 2)
    if any(map(_is_datum, cells)):
        text = gettext("No header was found, so row %(row)s was read like the others.") % {"row": top[0][0]}
        reading.doubt(
            text,
            "header",
            [(str(number), pgettext("answer", "row %(row)s holds the headers") % {"row": number})],
        )
        return 0
    below = [row for n, row in top if n > number]
    if below and sum(any(map(_is_datum, row)) for row in below) == len(below) and filled(cells) == widest:
        text = gettext(
            "Row %(row)s was taken for the header, as the rows below it hold numbers or addresses."
        ) % {"row": number}
        reading.doubt(text, "header", [("0", pgettext("answer", "there is no header"))])
        return number
    raise TableError(
        header_question(
            top,
            gettext("No familiar header was found in row %(row)s, %(text)s.")
            % {"row": number, "text": summary(cells)},
        )
    )


def cut(
    grid: Grid, header: int, in_english: Callable[[list[str]], list[str]], options: Options, reading: Reading
) -> Table:
    """The rows under the header. Titles, rules, comments and repeated headers are left out."""
    if header > len(grid.rows):
        raise TableError(gettext("There is no row %(row)s to take the headers from.") % {"row": header})
    width = max(map(len, grid.rows))
    heads = grid.rows[header - 1] if header else []
    padded = heads + [""] * (width - len(heads))
    folded = list(map(fold, padded))
    table = Table([], [], grid, options, reading)
    last = int(options.last_row) if options.last_row.isdecimal() else len(grid.rows)
    for number, cells in enumerate(grid.rows, 1):
        if number == header or not any(cells):
            continue
        row = (number, cells if len(cells) == width else cells + [""] * (width - len(cells)))
        if number > last:
            table.leave_out(row, pgettext("left out", "it stands below the table"))
        elif number in options.skip:
            table.leave_out(row, pgettext("left out", "you chose to leave it out"))
        elif number < header:
            has_data = filled(cells) > 2 and sum(map(_is_datum, cells)) >= filled(cells) / 2
            table.leave_out(row, pgettext("left out", "it stands above the header"), doubtful=has_data)
        elif number not in options.keep and (why := _decoration(cells)):
            table.leave_out(row, why, guessed=True)
        elif number not in options.keep and all(fold(a) == b for a, b in zip(row[1], folded, strict=True)):
            table.leave_out(row, pgettext("left out", "it repeats the header"), guessed=True)
        else:
            table.rows.append(row)
            _check_cells(row, len(heads) if header else width, grid.separator, reading)
    if header and not options.last_row:
        _question_second_table(table)
    seen: Counter[str] = Counter()
    written = list(map(one_line, padded))
    for index, head in enumerate(in_english(written)):
        # A repeated header is told apart as data frames and column keys do it: Q1, Q1.1, Q1.2.
        column = Column(index, f"{head}.{seen[head]}" if head and seen[head] else head, head)
        column.written = "" if head == written[index] else written[index]
        seen[head] += 1
        column.samples = list(islice(table.cells(column), 3))
        if head or column.samples:
            table.columns.append(column)
    if hidden := [str(number) for number, _ in table.rows if number in grid.hidden]:
        leave = [
            (f"skip={number}", pgettext("answer", "leave out row %(row)s") % {"row": number})
            for number in hidden[:12]
        ]
        reading.doubt(
            gettext("Rows that are hidden in the workbook were read too: %(rows)s.") % {"rows": some(hidden)},
            "row",
            leave,
        )
    reading.columns = table.columns
    return table


def _question_second_table(table: Table) -> None:
    """After a gap, a row with words wherever its neighbours have numbers heads something else."""
    for (above, before), (number, cells), (_, after) in zip(
        table.rows, table.rows[1:], table.rows[2:], strict=False
    ):
        if number > above + 1 and filled(cells) > 1 and not any(map(_is_datum, cells)):
            counted = [
                cell
                for cell, *around in zip(cells, before, after, strict=True)
                if all(map(is_number, around))
            ]
            if counted and all(counted):
                ways = [
                    (str(above), pgettext("answer", "read only the rows above it")),
                    (str(len(table.grid.rows)), pgettext("answer", "read on to the end")),
                ]
                table.reading.ask(
                    "last_row",
                    gettext("Row %(row)s, %(text)s, seems to head another table.")
                    % {"row": number, "text": summary(cells)},
                    ways,
                )
                return


def _check_cells(row: Row, headed: int, separator: str | None, reading: Reading) -> None:
    number, cells = row
    if separator and any(cells[headed:]):
        mark = quote(separator.strip() or pgettext("character", "a tab"))
        reading.fault(
            gettext(
                "Row %(row)s, %(text)s, has more cells than the header, so they may have shifted. A cell "
                "that holds %(mark)s needs quotation marks around it."
            )
            % {"row": number, "text": summary(cells), "mark": mark},
            number,
        )
    elif separator and headed > 1 and "\n" in "".join(cells):
        for cell in cells:
            inner = cell.split("\n")[1:-1]
            if inner and all(line.count(separator) == headed - 1 for line in inner):
                reading.doubt(
                    gettext("A cell in row %(row)s seems to hold whole rows. Is a quotation mark astray?")
                    % {"row": number}
                )


def _decoration(cells: Sequence[str]) -> str | None:
    first = next(filter(None, cells))
    if first.startswith(("# ", "// ")) and not any(map(is_number, cells)) and not first.startswith("# of"):
        return pgettext("left out", "it is a comment")
    if first[0] in "-=_*:+|`" and len(first) < 300 and _RULE.fullmatch(" ".join(filter(None, cells))[:300]):
        return pgettext("left out", "it is a rule")
    return None


def _is_datum(cell: str) -> bool:
    return is_number(cell) or "@" in cell or bool(re.fullmatch(r"\d+/\d+", cell))
