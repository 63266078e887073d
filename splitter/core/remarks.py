"""Disagreeing, in the open: a missing thing or a doubtful appraisal beforehand, an objection afterwards."""

from __future__ import annotations

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.models import Item, Member, Split
from splitter.models.goods import Remark

from . import history, letters, lifecycle, rules
from .errors import Refused
from .locks import lock

MOST_EACH = 30  # said by one member in one split, counting those taken back


@transaction.atomic
def raise_question(member: Member, text: str, item: Item | None = None) -> None:
    """About the appraisal of `item`, or with none about something that is missing."""
    split = lock(member.split_id)
    rules.require(rules.raise_question(split, member))
    kind, about = (
        (Remark.Kind.APPRAISAL, f"{item.name} ({item.number})") if item else (Remark.Kind.MISSING, "")
    )
    _say(split, Remark(member=member, kind=kind, text=text, about=about))


@transaction.atomic
def object_to_result(member: Member, text: str) -> None:
    """It takes the place of their acceptance, and of any earlier objection."""
    split = lock(member.split_id)
    if split.published is None:
        raise Refused(_("There is no result to object to just now."))
    member.remarks.filter(run=split.published).exclude(text=text).delete()
    member.entries.filter(run=split.published).update(accepted=None)
    _say(split, Remark(member=member, kind=Remark.Kind.OBJECTION, text=text, run=split.published))


def _say(split: Split, remark: Remark) -> None:
    name = remark.member.name
    if remark.member.remarks.filter(text=remark.text, about=remark.about, run=remark.run, answer="").exists():
        return  # a second click
    if (
        split.events.filter(who=name, code__in=[f"remark.{kind}" for kind in Remark.Kind]).count()
        >= MOST_EACH
    ):
        raise Refused(_("You have written as much here as we can keep. Please speak to the organiser."))
    remark.split = split
    remark.save()
    history.record(split, f"remark.{remark.kind}", name, text=remark.text, name=remark.about)
    letters.tell_organiser(split, "news.remark")


@transaction.atomic
def take_back(member: Member, remark_id: int) -> None:
    split = lock(member.split_id)
    for remark in member.remarks.filter(pk=remark_id, answer=""):
        remark.delete()
        history.record(split, "remark.withdrawn", member.name, text=remark.text)
        lifecycle.reconsider(split)


@transaction.atomic
def answer(split: Split, remark_id: int, text: str) -> None:
    locked = lock(split.pk)
    remark = locked.remarks.filter(pk=remark_id, run=None).select_related("member").first()
    if remark is None:
        raise Refused(_("That question has been taken back."))
    if remark.answer != text:
        remark.answer = text
        remark.save(update_fields=["answer"])
        history.record(locked, "remark.answered", remark.member.name, said=remark.text, text=text)
        letters.tell(locked, [remark.member], "news.answered")
        lifecycle.reconsider(locked)
