"""What other pages need to know of swaps."""

from __future__ import annotations

from typing import Any

from django import template

from splitter.core.outcome import Outcome
from splitter.models import Member, Split
from splitter.models.goods import Swap

from . import actions

register = template.Library()


@register.simple_tag
def offers_waiting(split: Split, member: Member) -> int | None:
    """How many offers await this member's answer; None if they have no bundle to swap from."""
    position = member.entries.filter(run=split.published_id).values_list("position", flat=True).first()
    if position is None:
        return None
    return Swap.objects.filter(run=split.published_id, partner=position, state=Swap.State.OPEN).count()


@register.simple_tag
def acceptance(outcome: Outcome) -> dict[str, Any]:
    rows = list(outcome.run.entries.values_list("name", "accepted"))
    objections = list(outcome.run.objections.select_related("member"))
    objectors = {objection.member.name for objection in objections}
    return {
        "objections": objections,
        "stamp": actions.stamp(outcome),
        "given": [name for name, accepted in rows if accepted == outcome.revision],
        "awaited": [
            name for name, accepted in rows if accepted != outcome.revision and name not in objectors
        ],
    }
