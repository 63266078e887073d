"""Whose things or money a change could move: the split is noted before and after, and the two compared."""

from __future__ import annotations

from splitter.models import Rating, Split
from splitter.models.member import shares_of

from .standing import is_open


class Stakes:
    def __init__(self, split: Split) -> None:
        self.split = split
        members = list(split.members.only("split", "share", "groups", "limit", "tier"))
        self.members = {member.pk: member for member in members}
        self.terms = {member.pk: (member.allowed_load(split), member.tier) for member in members}
        self.shares = (
            dict(zip(self.members, shares_of(members), strict=True)) if split.kind.has_shares else {}
        )
        rows = split.items.divided().values_list(
            "pk", "version", "quantity", "appraisal", "closed_to", named=True
        )
        self.divided = {row.pk: row for row in rows}
        will = split.items.exclude(bequest_to=None)
        self.bequests = set(will.values_list("bequest_to", "pk", "quantity", "version"))
        counted = will.filter(bequest_in_ledger=True) if split.ledger else will.none()
        self.ledger = list(counted.values_list("bequest_to", "pk", "quantity", "appraisal"))

    def wishes(self) -> list[tuple[int, int]]:
        """Taken before the change, since an item's ratings go with it."""
        wanted = Rating.objects.filter(member__split=self.split, value__gt=0)
        return list(wanted.values_list("member", "item")) if self.split.kind.unrated_is_zero else []

    def moved_in(self, after: Stakes, wishes: list[tuple[int, int]]) -> set[int]:
        """Ids of the members concerned."""
        stayed = self.members.keys() & after.members.keys()
        if self.split.kind.unrated_is_zero:
            return {pk for pk in stayed if self.terms[pk] != after.terms[pk]} | {
                pk for pk, item in wishes if pk in stayed and self._offer(pk, item) != after._offer(pk, item)
            }
        # Everyone, whatever they rated: who is asked would otherwise show the organiser who wanted what.
        if self.divided != after.divided or self.ledger != after.ledger or self._shares_moved(after):
            return stayed
        return {heir for heir, *_ in self.bequests ^ after.bequests} & stayed

    def _offer(self, member: int, item: int) -> int | None:
        """The version of an item that a member could receive. Its number of seats is no part of a rating."""
        row = self.divided.get(item)
        return (
            row.version
            if row and row.quantity and is_open(row.closed_to, self.members[member].groups)
            else None
        )

    def _shares_moved(self, after: Stakes) -> bool:
        """One fewer among equals, with no money at stake, is no more than a withdrawal would be."""
        is_one_fewer = after.members.keys() < self.members.keys() and len(set(self.shares.values())) == 1
        is_harmless = is_one_fewer and len(set(after.shares.values())) == 1 and not self.split.ledger
        return self.shares != after.shares and not is_harmless
