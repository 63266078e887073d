import random
from collections import Counter

from solver import Problem, solve
from solver.seats.reseat import Start, reseat


def repaired(data, held, kinds=None, **more):
    problem = Problem(**data)
    return reseat(problem, Start(held, kinds or range(problem.m), [[] for _ in held], **more), seed=0)


def test_a_seat_of_the_same_kind_is_kept_before_anyone_else_is_served():
    data = {"values": [[0, 1, 9], [5, 5, 0]], "copies": [0, 1, 0], "limits": [1, 1], "tiers": [1, 2]}
    assert repaired(data, [[2], [0]], kinds=[0, 0, 2]).bundles == [[], [1]]


def test_an_empty_item_opens_only_if_it_reaches_its_least():
    data = {"values": [[3, 1], [3, 1]], "copies": [3, 3], "limits": [1, 1]}
    assert repaired(data | {"least": [2, 0]}, [[1], [1]], opened=[0]).bundles == [[0], [0]]
    assert repaired(data | {"least": [3, 0]}, [[1], [1]], opened=[0]).bundles == [[1], [1]]


def test_whoever_lost_a_seat_is_served_before_a_greater_tier_gains():
    data = {"values": [[0, 5, 1], [9, 5, 0]], "copies": [0, 1, 1], "limits": [1, 1], "tiers": [1, 2]}
    assert repaired(data, [[2], [0]], opened=[1]).bundles == [[2], [1]]


def test_where_seats_become_too_few_the_least_tier_loses():
    data = {"values": [[5], [5], [5]], "copies": [2], "limits": [1, 1, 1], "tiers": [1, 2, 1]}
    assert repaired(data, [[0], [0], [0]]).bundles == [[0], [], [0]]


def test_free_seats_go_in_turns_and_only_where_they_are_opened():
    data = {"values": [[3, 2, 1]] * 2, "limits": [3, 3]}
    assert sorted(repaired(data, [[], []], opened=[0, 1]).bundles) == [[0], [1]]
    assert repaired(data, [[], []], newcomers=[1]).bundles == [[], [0, 1, 2]]


def test_a_seat_given_up_goes_to_the_greatest_tier_that_wants_it():
    data = {"values": [[0, 5], [9, 5], [0, 5]], "limits": [1, 1, 1], "tiers": [1, 2, 2]}
    assert repaired(data, [[], [1], []], opened=[0]).bundles == [[1], [0], []]


def test_the_words_say_so_when_a_newcomer_is_left_envious():
    result = repaired({"values": [[1, 1], [1, 1]], "limits": [2, 2]}, [[0, 1], []], newcomers=[1])
    assert (result.bundles, result.fairness) == ([[0, 1], []], "approximate")


def test_nobody_whom_a_change_spared_is_worse_off_and_no_usable_seat_stays_free():
    draw = random.Random(14)
    for _ in range(60):
        n, m = draw.randint(2, 6), draw.randint(3, 6)
        data = {
            "values": [[draw.choice([0, 1, 3, 10]) for _ in range(m)] for _ in range(n)],
            "copies": [draw.randint(1, 3) for _ in range(m)],
            "credits": [draw.randint(1, 3) for _ in range(m)],
            "limits": [draw.randint(2, 6) for _ in range(n)],
            "conflicts": [draw.sample(range(m), 2)],
            "pools": [{"items": [0, 1], "copies": draw.randint(1, 4)}],
            "tiers": [draw.randint(1, 2) for _ in range(n)],
        }
        before = solve(Problem(**data), time_limit=0).bundles
        data["copies"][cancelled := draw.randrange(m)] = 0
        after = repaired(data, before, opened=range(m)).bundles
        taken = Counter(item for bundle in after for item in bundle)
        for row, limit, old, new in zip(data["values"], data["limits"], before, after, strict=True):
            assert sum(row[item] for item in new) >= sum(row[item] for item in old if item != cancelled)
            for item in set(range(m)) - set(new):
                has_seat = taken[item] < data["copies"][item] and (
                    item > 1 or taken[0] + taken[1] < data["pools"][0]["copies"]
                )
                fits = sum(data["credits"][i] for i in (*new, item)) <= limit and not set(
                    data["conflicts"][0]
                ) <= {*new, item}
                assert not (row[item] and has_seat and fits)
