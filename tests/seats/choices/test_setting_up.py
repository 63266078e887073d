"""The organiser lists choices and people, pasted or imported, and learns whether the sizes can work."""

import itertools
import random
import re

import pytest
from django.test import Client
from django.urls import reverse

from splitter.models import Item, LastImport, Member, Split
from splitter.seats.choices import sizes
from tests.importing.visit import upload
from tests.seats import classes
from tests.splits import words

pytestmark = pytest.mark.django_db


def preparing(people=("Ana", "Ben"), choices=None):
    return classes.make(people, choices or {}, state=Split.State.PREPARING, join=False)


def listed(group):
    return list(group.split.items.values_list("name", "least", "quantity"))


@pytest.mark.parametrize(
    ("line", "read"),
    [
        ("Volcanoes", ("Volcanoes", 2, 6)),
        ("Volcanoes, 3-5", ("Volcanoes", 3, 5)),
        ("- Volcanoes (3 to 5)", ("Volcanoes", 3, 5)),
        ("Volcanoes, max 5", ("Volcanoes", 2, 5)),
        ("Volcanoes;4", ("Volcanoes", 2, 4)),
        ("Volcanoes x 4", ("Volcanoes", 2, 4)),
        ("Volcanoes\t3\t5", ("Volcanoes", 3, 5)),
        ("Volcanoes\t\t5", ("Volcanoes", 2, 5)),
        ("Apollo 13", ("Apollo 13", 2, 6)),
        ("Apollo 13, 3–4", ("Apollo 13", 3, 4)),
        ("Germany, 1918-1933", ("Germany, 1918-1933", 2, 6)),
        ("Monday 10:30", ("Monday 10:30", 2, 6)),
        ("The first 1,000", ("The first 1,000", 2, 6)),
    ],
)
def test_a_pasted_line_may_give_its_own_sizes(line, read):
    group = preparing()
    group.post(None, "choices", choices=f"{line}\nRivers", least=2, most=6)
    assert listed(group) == [read, ("Rivers", 2, 6)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Rivers, 3\nDeserts", "the line for “Deserts” has none"),
        ("Rivers, 5-3", "“Rivers” cannot have at least 5 people and at most 3"),
        ("Rivers, 0", "cannot have at least 1 people and at most 0"),
        ("Rivers, 3\nrivers, 4", "Line 2: “rivers” is listed twice"),
        ("Topic\tMin\tMax\nRivers\t2\t3", "import the table"),
        ("Rivers, Deserts, Cities, 4", "one, or several?"),
    ],
)
def test_a_paste_that_is_unclear_stores_nothing_and_is_kept(text, said):
    group = preparing()
    page = group.post(None, "choices", choices=text)
    assert said in words(page)
    assert text in page.text
    assert not listed(group)


def test_pasting_again_changes_sizes_and_doubles_nothing():
    group = preparing(choices={"Rivers": (0, 2)})
    page = group.post(None, "choices", choices="rivers, 2-4\nCities, 3")
    assert "Added “Cities”. Changed the sizes of “Rivers”." in words(page)
    assert listed(group) == [("Rivers", 2, 4), ("Cities", 0, 3)]
    group.post(None, "choices", **{"all-least": 1, "all-most": 9})
    assert listed(group) == [("Rivers", 1, 9), ("Cities", 1, 9)]


def test_sizes_that_cannot_work_are_named_before_anyone_is_asked():
    group = preparing(list("abcdefg"), {"Rivers": (4, 5), "Cities": (4, 4)})
    text = words(group.get(None, "organiser"))
    assert "No groups of these sizes add up to 7 people" in text
    assert "It works if the smallest size of “Cities” is 3." in text
    assert "Open all the same" in text
    group.post(None, "class", people="h\ni\nj\nk")
    assert "There are 11 people and too few places. Add 2 places" in words(group.get(None, "organiser"))


def test_the_check_of_sizes_agrees_with_trying_them_all_and_its_remedies_work():
    def can_work(items, people):
        options = ([0, *range(max(item.least, 1), item.quantity + 1)] for item in items)
        return people in map(sum, itertools.product(*options))

    remedied = 0
    for seed in range(300):
        rng = random.Random(seed)
        leasts = [rng.randint(2, 6) for _ in range(rng.randint(1, 4))]
        items = [
            Item(name=str(n), least=least, quantity=least + rng.randint(0, 1))
            for n, least in enumerate(leasts)
        ]
        people = rng.randint(1, 14)
        said = " ".join(sizes.troubles(items, [Member()] * people))
        assert bool(said) != can_work(items, people), seed
        for which, name, size in re.findall(r"(smallest|largest) size of “(\d)” is (\d+)", said):
            changed = [Item(least=item.least, quantity=item.quantity) for item in items]
            setattr(changed[int(name)], "least" if which == "smallest" else "quantity", int(size))
            assert can_work(changed, people), seed
            remedied += 1
    assert remedied > 50


def test_the_first_form_takes_names_now_or_later():
    for people in ("", "Ana\nBen"):
        Client().post(reverse("create") + "?kind=choices", {"title": "Topics", "people": people})
    assert [(split.members.count(), split.state) for split in Split.objects.all()] == [
        (0, "preparing"),
        (2, "preparing"),
    ]


def test_a_table_of_choices_brings_sizes_descriptions_and_groups_and_can_be_undone():
    group = preparing(())
    upload(group, "people", "Name,Group\nAna,BSc\nBen,MSc").confirm()
    table = "Project,Min,Max,Abstract,Open to\nOwls,2,4,At night,MSc\nBats,,3,,\nTotal,,7,,"
    upload(group, "choices", table).confirm()
    assert listed(group) == [("Owls", 2, 4), ("Bats", 0, 3)]
    assert list(group.split.items.values_list("description", "closed_to")) == [
        ("At night", ["BSc"]),
        ("", []),
    ]
    upload(group, "choices", "Topic;Group size\nOwls;3-5").confirm()
    assert listed(group) == [("Owls", 3, 5), ("Bats", 0, 3)]
    group.post(None, "undo-import", **{"import": LastImport.objects.get().digest})
    assert listed(group) == [("Owls", 2, 4), ("Bats", 0, 3)]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("Topic,Min,Max\nOwls,5,3", "Row 2: “Owls” cannot have at least 5 people and at most 3"),
        ("Topic,Max,Open to\nOwls,3,PhD", "Nobody is in “PhD”"),
        ("Topic,Wanted\nOwls,3\nBats,8", "What does it hold?"),
        ("Topic,Max\nOwls,3\nowls,4", "Two choices would be called"),
    ],
)
def test_a_table_of_choices_that_is_unclear_is_not_imported(table, said):
    preview = upload(preparing(), "choices", table)
    assert said in preview.text
    assert "confirm" not in preview.buttons


FORM = """Timestamp,Name,First choice,Second choice
2027-01-11 09:00,Ana,Owls,Bats
2027-01-11 09:01,Ben,Owls,Cats
2027-01-11 09:02,Cho,Bats,
"""


def test_a_forms_rankings_are_read_as_an_order_and_what_is_unranked_is_not_ruled_out():
    group = preparing(("Ana", "Ben", "Cho"), {"Owls": (0, 1), "Bats": (0, 1), "Cats": (0, 1), "Rats": (0, 1)})
    preview = upload(group, "values", FORM)
    assert "Person Choice 1 Choice 2 Ana Owls Bats Ben Owls Cats Cho Bats" in preview.text
    assert "these ranked fewer: Cho" in preview.text
    assert "not ranked 0" not in preview.text
    preview.confirm()
    group.post(None, "open")
    places = classes.places(classes.drafted(group))
    assert places == {"Ana": "Owls", "Ben": "Cats", "Cho": "Bats"}
    assert all(all(entry.values) for entry in group.split.runs.get().entries.all())


def test_the_link_for_everyone_does_not_lead_to_imported_choices():
    group = preparing(("Ana", "Ben", "Cho"), {"Owls": (0, 1), "Bats": (0, 1), "Cats": (0, 1)})
    upload(group, "values", FORM).confirm()
    group.post(None, "open")
    url = reverse("group-invitation", args=[group.split.group_invitation])
    assert "ask the organiser for your own link" in words(
        Client().post(url, {"member": group.members["Ana"].pk})
    )
    assert not group.member("Ana").claimed_at
    assert group.member("Ana").invitation in group.get(None, "class-invitations", "csv").text
    group.join("Ana")
    assert "The organiser entered these for you." in words(group.get("Ana", "choose"))
    assert "Your choices are in" in words(classes.choose(group, "Ana", ["Cats"]))
    assert "Passed over" in upload(group, "values", FORM).text


def test_an_imported_pick_that_is_closed_is_pointed_out_and_keeps_its_rank():
    group = preparing(
        [Member(name="Ana", groups=["Y7"]), "Ben", "Cho"], dict.fromkeys(["Owls", "Bats", "Cats"], (0, 2))
    )
    group.split.items.filter(name="Owls").update(closed_to=["Y7"])
    preview = upload(group, "values", FORM)
    assert "not open to them, and will not get it: Ana (Owls)" in preview.text
    preview.confirm()
    group.post(None, "open")
    classes.publish(classes.drafted(group))
    group.join("Ana")
    text = words(group.get("Ana", "member"))
    assert "Bats It is your second choice." in text
    assert "1 Owls It is not open to your group." in text


def test_a_misspelt_choice_can_be_matched_to_one_that_others_spelt_rightly():
    group = preparing(("Ana", "Ben", "Cho"), dict.fromkeys(["Owls", "Bats", "Cats"], (0, 2)))
    preview = upload(group, "values", FORM.replace("Ben,Owls", "Ben,Owlz")).pair(group.items["Owls"])
    assert "Ana Owls Bats Ben Owls Cats" in preview.text
    preview.confirm()
    assert group.member("Ben").ratings.order_by("-value").first().item.name == "Owls"


def test_one_cell_with_two_places_is_named_and_the_grid_is_still_a_grid():
    group = preparing(("Ana", "Ben", "Cho"), dict.fromkeys(["Owls", "Bats"], (0, 2)))
    grid = "Name,Rank the topics [Owls],Rank the topics [Bats]\n"
    grid += "Ana,1st choice,2nd choice\nBen,2nd choice,1st choice\n"
    preview = upload(group, "values", grid + 'Cho,"1st choice, 2nd choice",2nd choice')
    assert "confirm" not in preview.buttons
    assert "1st choice, 2nd choice" in preview.text
    assert "this split lacks:" not in preview.text
