"""What stands between a split and its opening or closing, each with the page that mends it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone

from splitter.models import Member, Split
from splitter.text.dates import moment
from splitter.text.lists import count, listing

GRACE = timedelta(days=2)


@dataclass(frozen=True)
class Blocker:
    text: str
    route: str
    action: str


def of_setup(split: Split) -> list[Blocker]:
    found = []
    people = list(split.members.values_list("name", "share", "withdrawn"))
    if sum(not withdrawn for _, _, withdrawn in people) < 2:
        found.append(Blocker("A split needs at least two people.", "people", "Add people"))
    if not split.items.divided().exists():
        found.append(Blocker("There is nothing to divide yet.", "items", "Add things"))
    without = [name for name, share, _ in people if not share]
    if split.kind.has_shares and 0 < len(without) < len(people):
        found.append(Blocker(f"No share has been set for {listing(without)}.", "people", "Set the shares"))
    if split.is_preparing and split.is_overdue:
        found.append(Blocker("The deadline has already passed.", "rules", "Move the deadline"))
    return found


def of_closing(split: Split, unfinished: Sequence[Member]) -> list[Blocker]:
    """What would still block closing if the organiser chose not to wait for `unfinished`."""
    found = of_setup(split)
    if split.kind.binding_deadline and unfinished:
        found += _of_promises(split, unfinished)
    if silent := [member for member in unfinished if not member.finished_at]:
        if split.silent_rule != Split.SilentRule.APPRAISALS:
            if split.members.answered().count() < 2:
                found.append(Blocker("At least two people must have finished.", "organiser", "Remind them"))
        elif missing := split.items.divided().filter(appraisal=None).count():  # a missing one is not 0
            lacking = count(missing, "thing has", "things have")
            text = f"The appraisals cannot stand in for {listing(silent)}: {lacking} none."
            found.append(Blocker(text, "items", "Add appraisals"))
    return found


def _of_promises(split: Split, unfinished: Sequence[Member]) -> list[Blocker]:
    """An inheritance fixes its rule for the silent beforehand, and the executor is bound by it."""
    route, action = "organiser", "Remind them"
    if split.silent_rule == Split.SilentRule.WAIT:
        why = "The rule fixed beforehand is to wait for everyone."
    elif split.deadline is None:
        why = "The rule for the silent applies only after a deadline."
        route, action = "rules", "Set a deadline"
    elif not split.is_overdue:
        why = "Everyone was promised time until the deadline."
    elif any(member.asked_again for member in unfinished) and timezone.now() < split.changed_at + GRACE:
        until = moment(split.changed_at + GRACE, split.time_zone)
        why = f"After a late change, whoever had finished has until {until} to look again."
    else:
        return []
    return [Blocker(f"{why} Still to finish: {listing(unfinished)}.", route, action)]
