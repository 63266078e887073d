import json
import subprocess
import sys

import pytest

from splitter.cli import main

PROBLEM = """{"people": ["Ana", "Ben"], "items": ["Piano", "Chair", "Rug"],
 "values": [[60, 12.5, 0], [40, 30, 0]], "copies": [1, 2, 1], "notes": ["anything"]}"""


@pytest.fixture
def solve(tmp_path, capsys):
    def run(text, *options, name="problem.json"):
        (tmp_path / name).write_text(text)
        return main(["solve", str(tmp_path / name), *options]), *capsys.readouterr()

    return run


def test_the_result_is_a_readable_table(solve):
    status, out, _ = solve(PROBLEM)
    assert status == 0
    assert out.splitlines()[:3] == [
        "Person  Value  Receives",
        "Ana        60  Piano",
        "Ben        60  Chair x 2",
    ]
    assert "Nobody wants: Rug" in out
    assert "Fairness: envy-free" in out
    assert "Efficiency: certified" in out


@pytest.mark.parametrize("options", [["--method", "market"], ["--method", "paper", "--epsilon", "1/50"]])
def test_json_is_the_result_alone(solve, options):
    status, out, err = solve(PROBLEM, "--json", "--seed", "7", "--time-limit", "20", *options)
    result = json.loads(out)
    assert (status, err, result["unassigned"]) == (0, "", [2])
    assert result["bundles"] in ([[0], [1, 1]], [[0, 1], [1]])  # the two that are EF1 and Pareto optimal
    assert (result["method"], result["seed"]) == (options[1], 7)


def test_a_table_is_solved_with_the_readers_options(solve):
    table = "Name,Piano,Rug\nAna,Yes,No\nBen,No,Yes\n"
    status, out, _ = solve(table, "--json", "--scale", "No=0,Yes=3", name="values.csv")
    assert (status, json.loads(out)["bundles"]) == (0, [[0], [1]])


def test_json_is_recognised_under_another_name(solve):
    assert json.loads(solve(PROBLEM, "--json", name="problem.txt")[1])["bundles"] == [[0], [1, 1]]


def test_seats_are_solved_by_the_same_command(solve):
    status, out, _ = solve('{"values": [[9, 8, 1], [9, 8, 1]], "limits": [2, 2], "tiers": [1, 0]}')
    assert status == 0
    assert "17  Item 1, Item 2" in out.splitlines()[2]
    assert "within a tier" in out


def test_a_name_cannot_send_escapes_to_the_terminal(solve):
    assert "\x1b" not in solve('{"people": ["\\u001b[2J\\ud800"], "values": [[1]]}')[1]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ('{"values": [[1, NaN]]}', [], "problem.json: values, row 1, column 2"),
        ("", [], "not valid JSON"),
        (PROBLEM, ["--epsilon", "0.1"], "only the method 'paper'"),
        (PROBLEM, ["--time-limit", "soon"], "time limit: 'soon' is not a number"),
        (PROBLEM, ["--method", "paper", "--time-limit", "0"], "did not finish"),
    ],
)
def test_bad_input_is_one_message_and_status_2(solve, text, options, cause):
    status, out, err = solve(text, *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_missing_file_is_named(tmp_path, capsys):
    assert main(["solve", str(tmp_path / "gone.json")]) == 2
    assert "gone.json: No such file" in capsys.readouterr().err


def test_the_widest_margin_can_be_preferred(solve):
    problem = '{"values": [[10, 3, 7], [1, 6, 13]]}'
    assert json.loads(solve(problem, "--json")[1])["bundles"] == [[0], [1, 2]]
    assert json.loads(solve(problem, "--json", "--prefer", "margin")[1])["bundles"] == [[0, 1], [2]]
    status, _, err = solve(problem, "--prefer", "margin", "--method", "market")
    assert (status, "prefer: only the method 'best'" in err) == (2, True)


def test_standard_input_is_solved_without_django():
    script = (
        "import sys, splitter.cli as c; c.main(['solve', '-', '--json']); assert 'django' not in sys.modules"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=PROBLEM, text=True, capture_output=True, check=True
    )
    assert json.loads(done.stdout)["bundles"] == [[0], [1, 1]]


def test_a_search_that_failed_is_not_told_as_a_limit(solve, monkeypatch, search_failures):
    monkeypatch.setattr("solver.goods.best.FairerSearch._search", lambda *_: 1 / 0)
    status, out, _ = solve('{"values": [[9, 1], [9, 1]]}')
    assert (status, "A search failed" in out, "limit" in out) == (0, True, False)
    search_failures.clear()


ESTATE = {
    "people": ["Ana", "Ben", "Cy"],
    "items": ["Piano", "Chair", "Car", "Clock"],
    "values": [[0, 0, 0, 0], [0, 5, 0, 0], [0, 0, 0, 3]],
    "copies": [1, 2, 1, 1],
    "prices": [800, 50, 6000, 900],
    "bids": [[5000, 1000, 0], None, [0, 10, 0], None],
    "most_to_pay": [None, None, 0],
}


def test_money_is_told_with_the_things(solve):
    status, out, _ = solve(json.dumps(ESTATE))
    assert status == 0
    assert out.split("\n\n")[1:6] == [
        "To be sold, with no winning bid: Car",
        "To be sold, because of limits: Clock",
        "Prices:\n  Piano: 1000, by bids\n  Chair: 50 each",
        "Payments, which bring everyone to their share:\n  Ana pays 1900/3 (about 633.33)\n"
        "  Ben is paid 800/3 (about 266.67)\n  Cy is paid 1100/3 (about 366.67)",
        "Withheld because of a limit:\n  From Cy: Clock",
    ]
    assert "with the payments, apart from what was withheld" in out


def test_what_is_held_for_bids_is_named(solve):
    sofa = '{"items": ["Sofa", "Lamp", "Rug"], "values": [[100, 3, 1], [100, 1, 3]]}'
    assert "\nHeld for bids: Sofa\n" in solve(sofa, "--hold-for-bids")[1]
    assert json.loads(solve(sofa, "--hold-for-bids", "--json")[1])["held_for_bids"] == [0]
    assert "\nHeld for bids: nothing\n" in solve(PROBLEM, "--hold-for-bids")[1]
    assert "bids" not in solve(sofa)[1]
