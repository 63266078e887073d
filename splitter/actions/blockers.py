"""What stands between a split and its opening or closing, each with the page that mends it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from splitter.models import Member, Split
from splitter.wording import count, listing


@dataclass(frozen=True)
class Blocker:
    text: str
    route: str
    action: str


def of_setup(split: Split) -> list[Blocker]:
    found = []
    people = list(split.members.present().values_list("name", "share"))
    if len(people) < 2:
        found.append(Blocker("A split needs at least two people.", "people", "Add people"))
    if not split.items.divided().exists():
        found.append(Blocker("There is nothing to divide yet.", "items", "Add things"))
    without = [name for name, share in people if not share]
    if not split.is_courses and 0 < len(without) < len(people):
        found.append(Blocker(f"No share has been set for {listing(without)}.", "people", "Set the shares"))
    return found


def of_closing(split: Split, silent: Sequence[Member]) -> list[Blocker]:
    """What would still block closing if the organiser chose not to wait for `silent`."""
    found = of_setup(split)
    if not silent:
        return found
    names, rule = listing(silent), split.silent_rule
    # An inheritance fixes its rule for the silent beforehand, and the executor is bound by it.
    if split.is_estate and rule == Split.SilentRule.WAIT:
        text = f"The rule fixed beforehand is to wait for everyone. Still to finish: {names}."
        found.append(Blocker(text, "organiser", "Remind them"))
    elif split.is_estate and split.deadline and not split.is_overdue:
        text = f"Everyone was promised time until the deadline. Still to finish: {names}."
        found.append(Blocker(text, "organiser", "Remind them"))
    if rule != Split.SilentRule.APPRAISALS:
        if split.members.finished().count() < 2:
            found.append(Blocker("At least two people must have finished.", "organiser", "Remind them"))
    elif missing := split.items.divided().filter(appraisal=None).count():  # a missing appraisal is not 0
        text = (
            f"The appraisals cannot stand in for {names}: {count(missing, 'thing has', 'things have')} none."
        )
        found.append(Blocker(text, "items", "Add appraisals"))
    return found
