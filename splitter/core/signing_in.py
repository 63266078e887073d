"""Signing in through the host's provider, which leads someone on the list to their page on any device."""

from __future__ import annotations

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.hosting import provider
from splitter.models import Member, Split
from splitter.models.member import SignIn, digest

from . import history, keys, links
from .errors import Refused
from .locks import lock

PATIENCE = timedelta(minutes=30)


@transaction.atomic
def require_sign_in(split: Split, is_needed: bool) -> None:
    if is_needed and not settings.SIGN_IN:
        raise Refused(_("This site has no sign-in. Whoever runs it can set one up."))
    if lock(split.pk).needs_sign_in != is_needed:
        Split.objects.filter(pk=split.pk).update(needs_sign_in=is_needed)
        history.record(split, "sign_in.on" if is_needed else "sign_in.off")


def unknown_to_provider(split: Split) -> QuerySet[Member]:
    """Those for whom the list lacks what the provider would be matched by."""
    by_id = settings.SIGN_IN and settings.SIGN_IN.id_claim
    return split.members.present().filter(account="", **{"external_id" if by_id else "email": ""})


def joined_without(split: Split) -> QuerySet[Member]:
    return split.members.filter(account="").exclude(claimed_at=None)


def begin(split: Split, browser: str, back_to: str) -> str:
    """The provider's address for this browser."""
    if not settings.SIGN_IN:
        raise Refused(_("This site's sign-in has been turned off. Please tell the organiser."))
    asked = provider.begin(back_to)
    SignIn.objects.create(
        split=split,
        state=digest(asked["state"]),
        browser=digest(browser),
        nonce=asked["nonce"],
        verifier=asked["code_verifier"],
    )
    return asked["url"]


def take_reply(state: str, browser: str) -> SignIn:
    since = timezone.now() - PATIENCE
    begun = SignIn.objects.filter(state=digest(state), browser=digest(browser), created_at__gt=since)
    found = begun.select_related("split").first()
    if not (settings.SIGN_IN and found and begun.delete()[0]):
        raise Refused(
            _(
                "This reply has been used already, is too old, or was begun in another browser. "
                "Please open your invitation again."
            )
        )
    return found


@transaction.atomic
def enter(split: Split, identity: provider.Identity, browser: str) -> str:
    """A personal link. A member's page stays with the first account that opened it."""
    locked, account = lock(split.pk), digest(identity.account)
    if not locked.needs_sign_in:
        raise Refused(_("This split no longer uses signing in. Please open your invitation again."))
    member = locked.members.filter(account=account).first() or _listed_as(locked, identity)
    was_known = member.account == account
    if member.account and not was_known:
        raise Refused(_("Another account has signed in under your name. Please tell the organiser."))
    is_new_here = not member.visits.filter(browser=digest(browser)).exists()
    # The organiser sets the address, so a match alone must not open what someone entered by invitation.
    if is_new_here and not was_known and joined_without(locked).filter(pk=member.pk).exists():
        raise Refused(
            _(
                "You joined before signing in was needed. To keep your answers private, please sign in once "
                "on the device that you used then, under My link. Or ask the organiser for a new invitation."
            )
        )
    Member.objects.filter(pk=member.pk).update(account=account)
    if member.claimed_at is None:
        return links.claim(member, browser, is_signed_in=True)
    if is_new_here:  # it is no stranger's, so their other browsers need no warning of it
        member.visits.update(others_accepted=F("others_accepted") + 1)
        links.note_visit(member, browser)
        links.accept_visits(member, browser, links.MOST_VISITS)
    return keys.issue(locked, member)


def _listed_as(split: Split, identity: provider.Identity) -> Member:
    if settings.SIGN_IN and settings.SIGN_IN.id_claim:
        who, field = identity.campus_id, "external_id"
    elif identity.email and not identity.is_verified:
        text = _("Your sign-in has not confirmed that %(address)s is yours, so we cannot let you in.")
        raise Refused(text % {"address": identity.email})
    else:
        who, field = identity.email, "email"
    if not who:
        raise Refused(_("Your sign-in did not tell us who you are. Please tell whoever runs this site."))
    # Not the database's folding, which takes some other letters for the same.
    listed = [pk for pk, known in split.members.values_list("pk", field) if _folded(known) == _folded(who)]
    if not listed:
        text = _("You signed in as %(who)s, who is not on this list. Please ask the organiser.")
        raise Refused(text % {"who": who})
    if len(listed) > 1:
        raise Refused(_("The list has %(who)s more than once. Please tell the organiser.") % {"who": who})
    return split.members.get(pk=listed[0])


def _folded(text: str) -> bytes:
    return text.strip().encode().lower()


def forget_old() -> None:
    SignIn.objects.filter(created_at__lt=timezone.now() - PATIENCE).delete()
