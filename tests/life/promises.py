"""What must hold after every step, whatever led there."""

import re
from datetime import timedelta

import time_machine
from django.utils import timezone

from splitter.core import deadlines, solving
from splitter.models import Run
from tests.support.pages import refusal
from tests.web.scenes import undone

STILL = re.compile(r"Still to finish: (.*?)\.")
NAME = re.compile("Ana|Ben|Cho|Dev|Eli")


def pages_of(world):
    """Each page that offers a step in the split's life, with who is looking."""
    split, members = world.split, world.members()
    found = [(None, world.page(None)), *((member.name, world.page(member.name)) for member in members)]
    if split.is_collecting:
        found.append((None, world.page(None, "close")))
    if world.seats and (run := split.runs.last()):
        found.append((None, world.page(None, "run", run.number)))
    if world.kind == "estate" and split.published_id:
        found.append((None, world.page(None, "organiser-leftovers")))
    return found


def closing_page(pages):
    return next(page for _, page in pages if page.text.startswith("Close the split"))


def every_button_is_accepted(world, pages):
    for who, page in pages:
        if page.text in world.pressed:  # nothing that it shows has changed
            continue
        world.pressed.add(page.text)
        for label in dict.fromkeys(page.buttons()):
            with undone():
                why_not = refusal(page.press(label, world.twin(who)))
            assert not why_not, f"{who or 'The organiser'} was offered “{label}”, and told: {why_not}"


def all_agree_on_who_is_outstanding(world, pages):
    split = world.split
    if not split.is_collecting:
        return
    present = [member.name for member in world.members() if not member.withdrawn]
    own = {who: page for who, page in pages if who in present}
    outstanding = {
        who
        for who, page in own.items()
        if not re.search("Your ratings are in|entered values for you", page.text)
    }
    overview, closing = pages[0][1], closing_page(pages)
    for page in [overview, closing, *own.values()]:
        for named in STILL.findall(page.text):
            assert set(NAME.findall(named)) == outstanding, page.text
        assert not (outstanding and "Everyone has finished" in page.text), page.text
    if world.seats:
        assert f"{len(present) - len(outstanding)} of {len(present)} student" in overview.text
    if closing.offers("Close now"):
        listed = closing.forms[-1].fields["silent"][0].split()
        assert {m.name for m in world.members() if str(m.pk) in listed} == outstanding


def there_is_a_way_on(world, pages):
    """A button that leads towards a result, or a line that says what is needed and where to do it."""
    split, overview = world.split, pages[0][1]
    if split.is_collecting:
        closing = closing_page(pages)
        if closing.offers("Close "):
            assert closing.offers("Close now") or not split.auto_close, "It should have closed by itself."
        else:
            needs = closing.response.context["blockers"]
            assert needs, closing.text
            assert all(world.group.get(None, need.route).status_code == 200 for need in needs)
    elif not split.published_id and not split.runs.last().is_working:
        assert overview.offers("Reopen"), overview.text


def what_a_member_said_is_theirs(world):
    things = {item.pk for item in world.things()}
    for name, saved in world.saved.items():
        stored = dict(world.group.member(name).ratings.values_list("item", "value"))
        assert stored == {pk: value for pk, value in saved.items() if pk in things}, name
    if not world.split.is_closed:
        return
    run = world.split.runs.last()
    entries = {entry.name: entry for entry in run.entries.all()}
    for name in world.rated_all:
        assert name in entries, f"{name} rated everything, and was left out."
        assert entries[name].source == "own", f"{name} rated everything, and was stood in for."
    for name, entry in entries.items():
        open_to = {item.pk for item in world.open_to(world.group.member(name))}
        for index, item in enumerate(run.items):
            if item["id"] in open_to and (value := world.saved.get(name, {}).get(item["id"])) is not None:
                assert float(entry.values[index]) == float(value), f"{name}'s rating of {item['name']}"
                assert value or not run.result or index not in run.result["bundles"][entry.position]


def what_the_organiser_set_is_hers(world):
    assert world.roster() == world.set_by_organiser


def whoever_a_change_could_move_is_asked_again(world):
    for member in world.members():
        if member.has_finished and member.name in world.confirmed and not world.split.is_closed:
            assert world.terms_for(member) == world.confirmed[member.name], member.name


def entered(world):
    """What was typed or chosen for each thing. A part shares the fate of its set."""
    facts = {}
    for item in world.things():
        whole = item.part_of or item
        fate = {} if item.is_set else {"bequest": whole.bequest_to_id, "sale": whole.for_sale}
        given = {
            "description": item.description,
            "ratings": item.ratings.exists(),
            "several": item.quantity > 1,
        }
        facts |= {(item.name, what): value for what, value in (fate | given).items() if value}
    return facts


def nothing_was_dropped_unsaid(world, before, warning):
    after = entered(world)
    for (name, what), value in before.items():
        assert after.get((name, what)) == value or f"“{name}”" in warning, (
            f"The {what} of {name} went unsaid."
        )


def they_would_hold_if_everyone_left_now(world):
    """Few random sequences would get as far as the deadline, or the last withdrawal, by themselves."""
    if not world.split.is_collecting:
        return
    with undone(), time_machine.travel(timezone.now() + timedelta(days=30)):
        deadlines.tick()
        what_a_member_said_is_theirs(world)
    if world.split.auto_close:
        with undone():
            for member in world.split.members.unfinished():
                world.twin(member.name).post(world.group.url(member.name, "withdraw"), {"sure": "on"})
            there_is_a_way_on(world, [(None, world.page(None)), (None, world.page(None, "close"))])


def work(world):
    for run in world.split.runs.filter(state=Run.State.WAITING):
        solving.solve_run(run.pk)


def willing_people_reach_a_result(world):
    """If everyone does what their page asks, there is a result."""
    group = world.group
    for _ in range(8):
        work(world)
        split, overview = world.split, world.page(None)
        if split.published_id:
            return
        if split.is_closed:
            run = world.page(None, "run", split.runs.last().number) if world.seats else overview
            assert not refusal(
                run.press("Publish draft") if run.offers("Publish draft") else overview.press("Reopen")
            )
            continue
        if len(world.members()) < 2:
            world.add_person("Eli" if world.members()[0].name != "Eli" else "Dev")
        if not split.items.divided().exists():
            world.add_thing()
        if len({bool(member.share) for member in world.members()}) > 1:
            world.page(None, "people").press(
                "Save the shares", **{f"share_{m.pk}": "" for m in world.members()}
            )
        for member in world.members():
            if member.withdrawn:
                group.post(member.name, "rejoin")
        for member in world.members():
            if world.split.is_collecting and not member.has_finished:
                assert not world.finish(member.name)
        if world.split.is_collecting:
            assert not refusal(world.page(None, "close").press("Close "))
    raise AssertionError(f"No result: {overview.text}")
