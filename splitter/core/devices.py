"""A device that several people use: handing it on, and coming back to it."""

from __future__ import annotations

from django.contrib.auth.hashers import check_password, make_password
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from splitter.hosting import throttle
from splitter.models import Handover, Link, Member, Split
from splitter.models.member import digest
from splitter.text.names import name_key

from . import history, keys
from .errors import Refused
from .locks import lock


def handovers_in(browser: str) -> QuerySet[Handover]:
    return Handover.objects.filter(browser=digest(browser)).select_related("split", "member")


def shutting(link: Link, browser: str) -> Handover | None:
    """What keeps this link shut in this browser, if anything does."""
    if not link.was_handed_on:
        return None
    return handovers_in(browser).filter(_held_by(link.member), split=link.split_id).first()


def hand_on(split: Split, member: Member | None, browser: str, word: str) -> None:
    """Forgetting the link would not do: it is still in the browser's history, and behind Back."""
    hashed = make_password(name_key(word))  # slow on purpose, so before the lock
    with transaction.atomic():
        _shut(lock(split.pk), member, browser, hashed)


def _shut(split: Split, member: Member | None, browser: str, word: str) -> None:
    split.handovers.filter(_held_by(member), browser=digest(browser)).delete()
    Handover.objects.create(split=split, member=member, browser=digest(browser), word=word)
    split.links.filter(_held_by(member)).update(was_handed_on=True)
    if member:  # if someone else chose the word, this is how the member finds out
        history.record(split, "device.handed_on", member.name)


def come_back(handover: Handover, word: str) -> str:
    """A link for whoever gives the word. Their earlier links open in this browser again too."""
    throttle.spend(handover.pk, "word")
    if not check_password(name_key(word), handover.word):
        raise Refused(_("That is not the word that was chosen."))
    with transaction.atomic():
        split = lock(handover.split_id)
        if not Handover.objects.filter(pk=handover.pk).delete()[0]:
            raise Refused(_("This way back has just ended. Please open your own link."))
        return keys.issue(split, handover.member)


@transaction.atomic
def let_back_in(member: Member) -> None:
    """For one whom a browser has forgotten. It does not open a device that they handed on with a word."""
    split = lock(member.split_id)
    if (
        split.members.filter(pk=member.pk, may_return=False, is_erased=False)
        .exclude(claimed_at=None)
        .update(may_return=True)
    ):
        history.record(split, "device.let_back_in", member.name)


def _held_by(member: Member | None) -> Q:
    """An organiser who takes part is one person with two links."""
    if member is None or member.is_organiser:
        return Q(member=None) | Q(member__is_organiser=True)
    return Q(member=member)
