"""The site's settings, with a solver that misbehaves when a problem's first item tells it to.

hold     leaves its process id in DATA/drill/holding, and waits until DATA/drill/release exists
crash    kills its process, unless DATA/drill/release exists
late     finds the first answer, and then kills its process
"""

import os
import signal
import time

from celery.signals import worker_process_init

from splitter.settings import *  # noqa: F403
from splitter.settings import DATA_DIR

DRILL = DATA_DIR / "drill"


@worker_process_init.connect
def misbehave(**_):
    import solver

    honest = solver.solve

    def solve(problem, on_result, on_progress, **options):
        order, release = problem.items[0], DRILL / "release"
        with open(DRILL / "solves", "a") as file:
            print(order, file=file)
        if order == "hold":
            (DRILL / "holding").write_text(str(os.getpid()))
            while not release.exists():
                on_progress("Holding")
                time.sleep(0.05)
        if order == "late":
            honest(problem, on_result=on_result, **options)
            time.sleep(1.5)
        if order == "late" or (order == "crash" and not release.exists()):
            os.kill(os.getpid(), signal.SIGKILL)
        return honest(problem, on_result=on_result, on_progress=on_progress, **options)

    solver.solve = solve
