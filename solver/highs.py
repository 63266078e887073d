"""Running HiGHS, and telling its failure from an answer or a limit. It reports all three as a status."""

from __future__ import annotations

from highspy import Highs, HighsModelStatus, HighsStatus

from .errors import SolveError

ORDINARY = {
    HighsModelStatus.kOptimal,
    HighsModelStatus.kInfeasible,
    HighsModelStatus.kUnboundedOrInfeasible,  # presolve may not tell which
    HighsModelStatus.kTimeLimit,
    HighsModelStatus.kSolutionLimit,  # the limit on nodes
}


def run(highs: Highs) -> None:
    """Run on one thread. HiGHS refuses any number but its first in the process, so failing that, on those."""
    highs.setOptionValue("threads", 1)
    if highs.run() == HighsStatus.kError and highs.getModelStatus() == HighsModelStatus.kNotset:
        highs.setOptionValue("threads", 0)
        highs.run()


def raise_if_failed(highs: Highs) -> None:
    if highs.getModelStatus() not in ORDINARY:
        raise failure(highs)


def failure(highs: Highs) -> SolveError:
    return SolveError(f"HiGHS ended with the status '{highs.modelStatusToString(highs.getModelStatus())}'")
