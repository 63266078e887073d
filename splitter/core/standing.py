"""Who is outstanding, and whose ratings would count if the split closed now. Every page asks here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property, lru_cache

from django.db.models import Count, F

from splitter.models import Member, Rating, Source, Split
from splitter.text.names import name_key

group_key = lru_cache(maxsize=4096)(name_key)


def is_open(closed_to: Iterable[str], groups: Iterable[str]) -> bool:
    """“Year 1” and “year 1” are one group."""
    closed = set(map(group_key, closed_to))
    return not closed or closed.isdisjoint(map(group_key, groups))


class Standing:
    """Each member who has not withdrawn is finished, or else unconfirmed, complete or silent."""

    def __init__(self, split: Split, finishing: Member | None = None) -> None:
        """`finishing` is taken to have finished, for a page that says what that would do."""
        self.split = split
        self.outstanding = [member for member in split.members.unfinished() if member != finishing]

    @cached_property
    def unconfirmed(self) -> list[Member]:
        """Asked about a late change. Their ratings count, or a trifle could be used to drop them."""
        return [member for member in self.outstanding if member.finished_at]

    @cached_property
    def complete(self) -> list[Member]:
        """They rated everything and only missed Finish, so their ratings count."""
        ids = complete(self.split)
        return [member for member in self.outstanding if member.pk in ids]

    @cached_property
    def silent(self) -> list[Member]:
        counted = set(self.complete)
        return [member for member in self.outstanding if not member.finished_at and member not in counted]

    @cached_property
    def present(self) -> list[Member]:
        return list(self.split.members.present())

    @cached_property
    def counted(self) -> list[Member]:
        silent = set(self.silent)
        return [member for member in self.present if member not in silent]

    @property
    def some_are_placed(self) -> bool:
        return any(member.required for member in self.silent)

    @property
    def finished(self) -> int:
        return len(self.present) - len(self.outstanding)


def complete(split: Split) -> set[int]:
    """Ids of those who rated everything without finishing. Closing has settled that for good."""
    if not split.is_collecting:
        return set()
    begun, divided = (
        split.members.present().filter(finished_at=None, source=Source.OWN),
        split.items.rated(),
    )
    if not Rating.objects.filter(member__in=begun).exists():
        return set()
    items, restricted = divided.count(), dict(divided.exclude(closed_to=[]).values_list("pk", "closed_to"))
    given = Rating.objects.filter(member__in=begun, item__in=divided)
    counts = dict(
        given.values_list("member").annotate(rated=Count("pk")).filter(rated__gte=items - len(restricted))
    )
    if not (counts and restricted):
        return set(counts)
    aside = defaultdict(set)
    for member_id, item_id in given.filter(item__in=restricted).values_list("member", "item"):
        aside[member_id].add(item_id)

    def has_rated_all(member_id: int, groups: list[str]) -> bool:
        closed = {pk for pk, closed_to in restricted.items() if not is_open(closed_to, groups)}
        return counts[member_id] - len(aside[member_id] & closed) == items - len(closed)

    return {
        pk for pk, groups in begun.values_list("pk", "groups") if pk in counts and has_rated_all(pk, groups)
    }


def behind(split: Split, members: Collection[int] | None, items: Collection[int] | None) -> set[int]:
    """Ids of those who count as finished, though an item is unrated or has changed since they rated it."""
    finished, divided = split.members.finished(), split.items.rated()
    finished = finished if members is None else finished.filter(pk__in=members)
    if split.kind.unrated_is_zero:
        # A late section must not unsettle a thousand students, nor one turned down.
        changed = Rating.objects.filter(
            member__in=finished,
            item__in=divided,
            item__version__gt=1,
            item_version__lt=F("item__version"),
            value__gt=0,
        )
        rows = changed.values_list("member", "item__closed_to", "member__groups")
        return {pk for pk, closed_to, groups in rows if is_open(closed_to, groups)}
    divided = divided if items is None else divided.filter(pk__in=items)
    current = Rating.objects.filter(item__in=divided, item_version=F("item__version"))
    current = current if members is None else current.filter(member__in=members)
    rated, needed = dict(current.values_list("member").annotate(Count("pk"))), divided.count()
    return {
        pk
        for pk, source in finished.values_list("pk", "source")
        # Nobody can bid or agree to pay for someone whose values were imported.
        if rated.get(pk, 0) < needed or (split.uses_money and source == Source.IMPORTED)
    }
