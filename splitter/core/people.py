"""Changing who takes part, and with what share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.models import Member, Split
from splitter.models.member import shares_of
from splitter.text import readers
from splitter.text.names import name_key

from . import history, lifecycle, rules, withdrawal
from .errors import Refused


@lifecycle.changes
def add_members(split: Split, members: Sequence[Member]) -> None:
    enrol(split, members)


def enrol(split: Split, members: Sequence[Member]) -> None:
    """Call with the split locked."""
    names = list(split.members.values_list("name", flat=True))
    if len(names) + len(members) > (most := split.kind.most_members):
        raise Refused(
            _("A split of this kind holds at most %(most)s people.") % {"most": readers.number(most)}
        )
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


def edit_member(member: Member, name: str, email: str, language: str | None = None) -> None:
    """`language` is that of their invitation. Once they have opened it, only they say what they read."""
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
        if language is not None:
            Member.objects.filter(pk=member.pk, claimed_at=None).update(language=language)


@lifecycle.changes
def update_members(split: Split, changes_by_id: Mapping[int, Mapping[str, Any]]) -> None:
    """Set fields of many members at once."""
    changed = split.members.in_bulk(changes_by_id)
    fields = {name for changes in changes_by_id.values() for name in changes}
    for pk, changes in changes_by_id.items():
        member = changed[pk]
        if "name" in changes and not split.is_preparing and not split.kind.anonymous:
            history.record(split, "member.renamed", member.name, name=changes["name"])
        if "email" in changes:
            member.mailed_at = None  # the new address has had no invitation
        vars(member).update(changes)
    Member.objects.bulk_update(changed.values(), [*fields, "mailed_at"], batch_size=200)
    if split.kind.anonymous and not split.is_preparing:
        for name in ("name", "limit", "credit_limit", "tier", "groups", "required"):
            if number := sum(name in changes for changes in changes_by_id.values()):
                history.record(
                    split, "roster.imported", fields=[history.phrase(f"roster.{name}")], count=number
                )
    if any("name" in changes for changes in changes_by_id.values()):
        _require_distinct(split, list(split.members.values_list("name", flat=True)))


@lifecycle.changes
def remove_members(split: Split, members: Sequence[Member]) -> None:
    """Those who have never come, and to whom nothing refers, go in one step: there may be thousands."""
    bare = split.members.filter(claimed_at=None, entries=None, bequests=None, sums=None, links=None, share="")
    ids = set(bare.values_list("pk", flat=True)) & {member.pk for member in members}
    split.members.filter(pk__in=ids).delete()
    if not split.is_preparing:
        history.record_each(split, "member.removed", [member.name for member in members if member.pk in ids])
    for member in members:
        if member.pk not in ids:
            remove_member(member)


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
        history.phrase("share", name=member.name, share=history.share(share))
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
