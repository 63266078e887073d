"""People's choices in order. They are stored as ratings: a larger one comes first, and 0 rules out."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from splitter.core.standing import is_open
from splitter.models import Item, Member, Rating, Source

Key = TypeVar("Key")


@dataclass
class Order:
    places: dict[int, int] = field(default_factory=dict)  # by item's id, the best first
    ruled_out: list[int] = field(default_factory=list)
    as_given: dict[int, int] = field(
        default_factory=dict
    )  # with what is closed to them, which `places` skips


def places_of(values: Mapping[Key, Decimal]) -> dict[Key, int]:
    """Only an import can hold equal values. They share a place, as in a race."""
    ranked = sorted((key for key in values if values[key]), key=lambda key: -values[key])
    first: dict[Decimal, int] = {}
    return {key: first.setdefault(values[key], place) for place, key in enumerate(ranked, 1)}


def usual_length(lengths: Iterable[int]) -> int:
    """Of the lists that are not empty, the commonest length, or of several the longest."""
    counts = Counter(filter(None, lengths))
    return max(counts, key=lambda length: (counts[length], length), default=0)


def orders_of(members: Sequence[Member], items: Collection[Item]) -> dict[int, Order]:
    """By member's id."""
    closed_to = {item.pk: item.closed_to for item in items}
    given: dict[int, dict[int, Decimal]] = defaultdict(dict)
    rows = Rating.objects.filter(member__in=[member.pk for member in members]).order_by("item")
    for member_id, item_id, value in rows.values_list("member", "item", "value"):
        given[member_id][item_id] = value
    orders = {}
    for member in members:
        known = {pk: value for pk, value in given[member.pk].items() if pk in closed_to}
        own = {pk: value for pk, value in known.items() if is_open(closed_to[pk], member.groups)}
        # An imported 0 is an empty cell, and only the person themselves can rule anything out.
        ruled_out = [pk for pk in own if not own[pk]] if member.source == Source.OWN else []
        orders[member.pk] = Order(places_of(own), ruled_out, places_of(known))
    return orders
