"""A member's list of things to rate: one page of it, their progress by room, and its reading-back."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import Count, F, FilteredRelation, FloatField, Max, Q, QuerySet, Sum, Value

from splitter.core import ratings
from splitter.core.scale import buttons, unit_reaching
from splitter.models import Item, Member, Split
from splitter.text.numbers import plain, rough_percent

PAGE = 24
FILTERS = {"": "Everything", "todo": "Still to rate", "wanted": "What I want", "no": "No thanks"}
TO_DO = Q(mine__isnull=True) | Q(mine__item_version__lt=F("version"))


@dataclass(frozen=True)
class Room:
    name: str
    things: int
    rated: int
    worth: float
    top: Decimal
    last_rated: datetime

    @property
    def left(self) -> int:
        return self.things - self.rated


@dataclass
class Row:
    item: Item
    value: Decimal | None
    changed: bool  # since it was rated
    weight: int
    part: str
    button: str  # the one that gives this value, if any does
    error: str = ""
    typed: str | None = None

    @property
    def saved(self) -> str:
        return "" if self.value is None else plain(self.value)

    @property
    def shown(self) -> str:
        """A changed item shows no answer, so that giving the same one again confirms it."""
        return self.typed if self.typed is not None else "" if self.changed else self.saved

    @property
    def label(self) -> str:
        return self.button or self.saved

    @property
    def is_off_scale(self) -> bool:
        return self.value is not None and not self.button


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
            top=Max("mine__value", default=0),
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
            max((r.top for r in rooms), default=Decimal(0)),
            max((r.last_rated for r in rooms), default=self.split.created_at),
        )

    @cached_property
    def unit(self) -> int:
        return max(self.member.unit, unit_reaching(self.whole.top))

    @cached_property
    def buttons(self) -> dict[Decimal, str]:
        return buttons(self.unit)

    @property
    def choices(self) -> list[tuple[str, str]]:
        return [(plain(value), label) for value, label in self.buttons.items()]

    @property
    def is_long(self) -> bool:
        return self.whole.things > PAGE

    @property
    def has_rooms(self) -> bool:
        return self.is_long and len(self.rooms) > 1 and "rooms" in self.split.kind.features

    def select(self, room: str | None = None, search: str = "", show: str = "") -> QuerySet[Any]:
        items = self._items if room is None else self._items.filter(location=room)
        if search:
            found = (
                Q(name__icontains=search) | Q(description__icontains=search) | Q(location__icontains=search)
            )
            if (number := search.lstrip("#")).isdecimal() and len(number) < 10:
                found |= Q(number=int(number))
            items = items.filter(found)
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

    def _row(self, item: Any) -> Row:
        weight = item.quantity if self.split.kind.copies_add_up else 1
        part = rough_percent(item.value * weight, self.whole.worth) if item.value else ""
        changed = item.value is not None and item.seen < item.version
        return Row(item, item.value, changed, weight, part, self.buttons.get(item.value, ""))


def trade(favourites: list[Row]) -> Trade | None:
    """Their dearest thing against up to four lesser ones, as near to a tie as is easily found."""
    if len(favourites) < 2:
        return None
    first, *rest = favourites
    assert first.value is not None
    others: list[Item] = []
    worth = Decimal()
    for row in [row for row in rest if row.value != first.value] or rest:
        if worth >= first.value or len(others) == 4:
            break
        others.append(row.item)
        worth += row.value or 0
    return Trade(first.item, others, (worth > first.value) - (worth < first.value))
