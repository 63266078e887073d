import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from solver import InputError, Problem, Result, solve


def test_every_kind_of_number_is_read_exactly():
    problem = Problem([[1, Decimal("0.1"), Fraction(1, 3), "2.50", "1/8", 0.3, np.int16(7), "1e3"]])
    expected = [1, Fraction(1, 10), Fraction(1, 3), Fraction(5, 2), Fraction(1, 8), Fraction(3, 10), 7, 1000]
    assert [problem.value(0, j) for j in range(8)] == expected


def test_json_text_keeps_more_digits_than_a_float():
    problem = Problem.from_json('{"values": [[99999999999.999901, 0.000001]]}')
    assert problem.whole.tolist() == [[99999999999999901, 1]]


@pytest.mark.parametrize("dtype", [np.uint8, np.int32, np.int64, np.uint64])
def test_an_array_is_read_like_a_list_and_left_alone(dtype):
    values = np.array([[6, 4, 0], [0, 0, 0], [3, 5, 7]], dtype)
    problem = Problem(values)
    assert problem.whole.tolist() == [[3, 2, 0], [0, 0, 0], [3, 5, 7]]
    assert problem.to_json()["values"] == values.tolist() == [[6, 4, 0], [0, 0, 0], [3, 5, 7]]


def test_unsigned_values_do_not_wrap_round():
    assert Problem(np.array([[2**64 - 1, 1]], np.uint64)).value(0, 0) == 2**64 - 1


@pytest.mark.parametrize(
    "data",
    [
        {"values": [["12.5", "1/3", 0], [10**25, 1, 2]], "copies": [1, 0, 9], "shares": ["2/3", "1/3"]},
        {
            "values": [[1, 2, 3], [3, 2, 1]],
            "limits": ["4.005", 0],
            "credits": ["0.0001", 4, "2/3"],
            "pools": [{"items": [0, 1], "copies": 3}, {"items": [1], "copies": 3, "least": 2}],
            "least": [0, 2, 0],
        },
        {"values": [[1, 2, 3], [3, 2, 1]], "limits": [2, 0], "conflicts": [[0, 2]], "tiers": [0, -1]},
    ],
)
def test_a_problem_survives_json(data):
    data = {"people": ["Zoë", "Zoë"], "items": ["a", "b", "c"], **data}
    assert json.loads(Problem.from_json(Problem.from_json(data).dumps()).dumps()) == data


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_may_be_saved_as_windows_does(encoding):
    assert Problem.from_json('{"people": ["Zoë"],\r\n"values": [[1]]}'.encode(encoding)).people == ["Zoë"]


BAD = {
    '{"values": [[1, NaN]]}': "row 1, column 2: NaN is not a finite number",
    '{"values": [[1], [-Infinity]]}': "row 2, column 1: -Infinity is not a finite",
    '{"values": [[1e999999]]}': "too large; the limit is 30 digits",
    '{"values": [["1e999999999"]]}': "too large; the limit is 30 digits",
    '{"values": [[1e-999999]]}': "too fine; the limit is 30 decimal places",
    '{"values": [[1e99999999999999999999999]]}': "exponent",
    '{"values": [[' + "9" * 31 + "]]}": "too large",
    '{"values": [[' + "9" * 5000 + "]]}": "too many digits",
    '{"values": [[1, -2]]}': "row 1, column 2: -2 is negative",
    '{"values": [[true]]}': "true is not a number",
    '{"values": [[null]]}': "null is not a number",
    '{"values": [["1,5"]]}': "'1,5' is not a number",
    '{"values": [["n/a"]]}': "'n/a' is not a number",
    "```json": "found '```json'",
    "": "found the end of the file",
    '{"values": [["1/0"]]}': "divides by zero",
    '{"values": [[[1]]]}': "a list is not a number",
    '{"values": [[1, 2], [3]]}': "row 2: has 1 entries for 2 items",
    '{"values": [1, 2]}': "row 1: expected a list",
    '{"values": []}': "at least one person",
    '{"values": [[]]}': "at least one item",
    '{"values": ' + "[" * 100_000 + "]" * 100_000 + "}": "nested too deeply",
    '{"values": [[1]], "values": [[2]]}': "'values' is given twice",
    '{"values": [[1]], "share": [1]}': "unknown key 'share'",
    '{"values": [[1]],?}': "line 1, column 18",
    "[[1]]": "must be a JSON object",
    "{}": "values: missing",
    '{"values": [[1]], "people": ["a", "b"]}': "people: has 2 entries for 1",
    '{"values": [[1]], "items": [4]}': "items, entry 1: a name must be text",
    '{"values": [[1]], "copies": [1.5]}': "1.5 is not a whole number",
    '{"values": [[1]], "copies": [1000001]}': "not between 0 and 1,000,000",
    '{"values": [[1]], "copies": []}': "copies: has 0 entries",
    '{"values": [[1]], "shares": [0]}': "shares, entry 1: 0 is not positive",
    '{"values": [[1]], "shares": [1], "limits": [1]}': "only goods have shares",
    '{"values": [[1]], "tiers": [1]}': "give limits too",
    '{"values": [[1]], "credits": [1]}': "only a seats problem has credits",
    '{"values": [[1]], "limits": [1], "credits": [0]}': "credits, entry 1: 0 is not positive",
    '{"values": [[1]], "limits": [1], "least": [1, 1]}': "least: has 2 entries",
    '{"values": [[1]], "limits": [1], "pools": [[0]]}': "pools, entry 1: expected an object",
    '{"values": [[1]], "limits": [1], "pools": [{"items": [0]}]}': "copies is missing",
    '{"values": [[1]], "limits": [1], "pools": [{"seats": 1}]}': "unknown key 'seats'",
    '{"values": [[1]], "limits": [1], "pools": [{"items": [1], "copies": 1}]}': "1 is not between 0 and 0",
    '{"values": [[1]], "limits": [1], "pools": [{"items": [0, 0], "copies": 1}]}': "listed twice",
    '{"values": [[1]], "limits": [-1]}': "limits, entry 1",
    '{"values": [[1, 1]], "limits": [1], "conflicts": [[0, 2]]}': "2 is not between 0 and 1",
    '{"values": [[1, 1]], "limits": [1], "conflicts": [[1, 1]]}': "cannot conflict with itself",
}


@pytest.mark.parametrize(("text", "cause"), BAD.items(), ids=BAD.values())
def test_bad_input_is_refused_with_its_place_and_cause(text, cause):
    with pytest.raises(InputError) as refusal:
        Problem.from_json(text)
    assert cause in str(refusal.value)
    assert len(str(refusal.value)) < 200


@pytest.mark.parametrize(
    ("shape", "more", "cause"),
    [
        ((5001, 1), {}, "5,001 people; the limit is 5,000"),
        ((1, 100_001), {}, "100,001 items"),
        ((5000, 10_001), {}, "the limit is 50,000,000"),
        ((1, 51), {"copies": [10**6] * 51}, "51,000,000 in all"),
    ],
)
def test_sizes_past_the_limits_are_refused(shape, more, cause):
    with pytest.raises(InputError, match=cause):
        Problem(np.broadcast_to(1, shape), **more)


def test_fractions_without_a_workable_denominator_are_refused():
    with pytest.raises(InputError, match="common denominator"):
        Problem([[Fraction(1, d) for d in range(1, 400)]])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "fast"}, "'fast' is not one of best, market, paper"),
        ({"seed": 1.5}, "seed: 1.5 is not a whole number"),
        ({"time_limit": -1}, "time limit: -1 is negative"),
        ({"time_limit": float("nan")}, "not a finite number"),
        ({"epsilon": "1/600"}, "only the method 'paper'"),
        ({"method": "paper", "epsilon": 1}, "not between 0 and 1"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(Problem([[1]]), **arguments)


@pytest.mark.parametrize("method", ["best", "market", "paper"])
def test_a_result_survives_json(method):
    result = solve(Problem([[60, "12.5", 0], [40, 30, 0]], copies=[1, 2, 1]), method, seed=2**63 - 1)
    assert Result.from_json(json.dumps(result.to_json() | {"added_later": 1})) == result


def test_a_failed_search_is_a_key_that_other_results_lack():
    stored = {"bundles": [[0]], "unassigned": [], "fairness": "EF1", "efficiency": "searched"}
    assert not Result.from_json(stored).search_failed
    assert "search_failed" not in Result.from_json(stored).to_json()
    assert Result.from_json(stored | {"search_failed": True}).to_json()["search_failed"] is True


def test_multipliers_too_long_for_str_survive_json():
    result = Result([[0]], [], "envy-free", "certified", [Fraction(10**5000 + 1, 3)])
    assert Result.from_json(json.dumps(result.to_json())) == result


def test_room_is_never_rounded_down():
    room = Result([[0]], [], "EF1", "unproven", room=Fraction(1, 3)).to_json()["room"]
    assert Fraction(1, 3) < Fraction(str(room)) < Fraction(334, 1000)
