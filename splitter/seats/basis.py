"""Whether a run still answers today's question.

A run keeps a digest of each part of its problem. The same digests of the round as it is now say which
parts have changed since, and a change that was undone is no change.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from django.utils.translation import gettext_lazy as _

from splitter.models import Run, Split
from splitter.models.frozen import SectionRules, StudentTerms

from .clashes import Clashes, Pair, pair
from .demand import Demand
from .freezing import Terms, covered, rules_of

Student = tuple[int | None, int | None, int | None, Mapping[int, str], StudentTerms]  # with load and tier
WORDS = {
    # Translators: this and the next are listed after “Changed since it was made:”.
    "sections": _("the list of sections"),
    "seats": _("the capacities"),
    "clashes": _("the clashes"),
    "rules": _("credits, labs, minimums, or shared or reserved seats"),
    "students": _("who takes part"),
    "terms": _("loads or tiers"),
    "placements": _("credit limits, required sections or groups"),
    "ratings": _("ratings or eligibility"),
}


def of_run(run: Run) -> dict[str, str]:
    ids = [item["id"] for item in run.items]
    rows = run.entries.values_list("member", "limit", "tier", "values", "terms")
    return _digests(
        [(item["id"], item["name"], item["course"]) for item in run.items],
        (pair(ids[i], ids[k]) for i, k in run.conflicts or ()),
        [item.get("rules", {}) for item in run.items],
        [
            (
                pk,
                load,
                tier,
                {item: str(value) for item, value in zip(ids, values, strict=True) if value},
                terms,
            )
            for pk, load, tier, values, terms in rows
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
        split, demand, sections = self.split, self.demand, self.demand.sections
        terms = Terms(split, sections)
        students = [
            (
                s.pk,
                None if split.counts_credits else int(s.load(split)),
                s.tier,
                demand.row_of(s),
                terms.of(s),
            )
            for s in covered(split, demand.counted)
        ]
        listed = [(section.pk, section.name, section.course) for section in sections]
        return _digests(listed, Clashes(split, sections).pairs, rules_of(split, sections), students)

    def changes_since(self, run: Run) -> list[str]:
        """What has changed since a finished run was made, in words. Its own what-ifs are no change."""
        assert run.summary is not None
        then = _digests([], [], [], []) | run.summary["basis"]  # an older run had none of the later parts
        changed = {part for part, digest in self._basis.items() if then[part] != digest}
        seats = {item["id"]: item["copies"] for item in run.items}
        real = {what_if.item_id: what_if.real for what_if in run.what_ifs.all()}
        if any(
            s.pk in seats and s.quantity not in (seats[s.pk], real.get(s.pk)) for s in self.demand.sections
        ):
            changed.add("seats")
        # These digests move with the list they are made of, so they would name a false cause.
        if "students" in changed:
            changed -= {"terms", "placements", "ratings"}
        if "sections" in changed:
            changed -= {"clashes", "rules", "placements", "ratings"}
        return [str(words) for part, words in WORDS.items() if part in changed]


def _digests(
    sections: Sequence[tuple[int, str, str]],
    clashes: Iterable[Pair],
    rules: Sequence[SectionRules],
    students: Sequence[Student],
) -> dict[str, str]:
    stated = (
        (
            pk,
            terms.get("credits"),
            terms.get("groups"),
            [s[0] for s in terms.get("placed", ())],
            terms.get("barred"),
        )
        for pk, *_rest, terms in students
    )
    parts = {
        "sections": sections,
        "clashes": sorted(clashes),
        "rules": [(at, json.dumps(rule, sort_keys=True)) for at, rule in enumerate(rules) if rule],
        "students": [student[0] for student in students],
        "terms": [(load, tier) for _pk, load, tier, *_rest in students],
        "placements": [facts for facts in stated if any(facts[1:])],
        "ratings": [sorted(ratings.items()) for *_rest, ratings, _terms in students],
    }
    return {name: hashlib.sha256(ascii(part).encode()).hexdigest()[:32] for name, part in parts.items()}
