"""Telling a failure of HiGHS from an answer or a limit. It reports all three as a status."""

from __future__ import annotations

from highspy import Highs, HighsModelStatus

from .errors import SolveError

ORDINARY = {
    HighsModelStatus.kOptimal,
    HighsModelStatus.kInfeasible,
    HighsModelStatus.kUnboundedOrInfeasible,  # presolve may not tell which
    HighsModelStatus.kTimeLimit,
    HighsModelStatus.kSolutionLimit,  # the limit on nodes
}


def raise_if_failed(highs: Highs) -> None:
    if highs.getModelStatus() not in ORDINARY:
        raise failure(highs)


def failure(highs: Highs) -> SolveError:
    return SolveError(f"HiGHS ended with the status '{highs.modelStatusToString(highs.getModelStatus())}'")
