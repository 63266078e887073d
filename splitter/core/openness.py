"""Who may see everyone's values in a published run, and each member's consent to that."""

from __future__ import annotations

from dataclasses import dataclass

from django.db import transaction
from django.db.models import Count, Q
from django.utils.translation import gettext as _

from splitter.models import Member, Run, Split
from splitter.models.member import PRIVATE

from .errors import Refused
from .locks import lock


@dataclass(frozen=True)
class Openness:
    reason: str  # open, agreed or imported; blank if this viewer may not see them
    agreed: int
    people: int
    possible: bool  # whether consent could still open them


def of(split: Split, run: Run, viewer: Member | None) -> Openness:
    """`viewer` is None for the organiser."""
    if viewer and split.kind.anonymous:
        return Openness("", 0, 0, possible=False)
    counts = run.entries.aggregate(
        people=Count("pk"),
        erased=Count("pk", filter=Q(values__isnull=True)),
        shut=Count("pk", filter=Q(sealed=True)),
        own_shut=Count("pk", filter=Q(sealed=True, member=viewer)),
        agreed=Count("pk", filter=Q(member__agrees_to_open_values=True)),
        private=Count("pk", filter=Q(source__in=PRIVATE)),
    )
    # Whoever holds a new invitation cannot consent for the person who gave the old values.
    possible = not (counts["erased"] or counts["shut"] or split.kind.anonymous)
    reason = ""
    if counts["erased"] or (viewer and counts["own_shut"]):
        pass
    elif split.open_values:
        reason = "open"
    elif possible and counts["agreed"] == counts["people"]:
        reason = "agreed"
    elif viewer is None and not counts["private"] and not run.money:  # bids are never imported
        reason = "imported"
    return Openness(reason, counts["agreed"], counts["people"], possible)


@transaction.atomic
def consent(member: Member, run_number: int, agrees: bool) -> None:
    split = lock(member.split_id)
    run = split.published
    if (
        run is None
        or run.number != run_number
        or split.kind.anonymous
        or not run.entries.filter(member=member).exists()
    ):
        raise Refused(_("You have no ratings in the current result, so there is nothing to agree to."))
    Member.objects.filter(pk=member.pk).update(agrees_to_open_values=agrees)
