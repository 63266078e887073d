"""A table that we wrote in any language is read as its English twin is, whoever imports it."""

import json
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import pytest
from django.test import Client

from splitter import cli
from splitter.core import languages
from splitter.core.scale import LABELS
from splitter.importing import blanks
from splitter.models import Split
from splitter.tables import ours
from splitter.tables.headers import CHOICES, ITEMS, ITEMS_DOWN, PEOPLE, PEOPLE_DOWN
from splitter.tables.meetings import DAYS, describe
from splitter.tables.sheets import to_csv, to_xlsx
from splitter.tables.timetable import TIMETABLE, read_typed
from splitter.text import language
from splitter.text.language import gettext, pgettext
from tests import splits
from tests.importing.visit import upload
from tests.tables.helpers import attempt, understood
from tests.web.scenes import SCENES

from .catalogues import PSEUDO
from .crawling import Words, unmarked

pytestmark = pytest.mark.one_database

WEEK = {"start": "09:00", "end": "10:15", "first": None, "last": None}
MEETINGS = [
    *({"days": [day], **WEEK} for day in DAYS),
    {"days": list(DAYS), **WEEK, "first": "2030-01-07", "last": "2030-03-29"},
    {
        "days": ["Tue", "Thu"],
        **WEEK,
        "weeks": [1, 2, 3, 7],
        "week_one": "2030-01-07",
        "location": "A to B, 2",
    },
    {"days": ["Tue"], **WEEK, "weeks": [4], "first": "2030-01-07"},
    {"days": ["Wed"], **WEEK, "weeks": "odd", "last": "2030-03-29"},
    {"days": ["Thu"], **WEEK, "weeks": "even", "half": "first"},
    {"days": ["Fri"], **WEEK, "half": "second", "location": "Hall"},
]
# For each blank table: the kind of split, and what is typed into its rows.
FILLED_IN = [
    ("estate", "items", [["Piano", 2, Decimal("1250.5"), "Hall", "Old"], ["Rug, red", 1, 1250, None, None]]),
    ("estate", "people", [["Li, Wei", "wei@example.org", "25%"]]),
    ("estate", "values", [[1, Decimal("2.5")], [4, 0]]),
    ("choices", "choices", [["Owls", 2, 4, "At night"]]),
    ("choices", "people", [["Wei", "wei@example.org", "MS"]]),
    ("choices", "values", [["Piano", "Rug"], ["Rug", "Piano"]]),
    ("courses", "people", [["007", "Wei", "wei@example.org", 3, 1, "MS"]]),
    ("courses", "values", [[1, 5], [4, 0]]),
    (
        "courses",
        "timetable",
        [["CS 1", "01", "Logic", 9, "Mon", "09:00", "10:00", "2030-01-07", "2030-03-29", "B 1"]],
    ),
]
# For each scene: its downloads, and the kinds of table as which each can be imported.
DOWNLOADS = {
    "flat done": {("organiser-result-file",): ("items", "people"), ("organiser-values-file",): ("values",)},
    "money done": {("organiser-result-file",): ("items",)},
    "courses done": {
        ("invitations-file",): ("people",),
        ("seats-file", 1): ("people", "timetable"),
        ("class-lists-file", 1): ("people",),
    },
    "choices done": {("class-invitations",): ("people",), ("groups-file",): ("people", "choices")},
}


@pytest.fixture(params=[PSEUDO, *language.compiled()])
def code(request):
    return request.getfixturevalue("pseudo") if request.param == PSEUDO else request.param


def another(code):
    return next((other for other in language.compiled() if other != code), language.ENGLISH)


def facts(kind, source, reader, **options):
    """All that a reading says, less our own remarks, which stay in the language of the file."""
    with languages.reading(reader):
        reading = attempt(kind, source, **options)
    return {
        "roles": [column.role for column in reading.columns],
        "open": [question.option for question in reading.questions] + [fault.row for fault in reading.faults],
        "items": [replace(item, description=bool(item.description)) for item in reading.items],
        "records": (reading.people, reading.values, reading.sections, reading.currency),
    }


@pytest.mark.django_db
def test_a_blank_table_is_filled_in_and_imports(code):
    people = ["Ana", "Ben"]
    groups = {kind: splits.make(people, ["Piano", "Rug"], False, preset=kind) for kind, *_ in FILLED_IN[::3]}
    for preset, kind, typed in FILLED_IN:
        for write in (to_csv, lambda rows: to_xlsx({"1": rows})):
            files = []
            for writer in ("en", code):
                with languages.reading(writer):
                    header, *given = blanks.rows(groups[preset].split, kind)
                    rows = zip(given or [()] * len(typed), typed, strict=True)
                    files.append(write([header, *([*start, *rest] for start, rest in rows)]))
            english = facts(kind, files[0], "en")
            assert not english["open"], (preset, kind)
            assert facts(kind, files[1], another(code)) == english == facts(kind, files[0], code)


@pytest.mark.django_db
@pytest.mark.parametrize("scene", DOWNLOADS)
def test_a_download_imports(code, scene):
    group = SCENES[scene]()
    Split.objects.update(open_values=True)
    for (route, *numbers), kinds in DOWNLOADS[scene].items():
        for format, options in (("csv", {}), ("xlsx", {"sheet": "1"})):
            address = group.url(None, route, *numbers, format)
            english, other = (Client().get(address, {"language": tag}).content for tag in ("en", code))
            for kind in kinds:
                expected = facts(kind, english, "en", seats="2", **options)
                assert set(expected["roles"]) - {"ignore"}, (route, kind)
                assert facts(kind, other, another(code), seats="2", **options) == expected, (route, kind)


def test_a_name_that_is_one_of_our_words_stays_a_name(code):
    with languages.reading(code):
        person, item, room, *names = (
            pgettext("column", word) for word in ("Person", "Item", "Room", "Load", "Groups", "Quantity")
        )
        strange = [name for name in (room, *names) if not (PEOPLE_DOWN.knows(name) or ITEMS.knows(name))]
        things = [room, *strange[1:]]
        across = to_csv([[person, *things], [item, *[5] * len(things)], [room, *[7] * len(things)]])
        listed = to_csv([[item, room], [room, room], [person, item]])
    data = understood("values", across)
    assert (data["items"], data["people"]) == (things, [item, room])
    assert [(thing["name"], thing["location"]) for thing in understood("items", listed)["items"]] == [
        (room, room),
        (person, item),
    ]


def test_no_translated_heading_makes_a_column_something_else(code):
    messages = language.everywhere("column")[code]
    for vocabulary in (ITEMS, CHOICES, PEOPLE, PEOPLE_DOWN, ITEMS_DOWN, TIMETABLE):
        roles = {english: found[0] for english, _ in messages if (found := vocabulary.find(english))}
        assert [
            (text, one, other)
            for (one, text), (other, twin) in combinations(sorted(messages), 2)
            if text.casefold() == twin.casefold() and len({roles.get(one), roles.get(other)} - {None}) > 1
        ] == []


def test_the_columns_before_the_names_are_headings_of_ours(pseudo):
    headings = {english for english, _ in language.everywhere("column")[pseudo]}
    assert {"Choice %(place)s", *(word for words in ours.BEFORE_NAMES for word in words)} <= headings


def test_meetings_are_read_back(code):
    with languages.reading(code):
        lines, none = [describe([meeting]) for meeting in MEETINGS], describe([])
    assert [read_typed(line) for line in lines] == [[meeting] for meeting in MEETINGS]
    rows = [["Course", "Seats", "Times"], ["CS 1", 9, "; ".join(lines[1:8])], ["CS 2", 9, none]]
    reading = attempt("timetable", to_csv(rows))
    assert reading.certain
    assert [section.meetings for section in reading.sections] == [MEETINGS[1:8], []]


@pytest.mark.parametrize(
    "numbers", [["1.25", "1250"], ["1.250", "1250"], ["1.125", "2.375"], ["0.0001", "2"]]
)
def test_a_decimal_comma_leaves_no_doubt(numbers):
    rows = [["Person", "Rug, red", "Piano"], ["Li, Wei", *map(Decimal, numbers)]]
    with languages.reading("it"):
        written = to_csv(rows)
    assert written.decode("utf-8-sig").startswith("Person;Rug, red;Piano\r\nLi, Wei;")
    assert b"." not in written
    reading = attempt("values", written)
    assert reading.certain
    assert reading.values == [rows[1][1:]]
    assert to_csv(rows).decode().endswith(f'"Li, Wei",{",".join(numbers)}\r\n')


def test_the_command_reads_our_file_and_answers_in_english(code, tmp_path, capsys):
    with languages.reading(code):
        header = [pgettext("column", word) for word in ("Item", "Appraisal each", "Link")]
        sheets = {"A": [["Item"], ["Rug"]], pgettext("sheet", "Items"): [header, ["Piano", 1250, "x"]]}
    (path := tmp_path / "items.xlsx").write_bytes(to_xlsx(sheets))
    assert cli.main(["read", "items", str(path)]) == 0
    data = json.loads(capsys.readouterr().out)
    assert [(item["name"], item["appraisal"]) for item in data["items"]] == [("Piano", 1250)]
    assert f"Columns not used: C (“{header[2]}”)." in data["notes"]


@pytest.mark.parametrize(
    ("kind", "table", "roles"),
    [
        (
            "items",
            "Bezeichnung;Stückzahl;Verkehrswert;Bemerkungen\nUhr;1;9;alt",
            "name quantity appraisal description",
        ),
        (
            "items",
            "Désignation;Valeur estimée;Pièce;Remarques\nLit;9;Salon;bon",
            "name appraisal location description",
        ),
        ("people", "Nom;Prénom;N° étudiant;Groupe\nLi;Wei;7;A", "name first_name id groups"),
        ("people", "Nom;E-mail;Groupe\nLi;w@example.org;A", "name email groups"),
        ("people", "Alumno;Correo;Matrícula\nWei;w@example.org;7", "name email id"),
        ("choices", "Projet;Capacité\nHiboux;4", "name quantity"),
        (
            "timetable",
            "Asignatura;Plazas;Día;Hora de inicio;Hora de fin\nArte;9;miércoles;9:00;10:00",
            "course capacity days start end",
        ),
    ],
)
def test_the_usual_headings_of_peoples_own_files(kind, table, roles):
    reading = attempt(kind, table)
    assert reading.certain
    assert [column.role for column in reading.columns] == roles.split()


@pytest.mark.django_db
def test_our_buttons_are_known_in_a_survey_in_any_language(code):
    with languages.reading(code):
        table = to_csv([["Person", "Piano", "Rug"], ["Ana", gettext(LABELS[0]), gettext(LABELS[-1])]])
    group = splits.make(["Ana", "Ben"], ["Piano", "Rug"], False)
    upload(group, "values", table).update().confirm()
    assert sorted(group.member("Ana").ratings.values_list("value", flat=True))[0] == 0
    assert group.member("Ana").has_finished


PREVIEWS = [
    ("estate", "items", "Item;Qty;Value;Qq;Room\nPiano;0;1,250 €;3;Hall\nRug;x;2;4;Hall\nHall:\nTotal;;9;;"),
    ("estate", "items", "Item,Qty,Value\nPiano,2,3.5\nPaino,,4"),
    ("estate", "people", "Name,Share,Email\nAna,1/4,x\nWei,,\nWei,0,"),
    ("estate", "values", "Person,Piano,Harp\nAna,1.5,Qq\nWei,,2\nAna,1,2"),
    ("estate", "values", "Person,Piano,Rug\nAna,1.5,\nBen,5,2"),
    ("choices", "values", "Name,Choice 1,Choice 2\nAna,Piano,Rug\nBen,Rug,"),
    ("choices", "choices", "Choice,Min,Max\nPiano,3,2\nHarp,,"),
    ("courses", "people", "Name,Load,Credit limit\nAna,3,7.5\nWei,99,"),
    ("courses", "timetable", "Course,Seats,Times,Credits\nPiano,3,Tue-Thu 9-10,Qq\nRug,,Mon 25:00-9,2"),
    ("courses", "timetable", "Course,Seats,Times,Credits\nPiano,3,Mon 9-10 odd weeks,2.5\nHarp,2,,2"),
]


@pytest.mark.django_db
def test_previews_have_no_unmarked_word(pseudo):
    for preset, kind, table in PREVIEWS:
        group = splits.make(["Ana", "Ben"], ["Piano", "Rug"], False, preset=preset)
        group.clients[None] = Client(headers={"Accept-Language": pseudo})
        preview = upload(group, kind, table)
        if "confirm" in preview.buttons:
            preview.confirm()
        responses = [preview.response, group.get(None, "undo-import"), group.get(None, "import", kind)]
        texts = [(table, text) for response in responses for text in Words(response.text).texts]
        assert unmarked(texts, [table, group.split.title, *group.members, *group.items]) == []
