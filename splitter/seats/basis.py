"""Whether a run still answers today's question.

A run keeps a digest of each part of its problem. The same digests of the round as it is now say which
parts have changed since, and a change that was undone is no change.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from splitter.models import Run, Split
from splitter.text.numbers import plain

from .clashes import Clashes, Pair, pair
from .demand import Demand

Student = tuple[int | None, int | None, int | None, Mapping[int, str]]  # id, load, tier, ratings
WORDS = {
    "sections": "the list of sections",
    "seats": "the capacities",
    "clashes": "the clashes",
    "students": "who takes part",
    "terms": "loads or tiers",
    "ratings": "ratings or eligibility",
}


def of_run(run: Run) -> dict[str, str]:
    ids = [item["id"] for item in run.items]
    rows = run.entries.values_list("member", "limit", "tier", "values")
    return _digests(
        [(item["id"], item["name"], item["course"]) for item in run.items],
        (pair(ids[i], ids[k]) for i, k in run.conflicts or ()),
        [
            (pk, load, tier, {item: str(value) for item, value in zip(ids, values, strict=True) if value})
            for pk, load, tier, values in rows
            if values is not None
        ],
    )


class Today:
    def __init__(self, split: Split) -> None:
        self.split = split

    @cached_property
    def demand(self) -> Demand:
        return Demand(self.split)

    @cached_property
    def _basis(self) -> dict[str, str]:
        sections, wishes = self.demand.sections, self.demand.wishes
        return _digests(
            [(section.pk, section.name, section.course) for section in sections],
            Clashes(self.split, sections).pairs,
            [
                (s.pk, s.load(self.split), s.tier, {pk: plain(value) for pk, value in wishes[s.pk].items()})
                for s in self.demand.counted
            ],
        )

    def changes_since(self, run: Run) -> list[str]:
        """What has changed since a finished run was made, in words. Its own what-ifs are no change."""
        assert run.summary is not None
        changed = {part for part, digest in self._basis.items() if run.summary["basis"][part] != digest}
        then = {item["id"]: item["copies"] for item in run.items}
        real = {what_if.item_id: what_if.real for what_if in run.what_ifs.all()}
        if any(s.pk in then and s.quantity not in (then[s.pk], real.get(s.pk)) for s in self.demand.sections):
            changed.add("seats")
        # These digests move with the list they are made of, so they would name a false cause.
        if "students" in changed:
            changed -= {"terms", "ratings"}
        if "sections" in changed:
            changed -= {"clashes", "ratings"}
        return [words for part, words in WORDS.items() if part in changed]


def _digests(
    sections: Sequence[tuple[int, str, str]], clashes: Iterable[Pair], students: Sequence[Student]
) -> dict[str, str]:
    parts = {
        "sections": sections,
        "clashes": sorted(clashes),
        "students": [pk for pk, *_ in students],
        "terms": [(load, tier) for _, load, tier, _ in students],
        "ratings": [sorted(ratings.items()) for *_, ratings in students],
    }
    return {name: hashlib.sha256(ascii(part).encode()).hexdigest()[:32] for name, part in parts.items()}
