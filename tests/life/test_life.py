"""The life of each kind of split in which things are rated, under each rule for silence."""

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import initialize, precondition, rule

from splitter.kinds import KINDS
from tests.importing.visit import upload
from tests.life import promises
from tests.life.machine import WHICH, Machine, pick, play, while_open
from tests.life.world import NAMES, World
from tests.support.pages import Page, refusal
from tests.web.scenes import undone

VALUE = st.sampled_from([0, 1, 3, 10, 30])
PROGRESS = st.sampled_from(["finished", "all", "some", "finished", "nothing"])


class Life(Machine):
    def __init__(self, kind, silent_rule):
        super().__init__()
        self.kind, self.silent_rule = kind, silent_rule

    @initialize(
        progress=st.lists(PROGRESS, min_size=2, max_size=3), auto_close=st.booleans(), ledger=st.booleans()
    )
    def begin(self, progress, auto_close, ledger):
        self.world = World(self.kind, self.silent_rule, len(progress), auto_close, ledger)
        for which, how_far in enumerate(progress):
            if how_far == "some":
                self.rate(which, 0, 0, from_old_tab=False)
            elif how_far != "nothing":
                self.rate_everything(which, [10, 0, 3, 1][which:])
            if how_far == "finished":
                self.finish(which)

    # Members

    @rule(who=WHICH, what=WHICH, value=VALUE, from_old_tab=st.booleans())
    def rate(self, who, what, value, from_old_tab):
        if things := self.world.open_to(member := self.member(who)):
            self.world.save(member.name, pick(things, what), value, 1 if from_old_tab else None)

    @while_open
    @rule(who=WHICH, values=st.lists(VALUE, min_size=1, max_size=3))
    def rate_everything(self, who, values):
        for index, thing in enumerate(self.world.open_to(member := self.member(who))):
            self.world.save(member.name, thing, pick(values, index))

    @while_open
    @rule(who=WHICH)
    def finish(self, who):
        if not (member := self.member(who)).withdrawn:
            assert not self.world.finish(member.name)
            said_it_closes, closed = self.world.last_finish
            assert said_it_closes == closed

    @while_open
    @rule(who=WHICH)
    def leave_finish_open_or_send_it(self, who):
        name = self.member(who).name
        if held := self.world.held_finish.pop(name, None):
            self.world.finish(name, held)
        else:
            self.world.held_finish[name] = self.world.page(name, "finish")

    @rule(who=WHICH, other=WHICH)
    def withdraw(self, who, other):
        world, member, witness = self.world, self.member(who), self.member(other)
        if member.withdrawn:
            return
        page = world.page(witness.name, "finish")
        assert not refusal(world.page(member.name, "member-link").press("Withdraw"))
        world.forget(member.name)
        if witness != member and page.offers("I have finished") and world.split.is_collecting:
            with undone():
                assert not refusal(page.press("I have finished", world.twin(witness.name)))

    @rule(who=WHICH, what=WHICH)
    def press_a_button(self, who, what):
        """Any on someone's pages: close, reopen, agree, publish, retry, rejoin, accept, ask for a sale."""
        world = self.world
        name, page = pick(promises.pages_of(world), who)
        if labels := [label for label in page.buttons() if "second round" not in label]:
            label, sold = pick(labels, what), world.split.items.filter(for_sale=True).count()
            assert not refusal(page.press(label))
            if name and "appraisals" in label:
                world.member_did(name)
            if world.split.items.filter(for_sale=True).count() > sold:  # which each of them asked for
                world.confirmed = {who: world.terms_for(world.group.member(who)) for who in world.confirmed}

    # The organiser

    @while_open
    @rule()
    def add_a_thing(self):
        if len(self.world.things()) < 8:
            self.world.add_thing()

    @while_open
    @rule(what=WHICH, field=st.sampled_from(["description", "quantity", "appraisal", "closed_to"]))
    def edit_a_thing(self, what, field):
        world = self.world
        if not world.things():
            return
        thing = pick(world.things(), what)
        route = {"flat": "item", "estate": "edit-thing", "courses": "section"}[self.kind]
        to = {
            "description": world.new_name("Note"),
            "quantity": thing.quantity + 1,
            "appraisal": 50 + what,
            "closed_to": [] if thing.closed_to or not any(m.groups for m in world.members()) else ["Year 1"],
        }
        assert not refusal(world.page(None, route, thing.pk).press("Save", **{field: to[field]}))

    @precondition(lambda life: life.kind != "estate" and life.world.split.is_collecting)
    @rule(what=WHICH)
    def remove_a_thing(self, what):
        if things := self.world.things():
            self.world.group.post(None, "remove-item", pick(things, what).pk)

    @precondition(lambda life: life.kind == "estate" and life.world.split.is_collecting)
    @rule(
        act=st.sampled_from(["separate", "bequeath", "sell", "divide", "join", "merge", "remove"]),
        chosen=st.lists(WHICH, min_size=1, max_size=2),
        heir=WHICH,
        counts=st.sampled_from(["top", "counts"]),
    )
    def change_the_inventory(self, act, chosen, heir, counts):
        world = self.world
        if not world.things():
            return
        things, before = [pick(world.things()[::-1], which) for which in chosen], promises.entered(world)
        page = Page(world.group.post(None, "bulk", act=act, ids=[thing.pk for thing in things]))
        answer = page.press(" thing", bequest_to=self.member(heir).pk, bequest_in_ledger=counts)
        if answer.status_code == 200:  # a refusal, or a warning that depends on what was just chosen
            page = Page(answer)
            page.press(" thing")
        if act in ("bequeath", "divide", "remove"):
            before = {key: value for key, value in before.items() if key[0] not in map(str, things)}
        promises.nothing_was_dropped_unsaid(world, before, page.text)

    @while_open
    @rule()
    def add_someone(self):
        taken = {member.name for member in self.world.members()}
        if len(taken) < 4:
            self.world.add_person(next(name for name in NAMES if name not in taken))

    @while_open
    @rule(who=WHICH, number=st.integers(1, 2))
    def set_shares_or_a_load(self, who, number):
        world, members = self.world, self.world.members()
        if world.seats:
            answer = world.page(None, "student", self.member(who).pk).press("Save", limit=number)
        else:
            weights = {member.pk: number if member == self.member(who) else 1 for member in members}
            shares = {f"share_{pk}": f"{weight}/{sum(weights.values())}" for pk, weight in weights.items()}
            answer = world.page(None, "people").press("Save the shares", **shares)
        assert not refusal(answer)
        world.set_by_organiser = world.roster()

    @while_open
    @rule(values=st.lists(VALUE, min_size=1, max_size=3))
    def import_values(self, values):
        world, things = self.world, list(self.world.split.items.divided())
        answers = (["Major", "Number of courses", "Priority"], ["Law", 3, 1]) if world.seats else ([], [])
        rows = [["Name", *answers[0], *things]]
        rows += [[m, *answers[1], *(pick(values, i) for i in range(len(things)))] for m in world.members()]
        preview = upload(world.group, "values", "\n".join(",".join(map(str, row)) for row in rows))
        if things and "confirm" in preview.buttons:
            preview.confirm()

    def check(self):
        world, pages = self.world, promises.pages_of(self.world)
        promises.all_agree_on_who_is_outstanding(world, pages)
        promises.there_is_a_way_on(world, pages)
        promises.every_button_is_accepted(world, pages)
        promises.what_a_member_said_is_theirs(world)
        promises.what_the_organiser_set_is_hers(world)
        promises.whoever_a_change_could_move_is_asked_again(world)
        promises.they_would_hold_if_everyone_left_now(world)

    def reach_a_result(self):
        promises.willing_people_reach_a_result(self.world)


@pytest.mark.parametrize(
    ("kind", "silent_rule"),
    [
        (kind.name, rule)
        for kind in KINDS.values()
        if "ratings" in kind.features
        for rule in kind.silent_rules
    ],
)
def test_the_promises_hold_whatever_people_do(db, settings, kind, silent_rule):
    settings.MAIL_ENABLED = True
    play(Life, kind, silent_rule)
