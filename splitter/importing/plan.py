"""The changes that an import would make, with the words for its preview."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext, pgettext

from splitter import tables
from splitter.models import Item, Member, Split
from splitter.models.item import MOST_ITEMS
from splitter.seats.demand import Spellings
from splitter.tables.reading import quote
from splitter.text import readers
from splitter.web.forms.fields import parse_name


@dataclass(frozen=True)
class Wishes:
    """The organiser's answers about the split, as `tables.Options` holds those about the file."""

    new_items: str = ""  # add, or leave
    new_people: str = ""
    moved: str = ""  # same, or new
    blanks: str = ""  # keep, or zero
    zeros: str = ""  # leave, or one
    currency: str = ""  # as_is, or switch
    cap: int | None = None
    same: Mapping[str, str] = field(default_factory=dict)  # a pairing's key -> a row's id, or "none"


@dataclass(frozen=True)
class Line:
    cells: Sequence[object]
    fate: str = ""  # new, changed or unchanged
    changes: Sequence[tuple[str, str, str]] = ()  # what, as it was, as it will be
    row: int | None = None


@dataclass(frozen=True)
class Pairing:
    """A name in the table that matched nothing, or too much, and what it might be."""

    key: str
    name: str
    candidates: Sequence[tuple[str, str]]
    chosen: str
    needed: bool
    likely: bool


@dataclass
class Plan:
    split: Split
    reading: tables.Reading  # its notes, questions and faults gain those about the split
    wishes: Wishes
    items: list[Item]
    members: list[Member]

    new_items: list[Item] = field(default_factory=list)
    item_changes: dict[int, dict[str, Any]] = field(default_factory=dict)
    new_members: list[Member] = field(default_factory=list)
    member_changes: dict[int, dict[str, Any]] = field(default_factory=dict)
    rated: list[Item] = field(default_factory=list)
    values: list[tuple[Member, dict[int, Decimal]]] = field(default_factory=list)  # by position in `rated`
    currency: str = ""  # that the split changes to
    default_credits: Decimal | None = None  # if the round begins to count credits

    header: Sequence[str] = ()
    lines: list[Line] = field(default_factory=list)
    favourites: list[tuple[str, list[str]]] = field(default_factory=list)  # a person, and what they want most
    unmatched: list[str] = field(default_factory=list)
    loose: list[tuple[str, str]] = field(default_factory=list)  # the table's name, and the split's
    pairings: list[Pairing] = field(default_factory=list)

    @cached_property
    def groups(self) -> Spellings:
        return Spellings(self.split)

    @property
    def settled(self) -> bool:
        return self.reading.settled and not any(pairing.needed for pairing in self.pairings)

    @property
    def is_empty(self) -> bool:
        return not (
            self.new_items or self.item_changes or self.new_members or self.member_changes or self.values
        )

    @property
    def weight(self) -> int:
        """How much there is to store, in values."""
        rows = (self.new_items, self.item_changes, self.new_members, self.member_changes)
        return 40 * sum(map(len, rows)) + 4 * sum(len(row) for _member, row in self.values)

    @property
    def certain(self) -> bool:
        doubted = any(pairing.likely and not pairing.chosen for pairing in self.pairings)
        return self.settled and self.reading.certain and not doubted

    def counts(self) -> dict[str, int]:
        """How much of each thing it does."""
        parts = ("new_items", "item_changes", "new_members", "member_changes")
        counts = {name: len(getattr(self, name)) for name in parts}
        if self.reading.kind == "timetable":
            counts["seats"] = sum(item.quantity for item in self.new_items if not item.lectures)
        if self.values:
            counts |= {"values": len(self.values), "rated": len(self.rated)}
        return counts

    def digest(self) -> str:
        """Equal for two plans only if they do the same, so that what is confirmed is what was shown."""
        rows: list[Any] = [*self.new_items, *self.new_members]
        new = [[getattr(row, name) for name in _STORED if hasattr(row, name)] for row in rows]
        values = [(member.pk, row) for member, row in self.values]
        content = (
            self.split.version,
            new,
            self.item_changes,
            self.member_changes,
            [i.pk for i in self.rated],
            values,
            self.currency,
            self.default_credits,
        )
        return hashlib.sha256(repr(content).encode()).hexdigest()

    def refuse(self, row: int | None, cause: str) -> None:
        self.reading.fault(
            gettext("Row %(row)s: %(error)s") % {"row": row, "error": cause} if row else cause, row
        )

    def name(self, row: int | None, text: str) -> str:
        try:
            return parse_name(text) if text else ""  # the reader has reported an empty one
        except ValidationError as error:
            self.refuse(row, error.messages[0])
            return text

    def short(self, row: int | None, text: str | None, most: int) -> str | None:
        if text and len(text) > most:
            self.refuse(
                row,
                gettext("%(text)s is longer than %(most)s characters.")
                % {"text": quote(text), "most": readers.number(most)},
            )
        return text

    def check_size(self) -> None:
        if len(self.items) + len(self.new_items) > MOST_ITEMS:
            self.refuse(
                None, gettext("A split holds at most %(most)s things.") % {"most": readers.number(MOST_ITEMS)}
            )
        if len(self.members) + len(self.new_members) > (most := self.split.kind.most_members):
            self.refuse(
                None,
                gettext("A split of this kind holds at most %(most)s people.")
                % {"most": readers.number(most)},
            )


_STORED = (
    *("name", "description", "location", "quantity", "appraisal", "course", "meetings"),
    *("external_id", "email", "share", "limit", "own_limit", "tier", "groups"),
    *(
        "credits",
        "least",
        "reserved",
        "pool",
        "pool_seats",
        "lectures",
        "component",
        "credit_limit",
        "required",
        "closed_to",
    ),
)


def heading(name: str) -> str:
    """What a field of an item or a member is called."""
    return {
        "name": pgettext("column", "Name"),
        "description": pgettext("column", "Description"),
        "location": pgettext("column", "Room"),
        "quantity": pgettext("column", "Quantity"),
        "appraisal": pgettext("column", "Appraisal each"),
        "course": pgettext("column", "Course"),
        "meetings": pgettext("column", "Times"),
        "external_id": pgettext("column", "ID"),
        "email": pgettext("column", "Email"),
        "share": pgettext("column", "Share"),
        "limit": pgettext("column", "Load"),
        "tier": pgettext("column", "Tier"),
        "groups": pgettext("column", "Groups"),
        "credits": pgettext("column", "Credits"),
        "least": pgettext("column", "Minimum"),
        "reserved": pgettext("column", "Reserved seats"),
        "pool": pgettext("column", "Cross-listing"),
        "pool_seats": pgettext("column", "Shared seats"),
        "lectures": pgettext("column", "Lectures"),
        "component": pgettext("column", "Component"),
        "credit_limit": pgettext("column", "Credit limit"),
        "required": pgettext("column", "Required"),
        "closed_to": pgettext("column", "Not open to"),
    }[name]


def differences(row: Item | Member, fields: Mapping[str, Any]) -> dict[str, Any]:
    """A blank cell says nothing, so it never erases what the split has."""
    return {name: to for name, to in fields.items() if to is not None and getattr(row, name) != to}


def line(cells: Sequence[object], row: int | None, changes: Sequence[tuple[str, str, str]] | None) -> Line:
    """No `changes` at all marks a new row."""
    fate = "new" if changes is None else "changed" if changes else "unchanged"
    return Line(["" if cell is None else cell for cell in cells], fate, changes or (), row)
