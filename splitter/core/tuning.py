"""A member's second pass: a step up or down for one thing, and their answers to comparisons."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from splitter.models import Member, Rating

from . import ratings, scale
from .comparing import FINE, ROUGH, Pass, Question
from .errors import Refused


def _wanted(member: Member) -> QuerySet[Rating]:
    items = ratings.items_for(member)
    return member.ratings.filter(item__in=items, value__gt=0, item_version=F("item__version"))


def _save(member: Member, values: dict[int, Decimal]) -> None:
    versions = dict(_wanted(member).filter(item__in=values).values_list("item", "item_version"))
    ratings.rate(member, [ratings.Answer(pk, version, values[pk]) for pk, version in versions.items()])


@transaction.atomic
def step(member: Member, item_id: int, up: bool) -> None:
    ratings.lock_for_rating(member)
    for rating in _wanted(member).filter(item=item_id):
        _save(member, {item_id: scale.stepped(rating.value, up, None if member.exact else member.unit)})


def pass_of(member: Member) -> Pass:
    """Things of which each gets one do not add up with the rest, so they are not compared."""
    given = dict(_wanted(member).filter(item__one_each="").order_by("item").values_list("item", "value"))
    plain = scale.buttons(member.unit)
    doubts: dict[int, float] = {}
    for asked in member.compared:
        doubts |= {int(pk): doubt for pk, doubt in asked["doubts"].items()}
    return Pass(
        {pk: float(value) for pk, value in given.items()},
        {
            pk: doubts.get(pk, ROUGH if value in plain and not member.exact else FINE)
            for pk, value in given.items()
        },
        [(Question(asked["one"], tuple(asked["others"])), asked["said"]) for asked in member.compared],
    )


@transaction.atomic
def answer(member: Member, question: Question, said: int | None) -> None:
    ratings.lock_for_rating(member)
    member.refresh_from_db()
    state = pass_of(member)
    if state.answers and state.answers[-1] == (question, said):
        return  # a second click
    if question != state.next_question():
        raise Refused(_("Your ratings have changed since that question was asked, so here is a new one."))
    before = dict(state.values)
    if said is not None:
        state.answer(question, said)
    moved = {pk: scale.rounded(value) for pk, value in state.values.items() if value != before[pk]}
    asked: dict[str, Any] = {
        "one": question.one,
        "others": question.others,
        "said": said,
        "doubts": {pk: state.doubts[pk] for pk in moved},
        "moved": {pk: [repr(before[pk]), str(value)] for pk, value in moved.items()},
    }
    _save(member, moved)
    Member.objects.filter(pk=member.pk).update(compared=[*member.compared, asked])


@transaction.atomic
def undo(member: Member, count: int) -> None:
    """Take back the last of `count` answers. A rating that they have changed again since stays."""
    ratings.lock_for_rating(member)
    member.refresh_from_db()
    if not member.compared or len(member.compared) != count:
        return  # a second click
    now = dict(_wanted(member).values_list("item", "value"))
    moved = member.compared[-1]["moved"].items()
    _save(member, {int(pk): Decimal(old) for pk, (old, new) in moved if now.get(int(pk)) == Decimal(new)})
    Member.objects.filter(pk=member.pk).update(compared=member.compared[:-1])
