"""A member's links: trading an invitation for one, where they were opened, and ending them."""

from __future__ import annotations

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.models import Entry, Letter, Link, Member, Source, Split, Visit
from splitter.models.goods import Swap
from splitter.models.member import digest
from splitter.models.split import new_secret

from . import history, keys, letters, purse, runs
from .errors import Refused
from .locks import lock
from .standing import complete

MOST_VISITS = 50


@transaction.atomic
def claim(
    member: Member, browser: str, helper: str = "", held: Sequence[Link] = (), is_signed_in: bool = False
) -> str:
    """Trade the member's invitation for a personal link.

    `helper` names who will rate on their behalf, and `held` are the links that this browser has already.
    """
    split = lock(member.split_id)
    if split.needs_sign_in and not is_signed_in:
        raise Refused(_("Please sign in."))
    key = keys.derive_key("claim", member.invitation, browser)
    if keys.just_issued(key) and not _has_left(member, browser):
        return key
    invited = Member.objects.filter(pk=member.pk, invitation=member.invitation)
    if invited.filter(pk__in=returning(split, browser)).update(may_return=False):
        return keys.issue(split, member)
    if not invited.filter(claimed_at=None).update(claimed_at=timezone.now()):
        raise Refused(_("Someone has already opened the invitation for %(name)s.") % {"name": member.name})
    if helper:
        name_helper(member, helper)
    _record_claim(split, member, held)
    note_visit(member, browser)
    return keys.issue(split, member, key)


def _has_left(member: Member, browser: str) -> bool:
    """Whether they handed this browser on, or someone else has come to it since."""
    last = Visit.objects.filter(member__split=member.split_id, browser=digest(browser)).order_by("pk").last()
    return (
        bool(last and last.member_id != member.pk)
        or member.handovers.filter(browser=digest(browser)).exists()
    )


def returning(split: Split, browser: str) -> set[int]:
    """Ids of the members whom the organiser has let back in, and who used this browser before."""
    here = split.members.filter(may_return=True, visits__browser=digest(browser))
    return set(here.exclude(handovers__browser=digest(browser)).values_list("pk", flat=True))


def note_shared(link: Link, held: Sequence[Link]) -> None:
    """Record that a link was opened where someone else's was, as Back on a shared tablet does."""
    split = link.split
    if not split.is_example and (holders := _others(split, link.person, held)):
        code, who = ("link.shared", link.member.name) if link.member else ("link.shared_organiser", "")
        if {"names": holders} not in split.events.filter(who=who, code=code).values_list("params", flat=True):
            history.record(split, code, who, names=holders)


def _others(split: Split, person: int | None, held: Sequence[Link]) -> list[str | history.Phrase]:
    others = [link for link in held if link.split_id == split.pk and link.person != person]
    named = [link.member for link in others if not (link.member and split.kind.anonymous)]
    return [holder.name if holder else history.phrase("organiser") for holder in named]


def _record_claim(split: Split, member: Member, held: Sequence[Link]) -> None:
    """Whoever holds an invitation can use it, so a claim that could be someone else's goes on the record."""
    doubts = []
    if not split.kind.trial_runs:  # where both are the rule
        doubts += [history.phrase("doubt.closed")] * split.is_closed
        doubts += [history.phrase("doubt.imported")] * member.was_imported
    if holders := _others(split, None if member.is_organiser else member.pk, held):
        doubts.append(history.phrase("doubt.shared", names=holders))
    if doubts:
        history.record(split, "claim.doubtful", member.name, doubts=doubts)
    else:
        history.touch(split)


def name_helper(member: Member, helper: str) -> None:
    if Member.objects.filter(pk=member.pk).exclude(entered_by=helper).update(entered_by=helper):
        if member.split.kind.anonymous:  # a name could point to a classmate
            history.record(member.split, "member.helped_unnamed", member.name)
        else:
            history.record(member.split, "member.helped", member.name, helper=helper)


def note_visit(member: Member, browser: str, is_browser: bool = True) -> None:
    """A chat program's fetch is noted too, but apart: it must neither alarm nor crowd out a real visit."""
    if member.visits.filter(is_browser=is_browser).count() < MOST_VISITS:
        Visit.objects.bulk_create(
            [Visit(member=member, browser=digest(browser), is_browser=is_browser)],
            update_conflicts=True,
            unique_fields=["member", "browser"],
            update_fields=["is_browser"],
        )


def accept_visits(member: Member, browser: str, others: int) -> None:
    """'That was me', for as many other browsers as the warning spoke of."""
    others = min(others, member.visits.filter(is_browser=True).exclude(browser=digest(browser)).count())
    member.visits.filter(browser=digest(browser)).update(others_accepted=others)


@transaction.atomic
def replace(member: Member, old_key: str, browser: str) -> str:
    """End every link to this member's page, and give this browser a new one."""
    split = lock(member.split_id)
    key = keys.successor(old_key, browser)
    if keys.just_issued(key):
        return key
    if not Link.objects.filter(digest=digest(old_key), ended="").exists():
        raise Refused(_("This link has just been replaced from another browser."))
    _end_links(member, "ended.replaced")
    # Whoever else held the link could have left an address of theirs, to be mailed the next one.
    Member.objects.filter(pk=member.pk).update(own_email="")
    note_visit(member, browser)
    history.record(split, "link.replaced", member.name)
    return keys.issue(split, member, key)


@transaction.atomic
def reinvite(member: Member, invitation: str) -> None:
    """Replace `invitation` by a new one, whose holder must learn nothing of the old values."""
    split = lock(member.split_id)
    member.refresh_from_db()
    if member.invitation != invitation:
        return  # a second click
    if member.is_erased:
        raise Refused(_("This person’s data were erased, so they cannot be invited again."))
    _end_links(member, "ended.reinvited")
    member.letters.filter(state=Letter.State.WAITING).delete()  # they hold what has just ended
    erased = False
    if member.claimed_at:
        runs.gather_now(member)
        Entry.objects.filter(member=member).exclude(source=Source.APPRAISALS).update(sealed=True)
        erased = purse.forget(member)
        if (
            member.source == Source.OWN
            and split.kind.trial_runs
            and split.is_closed
            and not split.published_id
        ):
            member.sealed = True  # the next draft must still count them
        elif member.source == Source.OWN:
            if member.finished_at or member.pk in complete(split):
                member.asked_at = timezone.now()
            erased |= bool(member.ratings.all().delete()[0])
            member.finished_at, member.asked_again, member.exact = None, False, False
            member.was_imported, member.unit, member.rerated, member.compared = False, 1, False, []
        letters.tell_reinvited(member, erased)
    member.invitation = new_secret()
    member.claimed_at = member.mailed_at = None
    member.own_email = member.entered_by = member.account = ""
    member.agrees_to_reopen = member.agrees_to_open_values = member.may_return = False
    member.chose_language = False  # it may have been someone else's choice
    member.save()
    history.record(split, "link.reinvited_erased" if erased else "link.reinvited", member.name)


def _end_links(member: Member, why: str) -> None:
    member.links.filter(ended="").update(ended=why)
    member.visits.all().delete()
    member.handovers.all().delete()
    # What was offered or agreed through those links may not have been the member's word.
    Member.objects.filter(pk=member.pk).update(
        agrees_to_reopen=False, agrees_to_open_values=False, may_return=False
    )
    member.entries.update(accepted=None)
    for run_id, position in member.entries.values_list("run", "position"):
        offers = Swap.objects.filter(run=run_id, proposer=position, state=Swap.State.OPEN)
        offers.update(state=Swap.State.WITHDRAWN)


def set_address(split: Split, member: Member | None, address: str) -> None:
    """Where a lost link may be mailed: the member's own address, or the organiser's."""
    if member:
        Member.objects.filter(pk=member.pk).update(own_email=address)
    else:
        Split.objects.filter(pk=split.pk).update(organiser_email=address, link_saved=True)
