"""What a reader is told, and what it hands back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from openpyxl.utils import get_column_letter

from splitter.text import readers
from splitter.text.language import gettext, ngettext, pgettext
from splitter.text.names import quoted

from .sections import Section

MAX_FAULTS = 50
_ASKED_FOR_EACH = ("column", "row", "only")


@dataclass(frozen=True)
class Limits:
    bytes: int = 32_000_000
    unzipped: int = 256_000_000
    rows: int = 50_000
    columns: int = 5_100
    cells: int = 5_000_000  # rows times columns
    filled: int = 5_000_000  # cells that hold something


@dataclass(frozen=True)
class Known:
    """The names that a split already has. They tell rows from columns, and items from other questions."""

    items: Sequence[str] = ()
    people: Sequence[str] = ()
    seats: bool = False


@dataclass(frozen=True)
class Options:
    """Answers to questions. A blank one is left to the reader."""

    sheet: str = ""
    encoding: str = ""
    separator: str = ""
    header: str = ""
    rows: str = ""
    decimal: str = ""
    dates: str = ""
    year: str = ""
    dash: str = ""
    su: str = ""
    seats: str = ""
    week_one: str = ""
    term: str = ""
    repeats: str = ""
    appraisal: str = ""
    unit: str = ""
    answers: str = ""
    best: str = ""
    grid: str = ""
    last_row: str = ""
    scale: Mapping[str, Decimal] = field(default_factory=dict)
    columns: Sequence[tuple[str, str]] = ()  # (role, header); a blank header says that no column has the role
    skip: frozenset[int] = frozenset()
    keep: frozenset[int] = frozenset()
    headings: frozenset[int] = frozenset()
    only: Sequence[tuple[str, str]] = ()  # (header, the cells of the rows that count, parted by |)
    key: bytes | None = None
    known: Known | None = None
    limits: Limits = Limits()


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open. Each choice is (a value for `option`, what it means).

    The option `column` takes `ROLE=@LETTER`, and `row` takes `keep=N`, `skip=N` or `heading=N`.
    """

    option: str
    text: str
    choices: Sequence[tuple[str, str]] = ()


@dataclass(frozen=True)
class Fault:
    """Something that cannot be read. Leaving out `row`, or ignoring `column`, gets past it."""

    text: str
    row: int | None = None
    column: str | None = None


class TableError(Exception):
    """Reading cannot go on. With a question, an answer to it would let it."""

    def __init__(self, cause: str | Question) -> None:
        self.question = cause if isinstance(cause, Question) else None
        super().__init__(cause.text if isinstance(cause, Question) else cause)


@dataclass
class Column:
    index: int
    header: str
    label: str  # the header, or what a column key or a survey's second row says that it means
    role: str = "ignore"
    chosen: bool = False
    samples: list[str] = field(default_factory=list)
    spare: bool = False  # known to say nothing that matters, so leaving it out raises no doubt
    written: str = ""  # as the file has it, where the header is the English for one of our own

    @property
    def shown(self) -> str:
        return self.written or self.label

    @property
    def letter(self) -> str:
        return get_column_letter(self.index + 1)

    @property
    def title(self) -> str:
        return f"{self.letter} ({quote(self.shown)})" if self.label else self.letter


@dataclass(frozen=True)
class LeftOut:
    row: int
    text: str
    why: str
    guessed: bool = False  # whether `keep` would bring it back
    doubtful: bool = False  # whether only its looks speak against it


@dataclass
class Item:
    name: str
    quantity: int | None = None
    appraisal: Decimal | None = None
    location: str | None = None
    description: str | None = None
    number: str | None = None  # in the table's own numbering
    row: int | None = None


@dataclass
class Choice(Item):
    """Its quantity is its largest group."""

    least: int | None = None
    open_to: Sequence[str] = ()
    closed_to: Sequence[str] = ()


@dataclass
class Person:
    name: str
    id: str | None = None
    email: str | None = None
    share: Decimal | Fraction | None = None
    limit: int | None = None
    tier: int | None = None
    groups: list[str] = field(default_factory=list)
    credit_limit: Decimal | None = None
    required: list[str] = field(default_factory=list)  # names of sections
    row: int | None = None


@dataclass
class Reading:
    """One table as understood. Its records may be used only when it is `settled`."""

    kind: str
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    roles: Mapping[str, str] = field(default_factory=dict)  # what a column can be taken for, in words
    columns: list[Column] = field(default_factory=list)
    rows_are: str = ""
    answers: list[str] = field(default_factory=list)  # the distinct answers, if few enough to be a scale
    ranks: str = ""  # where values were made from ranks: "given" to listed items, or "chosen" by name
    currency: str = ""  # the sign or code that the appraisals carry
    terms: list[str] = field(default_factory=list)
    recognised: bool = False  # whether it looks like a table of this kind, faults or not
    notes: list[str] = field(default_factory=list)
    unused_note: str = ""  # two of the notes, which a preview says in its own way
    ranks_note: str = ""
    doubts: list[Question] = field(
        default_factory=list
    )  # notes to look at, with the answers that overrule them
    left_out: list[LeftOut] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    people: list[Person] = field(default_factory=list)
    values: list[list[Decimal | None]] = field(default_factory=list)  # a row a person; None is a blank
    sections: list[Section] = field(default_factory=list)

    @property
    def settled(self) -> bool:
        return not self.questions and not self.faults

    @property
    def certain(self) -> bool:
        return self.settled and not self.doubts and not any(entry.doubtful for entry in self.left_out)

    def has(self, role: str) -> bool:
        return any(column.role == role for column in self.columns)

    def note(self, text: str) -> None:
        if text not in self.notes[-20:]:
            self.notes.append(text)

    def doubt(self, text: str, option: str = "", choices: Sequence[tuple[str, str]] = ()) -> None:
        """Note a guess that is likely right, but that nothing in the file confirms."""
        self.note(text)
        if all(doubt.text != text for doubt in self.doubts[-20:]):
            self.doubts.append(Question(option, text, choices))

    def ask(self, option: str, text: str, choices: Sequence[tuple[str, str]] = ()) -> None:
        most = MAX_FAULTS if option in _ASKED_FOR_EACH else 1
        if sum(question.option == option for question in self.questions) < most:
            self.questions.append(Question(option, text, choices))

    def fault(self, text: str, row: int | None = None, column: Column | None = None) -> None:
        if len(self.faults) < MAX_FAULTS:
            self.faults.append(Fault(text, row, column.letter if column else None))

    def bad_cell(self, row: int, column: Column, cell: str, cause: str) -> None:
        """`cause` is a sentence about the cell, which begins with “This”."""
        if len(self.faults) < MAX_FAULTS:
            said = {"place": place(row, column), "cell": quote(cell)}
            # Translators: place is like B3 (row 3, under “Price”). The next sentence says what is wrong.
            fact = gettext("Cell %(place)s holds %(cell)s.") if cell else gettext("Cell %(place)s is empty.")
            self.fault(explained(fact % said, cause), row, column)


def explained(fact: str, cause: str) -> str:
    """Two whole sentences, of which English makes one: “… holds “x”, which is not a number.”"""
    if cause.startswith("This "):
        return f"{fact.removesuffix('.')}, which {cause.removeprefix('This ')}"
    return f"{fact} {cause}"


def date_orders() -> list[tuple[str, str]]:
    return [
        ("dmy", pgettext("answer", "the day comes first")),
        ("mdy", pgettext("answer", "the month comes first")),
    ]


def place(row: int, column: Column) -> str:
    said = {"cell": f"{column.letter}{row}", "row": row, "header": quote(column.shown, 40)}
    if column.label:
        return gettext("%(cell)s (row %(row)s, under %(header)s)") % said
    return gettext("%(cell)s (row %(row)s)") % said


def quote(text: str, most: int = 60) -> str:
    text = " ".join(text[: most * 4].split())
    return quoted(f"{text[: most - 1]}…" if len(text) > most else text)


def figure(number: Decimal) -> str:
    """With every decimal that it was read with, and no groups that could be taken for more."""
    return f"{number:f}".replace(".", readers.decimal_mark())


def some(texts: Sequence[object], most: int = 12) -> str:
    listed, more = ", ".join(map(str, texts[:most])), len(texts) - most
    if more <= 0:
        return listed
    said = {"names": listed, "count": readers.number(more)}
    return ngettext("%(names)s and %(count)s more", "%(names)s and %(count)s more", more) % said
