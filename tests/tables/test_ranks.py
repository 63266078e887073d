import pytest

from splitter.tables import Known
from tests.tables.helpers import asked, attempt, noted, refusal, understood

ORDERS = {"Ana": ["Poetry", "Logic", "Botany"], "Ben": ["Botany", "Poetry"]}
STAMP = "2026/09/01 10:00:00"


def orders(text, **options):
    found = understood("values", text, **options)
    return {
        person: [item for value, item in sorted(zip(row, found["items"], strict=True), reverse=True) if value]
        for person, row in zip(found["people"], found["values"], strict=True)
    }


def grid(question, ana="1,2,3", ben="2,,1"):
    lines = ",".join(f'"{question} [{item}]"' for item in ORDERS["Ana"])
    return f"Timestamp,Name,{lines}\n{STAMP},Ana,{ana}\n{STAMP},Ben,{ben}"


@pytest.mark.parametrize(
    "text",
    [
        grid("Rank these"),
        grid("Seminars (1 = want most)"),
        grid("Bitte die Reihenfolge angeben"),
        grid("Which?", "1st,2nd,3rd", "2nd,,1st"),
        grid("Which?", "First choice,Second choice,Third choice", "Second choice,,First choice"),
        "Rank them (1 is best)\n\nPerson,Poetry,Logic,Botany\nAna,1,2,3\nBen,2,,1",
        "Item,Ana,Ben\nPoetry,1st,2nd\nLogic,2nd,\nBotany,3rd,1st",
        "Person,Item,Rank\nAna,Poetry,1\nAna,Logic,2\nAna,Botany,3\nBen,Botany,1\nBen,Poetry,2",
        "Name,Choice 2,Choice 1,Choice 3\nAna,Logic,Poetry,Botany\nBen,poetry,Botany,None",
        "Name;Erstwunsch;Zweitwunsch;Drittwunsch\nAna;Poetry;Logic;Botany\nBen;Botany;Poetry;",
        "Nom;Vœu 1;Vœu 2;Vœu 3\nAna;Poetry;Logic;Botany\nBen;Botany;Poetry;-",
        "Name,What is your first choice?,And your second choice?,Third choice,Comments\n"
        "Ana,Poetry,Logic,Botany,Thanks\nBen,Botany,Poetry,,",
        f"Timestamp,Name,Pick [1st choice],Pick [2nd choice],Pick [3rd"
        f" choice]\n{STAMP},Ana,Poetry,Logic,Botany\n"
        f"{STAMP},Ben,Botany,Poetry,",
        ",Ana,Ben\n1st choice,Poetry,Botany\n2nd choice,Logic,Poetry\n3rd choice,Botany,",
        "Rank,Ana,Ben\n1,Poetry,Botany\n2,Logic,Poetry\n3,Botany,",
        'Name,Seminars\nAna,"Poetry, Logic, Botany"\nBen,"Botany, Poetry"',
        'Name,Ranking\nAna,"1. Poetry\n2. Logic\n3. Botany"\nBen,"1. Botany\n2. Poetry"',
        "Name,Ranking\nAna,Logic (2); Poetry (1); Botany (3)\nBen,2. Poetry; 1. Botany",
        "Name,Rank from least to most wanted\nAna,Botany;Logic;Poetry\nBen,Poetry;Botany",
        "Name,1,2,3\nAna,Poetry,Logic,Botany\nBen,Botany,Poetry,",
        "Name,Favourite,Second favourite,Third favourite\nAna,Poetry,Logic,Botany\nBen,Botany,Poetry,",
        "Person,Poetry,Logic,Botany\nAna,1,2,3\nBen,2,,1\n(1 = most wanted),,,",
        "Name,Ranking\nAna,Poetry > Logic > Botany\nBen,Botany > Poetry",
    ],
)
def test_a_ranking_in_any_form_puts_the_first_choice_first(text):
    assert orders(text) == orders(text, known=Known()) == ORDERS


def test_values_fall_from_the_longest_ranking_and_the_unranked_is_zero():
    assert understood("values", grid("Rank these"))["values"] == [[3, 2, 1], [2, 0, 3]]


def test_ties_are_ranks_only_where_the_question_says_that_one_is_best():
    assert understood("values", grid("Rank (1 = best)", "1,1,3"))["values"][0] == [3, 3, 1]
    assert asked("values", grid("Rank these", "5,5,3", "1,4,4")) == ["answers"]
    assert understood("values", grid("Rank these (5 = best)"))["values"][0] == [1, 2, 3]
    assert understood("values", grid("Rank these, 1 = not at all"))["values"][0] == [1, 2, 3]


def test_a_grid_from_worst_to_best_is_not_turned_round():
    assert orders(grid("Rank from worst to best", "3,2,1", "1,,2")) == ORDERS


def test_the_shape_of_a_ranking_alone_is_a_question_and_either_answer_holds():
    text = "Person,Poetry,Logic,Botany\nAna,1,2,3\nBen,2,3,1"
    assert asked("values", text) == ["answers"]
    assert orders(text, answers="ranks")["Ana"] == ORDERS["Ana"]
    assert orders(text, answers="values")["Ana"] == ORDERS["Ana"][::-1]
    assert orders(grid("Rank these"), answers="values")["Ana"] == ORDERS["Ana"][::-1]
    assert "0.5 is not a rank" in refusal("values", text.replace("2,3,1", "2,3,0.5"), answers="ranks")


def test_a_tie_or_a_slip_does_not_hide_a_ranking():
    text = "Person,Piano,Lamp,Rug,Bed\nAna,1,2,4,3\nBen,4,1,2,3\nCy,1,1,3,4"
    assert asked("values", text, known=Known()) == ["answers"]
    assert noted(understood("values", text), "may be ranks")
    assert understood("values", "Name,Ranking\nAna,Rug > Piano = Lamp")["values"] == [[2, 1, 1]]


def test_a_column_for_each_person_may_be_their_ranking():
    text = "Ana,Ben\nPoetry,Botany\nLogic,Poetry\nBotany,"
    assert asked("values", text, header="1") == ["answers"]
    assert orders(text, answers="ranks") == ORDERS


def test_columns_that_never_repeat_an_answer_may_be_choices():
    text = "Name,A,B\nAna,Poetry,Logic\nBen,Logic,Botany\nCho,Botany,Poetry"
    assert asked("values", text) == ["answers"]
    assert orders(text, answers="ranks")["Ben"] == ["Logic", "Botany"]
    assert asked("values", text, answers="values") == ["scale"]


def test_ticked_boxes_are_not_taken_for_a_ranking():
    text = "Name,Which suit you?\nAna,Poetry;Logic\nBen,Poetry;Logic;Botany\nCho,Logic"
    assert asked("values", text) == ["answers"]
    assert understood("values", text, answers="values")["values"] == [[1, 1, 0], [1, 1, 1], [0, 1, 0]]


def test_a_choice_named_twice_keeps_its_higher_place():
    text = "Name,1st choice,2nd choice,3rd choice\nAna,Poetry,Poetry,Logic"
    assert understood("values", text)["values"] == [[3, 1]]
    assert noted(understood("values", text), "chose “Poetry” twice")
    assert not attempt("values", text).certain


def test_things_whose_names_sound_like_places_are_still_things():
    text = "Person,Second Choice,First aid kit,Top hat\nAna,5,0,9"
    assert understood("values", text)["values"] == [[5, 0, 9]]
