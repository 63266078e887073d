"""What is the same on every student's result. It is read once, since on the day everyone asks at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from splitter.models import Item, Run, Split
from splitter.seats.figures import Figures
from splitter.seats.revisions import history_of


@dataclass(frozen=True)
class Published:
    """Nothing here is made from anyone's ratings, so a withdrawal leaves nothing behind in memory."""

    number: int  # of the draft that was published
    revised: int  # how many times since
    fingerprint: str
    fairness: str
    efficiency: str
    allocation: list[list[int]]
    sections: list[Item]  # in the run's order
    has_tiers: bool
    runs_made: int
    left_out: int
    by_hand: int
    has_rules: bool


def published(split: Split) -> Published:
    return _read(split.published_id, split.salt, split.version)


@lru_cache(maxsize=8)
def _read(run_id: int, *_: object) -> Published:
    """Only a run of the present sections is published, and any change after that is a new version."""
    run = Run.objects.select_related("split").get(pk=run_id)
    split, figures = run.split, Figures(run)
    drafts = split.runs.filter(repair__isnull=True)
    current = Item.objects.filter(split_id=split.pk).in_bulk()
    return Published(
        history_of(split)[0].number if run.repair else run.number,
        run.revision,
        run.fingerprint,
        figures.fairness,
        figures.efficiency,
        figures.held,
        [current[item["id"]] for item in run.items],
        figures.has_tiers,
        drafts.count(),
        split.members.count() - len(figures.held),
        figures.by_hand,
        run.seats is not None,
    )
