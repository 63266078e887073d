import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from splitter.cli import main

CASES = Path(__file__).parents[1] / "tables" / "cases"


def run(capsys, *words):
    status = main(["read", *map(str, words)])
    out, err = capsys.readouterr()
    return status, json.loads(out) if status == 0 else out, err


def listed_keys(found, expected):
    if isinstance(expected, dict):
        return {key: listed_keys(found[key], value) for key, value in expected.items()}
    if isinstance(expected, list):
        return [listed_keys(*pair) for pair in zip(found, expected, strict=True)]
    return found


@pytest.mark.parametrize("case", json.loads((CASES / "files.json").read_bytes()), ids=lambda c: c["file"])
def test_files_as_people_save_them(case, capsys):
    status, found, err = run(capsys, case["kind"], CASES / case["file"], *case.get("options", []))
    if status and "or_asks" in case:
        assert any(text in err for text in case["or_asks"])
    elif "expect_order" in case:
        assert status == 0, err
        ranked = (sorted(zip(row, found["items"], strict=True), reverse=True) for row in found["values"])
        assert [[item for value, item in row if value] for row in ranked] == case["expect_order"]
    elif "expect" in case:
        assert status == 0, err
        assert listed_keys(found, case["expect"]) == case["expect"]
        assert err.splitlines() == [f"note: {note}" for note in found["notes"]]
    else:
        assert (status, found) == (2, "")
        assert all(text in err for text in case["refusal_mentions"])


def test_each_answer_that_a_question_offers_is_an_option_that_works(capsys):
    status, _, err = run(capsys, "people", CASES / "people-dropped.csv")
    offered = [shlex.split(line)[:2] for line in err.splitlines() if "leave out the rows" in line]
    assert (status, len(offered)) == (2, 2)
    found = run(capsys, "people", CASES / "people-dropped.csv", *offered[0], *offered[1])[1]
    assert [person["id"] for person in found["people"]] == ["1001"]


def test_a_refusal_names_the_cell_the_cause_and_a_way_past_it(capsys):
    _, _, err = run(capsys, "values", CASES / "values-range.csv")
    assert "Cell B2 (row 2, under “Piano”) holds “200-300”, which is a range" in err
    assert "--skip-row 2" in err
    assert run(capsys, "values", CASES / "values-range.csv", "--skip-row", 2)[1]["people"] == ["Ben"]
    assert run(capsys, "values", CASES / "values-range.csv", "--column", "ignore=@B")[1]["items"] == ["Rug"]


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("values", b",Piano,Rug\nAna,1,2\nBen,3,4"),
        ("values", b"Person;Piano;Rug\nAna;1.250;2"),
        ("values", b"Person,Piano\nAna,1\nAna,2"),
        ("items", b"Item,Low estimate,High estimate\nClock,10,20"),
        ("items", b"Item,Qty,Value\nChair,6,60\nRug,1,5\nTotal,,65"),
        ("people", b"Ana,2\nBen,1"),
        ("timetable", b"Term,Course,Seats,Meets\nFall 26,A,1,M 9-10\nSpring 27,A,2,M 9-10"),
        ("timetable", b"Course,Seats,Meets\nA,1,T-Th 9-10"),
        ("timetable", b"Course,Seats,Meets,Start date\nA,1,M 9-10,01/09/2026"),
    ],
)
def test_each_option_that_a_question_offers_settles_it_in_its_own_way(kind, content, capsys, tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes(content)
    status, _, err = run(capsys, kind, path)
    offered = [shlex.split(line.strip().split("  ")[0]) for line in err.splitlines()[1:]]
    assert status == 2
    assert len(offered) > 1
    results = [run(capsys, kind, path, *option) for option in offered]
    assert [status for status, _, _ in results] == [0] * len(offered)
    assert len({json.dumps({**found, "notes": []}) for _, found, _ in results}) == len(offered)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--scale", "Yes"], "The scale cannot be read"),
        (["--column", "name"], "ROLE=HEADER"),
        (["--column", "colour=Rug"], "“colour” is not a role"),
        (["--column", "name=Who"], "No column is headed “Who”"),
        (["--encoding", "klingon"], "is not an encoding"),
        (["--key", "missing.csv"], "missing.csv: No such file"),
        (["--header", "40"], "There is no row 40"),
    ],
)
def test_a_bad_option_is_explained(options, cause, capsys):
    status, _, err = run(capsys, "values", CASES / "values-plain.csv", *options)
    assert status == 2
    assert cause in err


def test_decimals_are_printed_exactly_from_standard_input_without_django():
    code = "import sys, splitter.cli as c; c.main(['read', 'values', '-']); print('django' in sys.modules)"
    table = b"Person,Rug\nAna,0.12345678901234567890123\n"
    out = subprocess.run([sys.executable, "-c", code], input=table, capture_output=True, check=True).stdout
    assert b"[0.12345678901234567890123]" in out
    assert out.split()[-1] == b"False"
