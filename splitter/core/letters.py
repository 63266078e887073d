"""What we write to members: sent by mail where that is set up, and shown for copying either way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.conf import settings
from django.db import transaction
from django.db.models import Max, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from splitter.hosting import outbox
from splitter.models import Letter, Member, Split

from . import history, keys, languages, rules
from .errors import Refused
from .locks import lock
from .sentences import SENTENCES

SUBJECTS = {
    "invitation": _("Your invitation: %(title)s"),
    "reminder": _("A reminder: %(title)s"),
    "result": _("Your result is ready: %(title)s"),
    "lost": _("Your link: %(title)s"),
    "news": _("News of %(title)s"),
    "reinvited": _("Your link has ended: %(title)s"),
}


def written(purpose: str, split: Split, member: Member | None, link: str, news: str = "") -> tuple[str, str]:
    """A subject and a body in the language of the member, or else of the organiser. `news` is a code."""
    context = {"split": split, "name": member.name if member else "", "link": link, "news": news}
    with languages.reading(languages.of(split, member)):
        body = render_to_string(split.kind.templates(f"core/letters/{purpose}.txt"), context).strip()
        return SUBJECTS[purpose] % {"title": split.title}, body


@transaction.atomic
def send_invitations(split: Split) -> int:
    """Mail everyone with an address who has not been mailed or come by themselves."""
    locked = lock(split.pk)
    rules.require(rules.mail_invitations(locked))
    sent = _send("invitation", locked, rules.to_invite(locked), strict=True)
    rules.to_invite(locked).update(mailed_at=timezone.now())
    return sent


@transaction.atomic
def send_reminders(split: Split, strict: bool = True) -> int:
    locked = lock(split.pk)
    rules.require(rules.mail_reminders(locked))
    Split.objects.filter(pk=locked.pk).update(reminded_at=timezone.now())
    return _send("reminder", locked, rules.to_remind(locked), strict)


@dataclass
class Delivery:
    """How each member's latest mail has fared, by name."""

    sent: list[str] = field(default_factory=list)
    queued: list[str] = field(default_factory=list)
    held_up: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)


def delivery(split: Split) -> Delivery:
    found = Delivery()
    for name, state, trouble in _latest(split).values_list("member__name", "state", "trouble"):
        waiting = found.held_up if trouble else found.queued
        {"sent": found.sent, "failed": found.failed}.get(state, waiting).append(name)
    return found


def _latest(split: Split) -> QuerySet[Letter]:
    latest = split.letters.exclude(member=None).values("member").annotate(last=Max("pk")).values("last")
    return Letter.objects.filter(pk__in=latest).order_by("member")


@transaction.atomic
def send_again(split: Split) -> int:
    """Write afresh to each member whose latest mail was given up, at the address that they have now."""
    locked = lock(split.pk)
    failed = _latest(locked).filter(state=Letter.State.FAILED)
    present = {member.pk: member for member in locked.members.present()}
    due = {
        "invitation": {pk for pk, member in present.items() if not member.claimed_at},
        "reminder": set(rules.to_remind(locked).values_list("pk", flat=True))
        if locked.is_collecting or locked.is_bidding
        else set(),
        "result": set(present) if locked.published_id else set(),
    }
    readers = defaultdict(list)
    for pk, purpose in failed.filter(member__in=locked.members.present()).values_list("member", "purpose"):
        is_true = purpose in SENTENCES or pk in due.get(purpose, ())
        readers[purpose if is_true else ""].append(present[pk])
    invited = [member.pk for member in readers.get("invitation", ())]
    locked.members.filter(pk__in=invited).update(mailed_at=timezone.now())
    sent = sum(
        _send(purpose, locked, members, strict=True)
        if purpose in due
        else _send("news", locked, members, strict=True, news=purpose)
        for purpose, members in readers.items()
    )
    if not sent:
        raise Refused(
            gettext("No mail was due: it has been sent again already, or there is no address for it.")
        )
    return sent


def try_again(split: Split) -> int:
    """Mails that are held up go at the next tick, instead of when their pause ends."""
    return split.letters.filter(state=Letter.State.WAITING).update(due_at=timezone.now())


def tell(split: Split, members: Iterable[Member], news: str) -> None:
    """`news` is a code."""
    _send("news", split, members, news=news)


def tell_organiser(split: Split, news: str) -> None:
    """With no key in it, since anyone in the split can cause it. The home page lists her splits."""
    if split.organiser_email and outbox.has_mail(split):
        subject, body = written("news", split, None, settings.SITE_URL + reverse("home"), news)
        mail = outbox.Mail(split.organiser_email, subject, body, None, "news")
        outbox.send_all_later(split, [mail], strict=False, reserve=split.members.count())


def tell_reinvited(member: Member, erased: bool) -> None:
    """With no link in it: the address may be that of whoever took the old one."""
    subject, body = written("reinvited", member.split, member, "", "erased" if erased else "")
    outbox.send_later(member.split, member.own_email or member.email, subject, body)


def announce_result(split: Split) -> None:
    assert split.published is not None
    left_out = split.published.left_out().present()
    _send("result", split, split.members.present().exclude(pk__in=left_out))
    tell(split, left_out, "news.left_out")


@transaction.atomic
def send_lost_links(address: str) -> None:
    """New links for an address that its owner gave. The old ones go on working: anyone may ask for this."""
    for split in Split.objects.filter(organiser_email__iexact=address).order_by("-pk")[:10]:
        link = settings.SITE_URL + reverse("organiser", args=[keys.issue(split)])
        outbox.send_later(split, address, *written("lost", split, None, link))
    for member in (
        Member.objects.filter(own_email__iexact=address).select_related("split").order_by("-pk")[:10]
    ):
        _send("lost", member.split, [member])


def _send(purpose: str, split: Split, members: Iterable[Member], strict: bool = False, news: str = "") -> int:
    if not outbox.has_mail(split):
        return 0
    members = list(members)
    issued = keys.issue_each(split, [member for member in members if member.own_email])
    words = history.worded(split, news or "news.missed")
    mails = []
    for member in members:
        if member.own_email:
            address, path = member.own_email, reverse("member", args=[issued[member.pk]])
        elif member.email:  # the organiser may read this mailbox, so it never gets a personal link
            address, path = member.email, reverse("invitation", args=[member.invitation])
        else:
            continue
        subject, body = written(purpose, split, member, settings.SITE_URL + path, words)
        shown = None if purpose == "lost" else member.pk
        mails.append(outbox.Mail(address, subject, body, shown, news or purpose))
    # News must not crowd out the result.
    reserve = split.members.count() if purpose == "news" and mails and not split.published_id else 0
    return outbox.send_all_later(split, mails, strict=strict, reserve=reserve)
