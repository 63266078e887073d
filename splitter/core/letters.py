"""What we write to members: sent by mail where that is set up, and shown for copying either way."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from django.conf import settings
from django.db import transaction
from django.db.models import Max
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from splitter.hosting import outbox
from splitter.models import Letter, Member, Split

from . import links
from .errors import Refused
from .locks import lock

SUBJECTS = {
    "invitation": "Your invitation: {}",
    "reminder": "A reminder: {}",
    "result": "Your result is ready: {}",
    "lost": "Your link: {}",
}


def message(purpose: str, split: Split, name: str, link: str) -> str:
    return render_to_string(
        split.kind.templates(f"core/letters/{purpose}.txt"), {"split": split, "name": name, "link": link}
    ).strip()


@transaction.atomic
def send_invitations(split: Split) -> int:
    """Mail everyone with an address who has not been mailed or come by themselves."""
    locked = lock(split.pk)
    due = locked.members.present().filter(mailed_at=None, claimed_at=None).exclude(email="")
    sent = _send("invitation", locked, due, strict=True)
    if sent:
        due.update(mailed_at=timezone.now())
    return sent


@transaction.atomic
def send_reminders(split: Split, strict: bool = True) -> int:
    locked = lock(split.pk)
    if locked.reminded_at and (timezone.now() - locked.reminded_at).total_seconds() < 3600:
        raise Refused("You asked for reminders less than an hour ago.")
    sent = _send("reminder", locked, locked.members.unfinished(), strict)
    if sent or not strict:  # the tick tries once
        Split.objects.filter(pk=locked.pk).update(reminded_at=timezone.now())
    return sent


@dataclass
class Delivery:
    """How each member's latest mail has fared, by name."""

    sent: list[str] = field(default_factory=list)
    queued: list[str] = field(default_factory=list)
    held_up: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)


def delivery(split: Split) -> Delivery:
    found = Delivery()
    latest = split.letters.exclude(member=None).values("member").annotate(last=Max("pk")).values("last")
    rows = Letter.objects.filter(pk__in=latest).order_by("member")
    for name, state, trouble in rows.values_list("member__name", "state", "trouble"):
        waiting = found.held_up if trouble else found.queued
        {"sent": found.sent, "failed": found.failed}.get(state, waiting).append(name)
    return found


def try_again(split: Split) -> int:
    """Mails that are held up go at the next tick, instead of when their pause ends."""
    return split.letters.filter(state=Letter.State.WAITING).update(due_at=timezone.now())


def announce_result(split: Split) -> None:
    _send("result", split, split.members.present())


@transaction.atomic
def send_lost_links(address: str) -> None:
    """New links for an address that its owner gave. The old ones go on working: anyone may ask for this."""
    for split in Split.objects.filter(organiser_email__iexact=address).order_by("-pk")[:10]:
        link = settings.SITE_URL + reverse("organiser", args=[links.issue(split)])
        outbox.send_later(split, address, SUBJECTS["lost"].format(split), message("lost", split, "", link))
    for member in (
        Member.objects.filter(own_email__iexact=address).select_related("split").order_by("-pk")[:10]
    ):
        _send("lost", member.split, [member])


def _send(purpose: str, split: Split, members: Iterable[Member], strict: bool = False) -> int:
    if not settings.MAIL_ENABLED or split.is_example:
        return 0
    members = list(members)
    keys = links.issue_each(split, [member for member in members if member.own_email])
    mails = []
    for member in members:
        if member.own_email:
            address, path = member.own_email, reverse("member", args=[keys[member.pk]])
        elif member.email:  # the organiser may read this mailbox, so it never gets a personal link
            address, path = member.email, reverse("invitation", args=[member.invitation])
        else:
            continue
        body = message(purpose, split, member.name, settings.SITE_URL + path)
        shown = None if purpose == "lost" else member.pk
        mails.append(outbox.Mail(address, SUBJECTS[purpose].format(split), body, shown, purpose))
    return outbox.send_all_later(split, mails, strict=strict)
