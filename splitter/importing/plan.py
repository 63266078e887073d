"""The changes that an import would make, with the words for its preview."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from splitter import tables
from splitter.models import Item, Member, Split
from splitter.models.item import MOST_ITEMS
from splitter.tables.cells import fold
from splitter.tables.matching import Matches
from splitter.tables.reading import quote
from splitter.web.forms.fields import parse_name

MOST_PAIRINGS = 40
MOST_CANDIDATES = 150


@dataclass(frozen=True)
class Wishes:
    """The organiser's answers about the split, as `tables.Options` holds those about the file."""

    new_items: str = ""  # add, or leave
    new_people: str = ""
    moved: str = ""  # same, or new
    cap: int | None = None
    same: Mapping[str, str] = field(default_factory=dict)  # a pairing's key -> a row's id, or "none"


@dataclass(frozen=True)
class Line:
    cells: Sequence[object]
    fate: str = ""  # new, changed or unchanged
    changes: str = ""


@dataclass(frozen=True)
class Pairing:
    """A name in the table that matched nothing, or too much, and what it might be."""

    key: str
    name: str
    candidates: Sequence[tuple[str, str]]
    chosen: str
    needed: bool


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
    values: list[tuple[Member, list[Decimal | None]]] = field(default_factory=list)

    header: Sequence[str] = ()
    lines: list[Line] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    loose: list[tuple[str, str]] = field(default_factory=list)  # the table's name, and the split's
    pairings: list[Pairing] = field(default_factory=list)

    @property
    def settled(self) -> bool:
        return self.reading.settled and not any(pairing.needed for pairing in self.pairings)

    @property
    def is_empty(self) -> bool:
        return not (
            self.new_items or self.item_changes or self.new_members or self.member_changes or self.values
        )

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
        )
        return hashlib.sha256(repr(content).encode()).hexdigest()

    def refuse(self, row: int | None, cause: str) -> None:
        self.reading.fault(f"Row {row}: {cause}" if row else cause, row)

    def name(self, row: int | None, text: str) -> str:
        try:
            return parse_name(text) if text else ""  # the reader has reported an empty one
        except ValidationError as error:
            self.refuse(row, error.messages[0])
            return text

    def short(self, row: int | None, text: str | None, most: int) -> str | None:
        if text and len(text) > most:
            self.refuse(row, f"{quote(text)} is longer than {most:,} characters.")
        return text

    def check_size(self) -> None:
        if len(self.items) + len(self.new_items) > MOST_ITEMS:
            self.refuse(None, f"A split holds at most {MOST_ITEMS:,} things.")
        if len(self.members) + len(self.new_members) > (most := self.split.kind.most_members):
            self.refuse(None, f"A split of this kind holds at most {most:,} people.")

    def pair(
        self,
        listed: Sequence[tables.Item | tables.Person],
        existing: Sequence[Item | Member],
        matches: Matches,
        offer: bool,
    ) -> dict[int, Any]:
        """The split's row for each position in the table, once the organiser has had her say.

        She must say who a name is that could be several; with `offer` she may for any that matched nothing.
        """
        found: dict[int, Any] = {position: existing[at] for position, at in matches.found.items()}
        self.loose += [(listed[position].name, found[position].name) for position in matches.loose]
        taken, unclear = {row.pk for row in found.values()}, set(matches.unclear)
        free = {str(row.pk): row for row in existing if row.pk not in taken}
        offer = offer and 0 < len(free) <= MOST_CANDIDATES and len(listed) - len(found) <= MOST_PAIRINGS
        seen: Counter[str] = Counter()
        used, shown = set(), 0
        for position, entry in enumerate(listed):
            if position in found or not (offer or position in unclear):
                continue
            seen[entry.name] += 1
            key = hashlib.sha256(f"{type(entry)} {entry.name} {seen[entry.name]}".encode()).hexdigest()[:16]
            chosen = self.wishes.same.get(key, "")
            if chosen in free and chosen not in used:
                found[position] = free[chosen]
                used.add(chosen)
            elif chosen != "none":
                chosen = ""
            needed = position in unclear and not chosen
            shown += needed
            if needed and shown > MOST_PAIRINGS:
                continue  # they come up once the first are answered
            rows = [row for row in free.values() if offer or _alike(row, entry)][:MOST_CANDIDATES]
            where = f" in row {entry.row}" if entry.row else ""
            candidates = [(str(row.pk), _told_apart(row)) for row in rows]
            self.pairings.append(Pairing(key, quote(entry.name) + where, candidates, chosen, needed))
        return found


_STORED = (
    *("name", "description", "location", "quantity", "appraisal", "course", "meetings"),
    *("external_id", "email", "share", "limit", "own_limit", "tier", "groups"),
)


def differences(row: Item | Member, fields: Mapping[str, Any]) -> dict[str, Any]:
    """A blank cell says nothing, so it never erases what the split has."""
    return {name: to for name, to in fields.items() if to is not None and getattr(row, name) != to}


def line(cells: Sequence[object], changes: Mapping[str, str] | None) -> Line:
    """`changes` gives what each changed field was; None marks a new row."""
    cells = ["" if cell is None else cell for cell in cells]
    if changes is None:
        return Line(cells, "new")
    was = "; ".join(f"{label} was {old or 'blank'}" for label, old in changes.items())
    return Line(cells, "changed" if changes else "unchanged", was)


def _alike(row: Item | Member, entry: tables.Item | tables.Person) -> bool:
    email = getattr(entry, "email", None)
    same_words = set(fold(row.name).replace(",", " ").split()) == set(
        fold(entry.name).replace(",", " ").split()
    )
    return same_words or bool(email and fold(getattr(row, "email", "")) == email)


def _told_apart(row: Item | Member) -> str:
    facts = [f"no. {row.number}", row.location] if isinstance(row, Item) else [row.external_id, row.email]
    return f"{row.name} ({', '.join(filter(None, facts))})" if any(facts) else row.name
