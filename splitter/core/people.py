"""Changing who takes part, and with what share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from django.db import transaction
from django.utils import timezone

from splitter.models import Member, Split
from splitter.models.member import shares_of
from splitter.text.lists import listing
from splitter.text.names import name_key
from splitter.text.numbers import share_text

from . import history, ratings, withdrawal
from .errors import Refused
from .locks import lock_for_change


@transaction.atomic
def add_members(split: Split, members: Sequence[Member]) -> None:
    locked = lock_for_change(split)
    names = list(locked.members.values_list("name", flat=True))
    if len(names) + len(members) > (most := locked.kind.most_members):
        raise Refused(f"A split of this kind holds at most {most:,} people.")
    _require_distinct(locked, [*names, *(member.name for member in members)])
    for member in members:
        member.split = locked
        if member.is_organiser:
            if not locked.kind.organiser_may_join or locked.members.filter(is_organiser=True).exists():
                raise Refused("The organiser cannot be added as a member here.")
            member.claimed_at = timezone.now()
    Member.objects.bulk_create(members)
    if not locked.is_preparing:
        history.record_each(locked, "member.added", [member.name for member in members])


@transaction.atomic
def edit_member(member: Member, name: str, email: str) -> None:
    locked = lock_for_change(member.split)
    _require_distinct(locked, [*locked.members.exclude(pk=member.pk).values_list("name", flat=True), name])
    if name != member.name and locked.kind.anonymous and not locked.is_preparing:
        history.record(locked, "member.renamed_unnamed", member.name)
    elif name != member.name and not locked.is_preparing:
        history.record(locked, "member.renamed", member.name, name=name)
    mailed_at = member.mailed_at if email == member.email else None
    Member.objects.filter(pk=member.pk).update(name=name, email=email, mailed_at=mailed_at)


@transaction.atomic
def remove_member(member: Member) -> None:
    locked = lock_for_change(member.split)
    if bequests := list(member.bequests.all()):
        raise Refused(f"{member.name} is left {listing(bequests)} in the will. Change that first.")
    withdrawal.erase_values(member)
    # The links outlive the member, to tell whoever opens one what happened.
    member.links.update(member=None, ended="ended.removed")
    if not Member.objects.filter(pk=member.pk).delete()[0]:
        return
    if not locked.is_preparing:
        history.record(locked, "member.removed", member.name)
    if member.share:
        announce_shares(locked)


@transaction.atomic
def set_shares(split: Split, shares: Mapping[int, str], version: int | None = None) -> None:
    """`shares` maps members' ids to fractions; blank throughout means equal shares."""
    locked = lock_for_change(split, version)
    members = list(locked.members.all())
    before = shares_of(members)
    for member in members:
        member.share = shares.get(member.pk, "")
    Member.objects.bulk_update(members, ["share"])
    if shares_of(members) != before:
        announce_shares(locked)


def announce_shares(split: Split) -> None:
    """Record the shares as they now are, and ask those who have finished to confirm their list."""
    members = list(split.members.all())
    parts = (
        history.phrase("share", name=member.name, share=share_text(share))
        for member, share in zip(members, shares_of(members), strict=True)
    )
    if not split.is_preparing:
        history.record_list(split, "shares.changed", list(parts))
    ratings.ask_everyone_again(split)


def _require_distinct(split: Split, names: Sequence[str]) -> None:
    if split.kind.anonymous:
        return  # students are told apart by id or address
    seen = set()
    for name in names:
        if name_key(name) in seen:
            raise Refused(f"“{name}” is already in this split. Add an initial to tell the two apart.")
        seen.add(name_key(name))
