"""What may be done now. Each rule says why not, or nothing if it may.

A page asks a rule before it offers a button, and the action asks the same rule under the lock.
"""

from __future__ import annotations

from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.hosting.outbox import has_mail
from splitter.models import Entry, Member, Run, Source, Split
from splitter.models.goods import Remark, SecondRound
from splitter.models.member import MemberQuerySet
from splitter.text.lists import listing

from . import blockers, history, holds, purse
from .errors import Refused
from .standing import Standing

MOST_RUNS = 50  # each keeps every member's ratings and explanation
BETWEEN_REMINDERS = timedelta(hours=1)


def require(why_not: str) -> None:
    if why_not:
        raise Refused(why_not)


def change(split: Split) -> str:
    """People, items, terms and the deadline."""
    if split.is_closed:
        return _("This split has closed, so it can no longer be changed.")
    return "" if holds.is_mine(split) else holds.busy(split)


def remove_member(split: Split, member: Member) -> str:
    if bequests := listing(member.bequests.all()):
        text = _("%(name)s is to have %(things)s. Change that first, on the list of things.")
        return change(split) or text % {"name": member.name, "things": bequests}
    if sums := listing(member.sums.all()):
        text = ngettext(
            "%(sums)s is entered for %(name)s. Remove that first, under Money.",
            "%(sums)s are entered for %(name)s. Remove those first, under Money.",
            member.sums.count(),
        )
        return change(split) or text % {"name": member.name, "sums": sums}
    return change(split)


def rate(split: Split, member: Member) -> str:
    is_late = split.published_id and (member.is_late or split.late_round == Split.LateRound.OPEN)
    if split.is_closed and not is_late:
        return _("This split has closed, so ratings can no longer change.")
    if split.is_preparing:
        return _("Rating has not begun yet.")
    if member.is_held:
        return holds.busy(split)
    return _("You have withdrawn from this split.") if member.withdrawn else ""


def finish(split: Split, member: Member) -> str:
    if (
        split.published_id
        and not rate(split, member)
        and (held := listing(split.kind.family.unrated_held(member)))
    ):
        return _("Please first rate what you have, so that we know whether you keep it: %(held)s.") % {
            "held": held
        }
    if not split.uses_money or rate(split, member):
        return rate(split, member)
    if blockers.without_a_share(split):
        return _("The organiser has still to set the shares, so we cannot yet say what you might pay.")
    if things := listing(purse.yet_to_bid_on(member)):
        return _("Please first say whether you bid for %(things)s.") % {"things": things}
    return ""


def choose_money(split: Split) -> str:
    """Members rate under the answer, so it is fixed by the first of them to say anything."""
    if "bundles" not in split.features:
        return _("No money changes hands in this kind of split.")
    spoken = Q(ratings__isnull=False) | Q(bids__isnull=False) | Q(finished_at__isnull=False)
    is_open = split.is_collecting and not split.ledger and not split.members.filter(spoken).exists()
    return "" if split.is_preparing or is_open else _("Rating has begun, so the rules are fixed.")


def bid_in_round(split: Split, member: Member) -> str:
    if not split.is_bidding:
        return _("There is no round of bids just now.")
    if member.withdrawn:
        return _("You have withdrawn from this split.")
    if member.entries.filter(run=split.held_id, sealed=True, has_bid=True).exists():
        return _("Your answer is in. A link from a new invitation can neither show it nor change it.")
    return ""


def yet_to_bid(split: Split) -> MemberQuerySet:
    return split.members.present().filter(entries__run=split.held_id or 0, entries__has_bid=False)


def awaited_bidders(split: Split) -> MemberQuerySet:
    """One who was silent throughout may still bid, but is not waited for again."""
    return yet_to_bid(split).exclude(pk__in=_silent_in(split.held_id))


def _silent_in(run_id: int | None) -> QuerySet[Entry, Any]:
    return Entry.objects.filter(run=run_id or 0, source=Source.SILENT, member__isnull=False).values("member")


def raise_question(split: Split, member: Member) -> str:
    if split.published_id:
        return _("Rating has closed. You can object to the result on its page.")
    if split.is_closed:
        return _("Rating has closed. Once there is a result, you can object to it.")
    return _("You have withdrawn from this split.") if member.withdrawn else ""


def open_questions(split: Split) -> QuerySet[Remark]:
    return split.remarks.filter(run=None, answer="")


def start_from_appraisals(split: Split, member: Member) -> str:
    if split.uses_money:
        return _("An appraisal does not say how much you want a thing, so it is no starting point here.")
    if not split.items.rated().filter(appraisal__gt=0).exists():
        return _("Nothing has been appraised.")
    if not member.exact and member.ratings.filter(value__gt=0).exists():
        return _("You have begun with the buttons, which are on another scale than money.")
    return rate(split, member)


def wish_to_sell(split: Split, member: Member) -> str:
    return _("You have withdrawn from this split.") if member.withdrawn else change(split)


def to_invite(split: Split) -> MemberQuerySet:
    return split.members.present().filter(mailed_at=None, claimed_at=None).exclude(email="")


def to_remind(split: Split) -> MemberQuerySet:
    outstanding = yet_to_bid(split) if split.is_bidding else split.members.unfinished()
    return outstanding.filter(~Q(email="") | ~Q(own_email=""))


def mail_invitations(split: Split) -> str:
    if not (has_mail(split) and to_invite(split).exists()):
        return _("No mail was due: those with an address have had theirs, or have no need of one.")
    return ""


def mail_reminders(split: Split) -> str:
    if not (has_mail(split) and (split.is_collecting or split.is_bidding) and to_remind(split).exists()):
        return _("No mail was due: nobody with an address has still to finish.")
    if split.reminded_at and timezone.now() - split.reminded_at < BETWEEN_REMINDERS:
        return _("You asked for reminders less than an hour ago.")
    return ""


def start_trial(split: Split) -> str:
    if not split.kind.trial_runs:
        return _("This kind of split has no drafts.")
    if why_not := _another_run(split):
        return why_not
    if found := blockers.of_setup(split):
        return found[0].text
    counted = Standing(split).counted
    if split.is_closed and not counted:
        return _("No answers are left from which to make a new draft.")
    if not split.is_closed and len(counted) < 2:
        return _("A draft needs the ratings of at least two students who have finished.")
    if split.runs.filter(repair__isnull=True).count() >= MOST_RUNS:
        return _("A round holds at most %(most)d drafts. Closing it still makes a draft.") % {
            "most": MOST_RUNS
        }
    return ""


def retry(split: Split, run: Run) -> str:
    if run.repair:
        return _("Please ask for a new preview instead.")
    if why_not := _another_run(split):
        return why_not
    if run.state in (Run.State.DONE, Run.State.HELD):
        return _("There is nothing to try again.")
    if not run.is_trial and (not split.is_closed or split.runs.filter(number__gt=run.number).exists()):
        return _("The split has been reopened since, so this cannot be tried again.")
    if run.entries.filter(values__isnull=True).exists():
        return history.say("failed.erased")
    return ""


def _another_run(split: Split) -> str:
    if split.published_id:
        return _("A result has been published, so no more drafts can be made.")
    if number := split.runs.filter(state__in=Run.WORKING).values_list("number", flat=True).first():
        return _("Draft %(number)d is still being worked out. Please wait for it.") % {"number": number}
    return ""


def revised(split: Split) -> str:
    """Anything about revisions."""
    return (
        ""
        if split.published_id and split.kind.trial_runs
        else _("That is for a round that has been published.")
    )


def amend(split: Split) -> str:
    """Changes to a published round, which count once their revision is published."""
    if split.reopening_asked:
        return _("You have asked to reopen this round. Take that back first.")
    return revised(split)


def ask_to_reopen(split: Split) -> str:
    if split.published_id and SecondRound.objects.filter(run=split.published_id).exists():
        return _("A second round is dividing some of these things. Delete it before reopening this split.")
    return ""


def asked_to_consent(split: Split) -> MemberQuerySet:
    """Not one who never came, and is in the result only for their share of the money."""
    covered = split.members.present().filter(entries__run=split.shown_id or 0)
    return covered.exclude(claimed_at=None, pk__in=_silent_in(split.shown_id))


def yet_to_consent(split: Split) -> MemberQuerySet:
    return asked_to_consent(split).filter(agrees_to_reopen=False)


def answer_reopening(split: Split, member: Member) -> str:
    if not split.reopening_asked:
        return _("Nobody is asking to reopen this split now.")
    if not asked_to_consent(split).filter(pk=member.pk).exists():
        return _("Only those who are in the result, and have not withdrawn, are asked.")
    return ""


def start_second_round(split: Split) -> str:
    if split.reopening_asked:
        return _("You have asked to reopen this split, which would divide these things again.")
    return ""
