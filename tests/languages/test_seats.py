"""Course rounds and one choice each, for readers of other languages."""

import re
from decimal import Decimal
from html import unescape

import pytest
from django.urls import reverse

from splitter import examples
from splitter.core import keys, languages, solving
from splitter.models import Item, Member, Run, Split
from splitter.seats import amendments, enrolment, revisions
from splitter.seats.courses.week import in_words
from splitter.seats.figures import Figures
from splitter.seats.roster import plural_form
from splitter.tables.meetings import describe
from tests.seats import classes, rounds
from tests.seats.rounds import ANA, TERM, meets
from tests.splits import words

from .catalogues import PSEUDO, disguised

pytestmark = [pytest.mark.one_database, pytest.mark.django_db]

MEETINGS = [
    meets("Mon Wed", "09:00", "10:00", **TERM) | {"weeks": [1, 2, 3, 7], "week_one": "2027-01-11"},
    meets("Tue Sun", "14:00", "15:00", first="2027-02-01") | {"weeks": "odd", "location": "Hall 1-120"},
    meets("Thu", "16:00", "17:00") | {"half": "second"},
]


def speaks(group, who, tag):
    group.clients[who].defaults["HTTP_ACCEPT_LANGUAGE"] = tag


def section_form(group, name):
    """What the page holds, as a browser would send it."""
    page = group.get(None, "section", group.items[name].pk).text
    boxes = re.findall(r'<input type="(?:text|number|hidden)" name="(\w+)"(?: value="([^"]*)")?', page)
    areas = re.findall(r'<textarea name="(\w+)"[^>]*>\n(.*?)</textarea>', page, re.S)
    return {field: unescape(value) for field, value in boxes + areas}


def test_credits_are_typed_and_shown_with_a_decimal_comma():
    group = rounds.make(things=[Item(name="Art", credits=1)], default_credits=Decimal("7.5"))
    speaks(group, None, "it")
    group.post(None, "section", group.items["Art"].pk, **section_form(group, "Art") | {"credits": "2,5"})
    assert Item.objects.get().credits == Decimal("2.5")
    assert section_form(group, "Art")["credits"] == "2,5"
    assert "2,5 credits" in words(group.get(None, "sections"))
    assert 'value="7,5"' in group.get(None, "students").text
    speaks(group, ANA, "it")
    assert "You will get at most 4,5 credits" in words(group.post(ANA, "own-load", load="4,5"))
    assert 'max="7.5" step="any" value="4.5"' in group.get(ANA, "rate").text  # which the browser reads


def test_a_fraction_takes_the_plural_of_a_whole_number():
    assert [plural_form(Decimal(load)) for load in ("0.5", "1.00", "1.5", "2.5")] == [0, 1, 0, 2]


@pytest.mark.parametrize(
    ("tag", "shown"),
    [
        ("en-GB", "Mon Wed 14:00–15:30, 11 Jan to 19 Mar"),
        ("en-US", "Mon Wed 2:00 PM–3:30 PM, Jan 11 to Mar 19"),
    ],
)
def test_times_follow_the_readers_region(tag, shown):
    with languages.reading(tag):
        assert " ".join(in_words([meets("Mon Wed", "14:00", "15:30", **TERM)]).split()) == shown


@pytest.mark.parametrize("shown_in", ["en", "de", "fr", "es", PSEUDO])
def test_what_a_sections_form_shows_is_accepted_in_any_language(pseudo, shown_in):
    group = rounds.make(things=[Item(name="Art", credits=Decimal("2.5"), meetings=MEETINGS)])
    for posted_in in ("en", "de", "fr", "es", pseudo):
        speaks(group, None, shown_in)
        form = section_form(group, "Art")
        speaks(group, None, posted_in)
        retyped = re.sub(r"(\d\d):00–", r"\1:05–", form["meetings"])
        group.post(None, "section", group.items["Art"].pk, **form | {"meetings": retyped})
        later = [meeting | {"start": meeting["start"][:3] + "05"} for meeting in MEETINGS]
        assert Item.objects.values_list("meetings", "credits").get() == (later, Decimal("2.5")), posted_in
        Item.objects.update(meetings=MEETINGS)


def test_an_earlier_revisions_times_are_in_each_readers_words(pseudo):
    group = rounds.published(
        {"Eve": [1], "Fay": [1]}, things=[Item(name="Art", quantity=2, meetings=MEETINGS)]
    )
    with languages.reading(pseudo):
        amendments.amend_sections(group.split, {group.items["Art"].pk: {"meetings": MEETINGS[:1]}})
        preview = revisions.preview(group.split)
        solving.solve_run(preview.pk)
        revisions.publish(group.split, preview.number)
    for tag in ("en", pseudo):
        with languages.reading(tag):
            rows, *_others = enrolment.seats(Figures(group.split.runs.get(number=1))).values()
            assert rows[1][5] == describe(MEETINGS)


def test_the_terms_dates_reach_the_browser_in_its_own_form(pseudo):
    group = rounds.make(things=rounds.sections()[:2])
    speaks(group, None, pseudo)
    assert 'value="2027-01-11"' in group.get(None, "sections").text


@pytest.mark.parametrize("example", ["courses", "choices"])
def test_an_example_has_its_readers_words_and_everyones_result(pseudo, example):
    for tag in ("en", pseudo):
        with languages.reading(tag):
            examples.make(example)
        solving.solve_run(Run.objects.latest("pk").pk)
    english, other = Run.objects.order_by("pk")
    assert [item["name"] for item in other.items] == [disguised(item["name"]) for item in english.items]
    assert (other.conflicts, other.result["bundles"]) == (english.conflicts, english.result["bundles"])


def test_the_sizes_of_a_choice_are_read_in_each_language():
    group = classes.make(["Ana", "Ben"], {"Art": (0, 2)})
    pasted = "Vulkane, 3 bis 5\nVolcans (jusqu’à 4)\nRíos, 2 a 6\nSala 2a"
    group.post(None, "choices", choices=pasted, most=9)
    assert list(Item.objects.values_list("name", "least", "quantity"))[1:] == [
        ("Vulkane", 3, 5),
        ("Volcans", 0, 4),
        ("Ríos", 2, 6),
        ("Sala 2a", 0, 9),
    ]


@pytest.mark.parametrize("heading", ["Name", "Schüler", "Last name, First name"])
def test_the_heading_of_a_pasted_class_list_is_pointed_out(client, heading):
    client.post(reverse("create") + "?kind=choices", {"title": "8B", "people": f"{heading}\nAmira\nLi, Wei"})
    member = Member.objects.get(name=heading)
    key = keys.issue(member.split)
    Split.objects.update(link_saved=True)
    for route in ("organiser", "class"):
        page = words(client.get(reverse(route, args=[key]), follow=True))
        assert re.findall(r"“([^”]*)” is listed as a person", page) == [heading]
    client.post(reverse("remove-person", args=[key, member.pk]))
    assert "is listed as a person" not in words(client.get(reverse("organiser", args=[key])))


def test_times_that_cannot_be_read_are_refused_in_whole_sentences():
    group = rounds.make(things=[Item(name="Art")])
    form = section_form(group, "Art") | {"meetings": "Mon 9:00-10:00, 2027-03-19 to 2027-01-11"}
    said = words(group.post(None, "section", group.items["Art"].pk, **form))
    assert "”: This ends on 2027-01-11, before it starts on 2027-03-19. Write it like" in said
