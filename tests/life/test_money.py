"""The life of a split with money: bids, limits, sums and the round of bids."""

import re
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import initialize, precondition, rule

from splitter.core.outcome import Outcome
from splitter.models import Member
from splitter.models.member import shares_of
from tests.goods.money import purses
from tests.life import promises
from tests.life.machine import WHICH, Machine, pick, play, while_open
from tests.life.world import NAMES, Stage
from tests.support.pages import Page, refusal
from tests.web.scenes import undone

VALUES = st.lists(st.sampled_from([30, 0, 1]), min_size=1, max_size=3)
TIMES = st.sampled_from([2, 0, 1])  # a bid, in appraisals
LIMIT = st.sampled_from(["", "", "0", "150"])
BID_ABOVE_LIMIT = "you could not pay a bid above"


def amount_on(page, words):
    found = re.search(words.format(r"£([\d,.]*\d)"), page.text)
    return Decimal(found[1].replace(",", "")) if found else Decimal(0)


class Household(Stage):
    def __init__(self, money, silent_rule, has_valuable, auto_close):
        things = [purses.thing("Sofa", 1800), purses.thing("Lamp", 20)]
        things.append(purses.thing("Harp", 300, mark="valuable" if has_valuable else ""))
        people = [Member(name=name, email=f"{name}@example.org") for name in NAMES[:3]]
        terms = {"silent_rule": silent_rule, "auto_close": auto_close}
        deadline = timezone.now() + timedelta(days=1)
        super().__init__(purses.make(things, people, money, [("Savings", 90)], deadline=deadline, **terms))
        self.bids = {}  # by name, then by item's id
        self.wanted = {}  # by name: the ids of what they bid for in a round
        self.agreed = {}  # by name: the most that their page said they could be asked for
        self.confirmed = {}  # by name: the terms under which they last finished

    def terms(self):
        things = [(item.pk, item.appraisal, item.mark) for item in self.things()]
        return things, list(self.split.sums.values_list("pk")), shares_of(self.members())

    def debt_of(self, name):
        """What they owe if nobody takes anything."""
        members, sums = self.members(), list(self.split.sums.all())
        share = dict(zip(map(str, members), shares_of(members), strict=True))[name]
        own = sum(Fraction(one.amount) for one in sums if str(one.member) == name)
        return max(0, own - share * sum(Fraction(one.amount) for one in sums))

    def forget(self, name):
        if self.split.is_collecting:
            self.agreed.pop(name, None)
        for notes in (self.saved, self.bids, self.confirmed):
            notes.pop(name, None)

    def rate(self, name, values):
        for index, thing in enumerate(self.split.items.rated()):
            value = pick(values, index)
            data = {f"v{thing.pk}": value, f"s{thing.pk}": f"{thing.version}:"}
            assert self.group.post(name, "save", **data).status_code == 200
            self.saved.setdefault(name, {})[thing.pk] = value

    def bid(self, name, times):
        if bids := {item.pk: times * item.appraisal for item in self.split.items.valuables()}:
            typed = {f"b{pk}": amount for pk, amount in bids.items()}
            assert not refusal(self.page(name, "bids").press("Save and go on", **typed))
            self.bids.setdefault(name, {}).update(bids)

    def consent(self, name, page, label, limit):
        """Whether it was taken. A limit that their own bid would pass is the one reason why not."""
        if why_not := refusal(page.press(label, limit=limit)):
            assert BID_ABOVE_LIMIT in why_not
            return False
        most, unavoidable = amount_on(page, "asked to pay {} at most"), amount_on(page, "Up to {} of that")
        self.agreed[name] = min(most, max(unavoidable, Decimal(limit or "Inf")))
        return True

    def finish(self, name, limit):
        page, terms = self.page(name, "finish"), self.terms()
        if page.offers("I have finished") and self.consent(name, page, "I have finished", limit):
            self.confirmed[name] = terms

    def answer_the_round(self, name, times, limit):
        run, form = self.split.held, self.page(name, "round", change="")
        if form.offers("See what it could cost"):
            held = {at: self.split.items.get(pk=run.items[at]["id"]) for at in run.result["held_for_bids"]}
            typed = {f"b{at}": times * item.appraisal for at, item in held.items()}
            review = Page(form.press("See what it could cost", **typed))
            if self.consent(name, review, "Seal my answer", limit):
                self.wanted[name] = {item.pk for item in held.values() if times}


def nobody_is_billed_or_handed_more_than_they_agreed_to(world):
    if not (split := world.split).published_id:
        return
    paid = purses.payments(world.group)
    assert sum(paid.values()) == -sum(one.amount for one in split.sums.filter(member=None))
    for name, amount in paid.items():
        assert amount <= world.agreed.get(name, 0), f"{name} is billed {amount}."
    for bundle in Outcome.published(split).bundles:
        said = world.saved.get(bundle.name, {}) | world.bids.get(bundle.name, {})
        refused = {pk for pk, value in said.items() if not value} - world.wanted.get(bundle.name, set())
        assert not refused & {lot.item.pk for lot in bundle.lots}, bundle.name


def what_a_member_said_is_theirs(world):
    rated, valuables = world.split.items.rated(), world.split.items.valuables()
    for notes, rows, field, things in (
        (world.saved, "ratings", "value", rated),
        (world.bids, "bids", "amount", valuables),
    ):
        for name, said in notes.items():
            stored = dict(getattr(world.group.member(name), rows).values_list("item", field))
            assert all(stored.get(item.pk) == said.get(item.pk) for item in things), f"{name}'s {rows}"


class Money(Machine):
    def __init__(self, money, silent_rule):
        super().__init__()
        self.case = money, silent_rule

    @initialize(
        finished=st.sampled_from([3, 2, 3, 0]),
        limits=st.sampled_from([["", "150", ""], ["150"], [""]]),
        has_valuable=st.booleans(),
        auto_close=st.booleans(),
    )
    def begin(self, finished, limits, has_valuable, auto_close):
        self.world = Household(*self.case, has_valuable, auto_close)
        for who in range(finished):
            limit = pick(limits, who)
            self.answer(who, [30 if who == 1 else 10, 1], 0 if limit else 1 + who // 2, limit)
        if finished == 3:  # or few sequences would get as far as a round of bids
            if self.world.split.is_collecting:
                self.close()
            self.a_worker_solves()

    def present(self, who):
        return pick([member.name for member in self.world.members() if not member.withdrawn] or [None], who)

    # Members

    @while_open
    @rule(who=WHICH, values=VALUES, times=TIMES, limit=LIMIT | st.none())
    def answer(self, who, values, times, limit):
        """Without a limit, they leave before the page that says what it could cost."""
        world = self.world
        if name := self.present(who):
            world.rate(name, values)
            world.bid(name, times)
            if limit is not None and world.split.is_collecting:
                world.finish(name, limit)

    @precondition(lambda life: life.world.split.is_bidding)
    @rule(who=WHICH, times=TIMES, limit=LIMIT)
    def answer_the_round(self, who, times, limit):
        if name := self.present(who):
            self.world.answer_the_round(name, times, limit)

    @rule(who=WHICH)
    def withdraw(self, who):
        world = self.world
        if name := self.present(who):
            page, agreed = world.page(name, "member-link"), world.agreed.get(name, 0)
            world.forget(name)
            debt = world.debt_of(name) + Fraction(1, 100)  # rounded up
            world.agreed[name] = debt if world.split.is_collecting else max(debt, agreed)
            assert not refusal(page.press("Withdraw"))

    @rule(who=WHICH, what=WHICH)
    def press_a_button(self, who, what):
        page = pick(self.pages(), who)[1]
        if labels := [label for label in page.buttons() if not re.search("second round|finished", label)]:
            assert not refusal(page.press(pick(labels, what)))

    # The organiser

    @while_open
    @rule(kind=st.sampled_from(["debt", "cash", "advance", "taken_on"]), who=WHICH)
    def enter_a_sum(self, kind, who):
        member = self.member(who).pk if kind in ("advance", "taken_on") else ""
        typed = {"name": self.world.new_name("Sum"), "kind": kind, "member": member, "amount": "700"}
        assert not refusal(self.world.page(None, "money").press("Add it", **typed))

    @while_open
    @rule(what=WHICH, to=st.sampled_from([{"appraisal": 5000}, {"mark": "valuable"}, {"mark": ""}]))
    def reprice_or_mark(self, what, to):
        page = self.world.page(None, "edit-thing", pick(self.world.things(), what).pk)
        assert not refusal(page.press("Save", **to))

    @while_open
    @rule(who=WHICH)
    def double_a_share(self, who):
        members = self.world.members()
        shares = {f"share_{m.pk}": f"{1 + (m == self.member(who))}/{len(members) + 1}" for m in members}
        assert not refusal(self.world.page(None, "people").press("Save the shares", **shares))

    def pages(self):
        world, split = self.world, self.world.split
        routes = ["organiser", "close", "money"] if split.is_collecting else ["organiser"]
        return [(None, world.page(None, route)) for route in routes] + [
            (member.name, world.page(member.name)) for member in world.members()
        ]

    def check(self):
        world, split, pages = self.world, self.world.split, self.pages()
        promises.every_button_is_accepted(world, pages)
        assert split.published_id or not any("You receive" in page.text for _, page in pages)
        what_a_member_said_is_theirs(world)
        for member in world.members() if split.is_collecting else ():
            if member.has_finished and member.name in world.confirmed:
                assert world.confirmed[member.name] == world.terms(), f"{member} was not asked again."
        with undone():  # as if everyone left now
            for days in (30, 60) if not split.published_id else ():
                purses.days_later(days)
                promises.work(world)
            nobody_is_billed_or_handed_more_than_they_agreed_to(world)

    def reach_a_result(self):
        world = self.world
        for _ in range(6):
            promises.work(world)
            if (split := world.split).published_id:
                return nobody_is_billed_or_handed_more_than_they_agreed_to(world)
            if len(world.members()) < 2:
                world.group.post(None, "people", people="Dev" if world.members()[0].name != "Dev" else "Eli")
                world.join_newcomers()
            if len({bool(member.share) for member in world.members()}) > 1:
                self.double_a_share(0)
            for who, member in enumerate(world.members()):
                if split.is_bidding and world.split.is_bidding and not member.withdrawn:
                    world.answer_the_round(member.name, 1 + who, "")
                elif world.split.is_collecting and (member.withdrawn or not member.has_finished):
                    world.group.post(member.name, "rejoin")
                    world.rate(member.name, [30, 1])
                    world.bid(member.name, 1)
                    world.finish(member.name, "")
            if world.split.is_collecting:
                self.close()
        raise AssertionError(f"No result: {world.page(None).text}")


@pytest.mark.parametrize(("money", "silent_rule"), [("big", "leave_out"), ("even", "wait")])
def test_no_bill_is_unagreed_whatever_people_do(db, settings, money, silent_rule):
    settings.MAIL_ENABLED = True
    play(Money, money, silent_rule, sequences=8)
