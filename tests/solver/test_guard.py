"""Each way in which a search can fail leaves a checked answer, a log record and no talk of a limit."""

from dataclasses import replace

import highspy
import pytest

from solver import Problem, SolveError, api, solve, verify
from solver.budget import Budget
from solver.goods import best, equilibrium, market, outsized
from solver.goods.subsets import SubsetSearch
from solver.result import Proposal
from solver.seats import allocate
from solver.seats.search import ParetoSearch
from tests.solver.brute import IMPROVABLE
from tests.solver.seats import brute

DEPARTMENT = Problem(**brute.department(4))


def raises(error):
    def step(*_):
        raise error

    return step


@pytest.fixture
def logged(search_failures):
    """Takes the failures logged so far, as text."""

    def take():
        causes = " ".join(repr(record.exc_info[1]) for record in search_failures)
        search_failures.clear()
        return causes

    return take


@pytest.fixture
def solve_despite(logged):
    def run(cause, problem, *arguments, **options):
        result = solve(problem, *arguments, **options)
        assert cause in logged()
        assert (result.search_failed, result.cut_short, result.exhaustive) == (True, False, False)
        assert verify(problem, result).faults == []
        return result

    return run


def test_if_the_search_dies_the_markets_answer_stands(monkeypatch, solve_despite):
    monkeypatch.setattr(best, "SubsetSearch", raises(MemoryError))
    assert solve_despite("MemoryError", IMPROVABLE).bundles == solve(IMPROVABLE, "market").bundles


@pytest.mark.parametrize(
    ("allocation", "cause"),
    [
        ([{0: 1}, {0: 1}, {0: 1}], "handed out 3 times"),
        ([{0: 1, 1: 1, 2: 1, 3: 1}, {}, {}], "is approximate"),
    ],
)
def test_a_wrong_proposal_does_not_pass_for_a_limit(monkeypatch, solve_despite, allocation, cause):
    problem = Problem([[1, 2, 3, 4]] * 3)
    monkeypatch.setattr(SubsetSearch, "best", lambda *_: (allocation, True))
    assert solve_despite(cause, problem).bundles == solve(problem, "market").bundles


def test_a_failure_in_one_class_leaves_the_next_to_be_searched(monkeypatch, solve_despite):
    problem = Problem([[900, 50, 50], [900, 50, 49]])
    monkeypatch.setattr(best, "envy_is_unavoidable", raises(IndexError))
    phrases = []
    assert solve_despite("IndexError", problem, on_progress=phrases.append).fairness == "EFX"
    assert "Looking for the best EFX allocation" in phrases


@pytest.mark.parametrize("problem", [IMPROVABLE, DEPARTMENT], ids=["goods", "seats"])
def test_highs_refusing_to_run_is_a_failure(monkeypatch, solve_despite, problem):
    monkeypatch.setattr(best, "small_enough", lambda _: False)
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    assert solve_despite("HiGHS ended with the status 'Not Set'", problem).fairness != "approximate"


def test_highs_refusing_to_choose_whole_schedules_is_a_failure(monkeypatch, solve_despite):
    run = highspy.Highs.run

    def only_fractions(highs):
        return highs.clearSolver() if highs.getLp().integrality_ else run(highs)

    monkeypatch.setattr(highspy.Highs, "run", only_fractions)
    monkeypatch.setattr(allocate, "exhaust", lambda *_: None)
    star = Problem([[1] * 4] * 2, limits=[3, 3], conflicts=[[0, 1], [0, 2], [0, 3]])
    assert sorted(map(len, solve_despite("HiGHS ended", star).bundles)) == [1, 2]


def test_a_stalled_market_falls_back_on_maximum_nash_welfare(monkeypatch, solve_despite):
    monkeypatch.setattr(market, "reach_price_ef1", raises(equilibrium.Stalled))
    result = solve_despite("did not settle", Problem([[8, 5, 1, 1], [7, 1, 6, 2]]), "market")
    assert (result.bundles, result.efficiency) == ([[0, 1], [2, 3]], "certified")


def test_a_market_that_stalls_inside_a_search_is_a_failure(monkeypatch, solve_despite):
    problem = Problem([[10**4, 9, *range(1, 20)], [10**4, 0, *range(1, 20)], [10**4, 0, *range(2, 21)]])
    monkeypatch.setattr(outsized, "market_proposals", lambda *_: iter([]))
    assert solve_despite("not outsized", problem).efficiency != "unproven"


def test_a_wrong_answer_is_an_error_and_never_a_result(monkeypatch, logged):
    unfair = Proposal([[0, 1, 2], []])
    monkeypatch.setattr(api, "market_proposals", lambda *_: [unfair])
    monkeypatch.setattr(api, "highest_nash_welfare", lambda *_: unfair)
    with pytest.raises(SolveError, match="Person 2 envies Person 1"):
        solve(Problem([[1, 1, 1], [1, 1, 1]]), on_result=pytest.fail)
    assert "Person 2 envies Person 1" in logged()


@pytest.mark.parametrize(("owner", "step"), [(allocate, "exhaust"), (ParetoSearch, "run")])
def test_if_a_step_for_seats_dies_the_fair_start_stands(monkeypatch, solve_despite, owner, step):
    monkeypatch.setattr(owner, step, raises(IndexError))
    handed = []
    assert solve_despite("IndexError", DEPARTMENT, on_result=handed.append).bundles == handed[0].bundles


@pytest.mark.parametrize("listening", [True, False])
def test_if_seats_are_rejected_the_last_good_allocation_stands(monkeypatch, solve_despite, listening):
    good = solve(DEPARTMENT).bundles
    honest = api.solve_seats

    def spoil(*arguments):
        spoiled = replace(honest(*arguments), bundles=[[0]] * DEPARTMENT.n)
        arguments[-1](spoiled)
        return spoiled

    monkeypatch.setattr(api, "solve_seats", spoil)
    result = solve_despite("handed out 60 times", DEPARTMENT, on_result=[].append if listening else None)
    assert result.bundles == good


def test_seats_with_no_checked_answer_are_an_error(monkeypatch, logged):
    monkeypatch.setattr(allocate, "draft", raises(IndexError))
    with pytest.raises(SolveError, match="failed before it had an allocation"):
        solve(DEPARTMENT)
    assert "IndexError" in logged()


@pytest.mark.parametrize("problem", [IMPROVABLE, DEPARTMENT], ids=["goods", "seats"])
@pytest.mark.parametrize("callback", ["on_result", "on_progress"])
def test_what_a_callback_raises_inside_a_search_is_no_failure(problem, callback):
    heard = []

    def cancel(news):
        heard.append(news)
        if len(heard) == 2:
            raise SolveError("cancelled")

    with pytest.raises(SolveError, match="cancelled"):
        solve(problem, **{callback: cancel})


def test_the_market_does_not_take_a_cancellation_for_an_overflow(monkeypatch):
    monkeypatch.setattr(Budget, "expired", lambda budget: budget.call(raises(OverflowError), ""))
    with pytest.raises(OverflowError):
        solve(Problem([[1, 1, 1]] * 2, copies=[50, 1, 1]), "market")
