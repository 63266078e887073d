"""Saving what items are worth to a member, and asking again when items change."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import Count, Exists, F, OuterRef, Q
from django.utils import timezone

from splitter.models import Entry, Item, Member, Rating, Source, Split
from splitter.models.item import VALUE_PLACES, ItemQuerySet

from . import history, scale, tap
from .errors import Refused
from .locks import lock, lock_for_change, require_version


class Answer(NamedTuple):
    item_id: int
    item_version: int  # as the member saw it
    value: Decimal


def items_for(member: Member) -> ItemQuerySet:
    """The items that this member is asked about."""
    items = Item.objects.filter(split_id=member.split_id).divided()
    if not member.groups:
        return items
    closed = [pk for pk, groups in items.values_list("pk", "closed_to") if set(groups) & set(member.groups)]
    return items.exclude(pk__in=closed)


def unrated(member: Member) -> ItemQuerySet:
    return items_for(member).filter(~Exists(member.ratings.filter(item=OuterRef("pk"))))


def unconfirmed(member: Member) -> ItemQuerySet:
    """Items that were renamed or redefined after the member rated them."""
    older = member.ratings.filter(item=OuterRef("pk"), item_version__lt=OuterRef("version"))
    return items_for(member).filter(Exists(older))


def lock_for_rating(member: Member, version: int | None = None) -> Split:
    """Taking the lock that closing takes means a rating is either in the run or refused."""
    split = lock(member.split_id)
    if not split.is_collecting:
        raise Refused(
            "This split has closed, so ratings can no longer change."
            if split.is_closed
            else "Rating has not begun yet."
        )
    # Read again under the lock, or a save that waited behind an erasure would write after it.
    if not Member.objects.filter(pk=member.pk, withdrawn=False, invitation=member.invitation).exists():
        raise Refused("You have withdrawn from this split, or your link has ended.")
    require_version(split, version)
    return split


def rate(member: Member, answers: Sequence[Answer]) -> list[int]:
    """Save the answers. Returns the ids of items that have changed or gone since the member saw them."""
    return [] if len(answers) == 1 and tap.save(member, *answers[0]) else _rate_under_lock(member, answers)


@transaction.atomic
def _rate_under_lock(member: Member, answers: Sequence[Answer]) -> list[int]:
    split = lock_for_rating(member)
    wanted = Item.objects.filter(split_id=split.pk, pk__in=[answer.item_id for answer in answers])
    versions = dict(wanted.order_by().values_list("pk", "version"))
    kept = [
        Answer(item_id, min(seen, versions[item_id]), value)
        for item_id, seen, value in answers
        if item_id in versions
    ]
    _save(split, member, kept)
    return [answer.item_id for answer in answers if versions.get(answer.item_id) != answer.item_version]


@transaction.atomic
def rate_the_rest(member: Member, value: Decimal, version: int, location: str | None = None) -> int:
    """Give one value to whatever is not rated yet, in one room or everywhere."""
    split = lock_for_rating(member, version)
    rest = unrated(member) if location is None else unrated(member).filter(location=location)
    answers = [Answer(pk, seen, value) for pk, seen in rest.values_list("pk", "version")]
    _save(split, member, answers)
    return len(answers)


@transaction.atomic
def start_from_appraisals(member: Member, version: int) -> int:
    split = lock_for_rating(member, version)
    if member.ratings.filter(value__gt=0).exists() and not member.exact:
        raise Refused("You have begun with the buttons, which are on another scale than money.")
    rest = unrated(member).values_list("pk", "version", "appraisal")
    # An album appraised at 0 is no "No thanks": it stays unrated, and finishing asks about it.
    answers = [Answer(pk, seen, appraisal) for pk, seen, appraisal in rest if appraisal]
    _save(split, member, answers)
    choose_style(member, exact=True)
    return len(answers)


def choose_style(member: Member, exact: bool) -> None:
    """Numbers that no button gives move the buttons, so that “Must have” is above them all."""
    given = set(member.ratings.filter(value__gt=0).values_list("value", flat=True))
    fits = given <= scale.buttons(member.unit).keys()
    unit = member.unit if fits else scale.unit_reaching(max(given) + Decimal(10) ** -VALUE_PLACES)
    Member.objects.filter(pk=member.pk).update(exact=exact, unit=unit)


def saved_since(member: Member, answers: Sequence[Answer], drawn: datetime) -> dict[int, Decimal]:
    """By item's id, the other values that the member has saved since a page was drawn."""
    sent = {answer.item_id: answer.value for answer in answers}
    newer = member.ratings.filter(item__in=list(sent), at__gt=drawn).values_list("item", "value")
    return {item: value for item, value in newer if value != sent[item]}


@transaction.atomic
def import_ratings(split: Split, values: Mapping[int, Mapping[int, Decimal]]) -> list[Member]:
    """Store the organiser's table of values, by member's id and item's id.

    Returns the members who were passed over: she may not overwrite what someone gave or confirmed.
    """
    locked = lock_for_change(split)
    members = locked.members.all()
    protected = set(members.with_own_word().values_list("pk", flat=True))
    passed_over: list[Member] = []
    taken: list[Member] = []
    for member in (member for member in members if member.pk in values):
        (passed_over if member.pk in protected else taken).append(member)
    versions = dict(locked.items.values_list("pk", "version"))
    _upsert(
        Rating(member_id=member.pk, item_id=pk, item_version=versions[pk], value=value)
        for member in taken
        for pk, value in values[member.pk].items()
    )
    locked.members.filter(pk__in=[member.pk for member in taken]).update(
        source=Source.IMPORTED, was_imported=True, finished_at=timezone.now(), asked_again=False, exact=True
    )
    history.record_each(locked, "values.imported", [member.name for member in taken])
    ask_about_changes(locked)
    return passed_over


def ask_about_changes(split: Split) -> None:
    """Whoever had finished, but now has an unrated or changed item, has not finished after all."""
    if (
        split.kind.unrated_is_zero
    ):  # one late section must not unsettle a thousand students, nor one they turned down
        changed = Rating.objects.filter(
            member__split=split, item__version__gt=1, item_version__lt=F("item__version"), value__gt=0
        )
        split.members.finished().filter(pk__in=changed.values("member")).update(asked_again=True)
        return
    divided = split.items.divided()
    current = Q(ratings__item__in=divided, ratings__item_version=F("ratings__item__version"))
    behind = split.members.finished().annotate(rated=Count("ratings", filter=current))
    ids = list(behind.filter(rated__lt=divided.count()).values_list("pk", flat=True))
    split.members.filter(pk__in=ids).update(asked_again=True)


def ask_everyone_again(split: Split) -> None:
    split.members.finished().update(asked_again=True)


def _save(split: Split, member: Member, answers: Sequence[Answer]) -> None:
    if not answers:
        return
    _upsert(
        Rating(member_id=member.pk, item_id=pk, item_version=seen, value=value) for pk, seen, value in answers
    )
    this = Member.objects.filter(pk=member.pk)
    if member.source != Source.OWN:
        this.update(source=Source.OWN)
    if split.was_reopened and not member.rerated:
        this.update(rerated=True)
        if Entry.objects.filter(member=member).exists():
            history.record(split, "values.changed", member.name)


def _upsert(rows: Iterable[Rating]) -> None:
    Rating.objects.bulk_create(
        rows,
        batch_size=2_000,
        update_conflicts=True,
        unique_fields=["member", "item"],
        update_fields=["value", "item_version", "at"],
    )
