"""Saving what items are worth to a member, and their confirming it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import Exists, OuterRef, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.models import Entry, Item, Member, Rating, Source, Split
from splitter.models.item import SMALLEST_VALUE, ItemQuerySet

from . import history, lifecycle, purse, rules, scale, tap
from .errors import Refused
from .locks import lock
from .searching import search
from .seen import Seen, digest_of
from .stakes import Stakes
from .standing import is_open


class Answer(NamedTuple):
    item_id: int
    item_version: int  # as the member saw it
    value: Decimal


def items_for(member: Member) -> ItemQuerySet:
    """The items that this member is asked to rate."""
    items = Item.objects.filter(split_id=member.split_id).rated()
    if not member.groups:
        return items
    closed = [pk for pk, groups in items.values_list("pk", "closed_to") if not is_open(groups, member.groups)]
    return items.exclude(pk__in=closed)


def unrated(member: Member) -> ItemQuerySet:
    return items_for(member).filter(~Exists(member.ratings.filter(item=OuterRef("pk"))))


def unconfirmed(member: Member) -> ItemQuerySet:
    """Items that were renamed or redefined after the member rated them."""
    older = member.ratings.filter(item=OuterRef("pk"), item_version__lt=OuterRef("version"))
    return items_for(member).filter(Exists(older))


def lock_for_rating(member: Member) -> Split:
    """Taking the lock that closing takes means a rating is either in the run or refused."""
    split = lock(member.split_id)
    # Read again under the lock, or a save that waited behind an erasure would write after it.
    current = Member.objects.filter(pk=member.pk, invitation=member.invitation).first()
    if current is None:
        raise Refused(_("Your link has ended."))
    rules.require(rules.rate(split, current))
    return split


def shown_in_list(member: Member, location: str | None = None) -> str:
    items = items_for(member) if location is None else items_for(member).filter(location=location)
    return digest_of(list(items.values_list("pk", "version", "appraisal")))


def shown_at_finish(split: Split, member: Member) -> str:
    """What finishing vouches for. The member's own taps, and what others do, are no part of it."""
    imported = (
        member.ratings.order_by("item").values_list("item", "value") if member.source != Source.OWN else ()
    )
    items = items_for(member)
    if split.kind.unrated_is_zero:  # finishing says nothing new of one that they turned down
        listed = list(
            items.exclude(pk__in=member.ratings.filter(value=0).values("item")).values_list("pk", "version")
        )
        return digest_of(listed, member.allowed_load(split), member.tier, member.asked_at, list(imported))
    stakes = Stakes(split)
    shares = stakes.shares if stakes.moves_money or len(set(stakes.shares.values())) > 1 else None
    return digest_of(stakes.divided, stakes.ledger, shares, member.asked_at, list(imported))


def rate(member: Member, answers: Sequence[Answer]) -> list[int]:
    """Save the answers. Returns the ids of items that have changed or gone since the member saw them."""
    return [] if len(answers) == 1 and tap.save(member, *answers[0]) else _rate_under_lock(member, answers)


@transaction.atomic
def _rate_under_lock(member: Member, answers: Sequence[Answer]) -> list[int]:
    split = lock_for_rating(member)
    wanted = Item.objects.filter(split_id=split.pk, pk__in=[answer.item_id for answer in answers])
    versions = dict(wanted.order_by().values_list("pk", "version"))
    # An old tab does not take back that the member has seen the newer version in another.
    known = dict(member.ratings.filter(item__in=versions).values_list("item", "item_version"))
    kept = [
        Answer(item_id, max(known.get(item_id, 0), min(seen, versions[item_id])), value)
        for item_id, seen, value in answers
        if item_id in versions
    ]
    _save(split, member, kept)
    if any(answer.item_version < versions[answer.item_id] for answer in kept):
        lifecycle.ask_those_behind(split, [member.pk])
    return [answer.item_id for answer in answers if versions.get(answer.item_id) != answer.item_version]


@transaction.atomic
def refuse_the_rest(member: Member, seen: Seen, location: str | None = None, words: str = "") -> int:
    """“No thanks” to whatever is not rated yet, in one room or everywhere, as far as a search finds it."""
    split = lock_for_rating(member)
    seen.require(split.version, shown_in_list(member, location))
    rest = unrated(member) if location is None else unrated(member).filter(location=location)
    return _give_all(split, member, rest.filter(pk__in=search(rest, words)) if words else rest, Decimal(0))


@transaction.atomic
def finish(
    member: Member,
    seen: Seen | None = None,
    rest: Decimal | None = None,
    consent: purse.Consent | None = None,
) -> None:
    """Confirm the whole list, giving the value `rest` to what is not rated.

    Imported values become the member's own by this, as they do when the member changes one.
    """
    split = lock_for_rating(member)
    member.refresh_from_db()
    rules.require(rules.finish(split, member))
    if split.uses_money:
        purse.agree(split, member, consent)
    if member.has_finished and member.source == Source.OWN and not unrated(member).exists():
        return  # a second click
    if seen:
        seen.require(split.version, shown_at_finish(split, member))
    if rest is not None:
        _give_all(split, member, unrated(member), rest)
    if left := unrated(member).count():
        text = ngettext(
            "Please say what to do with the %(count)d thing you have not rated.",
            "Please say what to do with the %(count)d things you have not rated.",
            left,
        )
        raise Refused(text % {"count": left})
    current = Item.objects.filter(pk=OuterRef("item_id")).order_by().values("version")
    member.ratings.filter(item__in=unconfirmed(member)).update(item_version=Subquery(current))
    Member.objects.filter(pk=member.pk).update(
        finished_at=timezone.now(), asked_again=False, asked_at=None, source=Source.OWN
    )
    history.touch(split)
    lifecycle.reconsider(split)


def replace_all(split: Split, member: Member, answers: Sequence[Answer], is_finished: bool) -> None:
    """For answers that only make sense together. Call after `lock_for_rating`."""
    member.ratings.all().delete()
    _save(split, member, answers)
    Member.objects.filter(pk=member.pk).update(
        finished_at=timezone.now() if is_finished else None, asked_again=False, source=Source.OWN
    )
    history.touch(split)
    lifecycle.reconsider(split)


def _give_all(split: Split, member: Member, items: ItemQuerySet, value: Decimal) -> int:
    answers = [Answer(pk, version, value) for pk, version in items.values_list("pk", "version")]
    _save(split, member, answers)
    return len(answers)


@transaction.atomic
def start_from_appraisals(member: Member, seen: Seen) -> int:
    split = lock_for_rating(member)
    rules.require(rules.start_from_appraisals(split, member))
    seen.require(split.version, shown_in_list(member))
    rest = unrated(member).values_list("pk", "version", "appraisal")
    # An album appraised at 0 is no "No thanks": it stays unrated, and finishing asks about it.
    answers = [Answer(pk, version, appraisal) for pk, version, appraisal in rest if appraisal]
    _save(split, member, answers)
    choose_style(member, exact=True)
    return len(answers)


def choose_style(member: Member, exact: bool) -> None:
    """Numbers that no step or comparison gave move the buttons, so that “Must have” is above them all."""
    given = set(member.ratings.filter(value__gt=0).values_list("value", flat=True))
    tuned = {
        Decimal(value) for asked in member.compared for moved in asked["moved"].values() for value in moved
    }
    fits = (given - tuned).issubset(scale.finer_steps(member.unit))
    unit = member.unit if fits else scale.unit_reaching(max(given) + SMALLEST_VALUE)
    Member.objects.filter(pk=member.pk).update(exact=exact, unit=unit)


def saved_since(member: Member, answers: Sequence[Answer], drawn: datetime) -> dict[int, Decimal]:
    """By item's id, the other values that the member has saved since a page was drawn."""
    sent = {answer.item_id: answer.value for answer in answers}
    newer = member.ratings.filter(item__in=list(sent), at__gt=drawn).values_list("item", "value")
    return {item: value for item, value in newer if value != sent[item]}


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
        if entry := Entry.objects.filter(member=member).only("sealed").order_by("pk").last():
            history.record(split, "values.given_anew" if entry.sealed else "values.changed", member.name)


def _upsert(rows: Iterable[Rating]) -> None:
    Rating.objects.bulk_create(
        rows,
        batch_size=2_000,
        update_conflicts=True,
        unique_fields=["member", "item"],
        update_fields=["value", "item_version", "at"],
    )
