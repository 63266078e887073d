"""The second pass: which comparison to put to a person next, and what their answer does to their ratings.

A rating is taken as a guess whose logarithm has some doubt. An answer cuts off what it rules out, and each
rating moves to the mean of what is left. Only that person's own ratings are used.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from math import exp, log, sqrt
from statistics import NormalDist
from typing import NamedTuple

MOST_QUESTIONS = 6
MOST_THINGS = 8  # the dearest, since a slip about a trifle moves nothing
MOST_ON_A_SIDE = 2
ROUGH, FINE = 0.33**2, 0.12**2  # a button stands for anything within a factor of √3, a finer step √1.4
ALIKE = 0.04  # in logarithms: closer than this, people say "about the same"
WORTH_ASKING = 0.005**2  # of doubt removed, as a part of the person's total
REPAIRS = 20
NORMAL = NormalDist()


class Question(NamedTuple):
    one: int
    others: tuple[int, ...]


@dataclass
class Pass:
    """`values` and `doubts` are by thing. An answer is 1 for the one, -1 for the others, 0 for the same,
    and None for a question passed over."""

    values: dict[int, float]
    doubts: dict[int, float]
    answers: list[tuple[Question, int | None]] = field(default_factory=list)

    def next_question(self) -> Question | None:
        if len(self.answers) >= MOST_QUESTIONS:
            return None
        asked = {frozenset((question.one, *question.others)) for question, _ in self.answers}
        fresh = (one for one in self._questions() if frozenset((one.one, *one.others)) not in asked)
        best = max(fresh, key=self._gain, default=None)
        return best if best and self._gain(best) > WORTH_ASKING * sum(self.values.values()) ** 2 else None

    def answer(self, question: Question, answer: int) -> None:
        """Earlier answers go on holding where they can, unless the person has since rated against them."""
        standing = [(one, said) for one, said in self.answers if said is not None and self._holds(one, said)]
        self._learn(question, answer)
        self.answers.append((question, answer))
        for _ in range(REPAIRS):
            broken = [one for one in (*standing, (question, answer)) if not self._holds(*one)]
            for one, said in broken:
                self._move(one, said * ALIKE)
        if not self._holds(question, answer):  # they contradict each other, and the latest counts
            self._move(question, answer * ALIKE)

    def _questions(self) -> Iterator[Question]:
        dearest = sorted(self.values, key=lambda thing: -self.values[thing])[:MOST_THINGS]
        for place, one in enumerate(dearest):
            for size in range(1, MOST_ON_A_SIDE + 1):
                yield from (Question(one, others) for others in combinations(dearest[place + 1 :], size))

    def _gap(self, question: Question) -> float:
        return log(self.values[question.one] / sum(self.values[thing] for thing in question.others))

    def _slopes(self, question: Question) -> dict[int, float]:
        """How the gap changes with the logarithm of each rating."""
        rest = sum(self.values[thing] for thing in question.others)
        return {question.one: 1, **{thing: -self.values[thing] / rest for thing in question.others}}

    def _doubt(self, slopes: Mapping[int, float]) -> float:
        return sum(slope**2 * self.doubts[thing] for thing, slope in slopes.items())

    def _gain(self, question: Question) -> float:
        """The doubt that an answer can be expected to remove, weighted by what each thing is worth."""
        slopes = self._slopes(question)
        doubt = self._doubt(slopes)
        lead = min(abs(self._gap(question)) / sqrt(doubt), 5)
        removed = NORMAL.pdf(lead) ** 2 / (NORMAL.cdf(lead) * NORMAL.cdf(-lead))
        at_stake = sum(
            (self.values[thing] * slope * self.doubts[thing]) ** 2 for thing, slope in slopes.items()
        )
        return removed * at_stake / doubt

    def _holds(self, question: Question, answer: int) -> bool:
        if not self.values.keys() >= {question.one, *question.others}:
            return False
        gap = self._gap(question)
        return gap * answer > ALIKE / 2 if answer else abs(gap) < ALIKE

    def _learn(self, question: Question, answer: int) -> None:
        slopes = self._slopes(question)
        doubt = self._doubt(slopes)
        if answer:
            lead = max((self._gap(question) * answer - ALIKE) / sqrt(doubt), -5)
            shift = NORMAL.pdf(lead) / NORMAL.cdf(lead)
            gap, removed = answer * (ALIKE + (lead + shift) * sqrt(doubt)), shift * (shift + lead)
        else:
            gap, removed = 0, doubt / (doubt + ALIKE**2 / 3)
        self._move(question, gap)
        for thing, slope in slopes.items():
            self.doubts[thing] *= 1 - removed * slope**2 * self.doubts[thing] / doubt

    def _move(self, question: Question, gap: float) -> None:
        """The more doubtful a rating, the more of the way it goes. A sum bends, so it takes a few steps."""
        for _ in range(3):
            slopes = self._slopes(question)
            step = (gap - self._gap(question)) / self._doubt(slopes)
            for thing, slope in slopes.items():
                self.values[thing] *= exp(step * slope * self.doubts[thing])
