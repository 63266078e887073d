"""From a fair allocation to one that is Pareto optimal too.

The market's best allocation for any positive weights is Pareto optimal, and with equal weights it is
nearly fair. So raise the weights of those who envy too much or are passed over, and clear again. That need
not settle (with conflicts there may be nothing to settle on), so the best fair allocation seen is kept.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from solver.budget import Budget
from solver.seats.aim import Aim, floors_at, relative
from solver.seats.constrain import FairProgram
from solver.seats.envy import unfair_pairs
from solver.seats.exhaust import all_schedules
from solver.seats.market import Clearing, Market
from solver.seats.minimums import clear_with_minimums
from solver.seats.offers import Offers, places
from solver.seats.opening import opening
from solver.seats.pareto import improve
from solver.seats.priority import claims
from solver.seats.seating import Seating
from solver.seats.single import OneEach
from solver.seats.start import repair
from solver.seats.types import Bundle

TIER_RATIO, TIER_RANGE = 50.0, 1e5  # the weight of a tier over the next, and of the first over the last
MOST_RAISE = 1e3
MOST_ROUNDS, PATIENCE = 40, 6
MEND_EVERY = 5  # rounds between making the market's answer fair, in case time runs out
MOST_IMPROVEMENTS = 12
MOST_CONSTRAINED, MOST_VARIABLES = 300, 3000  # people and schedules in a program with rows for fairness


class ParetoSearch:
    def __init__(
        self, market: Market, start: list[Bundle], on_better: Callable[[list[Bundle]], None]
    ) -> None:
        self.market, self.cohort, self.on_better = market, market.cohort, on_better
        self.best, self.optimal = start, False
        last = int(self.cohort.tiers.max())
        ratio = min(TIER_RATIO, TIER_RANGE ** (1 / max(last, 1)))
        self.ideal = Aim(ratio ** (last - self.cohort.tiers), np.zeros(self.cohort.size))

    def run(self) -> None:
        """Raises LimitReached when time runs out; `best` holds whatever was reached."""
        closest = self._reweigh()
        if closest is not None and self._improve_and_mend(closest) and not self._constrain(closest):
            self._climb(closest, self.best, fairly=True)

    def run_for_one_each(self) -> None:
        """As `run`, where every limit is one item. Only nearly equal values need a look for improvements."""
        market, placer = self.market, OneEach(self.market)
        market.budget.report("Placing as many as possible")
        placed = placer.place()
        self.best = repair(self.cohort, placed, lambda: True)
        self.on_better(self.best)
        if self.best == placed and placer.is_pareto_optimal:
            self.optimal = True
            return
        base = Offers.of(self.cohort, self.best, market.finder.length)
        aim = replace(self.ideal, floors=floors_at(self.cohort, self.cohort.utilities(self.best)))
        clearing = market.clear(aim, market.program(base, placer.offers, aim.floors))
        self._climb(clearing, self.best, fairly=True)

    def salvage(self, budget: Budget) -> None:
        """Once the search has been stopped or has failed, make what it can of the market's last answer."""
        if self.market.latest and not budget.expired():
            self._keep(
                repair(self.cohort, self.market.latest.bundles(self.cohort), lambda: not budget.expired())
            )

    def _reweigh(self) -> Clearing | None:
        """Clear the market under changing weights. If that does not settle, return the closest attempt."""
        market, cohort, aim = self.market, self.cohort, self.ideal
        market.budget.report("Estimating the demand for each section")
        program = market.program(*opening(cohort, market.finder, aim, self.best))
        fewest, waited = np.inf, 0
        for round_ in range(1, MOST_ROUNDS + 1):
            market.budget.report(f"Matching seats to demand, round {round_}")
            clearing = clear_with_minimums(market, aim, program)
            bundles = clearing.likeliest().bundles(cohort)
            owed = self._owed(bundles)
            if not owed and (whole := market.make_whole(clearing)):
                bundles = whole.bundles(cohort)
                owed = self._owed(bundles)
            if not owed:
                bundles = bundles if cohort.capacity.admits(bundles) else self._mend(bundles)
                unfair = self._climb(clearing, bundles)
                if unfair is None:
                    return None
                bundles, owed = unfair, self._owed(unfair)
            if round_ % MEND_EVERY == 0:
                self._mend(bundles)
            if len(owed) < fewest:
                closest, fewest, waited = clearing, len(owed), 0
            elif (waited := waited + 1) == PATIENCE:
                break
            aim = self._raised(clearing, bundles, owed)
        self._mend(closest.likeliest().bundles(cohort))
        return closest

    def _improve_and_mend(self, clearing: Clearing) -> bool:
        """Make Pareto improvements and mend the envy they cause, by turns. True if envy always returned."""
        bundles = self.best
        tried: set[tuple[Bundle, ...]] = set()
        while len(tried) < MOST_IMPROVEMENTS and tuple(bundles) not in tried:
            tried.add(tuple(bundles))
            unfair = self._climb(clearing, bundles)
            if unfair is None:
                return False
            aim = self._raised(clearing, unfair, self._owed(unfair))
            clearing = replace(clearing, aim=aim, bound=np.inf)  # the bound was for the old aim
            bundles = self._mend(unfair)
        return True

    def _constrain(self, clearing: Clearing) -> bool:
        """ParetoSearch among fair allocations only. True if one of them proved Pareto optimal."""
        market, cohort = self.market, self.cohort
        if cohort.size > MOST_CONSTRAINED:
            return False
        menus = all_schedules(cohort, MOST_VARIABLES)
        if menus:
            people = [person for person, menu in enumerate(menus) for _ in menu]
            listed = Offers.of(cohort, list(chain(*menus)), market.finder.length, people)
        else:
            near, _ = market.within(clearing, 0.5, MOST_VARIABLES // max(cohort.size, 100))
            listed = Offers.join([clearing.offers[clearing.fractions > 0], near, market.nothing])
        program = FairProgram(market, self.ideal, Offers.of(cohort, self.best, market.finder.length), listed)
        market.budget.report("Searching among the fair allocations")
        while (bundles := program.propose()) and (unfair := self._climb(clearing, bundles)):
            program.rule_out(unfair)
        return self.optimal

    def _climb(self, clearing: Clearing, bundles: list[Bundle], fairly: bool = False) -> list[Bundle] | None:
        """Follow Pareto improvements from a fair allocation. Returns the first that is unfair, if any is."""
        for _ in range(MOST_IMPROVEMENTS):
            self._keep(bundles)
            self.market.budget.report("Checking that no exchange of seats would help")
            finding = improve(self.market, clearing, bundles, fairly)
            if finding.optimal:
                self.best, self.optimal = bundles, True
            if finding.better is None or self._owed(finding.better):
                return finding.better
            bundles = finding.better
        self._keep(bundles)
        return None

    def _owed(self, bundles: list[Bundle]) -> dict[int, Bundle]:
        """For each person treated unfairly, a schedule that would satisfy them."""
        cohort, rules = self.cohort, self.cohort.rules
        owed = {claim.person: claim.bundle for claim in claims(Seating(cohort, bundles))}
        pairs = unfair_pairs(cohort, bundles)
        worst = pairs[places(pairs[:, 0], np.unique(pairs[:, 2], return_inverse=True)[1]) == 0]
        for person, holder, _ in worst.tolist():
            row, theirs, limit = cohort.rows[person], bundles[holder], rules.spare(person, ())
            gone = theirs if cohort.tiers[person] == cohort.tiers[holder] else [cohort.blank]
            parts = (rules.best_part(row, (j for j in theirs if j != item), limit) for item in gone)
            owed[person] = min(parts, key=partial(cohort.utility, person))
        return owed

    def _raised(self, clearing: Clearing, bundles: list[Bundle], owed: dict[int, Bundle]) -> Aim:
        """Weights at which each of those people would just buy that schedule."""
        cohort, prices, people = self.cohort, clearing.prices, np.array(list(owed))
        own = cohort.utilities(bundles)
        claimed = cohort.utilities([owed.get(person, bundle) for person, bundle in enumerate(bundles)])
        extra = np.array([prices[list(owed[i])].sum() - prices[list(bundles[i])].sum() for i in owed])
        score = clearing.aim.score
        gain = score(people, relative(cohort, claimed)[people]) - score(people, relative(cohort, own)[people])
        weights = clearing.aim.weights.copy()
        weights[people] *= np.clip(1.1 * extra / np.maximum(gain, 1e-9), 1.15, 8)
        return Aim(np.minimum(weights, MOST_RAISE * self.ideal.weights), self.ideal.floors)

    def _mend(self, bundles: list[Bundle]) -> list[Bundle]:
        mended = repair(self.cohort, bundles, lambda: not self.market.budget.expired())
        self._keep(mended)
        return mended

    def _keep(self, bundles: list[Bundle]) -> None:
        if self._merit(bundles) > self._merit(self.best):
            self.best = bundles
            self.on_better(bundles)

    def _merit(self, bundles: list[Bundle]) -> float:
        totals = relative(self.cohort, self.cohort.utilities(bundles))
        return float(self.ideal.score(np.arange(self.cohort.size), totals).sum())
