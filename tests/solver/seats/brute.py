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


def credits(case, bundle):
    return sum(Fraction(case["credits"][item]) for item in bundle) if "credits" in case else len(bundle)


def parts(bundle):
    return [part for size in range(len(bundle) + 1) for part in itertools.combinations(bundle, size)]


def worth(case, person, bundle):
    row, limit = case["values"][person], case["limits"][person]
    if "credits" not in case:
        return sum(sorted((row[item] for item in bundle), reverse=True)[:limit])
    return max(sum(row[j] for j in part) for part in parts(bundle) if credits(case, part) <= limit)


def is_schedule(case, person, bundle):
    return (
        len(set(bundle)) == len(bundle)
        and credits(case, bundle) <= case["limits"][person]
        and all(case["values"][person][item] for item in bundle)
        and not any(one in bundle and other in bundle for one, other in case.get("conflicts", []))
    )


def enrolments(case, bundles):
    """For each item and then each pool: the seats taken, the least and the most."""
    taken, least = Counter(itertools.chain(*bundles)), case.get("least") or [0] * len(copies(case))
    return [(taken[item], least[item], most) for item, most in enumerate(copies(case))] + [
        (sum(taken[item] for item in pool["items"]), pool.get("least", 0), pool["copies"])
        for pool in case.get("pools", [])
    ]


def has_room(case, bundles):
    return all(not taken or least <= taken <= most for taken, least, most in enrolments(case, bundles))


def is_feasible(case, bundles):
    return has_room(case, bundles) and all(is_schedule(case, *entry) for entry in enumerate(bundles))


def schedules(case, person):
    items = [item for item, count in enumerate(copies(case)) if count]
    return [part for part in parts(items) if is_schedule(case, person, part)]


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
    return [bundles for bundles, _ in found if not {"pools", "least"} & set(case) or has_room(case, bundles)]


def tiers_of(case):
    return case.get("tiers") or [0] * len(case["values"])


def without_each(case, person, bundle):
    """What a bundle is worth to a person without each item in it that they value."""
    valued = [item for item in bundle if case["values"][person][item]]
    return [worth(case, person, [item for item in valued if item != gone]) for gone in valued]


def standing(case, bundles, person, other):
    tiers, own = tiers_of(case), sum(case["values"][person][item] for item in bundles[person])
    if tiers[other] < tiers[person] or worth(case, person, bundles[other]) <= own:
        return 3
    ended = [rest <= own for rest in without_each(case, person, bundles[other])]
    return 0 if tiers[other] > tiers[person] else any(ended) + all(ended)


def fairness(case, bundles):
    pairs = itertools.permutations(range(len(bundles)), 2)
    return CLASSES[min((standing(case, bundles, *pair) for pair in pairs), default=3)]


def ways(case, bundles, person, item):
    """The allocations in which a person gains by taking an item and keeping some of what they hold."""
    held = bundles[person]
    return [
        [*bundles[:person], (*kept, item), *bundles[person + 1 :]]
        for kept in parts(held)
        if is_schedule(case, person, (*kept, item))
        and total(case, person, (*kept, item)) > total(case, person, held)
    ]


def nobody_objects(case, bundles, holder):
    return all(standing(case, bundles, other, holder) for other in range(len(bundles)))


def passed_over(case, bundles):
    """Whether anyone could gain, fairly, by taking over a seat of someone in a lesser tier."""
    tiers = tiers_of(case)
    lesser = {
        (person, item): other
        for person, other in itertools.permutations(range(len(bundles)), 2)
        for item in bundles[other]
        if tiers[other] > tiers[person]
    }
    for (person, item), other in lesser.items():
        for after in ways(case, bundles, person, item):
            after[other] = [held for held in after[other] if held != item]
            if has_room(case, after) and nobody_objects(case, after, person):
                return True
    return False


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
        """The strongest class of any Pareto-optimal allocation that passes nobody over."""
        frontier = set(self.frontier)
        optimal = (bundles for bundles in self.allocations if self.totals(bundles) in frontier)
        return max(
            (fairness(self.case, b) for b in optimal if not passed_over(self.case, b)),
            key=CLASSES.index,
            default="unfair",
        )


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


def with_rules(case, seed, keys=("credits", "pools", "least")):
    """The case with some of these keys. Credits include token ones, and pools overlap."""
    rng, n, m = random.Random(f"rules {seed}"), len(case["values"]), len(case["copies"])
    scale = rng.choice(
        [[1, 2, 3, 4], [Fraction(1, 2), Fraction(3, 2), 3], [Fraction(1, 10**4), 3, Fraction(333, 100)]]
    )
    least = [0, 0, 2, max(2, n // 6)]
    rules = {
        "credits": [rng.choice(scale) for _ in range(m)],
        "pools": [
            {"items": rng.sample(range(m), rng.randint(2, 3)), "copies": rng.randint(1, max(4, n // 3))}
            | ({"least": rng.choice(least)} if "least" in keys else {})
            for _ in range(rng.randint(1, 3))
        ],
        "least": [rng.choice(least) for _ in range(m)],
    }
    case = case | {key: rules[key] for key in keys if rng.random() < 0.75}
    if "credits" in case:
        case["limits"] = [
            load * rng.choice([2, 3]) + Fraction(rng.choice([0, 1, 100]), 200) for load in case["limits"]
        ]
    return case


def ruled_case(seed, **sizes):
    """Every other seed has credits, pools or minimums."""
    case = random_case(seed, **sizes)
    return with_rules(case, seed) if seed % 2 else case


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
