"""The definitions, written as plainly as possible, and random problems to try them on."""

import itertools
import random
from collections import Counter
from fractions import Fraction

CLASSES = ["unfair", "EF1", "EFX", "envy-free"]


def total(case, person, bundle):
    return sum(Fraction(case["values"][person][item]) for item in bundle)


def totals(case, bundles):
    return tuple(total(case, person, bundle) for person, bundle in enumerate(bundles))


def copies(case):
    return case.get("copies") or [1] * len(case["values"][0])


def is_schedule(case, person, bundle):
    return (
        len(set(bundle)) == len(bundle) <= case["limits"][person]
        and all(case["values"][person][item] for item in bundle)
        and not any(one in bundle and other in bundle for one, other in case.get("conflicts", []))
    )


def is_feasible(case, bundles):
    taken = Counter(itertools.chain(*bundles))
    return all(taken[item] <= count for item, count in enumerate(copies(case))) and all(
        is_schedule(case, person, bundle) for person, bundle in enumerate(bundles)
    )


def schedules(case, person):
    items = [item for item, count in enumerate(copies(case)) if count]
    sizes = range(min(case["limits"][person], len(items)) + 1)
    return [s for size in sizes for s in itertools.combinations(items, size) if is_schedule(case, person, s)]


def allocations(case):
    found = [((), tuple(copies(case)))]
    for person in range(len(case["values"])):
        menu = schedules(case, person)
        found = [
            ((*bundles, bundle), tuple(count - (item in bundle) for item, count in enumerate(free)))
            for bundles, free in found
            for bundle in menu
            if all(free[item] for item in bundle)
        ]
    return [bundles for bundles, _ in found]


def fairness(case, bundles):
    tiers, level = case.get("tiers") or [0] * len(bundles), 3
    for person, other in itertools.permutations(range(len(bundles)), 2):
        row, limit = case["values"][person], case["limits"][person]
        own = sum(row[item] for item in bundles[person])
        seen = sorted((row[item] for item in bundles[other] if row[item]), reverse=True)
        if tiers[other] < tiers[person] or sum(seen[:limit]) <= own:
            continue
        if tiers[other] > tiers[person] or sum(seen[1:][:limit]) > own:
            return "unfair"
        level = min(level, 2 if sum(seen[:-1][:limit]) <= own else 1)
    return CLASSES[level]


class Outcomes:
    """Every allocation of a small problem, and the totals that nothing dominates."""

    def __init__(self, case):
        self.case, self.allocations = case, allocations(case)
        self.frontier = []
        for mine in sorted({self.totals(bundles) for bundles in self.allocations}, key=sum, reverse=True):
            if not self.at_least(mine):
                self.frontier.append(mine)

    def totals(self, bundles):
        return tuple(sum(row[j] for j in b) for row, b in zip(self.case["values"], bundles, strict=True))

    def at_least(self, mine):
        return [other for other in self.frontier if all(a >= b for a, b in zip(other, mine, strict=True))]

    def room(self, bundles):
        mine = self.totals(bundles)
        return max(map(sum, self.at_least(mine))) - sum(mine)

    def best_fairness(self):
        """The strongest class of any Pareto-optimal allocation."""
        frontier = set(self.frontier)
        optimal = (bundles for bundles in self.allocations if self.totals(bundles) in frontier)
        return max((fairness(self.case, bundles) for bundles in optimal), key=CLASSES.index)


def random_case(seed, people=(2, 4), items=(3, 5), seats=2):
    """Ties, zeros, shared tastes, conflicts, tiers, and values too close or too large for floats."""
    rng = random.Random(seed)
    n, m = rng.randint(*people), rng.randint(*items)
    base, spread = rng.choice([(0, 1), (0, 3), (0, 7), (0, 7), (0, 1000), (10**7, 5), (10**25, 5)])
    rows = [[(base + rng.randint(1, spread)) * (rng.random() < 0.85) for _ in range(m)] for _ in range(n)]
    density, tiers = rng.choice([0, 0.2, 0.5]), rng.choice([1, 1, 2, n])
    return {
        "values": [rows[0]] * n if rng.random() < 0.2 else rows,
        "copies": [rng.randint(1, seats) * (rng.random() < 0.95) for _ in range(m)],
        "limits": [rng.choice([0, 1, 2, 2, 3, 3, 3, 4, 9]) for _ in range(n)],
        "conflicts": [[a, b] for a, b in itertools.combinations(range(m), 2) if rng.random() < density],
        "tiers": [rng.randrange(tiers) for _ in range(n)],
    }


def department(seed, students=60, sections=14, supply=0.8, top=7, tiers=1):
    """Too big to list: sections in shared time slots, and students who mostly want the same ones."""
    rng = random.Random(seed)
    appeal, slot = (
        [rng.uniform(0.2, 0.8) for _ in range(sections)],
        [rng.randrange(7) for _ in range(sections)],
    )
    limits = [rng.randint(1, 4) for _ in range(students)]
    return {
        "values": [[rng.randint(1, top) * (rng.random() < p) for p in appeal] for _ in range(students)],
        "copies": [round(supply * sum(limits) / sections * rng.uniform(0.5, 1.5)) for _ in range(sections)],
        "limits": limits,
        "conflicts": [[a, b] for a, b in itertools.combinations(range(sections), 2) if slot[a] == slot[b]],
        "tiers": [rng.randrange(tiers) for _ in range(students)],
    }
