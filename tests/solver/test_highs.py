import subprocess
import sys

from solver import Problem, solve
from tests.solver.seats import brute

# HiGHS fixes its threads once a process, so this needs one of its own.
AFTER_TWO_THREADS = """
import sys, highspy, solver
other = highspy.Highs()
other.setOptionValue("output_flag", False)
other.setOptionValue("threads", 2)
other.addVar(0, 1)
other.run()
result = solver.solve(solver.Problem.from_json(sys.stdin.read()))
print(result.search_failed, result.efficiency, result.bundles)
"""


def test_another_programs_threads_change_nothing():
    problem = Problem(**brute.department(4))
    command = [sys.executable, "-c", AFTER_TWO_THREADS]
    done = subprocess.run(command, input=problem.dumps(), capture_output=True, text=True, check=True)
    assert done.stdout.strip() == f"False searched {solve(problem).bundles}"
