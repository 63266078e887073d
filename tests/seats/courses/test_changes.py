"""Changes to a published round, and its late round."""

import pytest

from splitter.core import links, withdrawal
from splitter.models import Letter
from tests.goods.money.purses import page
from tests.importing.visit import upload
from tests.seats import rounds
from tests.seats.departments import department, held, preview, publish, rate, revise, rows
from tests.splits import words

pytestmark = pytest.mark.django_db

BIO = ["BIO 1-01", "BIO 1-L1"], ["BIO 1-01", "BIO 1-L2"]


def told(group, name):
    return words(group.get(name, "member"))


def amend(group, name, button="Note this change", **fields):
    return page(group, None, "amend-section", group.items[name].pk).press(button, **fields)


def started():
    wishes = {"Ana": {"LAW": 30, "ART": 10, "MUS": 3}, "Ben": {"MUS": 30}, "Cho": {"ART": 30}}
    group = publish(department(), **wishes)
    assert held(group) == {
        "Ana": ["ART 1-01", "LAW 1-01"],
        "Ben": ["MUS 1-01"],
        "Cho": ["ART 1-01"],
        "Dev": [],
    }
    return group


def test_a_cancelled_section_is_previewed_then_mended_and_only_those_concerned_are_told(settings):
    settings.MAIL_ENABLED = True
    group = started()
    Letter.objects.all().delete()
    before = held(group)
    amend(group, "LAW 1-01", "Cancel this section")
    assert "Ana 1 LAW 1-01 MUS 1-01" in preview(group)
    assert held(group) == before
    assert "no longer" not in told(group, "Ana")
    revise(group)
    assert held(group) == before | {"Ana": ["ART 1-01", "MUS 1-01"]}
    assert "You no longer have LAW 1-01. You now have MUS 1-01." in told(group, "Ana")
    assert "It has no seats in this round, or was cancelled." in told(group, "Ana")
    assert "revised once" in told(group, "Ben")
    assert [letter.member.name for letter in Letter.objects.all()] == ["Ana"]
    assert "The organiser published revision 1, for this: “LAW 1-01” was cancelled." in group.history()
    changes = [
        (r["Change"], r["ID"], r["Section ID"]) for r in rows(group.get(None, "changes-file", 0, "csv"))
    ]
    assert changes == [("Drop", "1", "301"), ("Add", "1", "501"), ("Cancelled", "", "301")]


def test_a_new_room_keeps_every_claim_and_a_new_time_that_clashes_costs_the_lesser_section():
    group = started()
    amend(group, "ART 1-01", location="Attic")
    assert "We searched to the end" in revise(group)
    assert "The time or the room has changed for ART 1-01." in told(group, "Cho")
    assert group.member("Cho").has_finished
    amend(group, "ART 1-01", meetings="Fri 09:30-10:30")
    assert "Ana 1 ART 1-01 MUS 1-01" in revise(group)
    assert held(group)["Ana"] == ["LAW 1-01", "MUS 1-01"]
    assert [r["Change"] for r in rows(group.get(None, "changes-file", 1, "csv"))] == [
        "Drop",
        "Add",
        "New time or room",
    ]


def test_a_change_can_be_taken_back_and_an_old_preview_cannot_be_published():
    group = started()
    amend(group, "LAW 1-01", "Cancel this section")
    preview(group)
    number = group.split.runs.last().number
    page(group, None, "changes").press("Take it back")
    assert "Something has changed since that preview." in words(group.post(None, "changes", publish=number))
    assert "nothing to work out" in words(group.post(None, "changes", preview=""))
    amend(group, "MUS 1-01", "Cancel this section")
    preview(group)
    assert "Something has changed since that preview." in words(group.post(None, "changes", publish=number))
    number = group.split.runs.last().number
    assert "published from the page of changes" in words(group.post(None, "publish-run", number, sure="on"))
    assert group.split.items.get(name="LAW 1-01").quantity == 2


def test_a_cancelled_lab_keeps_its_students_in_their_lecture():
    group = publish(department(), Ana={"BIO": 30}, Ben={"MUS": 3})
    had = held(group)["Ana"]
    amend(group, had[1], "Cancel this section")
    revise(group)
    assert held(group)["Ana"] == next(other for other in BIO if other != had)


def test_released_and_added_seats_go_to_those_who_wanted_them():
    group = publish(department(), Ben={"ART": 30}, Cho={"ART": 30}, Dev={"ART": 30})
    assert sum(map(len, held(group).values())) == 1
    page(group, None, "changes").press("Release the reserved seats")
    revise(group)
    assert sum(map(len, held(group).values())) == 2
    amend(group, "ART 1-01", quantity="3")
    revise(group)
    assert sum(map(len, held(group).values())) == 3


def test_a_move_needs_a_free_seat_and_is_not_undone_by_a_later_revision():
    group = started()
    number = {name: item.number for name, item in group.items.items()}
    ben, cho = group.members["Ben"].pk, group.members["Cho"].pk
    assert "“ART 1-01” has no free seat." in words(
        group.post(None, "move-student", ben, into=number["ART 1-01"])
    )
    group.post(
        None,
        "move-student",
        cho,
        out_of=number["ART 1-01"],
        into=f"{number['BIO 1-01']} {number['BIO 1-L2']}",
    )
    group.post(None, "move-student", ben, into=number["ART 1-01"])
    revise(group)
    expected = {"Ana": ["ART 1-01", "LAW 1-01"], "Ben": ["ART 1-01", "MUS 1-01"], "Cho": BIO[1], "Dev": []}
    assert held(group) == expected
    amend(group, "ART 1-01", quantity="9")
    revise(group)
    assert held(group) == expected
    assert "The organiser took you out of this section." in told(group, "Cho")


def test_a_move_into_a_freed_reserved_seat_costs_nobody_else_theirs():
    group = started()
    art = group.items["ART 1-01"].number
    group.post(None, "move-student", group.members["Ana"].pk, out_of=art)
    group.post(None, "move-student", group.members["Ben"].pk, into=art)
    revise(group)
    assert [name for name, sections in held(group).items() if "ART 1-01" in sections] == ["Ben", "Cho"]
    amend(group, "ART 1-01", "Cancel this section")
    revise(group)
    assert group.member("Ben").required == []


def test_a_latecomer_rates_and_takes_what_is_free_and_the_pages_say_what_still_holds():
    group = publish(department(), Ana={"ART": 30, "LAW": 30}, Ben={"ART": 30, "LAW": 30})
    page(group, None, "new-student").press("Save", name="Eli", external_id="5")
    group.members["Eli"] = group.split.members.get(name="Eli")
    group.join("Eli")
    assert "You joined after the seats were given out" in told(group, "Eli")
    assert (
        "closed"
        in group.post(
            "Ana", "save", **{f"v{group.items['MUS 1-01'].pk}": 3, f"s{group.items['MUS 1-01'].pk}": "1:"}
        ).json()["refused"]
    )
    rate(group, "Eli", ART=30, LAW=30, MUS=1)
    assert "The promise no longer holds for one student." in revise(group)
    assert held(group)["Eli"] == ["MUS 1-01"]
    assert "the difference is more than we had promised" in told(group, "Eli")
    assert "A separate checker confirmed it" not in told(group, "Ana")
    assert "no receipt" in words(group.get("Eli", "receipt"))
    assert "Rate the sections" not in told(group, "Eli")


def test_a_late_round_hands_on_what_is_dropped_and_counts_nothing_before_it_ends():
    group = started()
    page(group, None, "changes").press("Open a late round")
    assert words(group.get("Cho", "rate")).count("You have this section") == 1
    page(group, "Cho").press("Drop ART 1-01")
    page(group, "Ben").press("Drop MUS 1-01")
    page(group, "Ben").press("Keep MUS 1-01 after all")
    rate(group, "Dev", ART=30)
    before = held(group)
    amend(group, "MUS 1-01", quantity="9")
    revise(group)
    assert held(group) == before
    page(group, None, "changes").press("End the late round")
    assert "Rate the sections" not in told(group, "Dev")
    revise(group)
    assert held(group) == before | {"Cho": [], "Dev": ["ART 1-01"]}
    assert not group.split.late_round


def test_in_a_late_round_a_seat_goes_only_for_a_better_one():
    group = publish(department(), Ana={"BIO": 30, "ART": 3}, Ben={"MUS": 3, "ART": 1})
    before = held(group)
    page(group, None, "changes").press("Open a late round")
    page(group, "Ana", "labs").press("Save and review", suits=[])
    rate(group, "Ana", LAW=10)
    group.post("Ben", "own-load", load="3")
    page(group, None, "changes").press("End the late round")
    revise(group)
    assert held(group) == before | {"Ana": [*before["Ana"][1:], "LAW 1-01"]}


@pytest.mark.parametrize("late", [False, True])
def test_whoever_has_no_ratings_any_more_keeps_their_seats(late):
    group = started()
    before, cho = held(group), group.member("Cho")
    withdrawal.withdraw(group.member("Ana"))
    links.reinvite(cho, cho.invitation)
    group.join("Cho")
    for seats in ("8", "9"):
        amend(group, "MUS 1-01", quantity=seats)
        for state in ("open", "ended") if late else ():
            group.post(None, "changes", late_round=state)
        revise(group)
        assert held(group) == before
    assert "You erased your ratings" in told(group, "Ana")
    assert "does not show the earlier ratings" in told(group, "Cho")


def test_a_plain_round_can_be_revised_and_given_its_dates_afterwards():
    group = rounds.published()
    page(group, None, "sections").press("Save the dates", first="2027-01-11", last="2027-03-19")
    revise(group)
    assert b"Pottery" in group.get(rounds.BEN, "calendar-file").content
    assert "revision-1" in group.get(None, "seats-file", 2, "csv")["Content-Disposition"]


def test_fewer_seats_cost_the_empty_reserved_ones_first():
    table = "Course,Section,Credits,Seats,Reserved\nART 1,01,3,5,Majors: 2"
    group = publish(department(table), Ben={"ART": 3}, Cho={"ART": 3}, Dev={"ART": 3})
    before = held(group)
    amend(group, "ART 1-01", quantity="3")
    revise(group)
    assert held(group) == before


def test_one_who_withdrew_has_no_more_priority_than_their_tier():
    roster = "Name,Credit limit,Tier\nAna,7,1\nBen,7,1\nCho,7,2"
    group = publish(department(roster=roster), Ana={"MUS": 30}, Ben={"MUS": 30}, Cho={"MUS": 30})
    withdrawal.withdraw(group.member("Cho"))
    amend(group, "MUS 1-01", quantity="2")
    revise(group)
    assert held(group) == {"Ana": ["MUS 1-01"], "Ben": ["MUS 1-01"], "Cho": []}


def test_after_a_new_invitation_finishing_drops_nothing_unseen():
    group = started()
    ana = group.member("Ana")
    links.reinvite(ana, ana.invitation)
    group.join("Ana")
    group.post(None, "changes", late_round="open")
    refused = words(group.post("Ana", "finish", rest="0", version=group.fresh().version))
    assert (
        "Please first rate what you have, so that we know whether you keep it: ART 1-01 and LAW 1-01."
        in refused
    )
    rate(group, "Ana", ART=3, LAW=3)


def test_a_section_that_did_not_run_opens_once_enough_want_it():
    group = publish(department(), Ana={"GYM": 3}, Ben={"GYM": 3})
    group.post(None, "changes", late_round="open")
    rate(group, "Cho", GYM=1)
    group.post(None, "changes", late_round="ended")
    revise(group)
    assert sum(sections == ["GYM 1-01"] for sections in held(group).values()) == 3


def test_a_change_that_breaks_a_placement_or_a_lab_waits_for_the_registrar():
    group = department()
    upload(group, "people", "Student ID,Required\n1,BIO 1-01; BIO 1-L1; ART 1-01").confirm()
    publish(group, Ben={"MUS": 3}, Cho={"MUS": 3})
    ana, number = group.members["Ana"].pk, {name: item.number for name, item in group.items.items()}

    def refused():
        return words(group.post(None, "changes", preview=""))

    amend(group, "BIO 1-L2", meetings="Mon 09:00-11:00")
    assert "Nobody could take BIO 1-L2" in refused()
    page(group, None, "changes").press("Take it back")
    amend(group, "BIO 1-L1", "Cancel this section")
    assert "Ana must have “BIO 1-L1”, which would be cancelled." in refused()
    group.post(None, "move-student", ana, into=f"{number['BIO 1-01']} {number['BIO 1-L2']}")
    group.post(None, "move-student", ana, into=number["LAW 1-01"])
    assert "go over their load" in refused()
    page(group, None, "student", ana).press("Save", credit_limit="10")
    revise(group)
    assert held(group)["Ana"] == ["ART 1-01", *BIO[1], "LAW 1-01"]
    assert "come to 10 credits, and you could take up to 10" in told(group, "Ana")


def test_two_students_can_be_given_each_others_labs():
    group = publish(department(), Ana={"BIO": 3}, Ben={"BIO": 3})
    before = held(group)
    into = {name: " ".join(str(group.items[s].number) for s in before[name]) for name in ("Ana", "Ben")}
    group.post(None, "move-student", group.members["Ben"].pk, out_of=group.items["BIO 1-01"].number)
    group.post(None, "move-student", group.members["Ana"].pk, into=into["Ben"])
    group.post(None, "move-student", group.members["Ben"].pk, into=into["Ana"])
    revise(group)
    assert held(group) == before | {"Ana": before["Ben"], "Ben": before["Ana"]}


def test_an_earlier_revisions_download_keeps_its_rooms_and_a_latecomer_can_be_removed():
    group = started()
    amend(group, "MUS 1-01", location="Attic")
    revise(group)
    rooms = [{row["Room"] for row in rows(group.get(None, "seats-file", number, "csv"))} for number in (1, 2)]
    assert [room - {"Studio", "Court"} for room in rooms] == [{"Hall"}, {"Attic"}]
    page(group, None, "new-student").press("Save", name="Eli")
    page(group, None, "changes").press("Remove them")
    assert group.split.members.count() == 4


def test_dates_without_a_year_are_not_taken_for_a_room():
    assert "gives no year" in words(
        amend(started(), "MUS 1-01", meetings="Mon 16:00–17:15, 11 Jan to 19 Mar")
    )
