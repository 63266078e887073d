"""Changing who takes part, and with what share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.models import Member, Split
from splitter.models.member import shares_of
from splitter.text.names import name_key
from splitter.text.numbers import share_text

from . import history, lifecycle, rules, withdrawal
from .errors import Refused


@lifecycle.changes
def add_members(split: Split, members: Sequence[Member]) -> None:
    names = list(split.members.values_list("name", flat=True))
    if len(names) + len(members) > (most := split.kind.most_members):
        raise Refused(_("A split of this kind holds at most %(most)s people.") % {"most": f"{most:,}"})
    _require_distinct(split, [*names, *(member.name for member in members)])
    for member in members:
        member.split = split
        member.asked_at = timezone.now() if split.is_collecting else None  # time to answer, however late
        if member.is_organiser:
            if not split.kind.organiser_may_join or split.members.filter(is_organiser=True).exists():
                raise Refused(_("The organiser cannot be added as a member here."))
            member.claimed_at = timezone.now()
    Member.objects.bulk_create(members)
    if not split.is_preparing:
        history.record_each(split, "member.added", [member.name for member in members])


@lifecycle.changes
def take_part_as(split: Split, member: Member) -> None:
    """The organiser finds herself on the list. Like any claim of an invitation, it goes on the record."""
    free = split.members.filter(pk=member.pk, claimed_at=None)
    if split.members.filter(is_organiser=True).exists() or not free.update(
        is_organiser=True, claimed_at=timezone.now()
    ):
        raise Refused(_("Someone has already joined as %(name)s.") % {"name": member.name})
    history.record(split, "member.is_organiser", member.name)


def edit_member(member: Member, name: str, email: str) -> None:
    with lifecycle.changing(member.split) as locked:
        _require_distinct(
            locked, [*locked.members.exclude(pk=member.pk).values_list("name", flat=True), name]
        )
        if name != member.name and locked.kind.anonymous and not locked.is_preparing:
            history.record(locked, "member.renamed_unnamed", member.name)
        elif name != member.name and not locked.is_preparing:
            history.record(locked, "member.renamed", member.name, name=name)
        mailed_at = member.mailed_at if email == member.email else None
        Member.objects.filter(pk=member.pk).update(name=name, email=email, mailed_at=mailed_at)


def remove_member(member: Member) -> None:
    with lifecycle.changing(member.split) as locked:
        rules.require(rules.remove_member(locked, member))
        withdrawal.erase_values(member)
        # The links outlive the member, to tell whoever opens one what happened.
        member.links.update(member=None, ended="ended.removed")
        if not Member.objects.filter(pk=member.pk).delete()[0]:
            return
        if not locked.is_preparing:
            history.record(locked, "member.removed", member.name)
        if member.share:
            announce_shares(locked)


@lifecycle.changes
def set_shares(split: Split, shares: Mapping[int, str]) -> None:
    """`shares` maps members' ids to fractions; blank throughout means equal shares."""
    members = list(split.members.all())
    before = shares_of(members)
    for member in members:
        member.share = shares.get(member.pk, "")
    Member.objects.bulk_update(members, ["share"])
    if shares_of(members) != before:
        announce_shares(split)


def announce_shares(split: Split) -> None:
    """Record the shares as they now are."""
    members = list(split.members.all())
    parts = (
        history.phrase("share", name=member.name, share=share_text(share))
        for member, share in zip(members, shares_of(members), strict=True)
    )
    if not split.is_preparing:
        history.record_list(split, "shares.changed", list(parts))


def _require_distinct(split: Split, names: Sequence[str]) -> None:
    if split.kind.anonymous:
        return  # students are told apart by id or address
    seen = set()
    for name in names:
        if name_key(name) in seen:
            raise Refused(
                _("“%(name)s” is already in this split. Add an initial to tell the two apart.")
                % {"name": name}
            )
        seen.add(name_key(name))
