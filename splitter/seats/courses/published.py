"""What is the same on every student's result. It is read once, since on the day everyone asks at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from splitter.core.outcome import Outcome
from splitter.models import Item, Run, Split
from splitter.seats.figures import Figures


@dataclass(frozen=True)
class Published:
    """Nothing here is made from anyone's ratings, so a withdrawal leaves nothing behind in memory."""

    number: int
    fingerprint: str
    fairness: str
    efficiency: str
    allocation: list[list[int]]
    sections: list[Item]  # in the run's order
    has_tiers: bool
    runs_made: int
    left_out: int


def published(split: Split) -> Published:
    return _read(split.published_id, split.salt, split.version)


@lru_cache(maxsize=8)
def _read(run_id: int, *_: object) -> Published:
    """Only a run of the present sections is published, and any change after that is a new version."""
    run = Run.objects.select_related("split").get(pk=run_id)
    split, outcome = run.split, Outcome(run)
    current = Item.objects.filter(split_id=split.pk).in_bulk()
    return Published(
        run.number,
        run.fingerprint,
        outcome.fairness,
        outcome.efficiency,
        outcome.divided,
        [current[item["id"]] for item in run.items],
        Figures(run).has_tiers,
        split.runs.count(),
        split.members.count() - len(outcome.divided),
    )
