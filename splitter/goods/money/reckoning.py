"""The money in a result, as everyone may see it, and which promise holds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.money import payments
from splitter.core.outcome import Outcome
from splitter.goods import terms
from splitter.text.lists import listing
from splitter.text.names import quoted

from .ledger import Ledger, from_payments


class Reckoning:
    def __init__(self, outcome: Outcome) -> None:
        assert outcome.run.money is not None
        self.outcome, self.money = outcome, outcome.run.money
        self.shares = [bundle.share for bundle in outcome.bundles]
        self.received = [Fraction(amount) for amount in self.money["received"]]

    def payments_for_sure(self, bundles: Sequence[Sequence[int]]) -> list[Fraction]:
        """Without the proceeds of later sales, whose figures may yet be corrected."""
        return payments(
            bundles, self.outcome.prices, self.shares, Fraction(self.money["cash"]), self.received
        )

    @cached_property
    def ledger(self) -> Ledger:
        outcome = self.outcome
        counted = [
            before + bundle.price for before, bundle in zip(self.received, outcome.bundles, strict=True)
        ]
        exact = payments(
            outcome.allocation, outcome.prices, self.shares, terms.cash_now(outcome.run), self.received
        )
        names = [bundle.name for bundle in outcome.bundles]
        return from_payments(names, self.shares, counted, exact, outcome.run.split.currency)

    @property
    def is_whole(self) -> bool:
        """Whether nobody prefers another's things and payments, with no exception."""
        return self.outcome.fairness == "envy-free" and not self.exceptions

    @cached_property
    def promise(self) -> str:
        if self.outcome.revision:
            return _(
                "We checked the result as it was first worked out. You have since changed it by agreement."
            )
        if self.is_whole:
            return _(
                "By their own ratings and bids, nobody would rather have someone else’s things and payments, "
                "share for share."
            )
        if self.outcome.fairness == "envy-free":
            return _(
                "By their own ratings and bids, nobody would rather have someone else’s things and payments, "
                "share for share, except as follows."
            )
        return _(
            "Someone would rather have another person’s things and payments, share for share. Apart from any "
            "limit or silence that is named here, that is by one thing at most."
        )

    @cached_property
    def exceptions(self) -> list[str]:
        return list(self._exceptions())

    def _exceptions(self) -> Iterator[str]:
        outcome, result = self.outcome, self.outcome.run.result
        assert result is not None
        if outcome.revision:
            yield _("A swap moves things at their prices, and we no longer promise that nobody envies.")
            return
        if outcome.fairness != "envy-free":
            yield from self._causes_of_envy()
        if outcome.groups:
            text = _("One each was handed out first from %(groups)s, and you may envy someone theirs.")
            yield text % {"groups": listing(map(quoted, outcome.groups))}
        unheard = self.money["unheard"]
        withheld = (things for at, things in enumerate(result.get("withheld", ())) if at not in unheard)
        if any(withheld) or result.get("was_limited"):
            yield _(
                "To keep someone within what they had agreed to pay, they were not given something that they "
                "wanted. They may envy anyone who has it."
            )
        if unheard:
            names = listing((outcome.bundles[position].name for position in unheard), most=200)
            yield ngettext(
                "We did not hear from %(names)s about everything. They have their full share in money’s "
                "worth, but we cannot say that they envy nobody.",
                "We did not hear from %(names)s about everything. They have their full share in money’s "
                "worth, but we cannot say that they envy nobody.",
                len(unheard),
            ) % {"names": names}

    def _causes_of_envy(self) -> Iterator[str]:
        given = {index for bundle in self.outcome.allocation for index in bundle}
        keepsakes = [index for index in self.money["keepsakes"] if index in given]
        unbid = [index for index in self.money.get("held", ()) if index not in self.outcome.auctioned]
        if keepsakes:
            text = _("A keepsake is never bid for, so money cannot make up for it: %(things)s.")
            yield text % {"things": self._names(keepsakes)}
        if unbid:
            text = _("Nobody bid for %(things)s, so the ratings decided after all.")
            yield text % {"things": self._names(unbid)}
        if not (keepsakes or unbid):
            yield _("We found no way to end the envy with bids.")

    def _names(self, indices: Sequence[int]) -> str:
        return listing(quoted(self.outcome.run.items[index]["name"]) for index in indices)
