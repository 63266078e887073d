"""The life of one choice each: lists, rulings out, sizes, drafts and places given by hand."""

import re
from collections import Counter
from datetime import timedelta

from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import initialize, rule

from splitter.models import Member, Run
from tests.life import promises
from tests.life.machine import WHICH, Machine, pick, play, while_open
from tests.life.world import NAMES, Stage
from tests.seats import classes
from tests.support.pages import refusal
from tests.web.scenes import undone

SIZES = st.sampled_from([(0, 1), (2, 2), (0, 3)])


class Class(Stage):
    """`saved` has each pupil's list, and what they ruled out, by the choices' names."""

    def __init__(self):
        people = [Member(name=name, email=f"{name}@example.org") for name in NAMES[:3]]
        sizes = {"Rivers": (0, 1), "Deserts": (2, 2), "Storms": (0, 2)}
        deadline = timezone.now() + timedelta(days=1)
        super().__init__(classes.make(people, sizes, ranks=2, vetoes=1, deadline=deadline))
        self.fixed = {}  # by name: the choice that the teacher gave them
        self.sealed = set()

    def forget(self, name):
        """After a new invitation, a list stays sealed for as long as the drafts need it."""
        is_sealed = self.split.members.filter(name=name, sealed=True, withdrawn=False).exists()
        (self.sealed.add if is_sealed else self.sealed.discard)(name)
        if not is_sealed:
            self.saved.pop(name, None)

    def press(self, name, page, label):
        """A pupil's button also changes what we take their list to be."""
        assert not refusal(page.press(label))
        step, _, choice = label.partition(": ")
        if name and choice:
            order, out = self.saved.setdefault(name, ([], []))
            at = order.index(choice) if choice in order else None
            order[:], out[:] = ([one for one in names if one != choice] for names in (order, out))
            if step == "Up":
                order.insert(at - 1, choice)
            elif step in ("Pick", "Rule out"):
                (order if step == "Pick" else out).append(choice)

    def take_step(self, name, step, which=0):
        """Whether their list offered it."""
        page = self.page(name, "choose")
        if labels := [label for label in page.buttons() if label.startswith(step)]:
            self.press(name, page, pick(labels, which))
        return bool(labels)

    def fill_list(self, name, which=0):
        while self.take_step(name, "Pick", which):
            pass
        self.take_step(name, "These are my choices")

    def places(self):
        """Nothing, unless there are groups to look at."""
        split = self.split
        has_groups = split.is_closed and split.runs.last().state == Run.State.DONE
        return classes.places(self.group) if has_groups else {}


def each_list_is_its_pupils(world):
    for member in world.members():
        order, out = world.saved.get(member.name, ([], []))
        stored = list(member.ratings.order_by("-value").values_list("item__name", "value"))
        assert [name for name, value in stored if value] == order, member.name
        assert {name for name, value in stored if not value} == set(out), member.name


def all_agree_on_who_is_outstanding(world, pages):
    present = {member.name for member in world.members() if not member.withdrawn}
    outstanding = {who for who, page in pages if who in present and "Your choices are in" not in page.text}
    named = re.search(r"Still to choose: (.*?)\.", pages[0][1].text)
    assert set(promises.NAME.findall(named[1] if named else "")) == outstanding, pages[0][1].text


def the_groups_keep_what_was_promised(world):
    places = world.places()
    for name, place in places.items():
        assert place not in world.saved.get(name, ([], []))[1], f"{name} had ruled out {place}."
        assert place == world.fixed.get(name, place), f"{name} lost the place given by hand."
    if not world.fixed:
        sizes = Counter(places.values())
        assert all(i.least <= sizes[i.name] <= i.quantity for i in world.things() if sizes[i.name]), sizes


class Choices(Machine):
    @initialize(chosen=st.sampled_from([2, 3, 0]), disliked=WHICH, is_drafted=st.booleans())
    def begin(self, chosen, disliked, is_drafted):
        self.world = Class()
        for who in range(3):
            self.take_a_step(who, "Rule out", who + disliked)
        for who in range(chosen):
            self.fill_a_list(who, 0)
        if chosen and is_drafted:
            self.close()
            self.a_worker_solves()

    @while_open
    @rule(who=WHICH, which=WHICH)
    def fill_a_list(self, who, which):
        self.world.fill_list(self.member(who).name, which)

    @while_open
    @rule(who=WHICH, step=st.sampled_from(["Up", "Remove", "Rule out", "Allow again"]), which=WHICH)
    def take_a_step(self, who, step, which):
        self.world.take_step(self.member(who).name, step, which)

    @rule(who=WHICH, what=WHICH)
    def press_a_button(self, who, what):
        """Any on someone's pages: pick, rejoin, draft again, publish, reopen, agree."""
        name, page = pick(self.pages(), who)
        if labels := page.buttons():
            self.world.press(name, page, pick(labels, what))

    @rule(who=WHICH)
    def withdraw(self, who):
        if not (member := self.member(who)).withdrawn:
            assert not refusal(self.world.page(member.name, "member-link").press("Withdraw"))
            self.world.forget(member.name)

    @rule(who=WHICH, what=WHICH)
    def place_by_hand(self, who, what):
        world, member, choice = self.world, self.member(who), pick(self.world.things(), what)
        page, out = world.page(None, "place", member.pk), world.saved.get(member.name, ([], []))[1]
        for item in (item for item in world.things() if item.name in out):
            assert "has ruled out" in refusal(page.press("Save their place", place=item.number))
        if why_not := refusal(page.press("Save their place", place=choice.number)):
            assert ("has ruled out" if choice.name in out else "has withdrawn") in why_not
        else:
            world.fixed[member.name] = choice.name

    @while_open
    @rule(what=WHICH, sizes=SIZES)
    def change_sizes(self, what, sizes):
        page = self.world.page(None, "choice", pick(self.world.things(), what).pk)
        assert not refusal(page.press("Save", least=sizes[0], quantity=sizes[1]))

    @while_open
    @rule(what=WHICH, is_new=st.booleans())
    def add_or_remove_a_choice(self, what, is_new):
        world, things = self.world, self.world.things()
        if is_new or len(things) < 3:
            line = f"Topic {'ABCDEFGHIJKL'[world.made]}, 2"
            world.made += 1
            assert not refusal(world.page(None, "choices").press("Add the choices", choices=line))
            assert not any(member.has_finished and not member.withdrawn for member in world.members())
            return
        gone = pick(things, what)
        page = world.page(None, "choice", gone.pk)
        for name in [name for name, place in world.fixed.items() if place == gone.name]:
            assert name in page.text, "A place given by hand went unsaid."
            del world.fixed[name]
        assert not refusal(page.press("Remove it"))
        for names in (names for pair in world.saved.values() for names in pair):
            names[:] = [name for name in names if name != gone.name]

    @rule()
    def add_someone(self):
        world = self.world
        taken = {member.name for member in world.members()}
        if len(taken) < 4 and (page := world.page(None, "class")).offers("Add"):
            name = next(name for name in NAMES if name not in taken)
            world.fixed.pop(name, None)
            assert not refusal(page.press("Add", people=name))
            world.join_newcomers()

    def pages(self):
        world, route = self.world, "choose" if self.world.split.is_collecting else "member"
        return [(None, world.page(None)), *((m.name, world.page(m.name, route)) for m in world.members())]

    def check(self):
        world, split, pages = self.world, self.world.split, self.pages()
        world.fixed = {name: place for name, place in world.fixed.items() if name in dict(pages)}
        for name in list(world.sealed):
            world.forget(name)
        promises.every_button_is_accepted(world, pages)
        each_list_is_its_pupils(world)
        if split.is_collecting:
            all_agree_on_who_is_outstanding(world, pages)
        places = world.places() if split.published_id else {}
        for name, page in pages[1:]:
            shown = re.search(r"Your place (Topic \w|[A-Z]\w+)", page.text)
            assert (shown[1] if shown else "") == places.get(name, ""), page.text
        with undone():  # as if the teacher went ahead now
            if split.is_collecting:
                self.close()
            promises.work(world)
            the_groups_keep_what_was_promised(world)

    def reach_a_result(self):
        world = self.world
        for _ in range(6):
            promises.work(world)
            if world.split.published_id:
                return the_groups_keep_what_was_promised(world)
            if world.split.is_closed:
                page = world.page(None)
                page.press("Publish the groups" if page.offers("Publish the groups") else "Go back")
                continue
            self.add_someone()
            for member in world.members():
                world.group.post(member.name, "rejoin")
                world.fill_list(member.name)
            self.close()
        raise AssertionError(f"No result: {world.page(None).text}")


def test_lists_and_places_hold_whatever_people_do(db, settings):
    settings.MAIL_ENABLED = True
    play(Choices, sequences=12)
