"""`evenhand verify`: recheck a result against its problem, or a receipt by itself."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

import solver
from solver import InputError, Problem, Verdict
from solver.numbers import number_text
from solver.receipt import ReceiptVerdict, verify_receipt

from .errors import CommandError
from .printing import show
from .solve import FAIRNESS_MEANS, amount_text, listed, payment_lines, read_bytes

T = TypeVar("T")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="PROBLEM.json|RECEIPT.json")
    parser.add_argument(
        "result", nargs="?", metavar="RESULT.json", help="a result, or any JSON object with `bundles`"
    )


def run(args: argparse.Namespace) -> int:
    verdict: Verdict | ReceiptVerdict
    if args.result is None:
        verdict = _read(args.file, verify_receipt)
        findings = _receipt_findings(verdict)
    else:
        problem = _read(args.file, Problem.from_json)
        verdict = _read(args.result, partial(solver.verify, problem))
        findings = _findings(problem, verdict)
    show("\n".join([*([f"Fault: {fault}" for fault in verdict.faults] or ["No fault found."]), *findings]))
    return 0 if verdict.ok else 1


def _read(path: str, parse: Callable[[bytes], T]) -> T:
    try:
        return parse(read_bytes(path))
    except InputError as error:
        raise CommandError(f"{path}: {error}") from error


def _findings(problem: Problem, verdict: Verdict) -> Iterator[str]:
    yield from (f"Not rechecked: {claim}" for claim in verdict.unchecked)
    if verdict.payments:
        yield from payment_lines(problem.people, verdict.payments)
        yield "The rest speaks of the items without bids, with anything withheld from a person as 0 to them."
    if verdict.fairness:
        yield f"Fairness: {verdict.fairness} ({FAIRNESS_MEANS[verdict.fairness]})"
    if verdict.multipliers and verdict.prices:
        yield "Fractionally Pareto optimal: each item is with a person of highest multiplier times value."
        yield "Multipliers:"
        yield from (
            f"  {n}: {number_text(x)}" for n, x in zip(problem.people, verdict.multipliers, strict=True)
        )
        yield "Supporting prices:"
        yield from (f"  {n}: {number_text(x)}" for n, x in zip(problem.items, verdict.prices, strict=True))
    elif verdict.pareto_optimal:
        yield "Pareto optimal among allocations of whole items, by exhaustive search."
    if verdict.trade:
        yield "Not fractionally Pareto optimal. This trade leaves someone better off and nobody worse:"
        for giver, receiver, item, amount in verdict.trade:
            what = problem.items[item] if amount == 1 else f"{number_text(amount)} of {problem.items[item]}"
            source = "the unassigned items" if giver is None else problem.people[giver]
            yield f"  {problem.people[receiver]} gets {what} from {source}"
    if verdict.improvement:
        yield "This allocation of whole items is better for someone and worse for no one:"
        yield from (
            f"  {n}: {listed(problem, b)}" for n, b in zip(problem.people, verdict.improvement, strict=True)
        )


def _receipt_money(receipt: dict[str, Any]) -> Iterator[str]:
    money, people, items = receipt["money"], receipt["people"], receipt["items"]
    yield from payment_lines(people, [Fraction(payment) for payment in receipt["payments"]])
    if money["most_to_pay"] is not None:
        yield f"Your limit: {amount_text(Fraction(money['most_to_pay']))}"
    if money["withheld"]:
        yield f"Withheld because of your limit: {', '.join(items[item] for item in money['withheld'])}"
    for item, bid in enumerate(money["bids"]):
        if bid is not None:
            holders = [name for name, own in zip(people, receipt["bundles"], strict=True) if item in own]
            price = amount_text(Fraction(money["prices"][item]))
            outcome = f"it went to {' and '.join(holders)} at {price}" if holders else "it went to nobody"
            offer = f"you bid {amount_text(Fraction(bid))}" if bid else "you made no bid"
            yield f"{items[item]}: {offer}, and {outcome}."
    yield "Below, items with bids and anything withheld from you count as 0."


def _receipt_findings(verdict: ReceiptVerdict) -> Iterator[str]:
    receipt = verdict.receipt
    if verdict.swaps:
        yield (
            f"This receipt is from after agreed swap {verdict.swaps}. The guarantees are for the result as "
            "first divided, which has a receipt of its own."
        )
    yield from (f"Since the swap: {change}" for change in verdict.given_up)
    if "money" in receipt:
        yield from _receipt_money(receipt)
    yield f"Your bundle is worth {receipt['own_total']} to you."
    for row in receipt["comparisons"]:
        if receipt["receipt"] == "goods":
            whose = f"{receipt['people'][row['person']]}'s"
            mine, theirs = (receipt["shares"][person] for person in (receipt["person"], row["person"]))
            whose += f" (a share of {theirs} to your {mine})" if mine != theirs else ""
        else:
            whose = f"That of {row['count']} in {'your' if row['tier'] == 'same' else 'a lesser'} tier"
        totals = f"{row['worth']}, or {row['without_best']} without its best item"
        yield f"  {whose} is worth {totals}: {row['fairness']}"
    yield f"Your comparisons: {verdict.fairness}. A receipt says nothing of other people's, or of efficiency."
    yield f"Fingerprint, to compare with the result page: {receipt['fingerprint']}"
