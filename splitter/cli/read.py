"""`evenhand read`: print what a table is understood to say."""

from __future__ import annotations

import argparse
import shlex
import sys
from pathlib import Path
from typing import Any

from splitter.tables import KINDS, Limits, Options, Question, Reading, TableError, parse_scale, read
from splitter.tables.formats.delimited import SEPARATORS
from splitter.tables.output import as_data, dumps

from .errors import CommandError
from .printing import show_json

_ANSWERS: dict[str, dict[str, Any]] = {
    "sheet": {"metavar": "NAME", "help": "the workbook's sheet, by name or number"},
    "rows": {"choices": ["people", "items"], "help": "what each row of a table of values is"},
    "term": {"metavar": "TERM", "help": "the term to take from a timetable, or all"},
    "header": {"metavar": "ROW", "type": int, "help": "the row that holds the headers; 0 for none"},
    "decimal": {"choices": ["point", "comma", "either"], "help": "the decimal mark"},
    "dates": {"choices": ["dmy", "mdy"], "help": "the order in a date such as 01/09/2026"},
    "year": {"type": int, "choices": range(2000, 2100), "metavar": "YEAR", "help": "for dates with none"},
    "dash": {"choices": ["and", "to"], "help": "whether Tue-Thu is two days or three"},
    "su": {"choices": ["sunday", "weekend"], "help": "whether SU is Sunday, or Saturday and Sunday"},
    "seats": {
        "metavar": "N",
        "type": int,
        "help": "the seats of each section for which a timetable has none",
    },
    "week_one": {"metavar": "DATE", "help": "a day of the week that a timetable calls 1, as 2026-09-21"},
    "repeats": {"choices": ["merge", "keep"], "help": "whether rows of one name are one person or section"},
    "appraisal": {"choices": ["each", "line"], "help": "whether an appraisal is of one copy or of all"},
    "unit": {"choices": ["1", "1000"], "help": "what an appraisal of 1 stands for"},
    "answers": {"choices": ["ranks", "values"], "help": "whether 1 is the first choice, or more is better"},
    "best": {"choices": ["first", "last"], "help": "where the first choice stands in a list in one cell"},
    "last_row": {"metavar": "ROW", "type": int, "help": "the row with which the table ends"},
    "grid": {"metavar": "QUESTION", "help": "the survey's grid that holds the ratings, or all"},
    "separator": {"choices": list(SEPARATORS), "help": "what parts the cells of a text file"},
    "encoding": {"metavar": "NAME", "help": "a text file's encoding, such as cp1251"},
}
_ROW_MARKS = {
    "skip": "leave out a row",
    "keep": "read a row as it stands, though it looks like a total or a heading",
    "heading": "take a row for the location of the items below it",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument(
        "file", metavar="FILE", help="a workbook, or a CSV, TSV or text file; - for standard input"
    )
    add_table_options(parser)


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a table")
    group.add_argument(
        "--scale", action="append", default=[], help='what answers are worth: "No=0,Yes=3" or "1..8=0..7"'
    )
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="what a column holds, by its header or as @LETTER; may be repeated",
    )
    group.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="HEADER=CELLS",
        help='the rows that count, as "Status=Enrolled|Active"; * for all; may be repeated',
    )
    group.add_argument("--key", metavar="FILE", help="a column key: each coded header and what it means")
    for name, settings in _ANSWERS.items():
        group.add_argument(f"--{name.replace('_', '-')}", **settings)
    for name, summary in _ROW_MARKS.items():
        group.add_argument(
            f"--{name}-row", action="append", default=[], type=int, metavar="ROW", help=summary
        )


def run(args: argparse.Namespace) -> int:
    show_json(dumps(_read_file(args.kind, args.file, args)))
    return 0


def read_values_file(path: str | Path, args: argparse.Namespace) -> dict[str, Any]:
    """A table of values as a problem, with its `notes`, which also go to standard error."""
    return _read_file("values", path, args)


def _read_file(kind: str, path: str | Path, args: argparse.Namespace) -> dict[str, Any]:
    try:
        reading = read(kind, _load(path), _options(args))
        if not reading.settled:
            raise TableError(_refusal(reading))
        data = as_data(reading)
    except TableError as error:
        raise CommandError(f"{path}: {error}") from error
    hinted = {doubt.text: _with_hint(doubt, reading) for doubt in reading.doubts if doubt.choices}
    data["notes"] = [hinted.get(note, note) for note in data["notes"]]
    for note in data["notes"]:
        print(f"note: {note}", file=sys.stderr)
    return data


def _load(path: str | Path) -> bytes:
    enough = Limits().bytes + 1  # for the reader to refuse it
    try:
        if str(path) == "-":
            return sys.stdin.buffer.read(enough)
        with open(path, "rb") as file:
            return file.read(enough)
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}") from error


def _options(args: argparse.Namespace) -> Options:
    columns = _pairs(args.column, "--column takes ROLE=HEADER, such as name=Description")
    if (args.header or 0) < 0:
        raise CommandError("--header takes a row's number, or 0 for none")
    answers: dict[str, Any] = {n: str(getattr(args, n)) for n in _ANSWERS if getattr(args, n) is not None}
    return Options(
        scale=parse_scale("\n".join(args.scale)),
        columns=[(role.lower(), header) for role, header in columns],
        only=_pairs(args.only, "--only takes HEADER=CELLS, such as Status=Enrolled"),
        headings=frozenset(args.heading_row),
        skip=frozenset(args.skip_row),
        keep=frozenset(args.keep_row),
        key=_load(args.key) if args.key else None,
        **answers,
    )


def _pairs(given: list[str], usage: str) -> list[tuple[str, str]]:
    if odd := [text for text in given if "=" not in text]:
        raise CommandError(f"{usage}, not {odd[0]!r}")
    return [(left.strip(), right.strip()) for left, right in (text.split("=", 1) for text in given)]


def _flag(option: str, value: str) -> str:
    if option == "row":
        return "--{}-row {}".format(*value.split("="))
    return f"--{option.replace('_', '-')} {shlex.quote(value)}"


def _ways(question: Question, reading: Reading) -> list[tuple[str, str]]:
    """Each choice as a flag, and what it means."""
    roles = reading.roles.values()
    return [
        (
            _flag(question.option, value),
            said.lower() if question.option == "column" and said in roles else said,
        )
        for value, said in question.choices
    ]


def _with_hint(doubt: Question, reading: Reading) -> str:
    ways = (f"{flag} ({meaning})" for flag, meaning in _ways(doubt, reading)[:3])
    return f"{doubt.text} Otherwise use {' or '.join(ways)}."


def _refusal(reading: Reading) -> str:
    """One message. A question comes first, as its answer often clears the faults."""
    questions = sorted(reading.questions, key=lambda question: question.option == "scale")
    if questions and not (reading.faults and questions[0].option in ("scale", "rows", "decimal")):
        sure = [question for question in questions[:5] if question.option != "scale"]
        return "\n".join(_with_options(question, reading) for question in sure or questions)
    fault, *more = reading.faults
    ways = [f"--skip-row {fault.row}"] if fault.row else []
    ways += [f"--column ignore=@{fault.column}"] if fault.column else []
    text = fault.text + (f" Correct it, or leave it out with {' or '.join(ways)}." if ways else "")
    if reading.columns and not ways and fault.text.startswith("No column"):
        text += f" Name one with --column ROLE=HEADER; the roles are {', '.join(reading.roles)}."
    text += "".join(f"\n  Also: {other.text}" for other in more[:5])
    return text + ("\n  And more." if len(more) > 5 else "")


def _with_options(question: Question, reading: Reading) -> str:
    if question.option == "scale" and not question.choices:
        return f'{question.text} Use --scale "LABEL=VALUE,LABEL=VALUE", or --column ignore=HEADER.'
    if not question.choices:
        return f"{question.text} Use {_flag(question.option, _ANSWERS[question.option]['metavar'])}."
    ways = _ways(question, reading)
    width = max(len(flag) for flag, _ in ways)
    lines = (f"\n  {flag:{width}}  {label}" for flag, label in ways)
    return question.text + "".join(lines)
