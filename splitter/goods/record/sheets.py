"""Who receives what, as a spreadsheet. It holds nothing made from values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from splitter.core.outcome import Outcome
from splitter.goods.money.ledger import Ledger, Payment
from splitter.goods.money.settlement import Settlement
from splitter.models import Item, Split
from splitter.tables.sheets import Cell, Rows
from splitter.text.money import format_money, rounded
from splitter.text.readers import share_text


def sheets(split: Split, outcome: Outcome) -> dict[str, Rows]:
    """Who receives what, a row for each person and thing, and where that comes from.

    With money the first sheet, which is all that a CSV file has, also holds each price and payment.
    """
    settled, unit = Settlement(split, outcome), split.currency
    header: list[Cell] = ["Person", "No.", "Item", "Quantity", "Room", f"Appraisal each ({unit})", "Note"]
    about: list[list[Cell]] = [
        ["Split", split.title],
        ["Run", outcome.run.number],
        ["Agreed swaps included", outcome.revision],
        ["Fingerprint", outcome.run.fingerprint],
        [
            f"Fairness of {'what went by ratings' if split.uses_money else 'the divided things'}",
            outcome.fairness,
        ],
        ["Efficiency", outcome.efficiency],
    ]
    about += [[f"Share of {bundle.name}", share_text(bundle.share)] for bundle in outcome.bundles]
    if not (money := settled.reckoning):
        return {"Result": [header, *(line[: len(header)] for line in _lines(settled))], "About": about}
    about += [["Promise", text] for text in (money.promise, *money.exceptions)]
    header += [f"Counts as ({unit})", f"Pays, or is paid if negative ({unit})"]
    lines = [[*line, None] for line in _lines(settled)]
    return {
        "Result": [header, *lines, *_money(settled, money.ledger)],
        "Payments": _payments(money.ledger),
        "About": about,
    }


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
            note = f"Part of set {number}"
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
            yield bare(bundle.name, "Receives none of the divided things")
        for lot in bundle.lots:
            assert lot.item is not None  # nothing can be removed while a result stands
            yield line(bundle.name, lot.item, lot.copies, settled.fate(lot.item), lot.price)
    for item in settled.unwanted:
        yield line(
            None, item, item.quantity, settled.fate(item) if settled.second else "Nobody wanted it", None
        )
    for member in outcome.left_out:
        yield bare(member.name, "Took no part in the division")
    for award in settled.bequests:
        counted = None if award.on_top else (award.item.equity or Decimal(0)) * award.item.quantity
        note = "Bequest" if "will" in settled.split.features else "Already theirs"
        yield line(award.member.name, award.item, award.item.quantity, note, counted)
    for item in settled.left_to_others:
        yield line(item.left_to, item, item.quantity, "Bequest to someone with no share", None)
    for item in settled.for_sale:
        net = None if item.fetched is None else item.fetched - (item.loan or 0) * item.quantity
        yield line(None, item, item.quantity, "For sale" if net is None else settled.fate(item), net)


def _money(settled: Settlement, ledger: Ledger) -> Iterator[list[Cell]]:
    for entered in settled.split.sums.select_related("member"):
        who, note = entered.member.name if entered.member else None, "Debt" if entered.amount < 0 else "Money"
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
        yield [account.name, None, None, None, None, None, "Payment", None, account.balance]
    for payment in ledger.payments:  # in words, as the balances above already hold these amounts
        payer, payee = _parties(payment)
        note = f"Pays {format_money(payment.amount, ledger.currency)} to {payee}"
        yield [payer, None, None, None, None, None, note, None, None]


def _parties(payment: Payment) -> tuple[str, str]:
    return payment.payer or "The shared money", payment.payee or "The shared debts"


def _payments(ledger: Ledger) -> Rows:
    yield ["From", "To", f"Amount ({ledger.currency})"]
    for payment in ledger.payments:
        yield [*_parties(payment), payment.amount]
