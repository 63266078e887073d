"""A first guess at the rates. Any positive rates are a valid start; good ones save most of the work.

Each good is shared out in proportion to (rate × value)^β and rates are scaled until everyone spends
their share, for ever sharper β. A good counts for at most one budget, as in Cole and Gkatzelis's
spending-restricted market, because a house that outweighs a share still goes to one person.
"""

from __future__ import annotations

import numpy as np

SHARPNESS = tuple(4.0**power for power in range(1, 9))
ROUNDS = 12
MOMENTUM = 0.5
SHARP_ENOUGH = 0.3  # goods still shared, for each person
GRID = 3


def starting_rates(values: np.ndarray, copies: list[int], weights: list[int]) -> np.ndarray:
    n, m = values.shape
    logs = values.astype(float)
    largest = logs.max(axis=1)
    logs /= largest[:, None]
    stock = np.array(copies, float)
    budget = np.array(weights, float) / max(weights)
    rates = np.log(budget / np.einsum("ij,j->i", logs, stock))
    if n <= 4 and m <= 16:
        return np.exp(rates) / largest
    with np.errstate(divide="ignore"):
        np.log(logs, out=logs)
    narrow = logs.astype(np.float32)
    del logs
    for sharpness in SHARPNESS:
        change, split = _respond(narrow, rates, sharpness, stock, budget)
        rates += change
        if split < n * SHARP_ENOUGH:
            break
    # Rates that differ by less than the smoothing are made equal, so that true ties stay ties.
    rates -= np.log(largest)
    grid = GRID / sharpness
    return np.exp((np.round((rates - np.median(rates)) / grid) * grid).clip(-200, 200))


def _respond(
    logs: np.ndarray, rates: np.ndarray, sharpness: float, stock: np.ndarray, budget: np.ndarray
) -> tuple[np.ndarray, float]:
    """The change in log rates at one sharpness, and roughly how many goods are still shared.

    Products go through einsum rather than BLAS, whose sums depend on the number of threads.
    """
    kernel = logs + rates.astype(np.float32)[:, None]
    top = kernel.max(axis=0)
    kernel -= top
    kernel *= np.float32(sharpness)
    np.exp(np.maximum(kernel, -40, out=kernel), out=kernel)
    prices = np.exp(top.astype(float) - top.max())
    cap = _cap(prices, stock, len(budget))
    money = np.minimum(prices, cap) * stock
    money = (money * (budget.sum() / money.sum())).clip(1e-12).astype(np.float32)
    target = budget.astype(np.float32)
    boost = step = np.zeros(len(budget), np.float32)
    for _ in range(ROUNDS):
        scale = np.exp(boost)
        demand = np.einsum("ij,i->j", kernel, scale)
        spending = scale * np.einsum("ij,j->i", kernel, money / demand)
        step = MOMENTUM * step + np.log(target / (spending + 1e-30) + 1e-30).clip(-2, 2)
        boost = (boost + step).clip(-15, 15)
    return boost / sharpness, float((1 - 1 / kernel.sum(axis=0)).sum())


def _cap(prices: np.ndarray, stock: np.ndarray, n: int) -> float:
    """The budget b at which goods, each counted at no more than b, come to n budgets."""
    order = np.argsort(-prices)
    costlier = np.cumsum(stock[order]) - stock[order]
    rest = np.cumsum((prices * stock)[order][::-1])[::-1]
    return float((rest / (n - costlier).clip(1e-9))[costlier < n].min())
