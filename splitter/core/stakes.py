"""Whose things or money a change could move: the split is noted before and after, and the two compared."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from django.db.models import Q

from splitter.models import Rating, Split
from splitter.models.member import shares_of

from .standing import is_open


class Stakes:
    def __init__(self, split: Split) -> None:
        self.split = split
        own, usual = (
            ("credit_limit", split.default_credits)
            if split.counts_credits
            else ("limit", split.default_limit)
        )
        people = list(split.members.values_list("pk", "groups", own, "tier", "required"))
        self.groups = {pk: groups for pk, groups, *_ in people}
        self.terms = {pk: (own, usual if load is None else load, *rest) for pk, _, load, *rest in people}
        members = split.members.only("split", "share") if split.kind.has_shares else []
        self.shares = {member.pk: share for member, share in zip(members, shares_of(members), strict=True)}
        rows = split.items.divided().values_list(
            "pk", "version", "quantity", "appraisal", "closed_to", "mark", "loan", "one_each", named=True
        )
        self.divided = {row.pk: row for row in rows}
        self.credits = _credits(split) if split.counts_credits else {}
        will = split.items.exclude(bequest_to=None)
        self.bequests = set(will.values_list("bequest_to", "pk", "quantity", "version"))
        self.moves_money = split.ledger or split.uses_money
        counted = will.filter(bequest_in_ledger=True) if self.moves_money else will.none()
        self.ledger: list[object] = list(
            counted.values_list("bequest_to", "pk", "quantity", "appraisal", "loan")
        )
        if split.uses_money:
            self.ledger += split.sums.values_list("pk", "amount", "member")
            self.ledger += split.items.exclude(fetched=None).values_list("pk", "fetched", "quantity", "loan")
        self._wishes: list[tuple[int, int]] = []

    def note_wishes(self, items: Collection[int], members: Collection[int] = ()) -> None:
        """Who wants these items, and what these members want."""
        wanted = Rating.objects.filter(Q(item__in=items) | Q(member__in=members), value__gt=0)
        if self.split.kind.unrated_is_zero:
            self._wishes += wanted.values_list("member", "item")

    def moved_in(self, after: Stakes) -> set[int]:
        """Ids of the members concerned."""
        stayed = self.groups.keys() & after.groups.keys()
        if self.split.kind.asks_about_new and after.divided.keys() - self.divided.keys():
            return stayed
        if self.split.kind.unrated_is_zero:
            self.note_wishes(
                [pk for pk in self.divided if self._item(pk) != after._item(pk)],
                [pk for pk in stayed if self.groups[pk] != after.groups[pk]],
            )
            return {pk for pk in stayed if self.terms[pk] != after.terms[pk]} | {
                pk
                for pk, item in self._wishes
                if pk in stayed and self._offer(pk, item) != after._offer(pk, item)
            }
        # Everyone, whatever they rated: who is asked would otherwise show the organiser who wanted what.
        if self.divided != after.divided or self.ledger != after.ledger or self._shares_moved(after):
            return stayed
        return {heir for heir, *_ in self.bequests ^ after.bequests} & stayed

    def _item(self, item: int) -> object:
        return self.divided.get(item), self.credits.get(item)

    def _offer(self, member: int, item: int) -> object:
        """An item as a member could receive it, if at all. Its number of seats is no part of a rating."""
        row = self.divided.get(item)
        is_on_offer = row and row.quantity and is_open(row.closed_to, self.groups[member])
        return (row.version, self.credits.get(item)) if row and is_on_offer else None

    def _shares_moved(self, after: Stakes) -> bool:
        """One fewer among equals, with no money at stake, is no more than a withdrawal would be."""
        is_one_fewer = after.shares.keys() < self.shares.keys() and len(set(self.shares.values())) == 1
        is_harmless = is_one_fewer and len(set(after.shares.values())) == 1 and not self.moves_money
        return self.shares != after.shares and not is_harmless


def _credits(split: Split) -> dict[int, object]:
    """How much of a load each section takes: its own credits, and those that a lab of it adds."""
    rows = split.items.values_list("pk", "number", "credits", "lectures", named=True)
    added = defaultdict(set)
    for lab in rows:
        for number in lab.lectures if lab.credits else ():
            added[number].add(lab.credits)
    return {row.pk: (row.credits, added[row.number]) for row in rows}
