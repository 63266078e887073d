"""`evenhand solve`: divide the items of a problem, or of a table of values."""

from __future__ import annotations

import argparse
import codecs
import json
import sys
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import solver
from solver import InputError, Problem, Result, SolveError
from solver.api import METHODS, PREFERENCES
from solver.money import rated_part
from solver.numbers import number_text

from .errors import CommandError
from .printing import show
from .read import add_table_options, read_values_file

FAIRNESS_MEANS = {
    "envy-free": "nobody prefers another's bundle",
    "EFX": "any envy ends when any one item that the envier values is set aside",
    "EF1": "any envy ends when one item is set aside",
    "approximate": "someone's envy outlasts setting one item aside",
}
EFFICIENCY_MEANS = {
    "certified": "prices prove that nobody can gain unless another loses",
    "searched": "a finished search found no gain for one without a loss for another",
    "unproven": "a change that costs nobody anything could add at most {room} in all",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a problem as JSON, or a table of values; - for standard input"
    )
    parser.add_argument("--json", action="store_true", help="print the result alone, as JSON")
    parser.add_argument("--method", choices=METHODS, default="best", help="default: best")
    parser.add_argument(
        "--epsilon", help="for --method paper: a number such as 1/600 (the default), or theorem"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the lottery that breaks ties")
    parser.add_argument("--time-limit", metavar="S", help="seconds after which a search stops")
    parser.add_argument(
        "--hold-for-bids", action="store_true", help="set aside as few items as will leave the rest envy-free"
    )
    parser.add_argument(
        "--prefer",
        choices=PREFERENCES,
        default="nash",
        help="among envy-free allocations: the highest Nash welfare (the default), or the widest margin",
    )
    add_table_options(parser)


def run(args: argparse.Namespace) -> int:
    try:
        problem = _read_problem(args)
    except InputError as error:
        raise CommandError(f"{args.file}: {error}") from error
    try:
        result = solver.solve(
            problem,
            args.method,
            args.seed,
            args.time_limit,
            args.epsilon,
            hold_for_bids=args.hold_for_bids,
            prefer=args.prefer,
        )
    except (InputError, SolveError) as error:
        raise CommandError(str(error)) from error
    show(json.dumps(result.to_json()) if args.json else "\n".join(_report(problem, result)))
    return 0


def _read_problem(args: argparse.Namespace) -> Problem:
    """JSON is told by its name or its first character, so that a misnamed or piped file works too."""
    if args.file == "-":
        is_json = _opens_json(sys.stdin.buffer.peek(64))  # type: ignore[union-attr]
    elif (path := Path(args.file)).is_file():
        is_json = path.suffix.lower() == ".json" or _opens_json(read_bytes(args.file, 256))
    else:
        is_json = path.exists() and not path.suffix  # a pipe can be read only once
    return Problem.from_json(read_bytes(args.file) if is_json else read_values_file(args.file, args))


def _opens_json(start: bytes) -> bool:
    marks = codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n"
    return start.lstrip(marks).startswith(b"{")


def read_bytes(path: str, size: int = -1) -> bytes:
    try:
        if path == "-":
            return sys.stdin.buffer.read(size)
        with open(path, "rb") as file:
            return file.read(size)
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}") from error


def listed(problem: Problem, items: list[int]) -> str:
    counts = Counter(items).items()
    return (
        ", ".join(f"{problem.items[j]}{f' x {count}' if count > 1 else ''}" for j, count in counts)
        or "nothing"
    )


def amount_text(amount: Fraction) -> str:
    """Exact, with a rounded figure beside a fraction."""
    text = number_text(amount)
    return f"{text} (about {number_text(round(amount, 2))})" if "/" in text else text


def payment_lines(people: list[str], payments: list[Fraction]) -> Iterator[str]:
    yield "Payments, which bring everyone to their share:"
    for name, payment in zip(people, payments, strict=True):
        verb = "pays" if payment > 0 else "is paid"
        yield f"  {name} {verb} {amount_text(abs(payment))}" if payment else f"  {name} is even"


def _table(problem: Problem, result: Result) -> Iterator[str]:
    rated = rated_part(problem, ()) if problem.money else problem
    rows = [("Person", "Value", "Receives")] + [
        (problem.people[person], number_text(rated.utility(person, bundle)), listed(problem, bundle))
        for person, bundle in enumerate(result.bundles)
    ]
    names, values = (max(len(row[column]) for row in rows) for column in (0, 1))
    yield from (f"{name:<{names}}  {value:>{values}}  {items}" for name, value, items in rows)


def _left_over(problem: Problem, result: Result) -> Iterator[str]:
    reasons = dict.fromkeys(set().union(*result.withheld or []), "To be sold, because of limits")
    if problem.money:
        reasons |= dict.fromkeys(problem.money.bids, "To be sold, with no winning bid")
    reasons |= dict.fromkeys(result.held_for_bids or [], "Held for bids")
    groups: dict[str, list[int]] = {}
    for item in result.unassigned:
        heading = reasons.get(item, "Free seats" if problem.is_seats else "Nobody wants")
        groups.setdefault(heading, []).append(item)
    if result.held_for_bids == []:
        groups["Held for bids"] = []
    yield from (f"\n{heading}: {listed(problem, items)}" for heading, items in groups.items())


def _money(problem: Problem, result: Result) -> Iterator[str]:
    if not (problem.money and result.prices and result.payments and result.withheld):
        return
    handed_out = sorted(set().union(*result.bundles))
    if priced := [item for item in handed_out if result.prices[item] or item in problem.money.bids]:
        yield "\nPrices:"
    for item in priced:
        each = " each" if problem.copies[item] > 1 else ""
        source = ", by bids" if item in problem.money.bids else ""
        yield f"  {problem.items[item]}: {amount_text(result.prices[item])}{each}{source}"
    yield ""
    yield from payment_lines(problem.people, result.payments)
    if any(result.withheld):
        yield "\nWithheld because of a limit:"
    for name, items in zip(problem.people, result.withheld, strict=True):
        if items:
            yield f"  From {name}: {listed(problem, items)}"


def _report(problem: Problem, result: Result) -> Iterator[str]:
    yield from _table(problem, result)
    yield from _left_over(problem, result)
    yield from _money(problem, result)
    scope = ", allowing for shares" if len(set(problem.shares)) > 1 else ""
    scope += ", within a tier" if len(set(problem.tiers)) > 1 else ""
    scope += ", with the payments" if problem.money else ""
    scope += ", apart from what was withheld" if any(result.withheld or []) else ""
    yield f"\nFairness: {result.fairness} ({FAIRNESS_MEANS[result.fairness]}{scope})"
    if result.fairness != "envy-free" and result.exhaustive:
        yield "  No Pareto-optimal allocation is fairer."
    elif result.search_failed:
        yield "  A search failed, as logged above. This is checked, but there may be a better allocation."
    elif result.cut_short:
        yield "  A time or work limit ended the search, so there may be a better allocation."
    room = result.to_json().get("room")
    yield f"Efficiency: {result.efficiency} ({EFFICIENCY_MEANS[result.efficiency].format(room=room)})"
    bound = f" (the highest possible is at most {result.nash_bound} times that)" if result.nash_bound else ""
    yield f"Nash welfare: {result.nash_welfare:.6g}{bound}"
    yield f"Method {result.method}, seed {result.seed}, {result.seconds:.3f} s"
