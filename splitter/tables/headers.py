"""The roles that a column can play in each kind of table, and the headers that usually name them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from splitter.text.language import pgettext

from . import ours
from .cells import words


def _key(header: str) -> str:
    return words(header).replace(" ", "")


@dataclass(frozen=True)
class Vocabulary:
    """`synonyms` lists a role's headers with commas; those after a `|` count only if none before it does."""

    roles: Callable[[], dict[str, str]]  # each in the reader's words
    synonyms: dict[str, str]
    repeatable: frozenset[str] = frozenset()
    index: dict[str, tuple[str, int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for role, listed in self.synonyms.items():
            for rank, group in enumerate(listed.split("|")):
                for header in group.split(","):
                    self.index.setdefault(_key(header), (role, rank))

    def find(self, header: str) -> tuple[str, int] | None:
        """The role and its rank. A program's prefix, or a remark in brackets, does not hide a header."""
        if header.strip() in ("#", "№"):
            return "ignore", 0
        if len(header) > 80:
            return None
        bare = re.sub(r"\(.*?\)|\[.*?\]|(?i:[ _](?:in )?(?:usd|eur|gbp|chf|cad|aud)$)", "", header)
        for key in filter(None, map(_key, (header, bare, re.sub(r"^\w{1,20}[.:](?=\w)", "", bare)))):
            if found := self.index.get(key):
                return found
            found = self.index.get(key.rstrip("0123456789"))
            if found and found[0] in self.repeatable:
                return found
        return None

    def knows(self, header: str) -> bool:
        return self.find(header) is not None

    def in_english(self, cells: Sequence[str]) -> list[str]:
        return ours.header(cells, self.knows)

    def resembles(self, header: str) -> str | None:
        """The role that a short header's last or first word names: “Est. price”, “Qty in stock”."""
        said = words(re.sub(r"\(.*?\)", "", header)).split()
        found = (self.index.get(word) for word in (said[-1:] + said[:1] if len(said) <= 4 else ()))
        return next((role for role, _ in filter(None, found)), None)


ITEM_WORDS = (
    "item, items, item name, name of item, thing, things, object, objects, good, goods, asset, assets, "
    "article, possession, belongings, product, gegenstand, artikel, bezeichnung, objet, objeto, articulo, "
    "gegenstände, objets, objetos, artículos, cosa, chose, désignation, oggetto, voorwerp, przedmiot, "
    "предмет, 品名, 物品"
)
PERSON_WORDS = (
    "person, persons, people, member, members, student, students, heir, heirs, beneficiary, participant, who,"
    "agent, player, respondent, housemate, roommate, flatmate, full name, student name, your name, "
    "member name, person name, heir name, display name, what is your name, what's your name, personne, "
    "persona, erbe, heritier, personen, erben, erbin, teilnehmer, teilnehmerin, teilnehmende, studierende, "
    "studentin, schüler, mitglied, vor- und nachname, personnes, héritiers, étudiant, étudiante, élève, "
    "membre, "
    "nom complet, nom et prénom, personas, heredero, herederos, estudiante, alumno, alumna, participante, "
    "nombre completo, nombre y apellidos"
)
_NAME = "name, names, nom, nombre, nome, naam, namn, navn, nazwa, имя, название, 名前, 氏名, 姓名, 名称"
_QUANTITY = (
    "quantity, qty, copies, count, units, pieces, pcs, how many, number of items, no of items, "
    "number of copies, anzahl, menge, stück, quantité, qté, cantidad, quantità, quantidade, aantal, antal, "
    "stückzahl, unidades, exemplaires, ilość, количество, 数量"
)
_APPRAISAL = (
    "appraisal, appraisals, appraised value, appraised, appraisal value, fair market value, fmv, "
    "market value, valuation, probate value, unit value, unit price, value each, price each, appraisal each, "
    "each, value per item, value per unit, appraisal per copy, schätzwert, einzelpreis, tasación, "
    "verkehrswert, zeitwert, einzelwert, valeur unitaire, prix unitaire, valeur vénale, valor unitario, "
    "precio unitario, valor tasado"
    "| value, estimated value, est value, estimate, worth, current value, approx value, resale value,"
    "low estimate, high estimate, wert, valeur, estimation, valor, valore, waarde, värde, wartość, стоимость,"
    "geschätzter wert, valeur estimée, valor estimado"
    "| price, cost, replacement value, insurance value, purchase price, preis, prix, precio, prezzo, preço,"
    "prijs, pris, cena, цена, 価格, 价格"
)
_LOCATION = (
    "location, room, place, where, area, stored in, storage, ort, raum, zimmer, standort, pièce, lieu,"
    "emplacement, ubicación, habitación, lugar, stanza, kamer, locatie, комната, 場所"
)
_DESCRIPTION = (
    "description, item description, desc, details, beschreibung, descripción, descrizione, descrição,"
    "omschrijving, opis, описание | notes, note, comments, comment, remarks, bemerkung, notizen, "
    "bemerkungen, anmerkung, anmerkungen, kommentar, remarque, remarques, commentaire, commentaires, notas, "
    "observaciones, comentarios"
)
_NUMBERING = "no, nr, num, item no, item number, item id, lot no, lot number, ref, reference, row, line, pos"
_ABOUT_THINGS = (
    "id, category, condition, photo, year, age, weight, width, height, depth, length, size, serial number,"
    "model, colour, color, kategorie, zustand, jahr, gewicht, catégorie, état, année, poids, categoría, año"
)
_PERSON = {
    "name": f"{PERSON_WORDS}, {_NAME}",
    "first_name": "first name, first, given name, forename, recipient first name, vorname, prénom |"
    " preferred name",
    "last_name": "last name, last, surname, family name, recipient last name, nachname, apellido, apellidos,"
    "nom de famille",
    "id": "sis user id, sis id | student id, student number, student no, id number, member id, person"
    " id, user id,"
    "sid,"
    "your student id, your student number, matriculation number, matrikelnummer, emplid, external reference,"
    "matrikelnr, numéro étudiant, numéro d'étudiant, n° étudiant, matricule, matrícula, número de matrícula,"
    "external data reference | id, netid, identifier",
    "email": "email, email address, emails, mail, your email, your email address, student email, "
    "contact email, e-mail-adresse, adresse e-mail, courriel, correo, correo electrónico, "
    "dirección de correo electrónico, e-mailadres, indirizzo email, endereço de e-mail, メールアドレス |"
    " recipient email, username",
    "share": "share, entitlement, share of estate, estate share, anteil, erbteil, quote-part, cuota, "
    "erbquote, cuota hereditaria, participación",
    "limit": "limit, limits, load, course load, max courses, maximum courses, max classes, max load, "
    "max items, max sections, course limit, courses wanted, number of courses, number of classes, "
    "max number of courses",
    "tier": "tier, tiers, priority, priority tier, priority group, priority level, priorität, priorité, "
    "prioridad",
    "groups": "groups, group, cohort, programme, program, major, gruppe, groupe, grupo, gruppen, "
    "groupes, grupos, studiengang, filière, titulación",
}


def _person_roles() -> dict[str, str]:
    return {
        # Translators: a “role” is what a column of someone's table holds.
        "name": pgettext("role", "Name"),
        "first_name": pgettext("role", "First name"),
        "last_name": pgettext("role", "Last name"),
        "id": pgettext("role", "ID"),
        "email": pgettext("role", "Email"),
        "share": pgettext("role", "Share"),
        "limit": pgettext("role", "Limit (load)"),
        "tier": pgettext("role", "Priority tier"),
        "groups": pgettext("role", "Groups"),
    }


ITEMS = Vocabulary(
    lambda: {
        "name": pgettext("role", "Name"),
        "quantity": pgettext("role", "Quantity"),
        "appraisal": pgettext("role", "Appraisal of one copy"),
        "line_total": pgettext("role", "Appraisal of all copies"),
        "location": pgettext("role", "Location"),
        "description": pgettext("role", "Description"),
        "number": pgettext("role", "Its number"),
        "ignore": pgettext("role", "Not used"),
    },
    {
        "name": f"{ITEM_WORDS} | {_NAME}, title, titel, titre, título | what, lot",
        "quantity": f"{_QUANTITY}, seats, capacity",
        "line_total": "total, total value, line total, total appraisal, total price, extended value, "
        "total fmv, value total, appraisal total, total appraised value, gesamtwert, gesamtpreis, "
        "valeur totale, prix total, valor total, precio total",
        "appraisal": _APPRAISAL,
        "location": _LOCATION,
        "description": _DESCRIPTION,
        "number": "no, nr, item no, item number",
        "ignore": f"{_NUMBERING}, {_ABOUT_THINGS}",
    },
)
CHOICES = Vocabulary(
    lambda: {
        "name": pgettext("role", "Name"),
        "least": pgettext("role", "Smallest group"),
        "quantity": pgettext("role", "Largest group"),
        "description": pgettext("role", "Description"),
        "open_to": pgettext("role", "Open only to"),
        "closed_to": pgettext("role", "Not open to"),
        "ignore": pgettext("role", "Not used"),
    },
    {
        "name": "choice, choices, topic, topics, project, projects, project title, workshop, workshops, "
        f"option, options, activity, seminar, thema, projekt, sujet, tema, themen, projet, atelier, "
        f"proyecto, taller"
        f"| {_NAME}, title, titel, titre, título | supervisor, "
        "slot, subject",
        "least": "smallest group, smallest, min, minimum, min size, minimum size, min students, at least, "
        "min group size, minimum group size, min participants, mindestens, mínimo, minimal",
        "quantity": "largest group, largest, max, maximum, max size, maximum size, max students, at most, "
        "max group size, maximum group size, max participants, places, seats, capacity, spaces, "
        "plätze, plazas, höchstens, máximo, maximal, kapazität, capacité, capacidad, cupo "
        "| size, group size, students, people, limit",
        "description": f"{_DESCRIPTION}, summary, abstract",
        "open_to": "open only to, open to, only for, restricted to, eligible groups, eligibility",
        "closed_to": "not open to, closed to, not for",
        "ignore": f"{_NUMBERING}, id, room, year",
    },
)
PEOPLE = Vocabulary(
    lambda: {
        **_person_roles(),
        "credit_limit": pgettext("role", "Credit limit"),
        "required": pgettext("role", "Required sections"),
        "ignore": pgettext("role", "Not used"),
    },
    {
        **_PERSON,
        "share": _PERSON["share"] + ", shares | weight, percent, percentage, portion, fraction, stake",
        "limit": _PERSON["limit"] + " | max, maximum",
        "credit_limit": "credit limit, credit cap, max credits, maximum credits, max credit hours, max units,"
        "unit limit, max ects, credit load",
        "required": "required, required section, required sections, required courses, must take, must"
        " have, placed in",
        "ignore": "no, nr, phone, phone number, mobile, address, notes, age, year, level, grade, room",
    },
    frozenset({"groups"}),
)
PEOPLE_DOWN = Vocabulary(
    lambda: {
        "value": pgettext("role", "Values for an item"),
        "choice": pgettext("role", "One choice, by name"),
        "ranking": pgettext("role", "Choices in order"),
        **_person_roles(),
        "item": pgettext("role", "The item of this row"),
        "time": pgettext("role", "Response time"),
        "finished": pgettext("role", "Finished or not"),
        "response": pgettext("role", "Response number"),
        "ignore": pgettext("role", "Not used"),
    },
    {
        **_PERSON,
        "time": "timestamp, completion time, recorded date, submitted at, zeitstempel, horodateur, "
        "marca temporal, tijdstempel, carimbo de data/hora, informazioni cronologiche, タイムスタンプ, "
        "отметка времени, fertigstellungszeit, heure de fin, hora de finalización | end date | start time, "
        "start date, startzeit, heure de début, hora de inicio",
        "finished": "finished",
        "response": "response id, respondent id, submission id",
    },
    frozenset({"value", "choice", "groups"}),
)
ITEMS_DOWN = Vocabulary(
    lambda: {
        "value": pgettext("role", "A person's values"),
        "name": pgettext("role", "Name"),
        "quantity": pgettext("role", "Quantity"),
        "location": pgettext("role", "Location"),
        "ignore": pgettext("role", "Not used"),
    },
    {
        "name": f"{ITEM_WORDS}, course, courses, section, sections | {_NAME}, title | description, lot",
        "quantity": f"{_QUANTITY}, seats, capacity",
        "location": _LOCATION,
        "ignore": f"{_APPRAISAL}, {_DESCRIPTION}, {_NUMBERING}, id, category, condition, photo",
    },
    frozenset({"value"}),
)
