"""From a file's bytes to a reading: pick the format and the sheet, then the reader of that kind."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import partial

from splitter.text import readers
from splitter.text.language import gettext, pgettext

from . import ours
from .cells import Grid, fold
from .choices import read_choices
from .formats import delimited
from .formats.encodings import decode
from .formats.workbook import Workbook, is_workbook
from .headers import CHOICES, ITEMS, ITEMS_DOWN, PEOPLE, PEOPLE_DOWN
from .items import read_items
from .people import read_people
from .reading import Options, Question, Reading, TableError, quote, some
from .timetable import TIMETABLE, read_timetable
from .values import read_values

KINDS = ("values", "items", "people", "timetable")
MOST_SHEETS_TRIED = 12
_READERS = {"items": read_items, "people": read_people, "timetable": read_timetable, "choices": read_choices}
_IS_HEADER: dict[str, Callable[[str], bool]] = {
    "values": lambda cell: PEOPLE_DOWN.knows(cell) or ITEMS_DOWN.knows(cell),
    "items": ITEMS.knows,
    "choices": CHOICES.knows,
    "people": PEOPLE.knows,
    "timetable": TIMETABLE.knows,
}


def read(kind: str, source: bytes | str, options: Options | None = None) -> Reading:
    """Read a file's bytes, or pasted text. Bad input never raises: see `faults` and `questions`."""
    options = options or Options()
    reading = Reading(kind)
    with _recording(reading):
        _check_length(source, options)
        if isinstance(source, bytes) and is_workbook(source):
            return _from_workbook(Workbook(source, options.limits), options, reading)
        text = source if isinstance(source, str) else decode(source, options.encoding, reading)
        _interpret(delimited.split(text, options, reading, partial(_is_header, kind)), options, reading)
    return reading


def _is_header(kind: str, cell: str) -> bool:
    return any(map(_IS_HEADER[kind], ours.meanings(cell, "column")))


@contextmanager
def _recording(reading: Reading) -> Iterator[None]:
    try:
        yield
    except TableError as error:
        if error.question:
            reading.questions.append(error.question)
        elif not reading.questions:  # an open question is the likelier cause
            reading.fault(str(error))


def _check_length(source: bytes | str, options: Options) -> None:
    if len(source) > options.limits.bytes:
        raise TableError(
            gettext("The file is larger than %(most)s MB, which is the limit.")
            % {"most": readers.number(options.limits.bytes / Decimal(10**6))}
        )


def _interpret(grid: Grid, options: Options, reading: Reading) -> None:
    if not any(map(any, grid.rows)):
        raise TableError(gettext("The table is empty."))
    for doubt in grid.doubts:
        reading.doubt(doubt)
    if reading.kind == "values":
        read_values(grid, options, reading, _key(options))
    else:
        _READERS[reading.kind](grid, options, reading)
    reading.left_out.sort(key=lambda entry: entry.row)
    records = {
        "items": reading.items,
        "choices": reading.items,
        "people": reading.people,
        "timetable": reading.sections,
    }
    if not records.get(reading.kind, reading.values) and reading.settled:
        said = [_holds_none(reading.kind)]
        said += [
            gettext("Row %(row)s was left out: %(why)s.") % {"row": last.row, "why": last.why}
            for last in reading.left_out[-1:]
        ]
        raise TableError(" ".join(said))


def _holds_none(kind: str) -> str:
    return {
        "values": gettext("The table has no values."),
        "items": gettext("The table has no items."),
        "choices": gettext("The table has no choices."),
        "people": gettext("The table has no people."),
        "timetable": gettext("The table has no sections."),
    }[kind]


def _which_sheet(kind: str) -> str:
    return {
        "values": gettext("Which sheet holds the values?"),
        "items": gettext("Which sheet holds the items?"),
        "choices": gettext("Which sheet holds the choices?"),
        "people": gettext("Which sheet holds the people?"),
        "timetable": gettext("Which sheet holds the timetable?"),
    }[kind]


def _copy(grid: Grid) -> Grid:
    return replace(grid, rows=[list(row) for row in grid.rows])  # readers fill in and wipe cells


def _key(options: Options) -> Grid | None:
    if options.key is None:
        return None
    own, scratch = Options(limits=options.limits), Reading("key")
    try:
        _check_length(options.key, own)
        if is_workbook(options.key):
            book = Workbook(options.key, own.limits)
            return book.grid(book.sheets[0]) if book.sheets else Grid([])
        return delimited.split_key(decode(options.key, options.encoding, scratch), own, scratch)
    except TableError as error:
        raise TableError(gettext("In the column key: %(error)s") % {"error": error}) from error


def _from_workbook(book: Workbook, options: Options, blank: Reading) -> Reading:
    blank.sheets = book.sheets

    def attempt(name: str, grid: Grid, options: Options) -> Reading:
        reading = Reading(blank.kind, book.sheets, name)
        with _recording(reading):
            _interpret(grid, options, reading)
        return reading

    def ask(cause: str, names: list[str]) -> TableError:
        choices = [(name, pgettext("answer", "the sheet %(name)s") % {"name": quote(name)}) for name in names]
        return TableError(Question("sheet", f"{cause} {_which_sheet(blank.kind)}", choices))

    if options.sheet:
        name = next((name for name in book.sheets if fold(name) == fold(options.sheet)), None)
        if name is None and options.sheet in map(str, range(1, len(book.sheets) + 1)):
            name = book.sheets[int(options.sheet) - 1]
        if name is None:
            raise ask(
                gettext("The workbook has no sheet %(sheet)s.") % {"sheet": quote(options.sheet)}, book.sheets
            )
        return attempt(name, book.grid(name), options)
    if len(book.sheets) > MOST_SHEETS_TRIED:
        raise ask(gettext("The workbook has many sheets."), book.sheets)
    grids, cells = {}, 0
    for name in book.sheets:
        grid = book.grid(name)
        if grid.rows and name != "Export Summary":  # which Numbers adds
            grids[name] = grid
        cells += sum(map(len, grid.rows))
        if cells > options.limits.cells and len(grids) > 1:
            raise ask(gettext("The workbook has several large sheets."), book.sheets)
    if not grids:
        raise TableError(" ".join([gettext("The workbook is empty."), _hidden_sheets(book)]).strip())
    likely = [name for name in grids if blank.kind in map(fold, ours.meanings(name, "sheet"))] or list(grids)
    if len(likely) > 1:
        # Faults do not count against a sheet: the right one with a typing error must not lose to another.
        neutral = replace(options, skip=frozenset(), term="")
        likely = [name for name in grids if attempt(name, _copy(grids[name]), neutral).recognised]
    if len(likely) != 1:
        raise ask(
            gettext("The workbook has more than one sheet."), likely + [n for n in grids if n not in likely]
        )
    reading = attempt(likely[0], grids[likely[0]], options)
    if others := [quote(name) for name in grids if name != likely[0]]:
        reading.notes.insert(
            0,
            gettext("The sheet %(sheet)s was read, and not %(names)s.")
            % {"sheet": quote(likely[0]), "names": some(others)},
        )
    if book.hidden_sheets:
        reading.note(_hidden_sheets(book))
    return reading


def _hidden_sheets(book: Workbook) -> str:
    names = some([quote(name) for name in book.hidden_sheets])
    return names and gettext(
        "Hidden sheets are not read: %(names)s. To use one, show it and save the workbook again."
    ) % {"names": names}
