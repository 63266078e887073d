"""A survey's grid questions: each line of one is a column, whose header joins the question to an item."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from splitter.tables.cells import fold, words
from splitter.tables.headers import PEOPLE_DOWN
from splitter.tables.reading import Column, quote
from splitter.tables.roles import find_column
from splitter.tables.scales import label_key
from splitter.tables.table import Table
from splitter.text.language import gettext, pgettext

_LABELLED = re.compile(r"(course|class|item|module)\s*:\s*(.+?)(?:\s+[A-Z][a-z]+:.*)?", re.I)
_RANGE = re.compile(r"(?:\d+ ?(?:-|–|to|\.\.) ?\d+|%|[$£€])(?: points)?|points|pts")
_ASKS = re.compile(r"points|priority|rating|rate|rank|ranking|score|value|preference|bid")
_SHOWN_ORDER = re.compile(r".*_DO(?:_.*)?")  # Qualtrics: the order in which the lines were shown


class Line(NamedTuple):
    question: str
    item: str


def find_lines(columns: Sequence[Column], survey: bool, described: bool) -> dict[int, Line]:
    """By column's index."""
    lines = _bracketed(columns, survey)
    dashed = defaultdict(list)
    for column in (column for column in columns if column.index not in lines):
        label = column.label[:1000]
        if described and (match := _LABELLED.fullmatch(label)):
            lines[column.index] = Line("", match[2])
        elif survey and (match := re.fullmatch(r"(.+\?)\.(.+)", label)):
            lines[column.index] = Line(match[1], match[2].strip())
        elif " - " in label and (described or "? - " in label):
            dashed[label.split(" - ")[0], _is_shown_order(column)].append(column)
    for (stem, _), group in dashed.items():
        if len(group) > 1 or stem.endswith(("?", ":")):
            # The question itself may hold a dash: “Rate (1 - 5) - Logic”.
            parts = zip(*(column.label.split(" - ")[:-1] for column in group), strict=False)
            shared = [same[0] for same in takewhile(lambda same: len(set(same)) == 1, parts)]
            question = " - ".join(shared) if len(group) > 1 else stem
            for column in group:
                item = column.label[len(question) + 3 :]
                labelled = _LABELLED.fullmatch(item)
                lines[column.index] = Line(question, labelled[2] if labelled else item)
    # Q1_1 and Q1_2 are lines of one question, however differently they are worded.
    codes = {c.index: code[1] for c in columns if described and (code := re.fullmatch(r"(.+)_\d+", c.header))}
    questions = {code: lines[index].question for index, code in codes.items() if index in lines}
    for column in columns:
        if (code_of := codes.get(column.index)) in questions:
            lines.setdefault(column.index, Line(questions[code_of or ""], column.label))
    return lines


def pick(table: Table, columns: Sequence[Column], lines: Mapping[int, Line]) -> list[Column]:
    """The lines that hold the ratings. Grids that differ in their items or their answers are asked about."""
    grids = defaultdict(list)
    for column in columns:
        column.spare = _is_shown_order(column)
        if not column.spare:
            grids[lines[column.index].question].append(column)
    everything = [column for grid in grids.values() for column in grid]
    if len(grids) < 2 or table.options.grid == "all":
        return everything
    if table.options.grid:
        wanted = _question_named(table, grids, lines)
        for column in everything:
            column.spare = True
        return grids.get(wanted, [])
    named = Counter(item for grid in grids.values() for item in {fold(lines[c.index].item) for c in grid})
    answers = [
        {label_key(cell) for column in grid for cell in set(table.cells(column))} for grid in grids.values()
    ]
    kinds = {frozenset(key[:1].isdigit() for key in given) for given in answers if given}
    if max(named.values()) > 1 or len(kinds) > 1:
        each = [
            (f"@{grid[0].letter}", quote(question or grid[0].label, 120)) for question, grid in grids.items()
        ]
        text = gettext("The survey has more than one grid. Which question holds the ratings?")
        table.reading.ask("grid", text, [*each, ("all", pgettext("answer", "all of them"))])
        return next(iter(grids.values()))
    return everything


def _question_named(table: Table, grids: Mapping[str, object], lines: Mapping[int, Line]) -> str:
    for question in grids:
        if words(question) == words(table.options.grid):
            return question
    return lines.get(find_column(table, table.options.grid).index, Line("", "")).question


def _bracketed(columns: Sequence[Column], survey: bool) -> dict[int, Line]:
    """“How much? [Piano]” and “Points [Piano]”, but also “Piano [0-5]”. A “Chair [oak]” is just that."""
    split = {
        column.index: Line(match[1], match[2].strip())
        for column in columns
        if (match := re.fullmatch(r"(.*?) ?\[(.+)\]", column.label[:1000]))
    }
    stems = Counter(line.question for line in split.values())
    lines: dict[int, Line] = {}
    for index, (stem, inside) in split.items():
        asks = stem.endswith(("?", ":")) or bool(_ASKS.match(words(stem)))
        if stems[stem] == 1 and _RANGE.fullmatch(inside):
            lines |= {} if PEOPLE_DOWN.knows(stem) or asks else {index: Line(inside, stem)}
        elif asks or (survey and (stems[stem] > 1 or not PEOPLE_DOWN.knows(stem))):
            lines[index] = Line(stem, inside)
    return lines


def _is_shown_order(column: Column) -> bool:
    return bool(_SHOWN_ORDER.fullmatch(column.header)) or " - Display Order" in column.label
