"""Asking to reopen a split, and each member's answer."""

from __future__ import annotations

from django.db import transaction

from splitter.models import Member, Split

from . import history, letters, lifecycle, rules
from .locks import lock


@transaction.atomic
def ask(split: Split) -> None:
    """Reopens at once if members have been shown nothing, and otherwise when the last member agrees."""
    locked = lock(split.pk)
    if not locked.is_closed or locked.reopening_asked:
        return
    rules.require(rules.ask_to_reopen(locked))
    if locked.shown_id is None:
        lifecycle.reopen(locked, "reopened.unpublished")
        return
    lifecycle.set_reopening_asked(locked, True)
    history.record(locked, "reopening.asked")
    letters.tell(locked, rules.asked_to_consent(locked), "news.reopening_asked")
    lifecycle.reconsider(locked)


@transaction.atomic
def drop(split: Split) -> None:
    """The organiser takes her request back."""
    if (locked := lock(split.pk)).reopening_asked:
        _end(locked, "reopening.dropped")


@transaction.atomic
def answer(member: Member, agrees: bool, only_undo: bool = False) -> None:
    """A no from one who has agreed takes back that agreement alone. From anyone else it ends the request."""
    split = lock(member.split_id)
    this = split.members.filter(pk=member.pk)
    if agrees and split.is_collecting and split.was_reopened:
        return  # a second click by the last to agree
    rules.require(rules.answer_reopening(split, member))
    if agrees:
        if this.filter(agrees_to_reopen=False).update(agrees_to_reopen=True):
            is_new = member.entries.filter(run=split.shown_id, sealed=True).exists()
            history.record(split, "reopening.agreed_anew" if is_new else "reopening.agreed", member.name)
            lifecycle.reconsider(split)
    elif this.filter(agrees_to_reopen=True).update(agrees_to_reopen=False):
        history.record(split, "reopening.taken_back", member.name)
    elif not only_undo:
        _end(split, "reopening.declined", member)


def _end(split: Split, code: str, by: Member | None = None) -> None:
    lifecycle.set_reopening_asked(split, False)
    history.record(split, code, by.name if by else "")
    letters.tell(split, rules.asked_to_consent(split).exclude(pk=by.pk if by else 0), "news.result_stands")
