"""Finishing, closing, and reopening by consent."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal

from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from splitter.models import Item, Member, Run, Source, Split
from splitter.models.goods import SecondRound
from splitter.models.member import MemberQuerySet
from splitter.text.lists import count, listing

from . import blockers, history, ratings, runs, solving
from .errors import Refused
from .locks import lock, require_version


@transaction.atomic
def finish(member: Member, version: int, rest: Decimal | None = None) -> None:
    """Confirm the whole list as it was at `version`, giving the value `rest` to what is not rated.

    Imported values become the member's own by this, as they do when the member changes one.
    """
    split = ratings.lock_for_rating(member, version)
    if rest is not None:
        ratings.rate_the_rest(member, rest, version)
    if left := ratings.unrated(member).count():
        raise Refused(f"Please say what to do with the {count(left, 'thing')} you have not rated.")
    current = Item.objects.filter(pk=OuterRef("item_id")).order_by().values("version")
    member.ratings.filter(item__in=ratings.unconfirmed(member)).update(item_version=Subquery(current))
    Member.objects.filter(pk=member.pk).update(
        finished_at=timezone.now(), asked_again=False, source=Source.OWN
    )
    history.touch(split)
    if split.auto_close:
        ratings.ask_about_changes(split)
        with suppress(Refused):  # someone is still rating, or the organiser's page says what blocks it
            close(split, why="closed.by_itself")


@transaction.atomic
def close(
    split: Split,
    without: Collection[int] = (),
    version: int | None = None,
    why: str = "closed.by_organiser",
) -> Run | None:
    """Freeze the problem and ask for it to be solved. None if it has closed already.

    `without` holds the ids of the unfinished members whom the caller has chosen not to wait for.
    """
    locked = lock(split.pk)
    if locked.is_closed:
        return None
    if locked.is_preparing:
        raise Refused("Rating has not begun yet.")
    require_version(locked, version)
    ratings.ask_about_changes(locked)
    unfinished = list(locked.members.unfinished())
    if found := blockers.of_closing(locked, unfinished):
        raise Refused(found[0].text)
    if waiting := [member for member in unfinished if member.pk not in without]:
        raise Refused(f"Still to finish: {listing(waiting)}. Wait, or choose to close without them.")
    # Whoever finished once keeps their own ratings, or a trifling late change could be used to drop them.
    unconfirmed = [member.name for member in unfinished if member.finished_at]
    silent = [member for member in unfinished if not member.finished_at]
    left_out, stood_in = ([], silent) if locked.silent_rule == Split.SilentRule.APPRAISALS else (silent, [])
    members = sorted([*locked.members.answered(), *stood_in], key=lambda member: member.pk)

    locked.state = split.state = Split.State.CLOSED
    locked.save(update_fields=["state"])
    history.record_each(locked, "silent.left_out", [member.name for member in left_out])
    history.record_each(locked, "unconfirmed", unconfirmed)
    history.record_each(locked, "silent.appraisals", [m.name for m in stood_in])
    history.record(locked, why)
    # A registrar looks at a run before her students do.
    return runs.freeze(locked, members, stand_ins={m.pk for m in stood_in}, is_trial=locked.kind.trial_runs)


def yet_to_consent(split: Split) -> MemberQuerySet:
    """Those with a published bundle who have not agreed to reopen."""
    if split.published_id is None:
        return split.members.none()
    return split.members.filter(entries__run=split.published_id, agrees_to_reopen=False)


@transaction.atomic
def ask_to_reopen(split: Split) -> None:
    """Reopens at once if no bundle was published, and otherwise when the last member agrees."""
    locked = lock(split.pk)
    if not locked.is_closed or locked.reopening_asked:
        return
    if locked.published_id is None:
        reopen(locked, "reopened.unpublished")
        return
    if SecondRound.objects.filter(run=locked.published_id).exists():
        raise Refused(
            "A second round is dividing some of these things. Delete it before reopening this split."
        )
    locked.reopening_asked = True
    locked.save(update_fields=["reopening_asked"])
    history.record(locked, "reopening.asked")


@transaction.atomic
def answer_reopening(member: Member, agrees: bool) -> None:
    split = lock(member.split_id)
    if not split.reopening_asked:
        raise Refused("Nobody is asking to reopen this split now.")
    entry = member.entries.filter(run=split.published_id).only("sealed").first()
    if entry is None:
        raise Refused("Only those who took part in the result are asked.")
    if not agrees:
        _forget_consent(split)
        history.record(split, "reopening.declined", member.name)
    elif Member.objects.filter(pk=member.pk, agrees_to_reopen=False).update(agrees_to_reopen=True):
        history.record(split, "reopening.agreed_anew" if entry.sealed else "reopening.agreed", member.name)
        if not yet_to_consent(split).exists():
            reopen(split, "reopened.by_consent")


def reopen(split: Split, why: str) -> None:
    """Call with the split locked. The seed stays, so closing again unchanged is no second draw."""
    for run in split.runs.filter(state__in=solving.WORKING).only("pk", "split"):
        solving.cancel(run)
    _forget_consent(split)
    split.members.update(rerated=False, agrees_to_open_values=False)
    Split.objects.filter(pk=split.pk).update(
        state=Split.State.COLLECTING,
        published=None,
        was_reopened=True,
        version=split.version + 1,
        changed_at=timezone.now(),
        # A deadline that has passed would close it again at the next tick.
        deadline=None if split.is_overdue else split.deadline,
    )
    if split.auto_close or split.published_id:  # or it could close again before anyone had looked
        ratings.ask_everyone_again(split)
    history.record(split, why)


def _forget_consent(split: Split) -> None:
    Split.objects.filter(pk=split.pk).update(reopening_asked=False)
    split.members.update(agrees_to_reopen=False)
