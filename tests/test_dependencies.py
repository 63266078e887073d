"""The lock file against the declared ranges, and what a library may lack without saying so."""

import ast
import re
import tomllib

import highspy
import pytest
from django.contrib.staticfiles import finders
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from solver.goods.program import OPTIONS
from solver.seats.placement import QUICKER
from tests.support.site import ROOT

EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]


def listed(name):
    lines = (ROOT / name).read_text().splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


def pinned(requirement):
    (only,) = requirement.specifier
    assert only.operator == "==", requirement
    return only.version


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
def test_the_lock_file_satisfies_the_requirements(python):
    environment = {"python_version": python, "python_full_version": f"{python}.0"}
    locked = {
        canonicalize_name(line.name): pinned(line)
        for line in listed("constraints.txt")
        if not line.marker or line.marker.evaluate(environment)
    }
    for wanted in [*listed("requirements.txt"), *map(Requirement, EXTRAS["dev"] + EXTRAS["fonts"])]:
        version = locked.get(canonicalize_name(wanted.name))
        assert version, f"{wanted} is not locked; run `make lock`"
        assert version in wanted.specifier, f"{wanted} is locked at {version}; run `make lock`"


def test_every_requirement_has_a_lower_bound():
    for wanted in listed("requirements.txt"):
        assert {bound.operator for bound in wanted.specifier} & {">=", "=="}, wanted


def test_third_parties_fonts_are_pinned():
    assert all(pinned(Requirement(line)) for line in EXTRAS["fonts"])


def test_highs_knows_every_option_that_is_set():
    """It ignores any other in silence."""
    names = {*OPTIONS, *QUICKER}
    for path in (ROOT / "solver/seats").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "_set":
                names |= {keyword.arg for keyword in node.keywords if keyword.arg}
    assert "mip_heuristic_run_feasibility_jump" in names
    highs = highspy.Highs()
    assert [name for name in names if highs.getOptionType(name)[0] != highspy.HighsStatus.kOk] == []


def test_the_htmx_script_that_pages_ask_for_exists():
    pages = "".join(path.read_text() for path in (ROOT / "templates").rglob("*.html"))
    (script,) = set(re.findall(r"django_htmx/[\w.-]+", pages))
    assert finders.find(script)
