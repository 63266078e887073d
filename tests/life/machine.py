"""Random sequences of what members, the organiser and the clock can do, with the promises checked after each.

A new act becomes a rule: here if every split has it. LIFE_EXAMPLES=200 LIFE_SEED=7 searches further than CI.
"""

import os
import re
from contextlib import ExitStack
from datetime import timedelta

import time_machine
from django.db import connection
from django.utils import timezone
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from splitter.core import deadlines
from tests.life import promises
from tests.support.pages import refusal
from tests.web.scenes import undone

WHICH = st.integers(0, 11)
while_open = precondition(lambda life: life.world.split.is_collecting)


def pick(things, which):
    return things[which % len(things)]


class Machine(RuleBasedStateMachine):
    """A subclass makes its `world`, and has `check` and `reach_a_result`."""

    def __init__(self):
        super().__init__()
        self.world, self.is_sound = None, False
        self.stack = ExitStack()
        self.stack.enter_context(undone())
        self.clock = self.stack.enter_context(time_machine.travel(timezone.now()))

    def teardown(self):
        with self.stack:
            if self.is_sound:
                self.reach_a_result()

    @invariant()
    def the_promises_hold(self):
        self.is_sound = False
        self.check()
        self.is_sound = True

    def member(self, which):
        return pick(self.world.members(), which)

    # The organiser

    @rule(who=WHICH, label=st.sampled_from(["Issue a new invitation", "Remove "]))
    def reinvite_or_remove(self, who, label):
        world, member = self.world, self.member(who)
        page = world.page(None, "person", member.pk)
        if page.offers(label) and len(world.members()) > 1:
            had_rated, told = (
                member.name in world.saved and member.ratings.exists(),
                member.split.events.count(),
            )
            assert "erased" in page.text
            assert not refusal(page.press(label))
            if had_rated and not member.split.members.filter(pk=member.pk, sealed=True):
                assert re.search("erased|removed", " ".join(world.group.history()[told:]))
            world.forget(member.name)
            world.join_newcomers()

    @while_open
    @rule()
    def close(self):
        if (page := self.world.page(None, "close")).offers("Close "):
            assert not refusal(page.press("Close "))

    @while_open
    @rule()
    def move_the_deadline(self):
        later = max(timezone.now(), self.world.split.deadline or timezone.now()) + timedelta(days=1)
        assert not refusal(self.world.page(None, "rules").press("Save", deadline=f"{later:%Y-%m-%dT%H:%M}"))

    # The clock and the workers

    @rule(hours=st.sampled_from([25, 2, 49]))
    def time_passes(self, hours):
        self.clock.shift(timedelta(hours=hours))
        deadlines.tick()

    @precondition(lambda life: life.world.split.is_closed)
    @rule()
    def a_worker_solves(self):
        promises.work(self.world)


def play(machine, *case, sequences=4):
    if connection.vendor != "sqlite":  # another database only repeats them
        sequences = 1
    how = settings(
        max_examples=int(os.environ.get("LIFE_EXAMPLES", sequences)),
        stateful_step_count=12,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    words = " ".join([os.environ.get("LIFE_SEED", "1"), *case])
    run_state_machine_as_test(seed(words)(lambda: machine(*case)), settings=how)
