"""The life of a split. No other module changes its state or publishes a run.

    preparing -> collecting -> closed -> (a round of bids) -> closed, with a published run
                     ^------------'--------------'--------------'  reopening

Whatever changes people, items or ratings ends in `reconsider`, which takes any step that has become due.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, timedelta
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.models import Member, Rating, Run, Source, Split

from . import blockers, history, letters, purse, rules, runs
from .errors import Refused
from .locks import lock
from .seen import Seen, digest_of
from .stakes import Stakes
from .standing import Standing, behind, complete

STILL_RATING = timedelta(hours=1)  # past the deadline, a split does not close under someone who is at work
BIDDING = timedelta(days=3)

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
_under_change: ContextVar[tuple[Split, Stakes | None] | None] = ContextVar("under_change", default=None)


def begin(split: Split) -> None:
    split.state = Split.State.PREPARING if split.has_prices else split.kind.first_state
    if Split.SilentRule.WAIT not in split.kind.silent_rules:
        split.silent_rule = split.kind.silent_rules[0]
    split.save()
    history.record(split, "split.created")


@transaction.atomic
def open_split(split: Split) -> None:
    """Let members rate."""
    locked = lock(split.pk)
    if not locked.is_preparing:
        return
    if found := blockers.of_setup(locked):
        raise Refused(found[0].text)
    _set(locked, state=Split.State.COLLECTING)
    history.record(locked, "split.opened")
    reconsider(locked)
    split.state = locked.state


@contextmanager
def changing(split: Split, agreed: bool = False) -> Iterator[Split]:
    """Hold a split while its people, items or terms change, and then ask again whomever that could move.

    Changes may nest, and count as one. `agreed` is for a change that every member has asked for.
    """
    if (held := _under_change.get()) and held[0].pk == split.pk:
        yield held[0]
        return
    with transaction.atomic():
        locked = lock(split.pk)
        rules.require(rules.change(locked))
        _set(locked, version=locked.version + 1, changed_at=timezone.now())
        rated_all = complete(locked)
        is_late = locked.is_collecting and not agreed and (rated_all or locked.members.answered().exists())
        before = Stakes(locked) if is_late else None
        versions = set(locked.items.rated().values_list("pk", "version"))
        token = _under_change.set((locked, before))
        try:
            yield locked
        finally:
            _under_change.reset(token)
        if before:
            moved = before.moved_in(Stakes(locked))
            # Having rated everything is not undone by the organiser adding to the list.
            moved |= rated_all and rated_all - complete(locked)
            # One who never came has confirmed nothing, and so has nothing to confirm again.
            answered = locked.members.answered().exclude(source=Source.IMPORTED, claimed_at=None)
            _ask_again(locked, moved & {*rated_all, *answered.values_list("pk", flat=True)})
        newer = set(locked.items.rated().values_list("pk", "version")) - versions
        ask_those_behind(locked, items=[pk for pk, _version in newer])
        reconsider(locked)
    split.version = locked.version


def changes(
    action: Callable[Concatenate[Split, Arguments], Returned],
) -> Callable[Concatenate[Split, Arguments], Returned]:
    """Run an action inside `changing`. It is given the split as locked."""

    @wraps(action)
    def changed(split: Split, /, *args: Arguments.args, **options: Arguments.kwargs) -> Returned:
        with changing(split) as locked:
            return action(locked, *args, **options)

    return changed


def before_removing(items: Collection[int]) -> None:
    """Within a change. Afterwards nothing would say who had wanted them."""
    if (held := _under_change.get()) and held[1]:
        held[1].note_wishes(items)


def ask_those_behind(
    split: Split, members: Collection[int] | None = None, items: Collection[int] | None = None
) -> None:
    """Name the members or the items that have changed: to look at every rating can take seconds."""
    _ask_again(split, behind(split, members, items))


def _ask_again(split: Split, ids: Collection[int], news: str = "news.changed") -> None:
    if not ids:
        return
    asked, now = split.members.filter(pk__in=ids), timezone.now()
    if split.is_collecting and news:
        letters.tell(split, asked.filter(asked_again=False, claimed_at__isnull=False), news)
    asked.update(asked_again=True, asked_at=now, finished_at=Coalesce("finished_at", now))


def reconsider(split: Split) -> None:
    """Call with the split locked."""
    if why := due_to_close(split):
        _close(Standing(split), why)
    elif split.is_collecting and split.is_overdue and not split.overdue_since:
        _set(split, overdue_since=timezone.now())
        if split.silent_rule == Split.SilentRule.WAIT and split.members.unfinished().exists():
            letters.tell(split, split.members.finished(), "news.overdue")
    elif split.reopening_asked and not rules.yet_to_consent(split).exists():
        reopen(split, "reopened.by_consent")
    elif split.bids_due and (split.bids_due <= timezone.now() or not rules.awaited_bidders(split).exists()):
        _end_bidding(split)


def due_to_close(split: Split, finishing: Member | None = None) -> str:
    """The code of why the split closes by itself now, or would once a member finished."""
    if not (split.is_collecting and (split.auto_close or split.is_overdue)):
        return ""
    waited_for = split.members.unfinished().exclude(pk=finishing.pk if finishing else 0)
    if split.is_overdue and split.silent_rule == Split.SilentRule.WAIT:
        waited_for = waited_for.filter(~Exists(Rating.objects.filter(member=OuterRef("pk"))))
    if (not split.is_overdue or split.silent_rule == Split.SilentRule.WAIT) and waited_for.exists():
        return ""  # the common case, found without reading thousands of rows
    standing = Standing(split, finishing)
    if standing.outstanding and not _deadline_decides(standing):
        return ""
    if blockers.of_closing(standing) or (not split.is_overdue and rules.open_questions(split).exists()):
        return ""
    return "closed.by_itself" if split.auto_close and not standing.outstanding else "closed.at_deadline"


def _deadline_decides(standing: Standing) -> bool:
    split = standing.split
    if split.silent_rule == Split.SilentRule.WAIT and (standing.silent or standing.unconfirmed):
        return False
    if split.overdue_since is None:
        return True
    recently = max(split.overdue_since, timezone.now() - STILL_RATING)
    if Rating.objects.filter(member__in=standing.outstanding, at__gt=recently).exists():
        return False
    if len(standing.counted) == 1 and split.silent_rule == Split.SilentRule.LEAVE_OUT:
        # Where all were late, the first to come must not get everything for that alone.
        finished_at = standing.counted[0].finished_at
        return finished_at is not None and finished_at <= split.overdue_since
    return True


def shown_at_closing(split: Split) -> str:
    return digest_of(list(split.items.divided().values_list("pk", flat=True)))


@transaction.atomic
def close(split: Split, without: Collection[int] = (), seen: Seen | None = None) -> Run | None:
    """The organiser closes. None if it has closed already.

    `without` holds the ids of the outstanding members whom she has chosen not to wait for.
    """
    locked = lock(split.pk)
    if locked.is_closed:
        return None
    if locked.is_preparing:
        raise Refused(_("Rating has not begun yet."))
    if seen:
        seen.require(locked.version, shown_at_closing(locked))
    standing = Standing(locked)
    if found := blockers.of_closing(standing):
        raise Refused(found[0].text)
    if waiting := [member for member in standing.outstanding if member.pk not in without]:
        raise Refused(
            " ".join([blockers.still_to_finish(waiting), _("Wait, or choose to close without them.")])
        )
    split.state = Split.State.CLOSED
    return _close(standing, "closed.by_organiser")


def _close(standing: Standing, why: str) -> Run:
    """Freeze the problem and ask for it to be solved."""
    split = standing.split
    stand_in = split.silent_rule == Split.SilentRule.APPRAISALS
    members = standing.present if stand_in else standing.counted
    codes = ("silent.appraisals" if stand_in else "silent.left_out", "unconfirmed", "complete")
    if split.uses_money:  # a share is owed to everyone, also to one who is silent or has withdrawn
        members, codes = list(split.members.all()), ("silent.money", "unconfirmed.money", "complete.money")
    placed = set(split.kind.family.covered(split, []))  # silent or not, these are not left out
    unheard = [member for member in standing.silent if member not in placed]
    for code, concerned in zip(codes, (unheard, standing.unconfirmed, standing.complete), strict=True):
        history.record_each(split, code, [member.name for member in concerned])
    split.members.filter(pk__in=[member.pk for member in standing.complete]).update(
        finished_at=timezone.now()
    )
    _set(split, state=Split.State.CLOSED)
    history.record(split, why)
    silent = {member.pk for member in standing.silent}
    return runs.freeze(split, members, silent, is_trial=split.kind.trial_runs)


def run_ended(run: Run) -> None:
    """Publish a run that has its result, unless it is a trial or overtaken. Call with the split locked."""
    split = Split.objects.get(pk=run.split_id)
    is_current = (
        split.is_closed and not run.is_trial and not split.runs.filter(number__gt=run.number).exists()
    )
    assert run.result is not None
    held = run.result.get("held_for_bids")
    billed = [] if held else purse.billed_unasked(run)
    if held or billed:
        Run.objects.filter(pk=run.pk).update(state=Run.State.HELD)
    if is_current and held:
        _begin_bidding(split, run, held)
    elif is_current and billed:
        _ask_about_debts(split, billed)
    elif is_current:
        publish(split, run)


def _ask_about_debts(split: Split, billed: list[Member]) -> None:
    """No limit can remove a share of the debts, so such a result waits for whoever has not seen theirs."""
    reopen(split, "reopened.no_result")
    _ask_again(split, {member.pk for member in billed if member.finished_at}, news="")
    history.record(split, "debts.unseen", names=[member.name for member in billed])
    letters.tell(split, billed, "news.debts")


def _begin_bidding(split: Split, run: Run, held: list[int]) -> None:
    due = timezone.now() + BIDDING
    _set(split, held=run, bids_due=due, reminded_at=None)
    things = [history.phrase("item", name=run.items[index]["name"]) for index in held]
    history.record_list(split, "bids.begun", things, when=history.time(due, split.time_zone))
    letters.tell(split, split.members.present(), "news.bids")


def extend_bidding(split: Split, due: datetime) -> None:
    """Call with the split locked."""
    _set(split, bids_due=due)
    history.record(split, "bids.extended", when=history.time(due, split.time_zone))


def _end_bidding(split: Split) -> None:
    history.record_each(split, "bids.silent", [member.name for member in rules.yet_to_bid(split)])
    history.record(split, "bids.ended")
    _set(split, bids_due=None)
    runs.freeze_after_bids(split)


def run_lost(split: Split) -> None:
    """A member erased their values before there was a result. Call with the split locked."""
    if split.held_id is None:
        reopen(split, "reopened.no_result")
    elif not split.is_bidding:  # reopening would let anyone who disliked the round have a second draw
        runs.freeze_after_bids(split)


def publish(split: Split, run: Run) -> None:
    """Call with the split locked."""
    _cancel_runs(split)
    _set(split, published=run)
    _forget_sealed(split)
    history.record(split, "run.published", run=run.number)
    letters.announce_result(split)


def set_late_round(split: Split, state: str) -> None:
    """Call with the split locked. While it is open, students may rate though the round is published."""
    _set(split, late_round=state, version=split.version + 1)
    history.record(split, f"late.{state}")
    if state == Split.LateRound.OPEN:
        letters.tell(split, split.members.present(), "news.late_round")


def note_amendment(split: Split) -> None:
    """Call with the split locked. Any preview is now out of date."""
    _set(split, version=split.version + 1, changed_at=timezone.now())


def publish_revision(split: Split, run: Run) -> None:
    """Call with the split locked."""
    assert run.repair is not None
    late_round = "" if run.repair["is_late_round"] else split.late_round
    _set(split, published=run, late_round=late_round, version=split.version + 1)


def _forget_sealed(split: Split) -> None:
    """Whoever holds a new invitation could otherwise read the old ratings, once rating opens again."""
    sealed = split.members.filter(sealed=True)
    Rating.objects.filter(member__in=sealed).delete()
    sealed.update(sealed=False, finished_at=None, asked_again=False, exact=False, unit=1, compared=[])


def set_reopening_asked(split: Split, asked: bool) -> None:
    """Call with the split locked. Each request starts with nobody's consent."""
    _set(split, reopening_asked=asked)
    split.members.update(agrees_to_reopen=False)


def reopen(split: Split, why: str) -> None:
    """Call with the split locked. The seed stays, so closing again unchanged is no second draw."""
    was_shown = split.shown_id is not None
    _cancel_runs(split)
    set_reopening_asked(split, False)
    split.members.update(rerated=False, agrees_to_open_values=False, is_late=False, barred=[])
    _forget_sealed(split)
    _set(
        split,
        state=Split.State.COLLECTING,
        published=None,
        held=None,
        bids_due=None,
        late_round="",
        was_reopened=True,
        version=split.version + 1,
        deadline=None if split.is_overdue else split.deadline,  # or it would close again at the next tick
        overdue_since=None,
    )
    history.record(split, why)
    if split.auto_close or was_shown:  # or it could close again before anyone had looked
        _ask_again(split, set(split.members.answered().values_list("pk", flat=True)), news="")
        letters.tell(split, split.members.present(), "news.reopened")


def _cancel_runs(split: Split) -> None:
    for run in split.runs.filter(state__in=Run.WORKING).only("split"):
        runs.cancel(run)


def _set(split: Split, **fields: object) -> None:
    for name, value in fields.items():
        setattr(split, name, value)
    split.save(update_fields=list(fields))
