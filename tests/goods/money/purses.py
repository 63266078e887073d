"""Splits with money, driven through their pages."""

from datetime import timedelta
from decimal import Decimal

import time_machine
from django.utils import timezone

from splitter.core import deadlines, solving
from splitter.core.outcome import Outcome
from splitter.goods.money.settlement import Settlement
from splitter.models import Item, Run
from splitter.models.money import Sum
from tests import splits
from tests.support.pages import Page, refusal

PEOPLE = ("Ana", "Ben", "Cho")
FLAT = {"Ana": [100, 3, 1, 1], "Ben": [100, 1, 3, 1], "Cho": [100, 1, 1, 3]}  # all want the sofa most


def thing(name, appraisal=None, **fields):
    return Item(name=name, appraisal=None if appraisal is None else Decimal(appraisal), **fields)


def make(things, people=PEOPLE, money="even", sums=(), **fields):
    """Each sum is a name, an amount, and perhaps whose it is."""
    group = splits.make(people, things, **{"preset": "estate", "currency": "GBP", "money": money, **fields})
    for name, amount, *who in sums:
        Sum.objects.create(
            split=group.split, name=name, amount=amount, member=group.members[who[0]] if who else None
        )
    return group


def page(group, who, route=None, *args, **query):
    return Page(group.get(who, route or ("member" if who else "organiser"), *args, **query))


def answer(group, name, values=(), bids=None, limit=""):
    """Rate, bid on the valuables by name, and finish. Returns the page that they finished on."""
    group.rate(name, values, finish=False)
    if group.split.items.valuables().exists():
        typed = {f"b{group.items[item].pk}": amount for item, amount in (bids or {}).items()}
        assert not refusal(page(group, name, "bids").press("Save and go on", **typed))
    finish = page(group, name, "finish")
    assert not refusal(finish.press("I have finished", limit=limit))
    return finish


def work(group):
    for run in group.split.runs.filter(state=Run.State.WAITING):
        solving.solve_run(run.pk)
    group.fresh()
    return group


def bid(group, name, *amounts, limit=""):
    """Answer in the round. Returns the page that said what it could cost."""
    form = page(group, name, "round", change="")
    fields = [field for field in form.forms[-1].fields if field[0] == "b"]
    review = Page(form.press("See what it could cost", **dict(zip(fields, amounts, strict=False))))
    assert not refusal(review.press("Seal my answer", limit=limit))
    return review


def in_a_round(values=FLAT, **fields):
    things = [thing("Sofa", 1800), thing("Lamp"), thing("Rug"), thing("Fan")]
    group = make(things, **{"money": "big", "preset": "flat", **fields})
    for name, row in values.items():
        answer(group, name, row)
    return group.solve(without=set(PEOPLE) - set(values))


def days_later(days):
    with time_machine.travel(timezone.now() + timedelta(days=days)):
        deadlines.tick()


def payments(group):
    """Positive pays in."""
    ledger = Settlement(group.fresh(), Outcome.published(group.split)).ledger
    return {account.name: account.balance for account in ledger.accounts}


def bundles(group):
    return {b.name: [str(lot) for lot in b.lots] for b in Outcome.published(group.fresh()).bundles}
