"""Which kinds of split have which of these pages."""

from __future__ import annotations

from django.http import Http404

from splitter.actions.errors import Refused
from splitter.models import Split
from splitter.outcome import Outcome

from ..access import Viewer


def estate_of(viewer: Viewer) -> Split:
    if not viewer.split.is_estate:
        raise Http404
    return viewer.split


def open_estate_of(viewer: Viewer) -> Split:
    if estate_of(viewer).is_closed:
        raise Refused("This split has closed, so its things can no longer be changed.")
    return viewer.split


def outcome_of(viewer: Viewer) -> Outcome:
    if viewer.split.is_courses:
        raise Http404
    outcome = Outcome.published(viewer.split)
    if outcome is None:
        raise Refused("That page is there once the split has a result.")
    return outcome
