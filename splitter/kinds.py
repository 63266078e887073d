"""The kinds of split. Shared code asks what a split can do, never which kind it is."""

from __future__ import annotations

from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str  # as stored in `Split.preset`
    label: StrOrPromise
    # Dotted paths, so that a worker loads no views.
    family_module: str  # covered, obstacles, freeze, problem, solver_for, explain and receipt
    folder: str  # its `pages` module, and the templates that it has in place of the general ones
    features: frozenset[str]  # what a view may say that it needs
    more_features: frozenset[str] = frozenset()  # and what it gains with money or groups
    first_state: str = "preparing"
    rules: tuple[str, ...]  # the fields of a split that its organiser fixes before rating
    silent_rules: tuple[str, ...] = ("wait", "leave_out")
    most_members: int = 200
    tables: tuple[str, ...] = ("items", "people", "values")
    items_route: str = "items"  # where it has no inventory
    people_route: str = "people"
    anonymous: bool = False  # members never see each other's names or bundles, and may share a name
    organiser_may_join: bool = True
    has_shares: bool = True
    copies_add_up: bool = True  # one member may receive several of an item
    trial_runs: bool = False  # the organiser looks at a run before it is published
    unrated_is_zero: bool = False  # an item that is new to a member counts as unwanted, without asking
    asks_about_new: bool = False  # but with this, everyone is asked all the same
    keeps_imports_private: bool = False  # the group's invitation does not lead to imported values
    wording: str = ""  # a stored code takes this ending, where a sentence has it
    binding_deadline: bool = False  # the organiser is held to the deadline and the rule for the silent

    @property
    def family(self) -> Any:
        return import_module(self.family_module)

    @property
    def pages(self) -> Any:
        return import_module(f"splitter.{self.folder.replace('/', '.')}.pages")

    def templates(self, general: str) -> list[str]:
        """This kind's own version of a template of `web/` or `core/`, if it has one, before that one."""
        part, _, name = general.partition("/")
        return [f"{self.folder}/{name}", general] if part in ("web", "core") else [general]


FLAT = Kind(
    name="flat",
    label=_("Shared things"),
    family_module="splitter.goods.family",
    folder="goods",
    features=frozenset({"ratings", "bundles", "rooms", "swaps", "record"}),
    more_features=frozenset({"inventory", "sales"}),
    first_state="collecting",
    rules=("auto_close", "open_values", "silent_rule"),
)
ESTATE = replace(
    FLAT,
    name="estate",
    label=_("Inheritance"),
    features=FLAT.features | FLAT.more_features | {"will"},
    first_state="preparing",
    rules=(*FLAT.rules, "ledger", "currency"),
    silent_rules=(*FLAT.silent_rules, "appraisals"),
    binding_deadline=True,
)
COURSES = Kind(
    name="courses",
    label=_("Courses"),
    family_module="splitter.seats.family",
    folder="seats/courses",
    features=frozenset({"ratings", "roster", "member_groups", "sign_in", "timetable"}),
    rules=("silent_rule",),
    most_members=20_000,
    tables=("timetable", "people", "values"),
    items_route="sections",
    people_route="students",
    anonymous=True,
    organiser_may_join=False,
    has_shares=False,
    copies_add_up=False,
    trial_runs=True,
    unrated_is_zero=True,
)
CHOICES = Kind(
    name="choices",
    label=_("One choice each"),
    family_module="splitter.seats.choices.family",
    folder="seats/choices",
    features=frozenset({"rankings", "member_groups", "sign_in"}),
    rules=("ranks", "vetoes"),
    silent_rules=("leave_out",),
    most_members=2_000,
    tables=("choices", "people", "values"),
    items_route="choices",
    people_route="class",
    organiser_may_join=False,
    has_shares=False,
    copies_add_up=False,
    trial_runs=True,
    unrated_is_zero=True,
    asks_about_new=True,
    keeps_imports_private=True,
    wording="choices",
)
KINDS = {kind.name: kind for kind in (FLAT, ESTATE, COURSES, CHOICES)}
