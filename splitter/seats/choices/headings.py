"""A list that was pasted with its heading, which then stands among the people."""

from __future__ import annotations

from collections.abc import Iterable

from splitter.models import Member
from splitter.tables.cells import words
from splitter.tables.headers import PEOPLE
from splitter.tables.people import IDENTITY

OF_A_CLASS = (
    "pupil, pupils, pupil name, child, children, class list, schüler, schülerin, schülerinnen, teilnehmer, "
    "namen, klassenliste, élève, élèves, étudiant, étudiants, noms, alumno, alumna, alumnos, estudiante, "
    "estudiantes, nombres, nombre completo, nombre y apellidos, nom et prénom"
)
_OF_A_CLASS = set(map(words, OF_A_CLASS.split(",")))


def headings_among(members: Iterable[Member]) -> list[Member]:
    """They are pointed out and never dropped, as someone may be called so. Whoever has joined is."""
    unknown = (member for member in members if not (member.claimed_at or member.has_finished))
    return [member for member in unknown if all(map(_is_heading, member.name.split(",")))]


def _is_heading(text: str) -> bool:
    found = PEOPLE.find(text)
    return words(text) in _OF_A_CLASS or (found is not None and found[0] in IDENTITY)
