"""Algorithm 1 at ε = 0, in fractions."""

from __future__ import annotations

import random
from fractions import Fraction

from ..problem import Problem
from ..result import Proposal


def market(problem: Problem, seed: int) -> Proposal:
    v, n = problem.whole.tolist(), problem.n
    order = random.Random(seed).sample(range(n), n)
    rate = [Fraction(1, sum(row) or 1) for row in v]
    x: list[list[int]] = [[] for _ in v]
    for j in range(problem.m):
        if problem.wanted[j]:
            x[max(order, key=lambda i: rate[i] * v[i][j])] += [j] * problem.copies[j]
    active = list(order)
    while active:
        spend = {i: rate[i] * sum(v[i][j] for j in x[i]) / problem.weights[i] for i in order}
        least = min(spend[i] for i in active)
        rest = {
            k: spend[k] - rate[k] * max(v[k][j] for j in x[k]) / problem.weights[k] for k in active if x[k]
        }
        if max(rest.values(), default=0) <= least:
            break
        tree, swap = [i for i in active if spend[i] == least], None
        for i in tree:
            for k in (k for k in active if k not in tree and not swap):
                for j in set(x[k]):
                    if rate[i] * v[i][j] == rate[k] * v[k][j] and not swap:
                        if spend[k] - rate[k] * v[k][j] / problem.weights[k] > least:
                            swap = i, k, j
                        elif k not in tree:
                            tree.append(k)
        if swap:
            x[swap[1]].remove(swap[2])
            x[swap[0]].append(swap[2])
            continue
        out = [k for k in order if k not in tree]
        rises = [rate[k] * v[k][j] / rate[i] / v[i][j] for i in tree for k in out for j in {*x[k]} if v[i][j]]
        rises += [spend[k] / least for k in out if least and k in active]
        if not rises:
            active = [k for k in active if k not in tree]
        elif min(rises) == 1:
            break
        for i in tree if rises else []:
            rate[i] *= min(rises)
    return Proposal(x)
