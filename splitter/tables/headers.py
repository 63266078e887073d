"""The roles that a column can play in each kind of table, and the headers that usually name them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from .cells import words


def _key(header: str) -> str:
    return words(header).replace(" ", "")


@dataclass(frozen=True)
class Vocabulary:
    """`synonyms` lists a role's headers with commas; those after a `|` count only if none before it does."""

    roles: dict[str, str]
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

    def resembles(self, header: str) -> str | None:
        """The role that a short header's last or first word names: “Est. price”, “Qty in stock”."""
        said = words(re.sub(r"\(.*?\)", "", header)).split()
        found = (self.index.get(word) for word in (said[-1:] + said[:1] if len(said) <= 4 else ()))
        return next((role for role, _ in filter(None, found)), None)


ITEM_WORDS = (
    "item, items, item name, name of item, thing, things, object, objects, good, goods, asset, assets, "
    "article, possession, belongings, product, gegenstand, artikel, bezeichnung, objet, objeto, articulo, "
    "oggetto, voorwerp, przedmiot, предмет, 品名, 物品"
)
PERSON_WORDS = (
    "person, persons, people, member, members, student, students, heir, heirs, beneficiary, participant, who,"
    "agent, player, respondent, housemate, roommate, flatmate, full name, student name, your name, "
    "member name, person name, heir name, display name, what is your name, what's your name, personne, "
    "persona, erbe, heritier"
)
_NAME = "name, names, nom, nombre, nome, naam, namn, navn, nazwa, имя, название, 名前, 氏名, 姓名, 名称"
_QUANTITY = (
    "quantity, qty, copies, count, units, pieces, pcs, how many, number of items, no of items, "
    "number of copies, anzahl, menge, stück, quantité, qté, cantidad, quantità, quantidade, aantal, antal, "
    "ilość, количество, 数量"
)
_APPRAISAL = (
    "appraisal, appraisals, appraised value, appraised, appraisal value, fair market value, fmv, "
    "market value, valuation, probate value, unit value, unit price, value each, price each, appraisal each, "
    "each, value per item, value per unit, appraisal per copy, schätzwert, einzelpreis, tasación"
    "| value, estimated value, est value, estimate, worth, current value, approx value, resale value,"
    "low estimate, high estimate, wert, valeur, estimation, valor, valore, waarde, värde, wartość, стоимость"
    "| price, cost, replacement value, insurance value, purchase price, preis, prix, precio, prezzo, preço,"
    "prijs, pris, cena, цена, 価格, 价格"
)
_LOCATION = (
    "location, room, place, where, area, stored in, storage, ort, raum, zimmer, standort, pièce, lieu,"
    "emplacement, ubicación, habitación, lugar, stanza, kamer, locatie, комната, 場所"
)
_DESCRIPTION = (
    "description, item description, desc, details, beschreibung, descripción, descrizione, descrição,"
    "omschrijving, opis, описание | notes, note, comments, comment, remarks, bemerkung, notizen"
)
_NUMBERING = "no, nr, num, item no, item number, item id, lot no, lot number, ref, reference, row, line, pos"
_ABOUT_THINGS = (
    "id, category, condition, photo, year, age, weight, width, height, depth, length, size, serial number,"
    "model, colour, color"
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
    "external data reference | id, netid, identifier",
    "email": "email, email address, emails, mail, your email, your email address, student email, "
    "contact email, e-mail-adresse, adresse e-mail, courriel, correo, correo electrónico, "
    "dirección de correo electrónico, e-mailadres, indirizzo email, endereço de e-mail, メールアドレス |"
    " recipient email, username",
    "share": "share, entitlement, share of estate, estate share, anteil, erbteil, quote-part, cuota",
    "limit": "limit, limits, load, course load, max courses, maximum courses, max classes, max load, "
    "max items, max sections, course limit, courses wanted, number of courses, number of classes, "
    "max number of courses",
    "tier": "tier, tiers, priority, priority tier, priority group, priority level, priorität, priorité",
    "groups": "groups, group, cohort, programme, program, major, gruppe, groupe, grupo",
}
_PERSON_ROLES = {
    "name": "Name",
    "first_name": "First name",
    "last_name": "Last name",
    "id": "ID",
    "email": "Email",
    "share": "Share",
    "limit": "Limit (load)",
    "tier": "Priority tier",
    "groups": "Groups",
}
_IGNORE = {"ignore": "Not used"}

ITEMS = Vocabulary(
    {
        "name": "Name",
        "quantity": "Quantity",
        "appraisal": "Appraisal of one copy",
        "line_total": "Appraisal of all copies",
        "location": "Location",
        "description": "Description",
        "number": "Its number",
        **_IGNORE,
    },
    {
        "name": f"{ITEM_WORDS} | {_NAME}, title | what, lot",
        "quantity": f"{_QUANTITY}, seats, capacity",
        "line_total": "total, total value, line total, total appraisal, total price, extended value, "
        "total fmv, value total, appraisal total, total appraised value, gesamtwert, gesamtpreis, "
        "valeur totale",
        "appraisal": _APPRAISAL,
        "location": _LOCATION,
        "description": _DESCRIPTION,
        "number": "no, nr, item no, item number",
        "ignore": f"{_NUMBERING}, {_ABOUT_THINGS}",
    },
)
CHOICES = Vocabulary(
    {
        "name": "Name",
        "least": "Smallest group",
        "quantity": "Largest group",
        "description": "Description",
        "open_to": "Open only to",
        "closed_to": "Not open to",
        **_IGNORE,
    },
    {
        "name": "choice, choices, topic, topics, project, projects, project title, workshop, workshops, "
        f"option, options, activity, seminar, thema, projekt, sujet, tema | {_NAME}, title | supervisor, "
        "slot, subject",
        "least": "smallest group, smallest, min, minimum, min size, minimum size, min students, at least, "
        "min group size, minimum group size, min participants, mindestens, mínimo",
        "quantity": "largest group, largest, max, maximum, max size, maximum size, max students, at most, "
        "max group size, maximum group size, max participants, places, seats, capacity, spaces, "
        "plätze, plazas, höchstens, máximo | size, group size, students, people, limit",
        "description": f"{_DESCRIPTION}, summary, abstract",
        "open_to": "open only to, open to, only for, restricted to, eligible groups, eligibility",
        "closed_to": "not open to, closed to, not for",
        "ignore": f"{_NUMBERING}, id, room, year",
    },
)
PEOPLE = Vocabulary(
    {**_PERSON_ROLES, "credit_limit": "Credit limit", "required": "Required sections", **_IGNORE},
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
    {
        "value": "Values for an item",
        "choice": "One choice, by name",
        "ranking": "Choices in order",
        **_PERSON_ROLES,
        "item": "The item of this row",
        "time": "Response time",
        "finished": "Finished or not",
        "response": "Response number",
        **_IGNORE,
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
    {"value": "A person's values", "name": "Name", "quantity": "Quantity", "location": "Location", **_IGNORE},
    {
        "name": f"{ITEM_WORDS}, course, courses, section, sections | {_NAME}, title | description, lot",
        "quantity": f"{_QUANTITY}, seats, capacity",
        "location": _LOCATION,
        "ignore": f"{_APPRAISAL}, {_DESCRIPTION}, {_NUMBERING}, id, category, condition, photo",
    },
    frozenset({"value"}),
)
