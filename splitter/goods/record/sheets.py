"""Who receives what, as a spreadsheet. It holds nothing made from values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from django.utils.translation import gettext as _
from django.utils.translation import pgettext, pgettext_lazy

from splitter.core.outcome import Outcome
from splitter.goods.money.ledger import Ledger, Payment
from splitter.goods.money.settlement import Settlement
from splitter.models import Item, Split
from splitter.tables.sheets import Cell, Rows
from splitter.text.money import format_money, rounded
from splitter.text.readers import share_text

WORDS = {
    "envy-free": pgettext_lazy("cell", "envy-free"),
    "EFX": pgettext_lazy("cell", "EFX"),
    "EF1": pgettext_lazy("cell", "EF1"),
    # Translators: how fair a result is: someone envies by more than one thing.
    "approximate": pgettext_lazy("cell", "approximate"),
    "unchecked": pgettext_lazy("cell", "unchecked"),
    # Translators: this and the next two say how we know that a result wastes nothing.
    "certified": pgettext_lazy("cell", "certified"),
    "searched": pgettext_lazy("cell", "searched"),
    "unproven": pgettext_lazy("cell", "unproven"),
}


def sheets(split: Split, outcome: Outcome) -> dict[str, Rows]:
    """Who receives what, a row for each person and thing, and where that comes from.

    With money the first sheet, which is all that a CSV file has, also holds each price and payment.
    """
    settled, unit = Settlement(split, outcome), split.currency
    header: list[Cell] = [
        pgettext("column", "Person"),
        pgettext("column", "No."),
        pgettext("column", "Item"),
        pgettext("column", "Quantity"),
        pgettext("column", "Room"),
        _in(unit, pgettext("column", "Appraisal each")),
        pgettext("column", "Note"),
    ]
    about: list[list[Cell]] = [
        [pgettext("cell", "Split"), split.title],
        [pgettext("cell", "Run"), outcome.run.number],
        [pgettext("cell", "Agreed swaps included"), outcome.revision],
        [pgettext("cell", "Fingerprint"), outcome.run.fingerprint],
        [
            pgettext("cell", "Fairness of what went by ratings")
            if split.uses_money
            else pgettext("cell", "Fairness of the divided things"),
            str(WORDS[outcome.fairness]),
        ],
        [pgettext("cell", "Efficiency"), str(WORDS[outcome.efficiency])],
    ]
    about += [
        [_("Share of %(name)s") % {"name": bundle.name}, share_text(bundle.share)]
        for bundle in outcome.bundles
    ]
    if not (money := settled.reckoning):
        return {
            pgettext("sheet", "Result"): [header, *(line[: len(header)] for line in _lines(settled))],
            pgettext("sheet", "About"): about,
        }
    about += [[pgettext("cell", "Promise"), text] for text in (money.promise, *money.exceptions)]
    header += [
        _in(unit, pgettext("column", "Counts as")),
        _in(unit, pgettext("column", "Pays, or is paid if negative")),
    ]
    lines = [[*line, None] for line in _lines(settled)]
    return {
        pgettext("sheet", "Result"): [header, *lines, *_money(settled, money.ledger)],
        pgettext("sheet", "Payments"): _payments(money.ledger),
        pgettext("sheet", "About"): about,
    }


def _in(currency: str, heading: str) -> str:
    return f"{heading} ({currency})"


def _lines(settled: Settlement) -> Iterator[list[Cell]]:
    """A set is followed by its parts, which have no amounts lest a sum count them twice."""
    parts = defaultdict(list)
    for item in settled.items:
        parts[item.part_of_id].append(item)
    sets: dict[Cell, list[Item]] = {item.number: parts[item.pk] for item in settled.items if item.is_set}
    for line in _wholes(settled):
        yield line
        who, number = line[:2]
        for part in sets.get(number, ()):
            note = pgettext("cell", "Part of set %(number)s") % {"number": number}
            yield [who, part.number, part.name, part.quantity, part.location, None, note, None]


def _wholes(settled: Settlement) -> Iterator[list[Cell]]:
    outcome, currency = settled.outcome, settled.split.currency

    def line(
        who: str | None, item: Item, copies: Fraction | int, note: str, counted: Fraction | Decimal | None
    ) -> list[Cell]:
        appraisal, price = (
            None if one is None else rounded(one, currency) for one in (item.appraisal, counted)
        )
        return [who, item.number, item.name, copies, item.location, appraisal, note or None, price]

    def bare(who: str, note: str) -> list[Cell]:
        return [who, None, None, None, None, None, note, None]

    for bundle in outcome.bundles:
        if not bundle.lots:
            yield bare(bundle.name, pgettext("cell", "Receives none of the divided things"))
        for lot in bundle.lots:
            assert lot.item is not None  # nothing can be removed while a result stands
            yield line(bundle.name, lot.item, lot.copies, settled.fate(lot.item), lot.price)
    for item in settled.unwanted:
        yield line(
            None,
            item,
            item.quantity,
            settled.fate(item) if settled.second else pgettext("cell", "Nobody wanted it"),
            None,
        )
    for member in outcome.left_out:
        yield bare(member.name, pgettext("cell", "Took no part in the division"))
    for award in settled.bequests:
        counted = None if award.on_top else (award.item.equity or Decimal(0)) * award.item.quantity
        note = (
            pgettext("cell", "Bequest")
            if "will" in settled.split.features
            else pgettext("cell", "Already theirs")
        )
        yield line(award.member.name, award.item, award.item.quantity, note, counted)
    for item in settled.left_to_others:
        yield line(
            item.left_to, item, item.quantity, pgettext("cell", "Bequest to someone with no share"), None
        )
    for item in settled.for_sale:
        net = None if item.fetched is None else item.fetched - (item.loan or 0) * item.quantity
        yield line(
            None,
            item,
            item.quantity,
            pgettext("cell", "For sale") if net is None else settled.fate(item),
            net,
        )


def _money(settled: Settlement, ledger: Ledger) -> Iterator[list[Cell]]:
    for entered in settled.split.sums.select_related("member"):
        who, note = (
            entered.member.name if entered.member else None,
            pgettext("cell", "Debt") if entered.amount < 0 else pgettext("cell", "Money"),
        )
        yield [
            who,
            None,
            entered.name,
            None,
            None,
            None,
            note,
            rounded(entered.amount, ledger.currency),
            None,
        ]
    for account in ledger.accounts:
        yield [account.name, None, None, None, None, None, pgettext("cell", "Payment"), None, account.balance]
    for payment in ledger.payments:  # in words, as the balances above already hold these amounts
        payer, payee = _parties(payment)
        text = _("Pays %(amount)s to %(name)s") if payment.payee else _("Pays %(amount)s to The shared debts")
        note = text % {"amount": format_money(payment.amount, ledger.currency), "name": payee}
        yield [payer, None, None, None, None, None, note, None, None]


def _parties(payment: Payment) -> tuple[str, str]:
    return payment.payer or pgettext("cell", "The shared money"), payment.payee or pgettext(
        "cell", "The shared debts"
    )


def _payments(ledger: Ledger) -> Rows:
    yield [
        pgettext("a payment", "From"),
        pgettext("a payment", "To"),
        _in(ledger.currency, pgettext("column", "Amount")),
    ]
    for payment in ledger.payments:
        yield [*_parties(payment), payment.amount]
