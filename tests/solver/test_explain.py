import random
from fractions import Fraction

import solver
from solver.explain import explain, honest_places, percent


def view_of(values, bundles, shares=None):
    return explain(0, [Fraction(v) for v in values], [1] * len(values), shares or [1] * len(bundles), bundles)


def test_the_item_named_is_the_one_the_reader_values_most():
    (other,) = view_of([38, 25, 19, 0], [[0], [1, 2, 3]]).comparisons
    assert (other.own, other.worth, other.best, other.without_best) == (38, 44, 1, 19)
    assert other.envies
    assert other.within_one


def test_a_smaller_share_is_scaled_up_before_comparing():
    (other,) = view_of([10, 4, 3], [[0], [1, 2]], [Fraction(2, 3), Fraction(1, 3)]).comparisons
    assert (other.scaled, other.without_best, other.envies) == (14, 6, True)


def test_percentages_gain_places_until_they_agree_with_the_sentence():
    view = view_of([4999, 5001], [[0], [1]])
    places = honest_places(view)
    assert [percent(worth, view, places) for worth in (4999, 5001)] == ["49.99%", "50.01%"]
    assert honest_places(view_of([1, 1, 1], [[0], [1], [2]])) == 0


def test_only_what_outweighs_a_fair_share_is_outsized():
    assert view_of([900, 50, 50], [[1, 2], [0]]).outsized == [0]
    assert view_of([50, 50], [[0], [1]]).outsized == []


def test_explanations_agree_with_the_checker_and_their_percentages_with_them():
    draw = random.Random(2)
    for seed in range(150):
        n, m = draw.randint(2, 4), draw.randint(1, 7)
        values = [[Fraction(draw.choice([0, 1, 3, 999, 1000])) for _ in range(m)] for _ in range(n)]
        copies = [draw.randint(1, 3) for _ in range(m)]
        shares = [Fraction(draw.randint(1, 3)) for _ in range(n)]
        result = solver.solve(
            solver.Problem(values, copies=copies, shares=shares), method="market", seed=seed
        )
        views = [explain(i, values[i], copies, shares, result.bundles) for i in range(n)]
        everyone = [(view, other) for view in views for other in view.comparisons]
        assert all(other.within_one for _, other in everyone)
        assert any(other.envies for _, other in everyone) == (result.fairness != "envy-free")
        for view, other in everyone:
            own, theirs = (
                Fraction(percent(x, view, honest_places(view))[:-1]) for x in (view.own, other.scaled)
            )
            assert (theirs > own, theirs == own) == (other.envies, other.scaled == view.own)
