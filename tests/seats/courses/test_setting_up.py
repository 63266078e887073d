"""The registrar's students, sections and clashes, and the demand that she sees before any run."""

import csv
import io

import pytest

from splitter.core import people
from splitter.core.errors import Refused
from splitter.models import Item, Member
from splitter.seats.clashes import Clashes
from splitter.seats.courses import routes
from splitter.seats.demand import Demand
from tests import splits
from tests.seats import rounds
from tests.seats.rounds import ANA, BEN, CHO, meets
from tests.splits import words

pytestmark = pytest.mark.django_db


def edit_student(group, name, **fields):
    return group.post(None, "student", group.members[name].pk, **{"version": group.fresh().version, **fields})


def edit_section(group, of, **fields):
    """Post back what the page holds, with `fields` changed."""
    pk = group.items[of].pk
    form = group.get(None, "section", pk).context["form"]
    return group.post(None, "section", pk, **{**form.initial, **fields})


def clashing(group):
    items = list(group.split.items.all())
    return {(items[i].name, items[k].name) for i, k in Clashes(group.split, items).as_indices()}


def correct(group, one, other, clashes):
    return group.post(
        None, "correct-clash", group.items[one].pk, other=group.items[other].pk, clashes=clashes
    )


def test_a_students_terms_are_saved_and_classmates_learn_only_that_they_changed():
    group = rounds.make()
    edit_student(group, BEN, limit=1, tier=7, groups="freshers, Rowers;  rowers", external_id="B-1")
    ben = group.member(BEN)
    assert (ben.limit, ben.tier, ben.groups, ben.external_id) == (1, 7, ["Freshers", "Rowers"], "B-1")
    seen = words(group.get(ANA, "member-history"))
    assert "A student had these details changed by the organiser: ID, load, priority tier and groups." in seen
    assert "Rowers" not in seen


def test_a_form_from_before_another_change_is_saved_only_when_sent_again():
    group = rounds.make()
    old = group.split.version
    edit_student(group, BEN, limit=1)
    response = edit_student(group, BEN, limit=3, version=old)
    assert "nothing was saved" in words(response)
    assert group.member(BEN).limit == 1
    form = response.context["form"]
    edit_student(group, BEN, limit=form["limit"].value(), version=form["version"].value())
    assert group.member(BEN).limit == 3


@pytest.mark.parametrize("route", ["new-student", "new-section"])
def test_an_empty_form_says_what_is_missing(route):
    assert "This field is required." in words(rounds.make().post(None, route))


def test_a_student_is_added_once_and_an_id_is_not_shared():
    group = rounds.make()
    fields = {"name": "Dee", "external_id": "7", "version": group.split.version}
    group.post(None, "new-student", **fields)
    group.post(None, "new-student", **fields)
    assert group.split.members.filter(name="Dee").count() == 1
    assert "Dee already has the ID 7." in words(edit_student(group, BEN, external_id="7"))


def test_loads_come_from_the_default_the_group_and_the_student_in_turn():
    group = rounds.rated()
    group.post(None, "students", default_load=3)
    group.post(None, "students", group="Freshers", limit=4, tier=1)
    group.post(CHO, "own-load", load=1)
    split = group.fresh()
    assert [(s.load(split), s.tier) for s in split.members.all()] == [(4, 1), (3, None), (1, None)]
    assert "The default load was changed from 2 to 3." in group.history()
    assert "at most 1 section" in words(group.get(CHO, "rate"))


@pytest.mark.parametrize("load", ["3", "0", "-1", "two", ""])
def test_a_student_cannot_raise_their_load_or_give_nonsense(load):
    group = rounds.make()
    response = group.post(ANA, "own-load", load=load)
    assert "notice warn" in response.content.decode()
    assert group.member(ANA).load(group.split) == 2


def test_nothing_changes_once_rating_has_closed():
    group = rounds.rated().solve()
    assert "has closed" in words(group.post(CHO, "own-load", load=1))
    assert "has closed" in words(edit_student(group, BEN, limit=1))
    assert "has closed" in words(edit_section(group, "Music", quantity=9))
    assert "has closed" in words(correct(group, "Logic A", "Music", "no"))
    assert [s.load(group.split) for s in group.split.members.all()] == [2, 2, 2]
    assert ("Logic A", "Music") in clashing(group)


def test_the_search_ignores_case_beyond_ascii_and_the_filters_narrow():
    group = rounds.make([Member(name="Émile", groups=["MSc"]), Member(name="Zed", external_id="X9")])
    group.rate("Zed", [1] * 7)

    def found(**query):
        return [student.name for student, _ in group.get(None, "students", **query).context["rows"]]

    assert found(q="éMILE") == found(q="msc") == found(show="unfinished") == ["Émile"]
    assert found(q="x9") == ["Zed"]


def test_typed_times_are_read_like_a_timetables_and_change_the_clashes():
    group = rounds.make()
    edit_section(group, "Theatre", meetings="TuTh 9:30am-10:45am, 2027-01-11 to 2027-02-05", quantity=0)
    theatre = Item.objects.get(name="Theatre")
    assert theatre.meetings == [meets("Tue Thu", "09:30", "10:45", "2027-01-11", "2027-02-05")]
    assert theatre.quantity == 0
    assert clashing(group) == {("Logic A", "Logic B"), ("Logic A", "Music"), ("Logic B", "Theatre")}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"meetings": "Mon 15:00-14:00"}, "does not end after it starts"),
        ({"meetings": "Mon 9:00-10:00, 1/2/2027 to 3/4/2027"}, "could mean two things"),
        ({"meetings": "whenever"}, "Write it like"),
        ({"name": "logic  a"}, "Another section is already called"),
        ({"quantity": -1}, "greater than or equal to 0"),
    ],
)
def test_a_bad_section_is_refused_with_its_cause(fields, cause):
    group = rounds.make()
    before = list(Item.objects.values())
    assert cause in words(edit_section(group, "Music", **fields))
    assert list(Item.objects.values()) == before


def test_saving_a_section_untouched_changes_nothing():
    half = [meets("Mon", "09:00", "10:00", first="2027-01-11"), meets("Fri", "09:00", "10:00")]
    group = rounds.make(things=[Item(name="Art", meetings=half, closed_to=["b", "a"], description="x\ny")])
    before = list(Item.objects.values())
    assert "Saved" in words(edit_section(group, "Art", description="x\r\ny"))
    assert list(Item.objects.values()) == before


def test_ticked_sections_close_to_a_group_and_open_again():
    group = rounds.rated()
    ticked = [group.items[name].pk for name in ("Music", "Robots")]
    assert "Closed 1 section" in words(
        group.post(None, "sections", section=ticked, group="Freshers", closed="yes")
    )
    assert "Music" not in words(group.get(ANA, "rate"))
    assert "Opened 2 sections" in words(
        group.post(None, "sections", section=ticked, group="Freshers", closed="no")
    )
    assert "Robots" in words(group.get(ANA, "rate"))


def test_the_terms_dates_go_only_to_meetings_without_their_own():
    group = rounds.make()
    assert "1 section has" in words(group.post(None, "sections", first="2027-01-04", last="2027-04-30"))
    firsts = {item.name: item.meetings[0]["first"] for item in Item.objects.all() if item.meetings}
    assert (firsts["Pottery"], firsts["Music"]) == ("2027-01-04", "2027-01-11")


def test_corrections_to_clashes_reach_the_run_and_the_history():
    group = rounds.rated()
    correct(group, "Music", "Logic A", "no")
    correct(group, "Logic B", "Music", "yes")
    assert clashing(group) == {("Logic A", "Logic B"), ("Logic B", "Music")}
    assert "Logic A and Music can be taken together (times overlap)" in words(group.get(None, "clashes"))
    assert (
        "The organiser corrected a clash: “Logic B” and “Music” cannot be taken together." in group.history()
    )
    held = rounds.held(group.solve(), 1)
    assert held[ANA] == ["Logic A", "Music"]
    assert "Robots" in held[CHO]


def test_a_correction_can_be_undone_and_is_not_inverted_when_the_times_catch_up():
    group = rounds.make()
    implied = clashing(group)
    correct(group, "Logic A", "Music", "no")
    correct(group, "Logic A", "Music", "yes")
    assert clashing(group) == implied
    correct(group, "Logic A", "Music", "no")
    edit_section(group, "Music", meetings="Thu 9:00-10:00")
    assert clashing(group) == {("Logic A", "Logic B")}


def test_a_clash_needs_another_section_of_the_same_round():
    group, other = rounds.make(), rounds.make()
    for pk in (group.items["Music"].pk, other.items["Theatre"].pk, "x"):
        response = group.post(None, "correct-clash", group.items["Music"].pk, other=pk, clashes="yes")
        assert "Choose another section of this round." in words(response)


def test_demand_counts_finished_and_eligible_students_only():
    group = rounds.rated(people=[*rounds.WISHES, "Dee"])
    group.rate("Dee", [30] * 6, finish=False)
    rows = group.get(None, "demand").context["rows"]
    counts = {row.section.name: (row.wanted, row.first, row.would_take) for row in rows}
    assert rows[0].section.name == "Pottery"
    assert counts["Pottery"] == (2, 1, 2)
    assert counts["Robots"] == (1, 0, 0)
    assert counts["Music"] == (2, 1, 1)  # Ana wants it, but would take Logic A, which clashes


def test_each_student_with_no_possible_section_has_the_cause():
    wishes = {"None": [0, 0, 0], "Empty": [1, 0, 0], ANA: [0, 1, 0], "Fine": [1, 0, 1]}
    students = [*wishes, Member(name="Idle", limit=0), Member(name="Barred", groups=["Freshers", "Guests"])]
    things = [
        Item(name="A", quantity=0),
        Item(name="B", closed_to=["Freshers"]),
        Item(name="C", closed_to=["Guests"]),
    ]
    group = rounds.rated(wishes, [*students, "Slow"], things)
    assert {student.name: cause for student, cause in Demand(group.split).stuck} == {
        "None": "They want none.",
        "Empty": "The open sections they want have no seats.",
        ANA: "Every section they want is closed to them.",
        "Idle": "Their load is 0.",
        "Barred": "No section with seats is open to them.",
    }
    assert "5 students have no possible section" in words(group.get(None, "organiser"))


def test_the_mail_merge_holds_working_invitations_and_no_formula(client):
    group = rounds.make([Member(name="=1+1", email="a@example.org"), "Ben"], join=False)
    group.join("Ben")
    content = group.get(None, "invitations-file", "csv").content.decode("utf-8-sig")
    first, second = csv.DictReader(io.StringIO(content))
    assert (first["Student"], first["Email"], first["Opened"]) == ("'=1+1", "a@example.org", "no")
    assert "An invitation for =1+1" in words(client.get(first["Link"]))
    assert second["Opened"] == "yes"
    assert group.keys["Ben"] not in content


def test_an_organiser_who_may_take_part_has_none_of_these_pages():
    flat = splits.solved()
    given = {"member": flat.members["Ana"].pk, "item": flat.items["Rug"].pk, "number": 1, "format": "csv"}
    for who, listed in ((None, routes.organiser), ("Ana", routes.member)):
        for route in listed:
            arguments = [given[name] for name in route.pattern.converters]
            statuses = {send(who, route.name, *arguments).status_code for send in (flat.get, flat.post)}
            assert statuses in ({404}, {404, 405}), route.name
    with pytest.raises(Refused):
        people.add_members(rounds.make().split, [Member(name="Registrar", is_organiser=True)])
