"""What stands between a split and its opening or closing, each with the page that mends it."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Count, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.models import Member, Split
from splitter.text.dates import moment
from splitter.text.lists import listing

from . import holds
from .standing import Standing

GRACE = timedelta(days=2)


@dataclass(frozen=True)
class Blocker:
    text: str
    route: str
    action: str


def of_setup(split: Split) -> list[Blocker]:
    found = [Blocker(busy, "organiser", _("Look again"))] if (busy := holds.busy(split)) else []
    people = list(split.members.only("split", "name", "share", "withdrawn"))
    if len(people) < 2:
        found.append(Blocker(_("A split needs at least two people."), "people", _("Add people")))
    elif all(person.withdrawn for person in people):
        found.append(Blocker(_("Everyone has withdrawn."), "people", _("Add people")))
    if not split.items.divided().exists():
        found.append(Blocker(_("There is nothing to divide yet."), "items", _("Add things")))
    if without := without_a_share(split, people):
        text = _("No share has been set for %(names)s.") % {"names": listing(without)}
        found.append(Blocker(text, "people", _("Set the shares")))
    counted = split.items.filter(bequest_to__isnull=False, bequest_in_ledger=True, appraisal=None)
    if split.uses_money and (things := listing(counted)):
        text = _("An appraisal is needed for whatever counts towards a share: %(things)s.") % {
            "things": things
        }
        found.append(Blocker(text, "items", _("Add appraisals")))
    if split.is_preparing and split.is_overdue:
        found.append(Blocker(_("The deadline has already passed."), "rules", _("Move the deadline")))
    return found + split.kind.family.obstacles(split)


def without_a_share(split: Split, people: Collection[Member] | None = None) -> list[Member]:
    """Those added since the others were given shares. Until they have one too, no share is known."""
    people = list(split.members.all()) if people is None else people
    without = [person for person in people if not person.share]
    return without if split.kind.has_shares and len(without) < len(people) else []


def of_closing(standing: Standing) -> list[Blocker]:
    """What would still block closing if the organiser chose not to wait for anyone."""
    split = standing.split
    found = of_setup(split)
    if split.kind.binding_deadline and standing.outstanding:
        found += _of_promises(standing)
    if standing.silent and split.silent_rule == Split.SilentRule.APPRAISALS:
        found += _of_stand_ins(standing)
    elif standing.silent and not standing.counted:
        found.append(Blocker(_("Nobody has finished yet."), "organiser", _("Remind them")))
    elif standing.silent and len(standing.counted) < 2 and not _rule_applies(split):
        found.append(Blocker(_("At least two people must have finished."), "organiser", _("Remind them")))
    return found


def _rule_applies(split: Split) -> bool:
    return split.is_overdue and split.silent_rule != Split.SilentRule.WAIT


def _of_stand_ins(standing: Standing) -> list[Blocker]:
    """A missing appraisal is not 0."""
    rated = Count("ratings", filter=Q(ratings__member__in=standing.silent))
    unappraised = standing.split.items.divided().filter(appraisal=None).annotate(rated=rated)
    missing = unappraised.filter(rated__lt=len(standing.silent)).count()
    text = ngettext(
        "The appraisals cannot stand in for %(names)s: %(count)d thing has none.",
        "The appraisals cannot stand in for %(names)s: %(count)d things have none.",
        missing,
    ) % {"names": listing(standing.silent), "count": missing}
    return [Blocker(text, "items", _("Add appraisals"))] if missing else []


def time_granted(split: Split, member: Member) -> datetime | None:
    """Until when a late change keeps the split open for this member, if that is still to come."""
    until = member.asked_at + GRACE if member.asked_at and split.kind.binding_deadline else None
    return until if until and timezone.now() < until else None


def _of_promises(standing: Standing) -> list[Blocker]:
    """The rule for the silent was fixed beforehand, and the organiser is bound by it."""
    split, route, action = standing.split, "organiser", _("Remind them")
    granted = max(
        filter(None, (time_granted(split, member) for member in standing.outstanding)), default=None
    )
    if split.silent_rule == Split.SilentRule.WAIT:
        if split.is_overdue and not (standing.silent or standing.unconfirmed):
            return []
        why = _("The rule fixed beforehand is to wait for everyone.")
    elif split.deadline is None:
        why = _("The rule for the silent applies only after a deadline.")
        route, action = "rules", _("Set a deadline")
    elif not split.is_overdue:
        why = _("Everyone was promised time until the deadline.")
    elif granted:
        until = moment(granted, split.time_zone)
        why = _("After a late change, those concerned have until %(until)s to look again.") % {"until": until}
    else:
        return []
    return [Blocker(f"{why} {still_to_finish(standing.outstanding)}", route, action)]


def still_to_finish(members: Iterable[Member]) -> str:
    return _("Still to finish: %(names)s.") % {"names": listing(members)}
