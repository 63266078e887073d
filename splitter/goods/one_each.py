"""Groups of which each person needs one. They are handed out first, and any spare joins the division."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solver.goods.matching import one_each
from splitter.models import Entry, Item, Run

from . import terms


def hand_out(run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    """Moves the copies handed out to rows of their own. Nobody gets what they refused or cannot pay for."""
    groups: dict[str, list[int]] = defaultdict(list)
    for index, item in enumerate(items):
        if item.one_each:
            groups[item.one_each].append(index)
    for name, indices in groups.items():
        # By the things' ids, so that renaming a group draws no new lot.
        order = random.Random(f"{run.seed} {items[indices[0]].pk}").sample(list(entries), len(entries))
        values = np.array([[_worth(run, entry, index) for index in indices] for entry in order])
        chosen = one_each(values, [run.items[index]["copies"] for index in indices])
        for place, index in enumerate(indices):
            if takers := sorted(one.position for one, at in zip(order, chosen, strict=True) if at == place):
                _add_row(run, entries, index, name, takers)


def _worth(run: Run, entry: Entry, index: int) -> float:
    assert entry.values is not None
    return 0 if run.money and not terms.can_afford_first(run, entry, index) else float(entry.values[index])


def _add_row(run: Run, entries: Sequence[Entry], index: int, group: str, takers: list[int]) -> None:
    row = run.items[index].copy()
    row["copies"], row["group"], row["first_to"] = 0, group, takers
    run.items[index]["copies"] -= len(takers)
    run.items.append(row)
    if run.money:
        run.money["prices"].append(run.money["prices"][index])
    for entry in entries:
        assert entry.values is not None
        entry.values.append(0)
