"""The roles of a timetable's columns, and the headers that usually name them."""

from splitter.tables.headers import Vocabulary
from splitter.text.language import pgettext

TIMETABLE = Vocabulary(
    lambda: {
        "course": pgettext("role", "Course"),
        "subject": pgettext("role", "Subject"),
        "section": pgettext("role", "Section"),
        "id": pgettext("role", "Class number"),
        "title": pgettext("role", "Title"),
        "capacity": pgettext("role", "Seats"),
        "room_size": pgettext("role", "Size of the room"),
        "least": pgettext("role", "Minimum enrolment"),
        "credits": pgettext("role", "Credits"),
        "pool": pgettext("role", "Cross-listing"),
        "pool_seats": pgettext("role", "Seats shared by cross-listed sections"),
        "reserved": pgettext("role", "Reserved seats"),
        "reserved_for": pgettext("role", "Group that seats are reserved for"),
        "component": pgettext("role", "Lecture, lab or other component"),
        "link": pgettext("role", "Link identifier or associated class"),
        "linked": pgettext("role", "Linked sections"),
        "meetings": pgettext("role", "Days and times"),
        "days": pgettext("role", "Days"),
        "weekday": pgettext("role", "One day, ticked"),
        "time": pgettext("role", "Times"),
        "start": pgettext("role", "Start time"),
        "end": pgettext("role", "End time"),
        "duration": pgettext("role", "Minutes"),
        "weeks": pgettext("role", "Weeks"),
        "dates": pgettext("role", "Dates"),
        "first": pgettext("role", "First date"),
        "last": pgettext("role", "Last date"),
        "term": pgettext("role", "Term"),
        "status": pgettext("role", "Status"),
        "instructor": pgettext("role", "Instructor"),
        "location": pgettext("role", "Room"),
        "ignore": pgettext("role", "Not used"),
    },
    {
        "course": "course code, course number, course no, course num, catalog, catalogue, catalog number,"
        "catalog nbr, catalog no, cat no, crse, crse num, crse numb, module code, course listing"
        "| course, courses, module, kurs, cours, curso "
        "| course id, code, number, class, modul, veranstaltung, lehrveranstaltung, asignatura, materia, "
        "matière, enseignement, ue, kursnummer, code du cours, código",
        "subject": "subject, subj, subject code, subj code | dept, department, prefix, prefixes, "
        "subject area",
        "section": "section, sec, sect, section number, section no, section code, class section, "
        "course section | section id, group, gruppe, groupe, grupo, sección, parallelgruppe, seq numb"
        "| section name",
        "id": "crn, class nbr, class number, class no, id | course reference number, nrc, synonym",
        "title": "title, course title, course name, class title, class name, module name, titel | name, "
        "descr | short title, section title, titre, intitulé, título, nombre",
        "capacity": "capacity, cap, enrl capacity, enrl cap, enrollment capacity, enrolment capacity,"
        "enrollment cap, enrolment cap, max enrollment, max enrolment, maximum enrollment, max enrl, "
        "max enroll, section capacity, class capacity, seats, max seats, total seats, places, max students, "
        "enrollment limit, plätze, kapazität, capacité, plazas | limit, max, size, class size, copies, "
        "spots, capacidad, cupo, cupos, effectif",
        "room_size": "room capacity",
        "least": "min, minimum, mindestteilnehmer, mindestteilnehmerzahl, mínimo",
        "credits": "credits, credit, credit hours, units, ects, créditos | cred, cr, lp, cp, leistungspunkte",
        "pool": "cross list, xl group | combined section id",
        "reserved": "reserved, reserved seats",
        "reserved_for": "reserved for, reserved group, reserve group, reserviert für, réservé à, reservado a",
        "component": "component, ssr component, schedule type, schd code, instructional format, activity type"
        "| type, activity, format, section type, class type, art, veranstaltungsart, typ, tipo",
        "link": "link identifier, link id, link ident, associated class, assoc class | assoc, link",
        "linked": "linked, linked to, linked sections, linked section, linked crn, linked crns, "
        "link connector, link conn",
        "meetings": "meeting patterns, meeting pattern, meetings, meeting, meets, schedule, days and times,"
        "days times, day time, day and time, days time, when, meeting info, time slot, slot",
        "days": "days, day, meeting days, mtg days, zc days, weekday, weekdays, day of week, days of week, "
        "pattern, tag, tage, wochentag, wochentage, jour, jours, día, días",
        "time": "time, times, mtg time, meeting time, meeting times, class time, hours, zeit, uhrzeit, "
        "horaire, horaires, heure, horario, hora",
        "start": "start time, begin time, mtg start, meeting start, time start, start, starts, begin, "
        "begins, from, beginn, von, début, inicio, startzeit, heure de début, hora de inicio",
        "end": "end time, finish time, mtg end, meeting end, time end, end, ends, finish, to, until, ende, "
        "bis, fin, endzeit, heure de fin, hora de fin",
        "duration": "duration, minutes, length, dauer, durée, duración",
        "weeks": "weeks, week, wochen, semaines, semanas, frequency, rhythmus, fréquence, frecuencia",
        "dates": "dates, date range, meeting dates, date, datum, zeitraum, fecha, fechas",
        "first": "start date, first date, begin date, first day, date from, from date, startdatum, "
        "date de début, fecha de inicio",
        "last": "end date, last date, finish date, last day, through, date to, to date, enddatum, "
        "date de fin, fecha de fin",
        "term": "term, semester, term code, academic period, quarter, trimester, semestre "
        "| session, strm, cuatrimestre",
        "status": "status, class status, section status, class stat, statut, estado, cancelled, "
        "canceled, active",
        "instructor": "instructor, instructors, instructor print, instructor name, teacher, lecturer, "
        "professor | faculty, staff, dozent, lehrperson, enseignant, profesor, docente",
        "location": "room, location, venue, facility, raum, salle, aula, rooms, locations, facility id, "
        "facil id, "
        "building and room, ort, lieu",
    },
    frozenset(
        {"meetings", "days", "weekday", "time", "start", "end", "duration", "weeks", "dates", "first", "last"}
        | {"status", "location", "reserved", "reserved_for"}
    ),
)
