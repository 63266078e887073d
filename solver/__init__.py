"""Fair division of things that cannot be cut. Knows nothing of Django; see docs/solver.md."""

from .api import solve
from .check.verdict import Verdict, verify
from .errors import InputError, SolveError
from .problem import Problem
from .result import Result

__all__ = ["InputError", "Problem", "Result", "SolveError", "Verdict", "solve", "verify"]
