from decimal import Decimal

import pytest

from splitter.tables import Known, TableError, parse_scale
from tests.tables.helpers import asked, attempt, noted, refusal, understood


def problem(text, **options):
    found = understood("values", text, **options)
    return {key: value for key, value in found.items() if key != "notes"}


PLAIN = {"people": ["Ana", "Ben"], "items": ["Piano", "Rug"], "values": [[6, 0], [4, 5]]}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Piano,Rug\nAna,6,\nBen,4,5",
        "Person / Item,Piano,Rug,Total,Notes\nAna,6,0,6,Keen\nBen,4,5,9,\nAverage,5,2.5,,",
        "#,Person,Piano,Rug\n1,Ana,6,0\n2,Ben,4,5",
        "Name:,Elm Road\nDate:,2026-01-05\n\nPerson,Piano,Rug\nAna,6,0\nBen,4,5",
        ",Furniture,\nPerson,Piano,Rug\n,points,points\nAna,6,0\nBen,4,5\n\nFilled in on Sunday",
        "No.,Room,Description,Appraisal,Ana,Ben\n1,Hall,Piano,900,6,4\n2,Hall,Rug,50,0,5",
        "Person,Piano,Rug,Total (must be 10),Remaining\nAna,6,0,6,4\nBen,4,5,9,1\nAll,10,5,15,5",
        "Person,Piano,Rug,Row total\nAna,6,0,6\nBen,4,5,9\nSource: family meeting",
        "Item,Ana,Ben\nHALL,,\nPiano,6,4\nRug,0,5",
        "Person,Item,Value\nAna,Piano,6\nBen,Rug,5\nben,piano,4",
        "Piano,Rug,Person\n6,0,Ana\n4,5,Ben",
    ],
)
def test_an_ordinary_table_reads_as_the_clean_one(text):
    assert problem(text) == PLAIN


def test_a_blank_corner_is_settled_by_the_names_that_a_split_has():
    text = ",Ana,Ben\nPiano,6,4\nRug,0,5"
    assert asked("values", text) == ["rows"]
    assert problem(text, rows="items") == problem(text, known=Known(people=["ana"])) == PLAIN


def test_shares_copies_and_limits_come_along():
    extra = {"copies": [1, 3], "shares": ["2/3", "1/3"]}
    assert problem("Item,Qty,Ana,Ben\nShare,,2/3,1/3\nPiano,1,6,4\nRug,3,0,5") == PLAIN | extra
    assert problem("Person,Share,Piano,Rug\nAna,2/3,6,0\nBen,1/3,4,5\nCopies,,1,3") == PLAIN | extra
    seats = problem("Student,Load,Tier,Piano,Rug\nAna,2,1,6,0\nBen,1,2,4,5")
    assert seats == PLAIN | {"limits": [2, 1], "tiers": [1, 2]}
    with pytest.raises(TableError, match="No limit is given for “Ben” in row 3"):
        problem("Student,Load,Piano\nAna,2,6\nBen,,4")


def test_items_may_have_names_that_a_survey_gives_its_own_columns():
    names = ["Player", "Location", "Status", "Program", "Chair [oak]", "Lamp - tall", "Lamp - short"]
    assert problem(f"Person,{','.join(names)}\nAna,1,2,3,4,5,6,7")["items"] == names
    assert asked("values", "Person,Shares,Rug\nAna,1,2") == ["column"]


def test_an_item_that_is_also_a_header_word_does_not_become_the_header():
    assert problem(",Ana,Ben\nPiano,1,2\nPlayer,2,3", rows="items")["items"] == ["Piano", "Player"]


def test_two_values_for_one_pair_are_refused():
    assert "Rows 2 and 3 both give" in refusal("values", "Person,Item,Value\nAna,Rug,1\nAna,Rug,2")


def test_a_table_without_names_is_numbered():
    assert problem("Piano,Rug\n6,0\n4,5") == PLAIN | {"people": ["Person 1", "Person 2"]}
    assert problem("6,0\n4,5")["values"] == PLAIN["values"]
    assert asked("values", "Ana,6,0\nBen,4,5") == ["header"]


def test_one_person_may_not_mix_units():
    assert problem("Person,Piano,Rug\nAna,60%,40%\nBen,$4,5")["values"] == [[60, 40], [4, 5]]
    assert "not in the same unit" in refusal("values", "Person,Piano,Rug\nAna,60%,0.4")


def test_two_ticked_boxes_are_not_taken_for_a_decimal():
    text = 'Person,Piano,Rug\nAna,"1,2",5'
    assert asked("values", text) == asked("values", text + ".5") == ["decimal"]
    assert "“1,2”" in refusal("values", text, decimal="point")


def test_scales():
    assert parse_scale("No, thanks=0; Yes = 2.5") == {"no, thanks": 0, "yes": Decimal("2.5")}
    assert parse_scale("1..3=2..0") == {"1": 2, "2": 1, "3": 0}
    for bad in ("No=-1,Yes=1", "1..3=0..7", "No=0,no=1", "No=x"):
        with pytest.raises(TableError):
            parse_scale(bad)
    text = "Person,Piano,Rug\nAna,7.0,1\nBen,5,6"
    assert problem(text, scale="1..8=0..7") == PLAIN
    assert asked("values", text, scale="1=0") == ["scale"]
    assert problem("Person,Piano,Rug\nAna,6,n/a\nBen,4,5", scale="N/A=0") == PLAIN


def test_an_answer_that_is_not_on_the_scale_is_asked_about_even_if_a_whole_column_gives_it():
    text = "ID,Completion time,Email,Logic,Art\n1,2026-01-01 09:00,a@x.org,Yes,Never"
    [question] = attempt("values", text, scale="Yes=1").questions
    assert "Cell E2" in question.text
    assert "“Never”" in question.text


def test_the_latest_response_counts_however_the_sheet_is_sorted():
    rows = [
        "3/2/2026 10:05:00 AM,a@x.org,3",
        "3/2/2026 9:00:00 AM,A@x.org,0",
        "3/2/2026 11:00:00 AM,a@x.org,",
    ]
    found = understood("values", "\n".join(["Timestamp,Username,Keen? [Logic]", *rows]))
    assert found["values"] == [[3]]
    assert noted(found, "row 2 replaces it")
    assert noted(found, "it has no rating")


def test_anonymous_responses_are_different_people():
    text = "ID,Start time,Completion time,Email,Name,Keen?.Logic\n1,1/1/26 9:00,1/1/26 9:01,anonymous,,0\n"
    found = problem(text + "2,1/1/26 9:00,1/1/26 9:01,anonymous,,2")
    assert found == {"people": ["Response 1", "Response 2"], "items": ["Logic"], "values": [[0], [2]]}


QUALTRICS = """StartDate,Status,IPAddress,Finished,ResponseId,RecipientEmail,LocationLatitude,Q1,Q2_1,Q2_2
Start Date,Response Type,IP Address,Finished,Response ID,Recipient Email,Location Latitude,Your name,\
Rate (0 - 9) - Piano,Rate (0 - 9) - Rug
2026-03-02 08:00:00,Survey Preview,,True,R_0,,42.31,Test,9,9
2026-03-02 09:00:00,IP Address,192.0.2.7,True,R_1,ana@x.org,42.39,Ana,6,0
2026-03-02 09:30:00,IP Address,192.0.2.8,True,R_2,ben@x.org,42.38,Ben,4,5
2026-03-02 09:40:00,IP Address,192.0.2.8,False,R_3,ben@x.org,42.38,Ben,1,
"""


def test_a_qualtrics_export_loses_previews_addresses_and_locations():
    assert problem(QUALTRICS) == PLAIN
    kept = repr(attempt("values", QUALTRICS))
    assert "192.0.2" not in kept
    assert "42.3" not in kept


def test_a_line_of_a_grid_is_not_lost_for_being_worded_differently():
    assert problem(QUALTRICS.replace("9) - Rug", "9) – Rug")) == PLAIN
    assert problem(QUALTRICS.replace("Rate (0 - 9) - Rug", "Rug?").replace("(0 - 9)", "it?"))["items"] == [
        "Piano",
        "Rug?",
    ]


CODED = 'ResponseId,1,2,3,7 _1,7_1,7 _1\nS1,5,2,"1,2",8,1,3\nS2,1,,,,,\nS3,2,3,1,1,2,\n'
KEY = b"""question|description
1|Please indicate your current status: 1:First year, 2:Second year, 5:MS
2|How many classes are you planning to take?
3|Before 9:00 AM
7 _1.1|<strong>Course:&nbsp;</strong>CS 1-01 &nbsp; <strong>Schedule:&nbsp;</strong>Tue 01:00 PM - 02:15 PM
7 _1|<strong>Course:&nbsp;</strong>CS 2-01,02 &nbsp;<strong>Schedule:&nbsp;</strong>BY ARRANGEMENT
7_1|<strong>Course:&nbsp;</strong>CS 3 &nbsp;<strong>Instructor:&nbsp;</strong>STAFF
"""


def test_coded_headers_are_read_through_a_column_key():
    assert problem(CODED, key=KEY, scale="1..8=0..7", columns=[("tier", "1")]) == {
        "people": ["S1", "S3"],
        "items": ["CS 2-01,02", "CS 3", "CS 1-01"],
        "values": [[7, 0, 2], [0, 1, 0]],
        "limits": [2, 3],
        "tiers": [5, 2],
    }
    assert "names none of this table's headers" in refusal("values", CODED, key=b"a|b")


def test_a_scale_that_starts_at_one_is_noted_and_on_the_site_asked_about():
    assert noted(understood("values", CODED, key=KEY), "1..8=0..7")
    assert asked("values", CODED, key=KEY, known=Known()) == ["scale"]
