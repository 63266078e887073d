"""A member's list of things to rate: one page of it, their progress by room, and its reading-back."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import Count, F, FilteredRelation, FloatField, Max, Q, QuerySet, Sum, Value
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from splitter.core import ratings
from splitter.core.scale import buttons, finer_steps, in_words, nearest_button
from splitter.core.searching import search
from splitter.models import Item, Member, Split
from splitter.text.numbers import plain
from splitter.text.readers import as_typed, rough_percent

PAGE = 24
FILTERS = {"": _("Everything"), "todo": _("Still to rate"), "wanted": _("What I want"), "no": _("No thanks")}
TO_DO = Q(mine__isnull=True) | Q(mine__item_version__lt=F("version"))


@dataclass(frozen=True)
class Room:
    name: str
    things: int
    rated: int
    worth: float
    last_rated: datetime

    @property
    def left(self) -> int:
        return self.things - self.rated


@dataclass
class Row:
    item: Item
    member: Member
    value: Decimal | None
    changed: bool  # since it was rated
    weight: int
    part: str
    error: str = ""
    typed: str | None = None

    @property
    def saved(self) -> str:
        return "" if self.value is None else plain(self.value)

    @cached_property
    def answer(self) -> str:
        """In the box, or the nearest button. A changed item has none, so giving it again confirms it."""
        if self.value is None or self.changed:
            return ""
        return (
            as_typed(self.value) if self.member.exact else plain(nearest_button(self.value, self.member.unit))
        )

    @property
    def shown(self) -> str:
        return self.answer if self.typed is None else self.typed

    @property
    def label(self) -> str:
        assert self.value is not None
        return (
            as_typed(self.value)
            if self.member.exact and self.value
            else in_words(self.value, self.member.unit)
        )

    @property
    def lean(self) -> str:
        """Which way a finer step has gone from the button."""
        if self.member.exact or not (self.value and self.answer) or self.saved == self.answer:
            return ""
        return "more" if self.value > Decimal(self.answer) else "less"


@dataclass(frozen=True)
class Trade:
    one: Item
    others: list[Item]
    sign: int  # of the others' worth less the one's


class RatingList:
    def __init__(self, split: Split, member: Member) -> None:
        self.split, self.member = split, member
        mine = FilteredRelation("ratings", condition=Q(ratings__member=member))
        self._items: QuerySet[Any] = ratings.items_for(member).annotate(mine=mine)

    @cached_property
    def rooms(self) -> list[Room]:
        weight = F("quantity") if self.split.kind.copies_add_up else Value(1)
        rows = self._items.values_list("location").annotate(
            things=Count("pk"),
            rated=Count("pk", filter=Q(mine__item_version=F("version"))),
            worth=Sum(F("mine__value") * weight, output_field=FloatField(), default=0.0),
            last_rated=Max("mine__at", default=self.split.created_at),
        )
        return [Room(*row) for row in rows.order_by("location")]

    @cached_property
    def whole(self) -> Room:
        rooms = self.rooms
        return Room(
            "",
            sum(r.things for r in rooms),
            sum(r.rated for r in rooms),
            sum(r.worth for r in rooms),
            max((r.last_rated for r in rooms), default=self.split.created_at),
        )

    @property
    def steps(self) -> str:
        return " ".join(map(plain, finer_steps(self.member.unit)))

    @property
    def choices(self) -> list[tuple[str, str]]:
        return [(plain(value), gettext(label)) for value, label in buttons(self.member.unit).items()]

    @property
    def is_long(self) -> bool:
        return self.whole.things > PAGE

    @property
    def has_rooms(self) -> bool:
        return self.is_long and len(self.rooms) > 1 and "rooms" in self.split.kind.features

    def select(self, room: str | None = None, words: str = "", show: str = "") -> QuerySet[Any]:
        items = self._items if room is None else self._items.filter(location=room)
        if words:
            items = items.filter(pk__in=search(items, words))
        wanted = {"todo": TO_DO, "wanted": Q(mine__value__gt=0), "no": Q(mine__value=0)}
        return items.filter(wanted.get(show, Q()))

    def rows(self, items: QuerySet[Any], most: int | None = None) -> list[Row]:
        items = items.annotate(value=F("mine__value"), seen=F("mine__item_version"))
        if "inventory" in self.split.features:
            items = items.prefetch_related("photos", "parts__photos")
        return [self._row(item) for item in items[:most]]

    def changed(self) -> list[Row]:
        return self.rows(self._items.filter(mine__item_version__lt=F("version")))

    def favourites(self, most: int) -> list[Row]:
        return self.rows(self.select(show="wanted").order_by("-mine__value", "number"), most)

    def bars(self, most: int) -> list[tuple[Row, str]]:
        """Their favourites, each with the length of its bar."""
        rows = self.favourites(most)
        return [(row, f"{100 * (row.value or 0) / (rows[0].value or 1):.1f}%") for row in rows]

    def _row(self, item: Any) -> Row:
        weight = item.quantity if self.split.kind.copies_add_up else 1
        part = rough_percent(item.value * weight, self.whole.worth) if item.value else ""
        changed = item.value is not None and item.seen < item.version
        return Row(item, self.member, item.value, changed, weight, part)


def trade(favourites: list[Row]) -> Trade | None:
    """Their dearest thing against up to four lesser ones, as near to a tie as is easily found."""
    if len(adding_up := [row for row in favourites if not row.item.one_each]) < 2:
        return None
    first, *rest = adding_up
    assert first.value is not None
    others: list[Item] = []
    worth = Decimal()
    for row in [row for row in rest if row.value != first.value] or rest:
        if worth >= first.value or len(others) == 4:
            break
        others.append(row.item)
        worth += row.value or 0
    return Trade(first.item, others, (worth > first.value) - (worth < first.value))
