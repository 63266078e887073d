"""Brute force in plain Python, and seeded problems to hold the solver against it."""

import itertools
import math
import random
from fractions import Fraction

from solver import Problem

CLASSES = ["approximate", "EF1", "EFX", "envy-free"]
IMPROVABLE = Problem([[1, 1, 1, 0], [1, 3, 4, 3], [4, 3, 4, 1]])  # the market leaves envy that can be avoided
PAIR = Problem([[6, 3, 1, 0], [2, 3, 4, 0]], people=["Ana", "Ben"], items=["Piano", "Chair", "Rug", "Box"])


def random_values(rng, n, m):
    base = [rng.randint(1, 60) for _ in range(m)]
    cell = rng.choice(
        [
            lambda j: rng.randint(0, 3),
            lambda j: rng.randint(0, 100),
            lambda j: rng.choice([0, 0, rng.randint(1, 9)]),
            lambda j: base[j],
            lambda j: 10 * base[j] + rng.randint(0, 3),
            lambda j: 10**7 + rng.randint(0, 5),
            lambda j: 10**17 * base[j] + rng.randint(0, 3),
            lambda j: rng.choice([0, 1, 10 ** rng.randint(0, 25)]),
            lambda j: round(base[j] ** 3 * rng.uniform(0.5, 2)),
        ]
    )
    return [[cell(j) for j in range(m)] for _ in range(n)]


def random_problem(seed, people=(1, 4), items=(1, 6), shares=True, copies=()):
    rng = random.Random(seed)
    n, m = rng.randint(*people), rng.randint(*items)
    return Problem(
        random_values(rng, n, m),
        shares=[rng.choice([1, 1, 2, 3, "7/2"]) for _ in range(n)] if shares and rng.random() < 0.4 else None,
        copies=[rng.choice(copies) for _ in range(m)] if copies else None,
    )


def rows(problem):
    return [[exactly(problem.value(i, j)) for j in range(problem.m)] for i in range(problem.n)]


def exactly(number):
    return int(number) if number.denominator == 1 else number


def utilities(values, bundles):
    return tuple(sum(row[j] for j in bundle) for row, bundle in zip(values, bundles, strict=True))


def allocations(problem):
    """Every way to give each wanted copy to someone who values it."""
    values, ways = rows(problem), []
    for j, copies in enumerate(problem.copies):
        fans = [i for i in range(problem.n) if values[i][j]]
        ways.append(list(itertools.combinations_with_replacement(fans, copies if fans else 0)))
    for holders in itertools.product(*ways):
        yield [[j for j, group in enumerate(holders) for k in group if k == i] for i in range(problem.n)]


def timetables(problem):
    """Every feasible allocation of seats."""
    options = [
        [
            list(schedule)
            for size in range(limit + 1)
            for schedule in itertools.combinations(range(problem.m), size)
            if not set(itertools.combinations(schedule, 2)) & set(problem.conflicts)
        ]
        for limit in problem.limits
    ]
    for bundles in itertools.product(*options):
        if all(sum(j in bundle for bundle in bundles) <= copies for j, copies in enumerate(problem.copies)):
            yield list(bundles)


def fairness(problem, bundles, slack=1, values=None):
    """The class by its definition. `slack` multiplies each person's own total."""
    values, found = values or rows(problem), "envy-free"
    for i, k in itertools.permutations(range(problem.n), 2):
        limit = problem.limits[i] if problem.limits else None
        seen = sorted((values[i][j] for j in bundles[k] if values[i][j]), reverse=True)
        own = slack * sum(values[i][j] for j in bundles[i]) * problem.weights[k]
        if problem.tiers[k] < problem.tiers[i] or sum(seen[:limit]) * problem.weights[i] <= own:
            continue
        ended = [
            sum((seen[:d] + seen[d + 1 :])[:limit]) * problem.weights[i] <= own for d in range(len(seen))
        ]
        word = "EFX" if all(ended) else "EF1" if any(ended) else "approximate"
        found = min(found, word if problem.tiers[k] == problem.tiers[i] else "approximate", key=CLASSES.index)
    return found


def dominates(one, other):
    return one != other and all(a >= b for a, b in zip(one, other, strict=True))


def is_pareto_optimal(problem, bundles, slack=1):
    values = rows(problem)
    now = tuple(slack * utility for utility in utilities(values, bundles))
    others = timetables(problem) if problem.limits else allocations(problem)
    return not any(dominates(utilities(values, other), now) for other in others)


def nash_welfare(problem, totals):
    served = [(share, total) for share, total in zip(problem.shares, totals, strict=True) if total]
    weight = sum(share for share, _ in served)
    return math.exp(sum(share / weight * math.log(total) for share, total in served)) if served else 0


def highest_nash_welfare(problem, bundles):
    """Among allocations that serve the same people."""
    values = rows(problem)
    everyone = (utilities(values, other) for other in allocations(problem))
    served = [bool(bundle) for bundle in bundles]
    return max(nash_welfare(problem, totals) for totals in everyone if list(map(bool, totals)) == served)


def supports(problem, bundles, multipliers):
    bids = [[rate * value for value in row] for rate, row in zip(multipliers, rows(problem), strict=True)]
    prices = [max(column) for column in zip(*bids, strict=True)]
    return min(multipliers) > 0 and all(
        bids[i][j] == prices[j] for i, b in enumerate(bundles) for j in set(b)
    )


def gains(problem, trade):
    change = [Fraction(0)] * problem.n
    for giver, receiver, item, amount in trade:
        change[receiver] += amount * problem.value(receiver, item)
        if giver is not None:
            change[giver] -= amount * problem.value(giver, item)
    return change


def random_bundles(problem, seed):
    """Anything goes: a copy may be unassigned, or with someone who has no use for it."""
    rng, bundles = random.Random(seed), [[] for _ in range(problem.n + 1)]
    for item, copies in enumerate(problem.copies):
        for _ in range(copies):
            bundles[rng.randrange(problem.n + (rng.random() < 0.1))].append(item)
    return bundles[:-1]


def random_goods(seed):
    problem = random_problem(seed, people=(1, 3), items=(1, 4), copies=(0, 1, 1, 1, 1, 2, 3))
    return problem, random_bundles(problem, seed)


def random_seats(seed):
    rng = random.Random(seed)
    n, m = rng.randint(2, 3), rng.randint(2, 4)
    problem = Problem(
        random_values(rng, n, m),
        copies=[rng.randint(0, 2) for _ in range(m)],
        limits=[rng.randint(0, 4) for _ in range(n)],
        conflicts=[rng.sample(range(m), 2) for _ in range(rng.randint(0, 1))],
        tiers=[rng.choice([0, 0, 0, 1]) for _ in range(n)],
    )
    return problem, max(rng.choices(list(timetables(problem)), k=6), key=lambda b: sum(map(len, b)))
