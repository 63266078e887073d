import json
import random
from collections import Counter
from fractions import Fraction

import pytest

from solver import Problem, solve
from solver.errors import InputError
from solver.receipt import seats_receipt, verify_receipt
from solver.seats.explain import explain_seats
from tests.solver.seats import brute


def missed(case, bundles, courses=None):
    return {entry["item"]: entry for entry in explain_seats(Problem(**case), bundles, courses)[0]["missed"]}


def test_each_obstacle_is_named():
    case = {
        "values": [[7, 6, 5, 4, 3, 9, 0], [0, 0, 0, 0, 0, 1, 0]],
        "limits": [2, 1],
        "conflicts": [[0, 2], [1, 3]],
    }
    found = missed(case, [[0, 1], [5]], ["A", "", "A", "", "C", "D", "E"])
    assert [(item, entry["reason"]) for item, entry in found.items()] == [
        (5, "full"), (2, "same_course"), (3, "clash"), (4, "load"),
    ]  # fmt: skip
    assert (found[2]["same_course"], found[2]["clashes"]) == ([0], [])
    assert (found[3]["same_course"], found[3]["clashes"]) == ([], [1])


@pytest.mark.parametrize(("value", "reason"), [(9, "full"), (5, "clash"), (2, "clash")])
def test_a_full_and_clashing_section_is_put_down_to_what_decided_it(value, reason):
    entry = missed({"values": [[5, value], [0, 1]], "limits": [2, 1], "conflicts": [[0, 1]]}, [[0], [1]])[1]
    assert (entry["reason"], entry["full"], entry["clashes"]) == (reason, True, [0])


def test_a_seat_is_held_back_only_if_taking_it_would_be_unfair():
    case = {"values": [[1] * 4] * 2, "limits": [3, 3], "conflicts": [[0, 1], [0, 2], [0, 3]]}
    assert missed(case, [[1, 2], [0]])[3]["reason"] == "held_back"
    assert missed(case, [[1], [0]])[3]["reason"] == "free"


def test_reasons_and_counts_agree_with_the_definitions():
    seen = Counter()
    for seed in range(300):
        case, rng = brute.ruled_case(seed, seats=3, people=(2, 3)), random.Random(seed)
        every = brute.allocations(case)
        bundles = rng.choice(every)
        for person, view in enumerate(explain_seats(Problem(**case), bundles)):
            held, row = bundles[person], case["values"][person]
            own = brute.total(case, person, held)
            assert Fraction(view["own_total"]) == own
            assert {e["item"] for e in view["missed"]} == {
                j for j, v in enumerate(row) if v and j not in held
            }
            for entry in view["missed"]:
                assert entry["reason"] == true_reason(case, bundles, person, entry["item"]), seed
                seen[entry["reason"]] += 1
            expected = Counter()
            for other, bundle in enumerate(bundles):
                if other != person and case["tiers"][other] >= case["tiers"][person]:
                    tier = "same" if case["tiers"][other] == case["tiers"][person] else "lesser"
                    rest = min(brute.without_each(case, person, bundle), default=0)
                    expected[tier, brute.worth(case, person, bundle), rest] += 1
            rows = view["comparisons"]
            assert {
                (r["tier"], int(r["worth"]), int(r["without_best"])): r["count"] for r in rows
            } == expected
            envied = sum(count for (_, worth, _), count in expected.items() if worth > own)
            unfair = sum(not brute.standing(case, bundles, person, other) for other in range(len(bundles)))
            seen["unfair"] += unfair
            assert view["classmates"] == {
                "compared": expected.total(),
                "not_envied": expected.total() - envied,
                "within_one_seat": envied - unfair,
                "unfair": unfair,
                "greater_priority": sum(tier < case["tiers"][person] for tier in case["tiers"]),
                "lesser_priority": sum(tier > case["tiers"][person] for tier in case["tiers"]),
            }
    assert set(+seen) == {"full", "clash", "load", "too_few", "needed", "held_back", "free", "unfair"}


def true_reason(case, bundles, person, item):
    ways, before = brute.ways(case, bundles, person, item), brute.enrolments(case, bundles)
    if not ways:
        clashes = [other for other in bundles[person] if sorted([item, other]) in case["conflicts"]]
        return "clash" if brute.total(case, person, clashes) >= case["values"][person][item] else "load"

    def stop(after):
        counts = brute.enrolments(case, after)
        if any(taken > most for taken, _, most in counts):
            return 0
        short = [was for (was, _, _), (now, least, _) in zip(before, counts, strict=True) if 0 < now < least]
        return 1 if 0 in short else 2 if short else 3 + brute.nobody_objects(case, after, person)

    return ["full", "too_few", "needed", "held_back", "free"][max(map(stop, ways))]


def test_a_pool_is_not_full_to_someone_who_would_give_up_a_seat_in_it():
    case = {"values": [[1, 2], [1, 1]], "limits": [2, 2], "pools": [{"items": [0, 1], "copies": 1}]}
    assert [missed(case, bundles)[1]["reason"] for bundles in ([[0], []], [[], [0]])] == ["free", "full"]


def test_the_closest_cases_come_first_in_exact_decimals():
    values = [["0.1", "0.2", "0.3", "0.25", "0.05"]] + [[1] * 5] * 4
    problem = Problem(values, limits=[2, 2, 2, 1, 1], copies=[2, 2, 2, 1, 1])
    view = explain_seats(problem, [[3], [1, 2], [1, 2], [0], [4]], people=[0], comparisons=False)[0]
    assert (view["own_total"], view["first_choice"], "comparisons" in view) == ("0.25", False, False)
    assert view["closest"] == [
        {"tier": "same", "worth": "0.5", "without_best": "0.2", "count": 2, "envied": True},
        {"tier": "same", "worth": "0.1", "without_best": 0, "count": 1, "envied": False},
        {"tier": "same", "worth": "0.05", "without_best": 0, "count": 1, "envied": False},
    ]


def test_a_view_tells_nothing_of_classmates_order_names_or_values():
    case = brute.department(6, tiers=2)
    bundles = solve(Problem(**case)).bundles
    order = [0, *range(59, 0, -1)]
    shuffled = case | {key: [case[key][i] for i in order] for key in ("values", "limits", "tiers")}
    shuffled["values"][1:] = [[7 * value * value for value in row] for row in shuffled["values"][1:]]
    shuffled["people"] = [f"Student {i}" for i in order]
    mine = explain_seats(Problem(**case), bundles)[0]
    assert json.dumps(explain_seats(Problem(**shuffled), [bundles[i] for i in order])[0]) == json.dumps(mine)


def test_every_view_makes_a_receipt_that_verifies():
    problem = Problem(**brute.with_rules(brute.department(7, tiers=2), 3, ("credits", "pools")))
    for view in json.loads(json.dumps(explain_seats(problem, solve(problem).bundles))):
        assert verify_receipt(seats_receipt(view["own_total"], view["comparisons"], "f")).ok
        assert not {entry["reason"] for entry in view["missed"]} & {"held_back", "free"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bundles": [[0]]}, "bundles"),
        ({"bundles": [[0], [5]]}, "bundles"),
        ({"courses": ["A"]}, "courses: 1 labels"),
        ({"people": [2]}, "people: each must be an index"),
    ],
)
def test_arguments_that_do_not_fit_the_problem_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        explain_seats(Problem([[1, 2], [2, 1]], limits=[1, 1]), **{"bundles": [[1], [0]]} | arguments)
