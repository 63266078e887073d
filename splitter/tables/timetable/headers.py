"""The roles of a timetable's columns, and the headers that usually name them."""

from splitter.tables.headers import Vocabulary

TIMETABLE = Vocabulary(
    {
        "course": "Course",
        "subject": "Subject",
        "section": "Section",
        "id": "Class number",
        "title": "Title",
        "capacity": "Seats",
        "meetings": "Days and times",
        "days": "Days",
        "weekday": "One day, ticked",
        "time": "Times",
        "start": "Start time",
        "end": "End time",
        "duration": "Minutes",
        "dates": "Dates",
        "first": "First date",
        "last": "Last date",
        "term": "Term",
        "status": "Status",
        "instructor": "Instructor",
        "location": "Room",
        "ignore": "Not used",
    },
    {
        "course": "course code, course number, course no, course num, catalog, catalogue, catalog number,"
        "catalog nbr, catalog no, cat no, crse, crse num, module code, course listing"
        "| course, courses, module, kurs, cours, curso | course id, code, number, class",
        "subject": "subject, subj, subject code | dept, department, prefix",
        "section": "section, sec, sect, section number, section no, section code, class section, "
        "course section| section id, group, gruppe, groupe, grupo",
        "id": "crn, class nbr, class number, class no, id",
        "title": "title, course title, course name, class title, class name, module name, titel | name, "
        "descr",
        "capacity": "capacity, cap, enrl capacity, enrl cap, enrollment capacity, enrolment capacity,"
        "enrollment cap, enrolment cap, max enrollment, max enrolment, maximum enrollment, max enrl, "
        "max enroll, section capacity, class capacity, seats, max seats, total seats, places, max students, "
        "enrollment limit, plätze, kapazität, capacité, plazas | limit, max, size, class size, copies, "
        "spots | room capacity",
        "meetings": "meeting patterns, meeting pattern, meetings, meeting, meets, schedule, days and times,"
        "days times, day time, day and time, days time, when, meeting info, time slot, slot",
        "days": "days, day, meeting days, mtg days, zc days, weekday, weekdays, day of week, days of week, "
        "pattern, tag, tage, wochentag, jour, jours, día, días",
        "weekday": "mon, tue, tues, wed, thu, thur, thurs, fri, sat, sun, monday, tuesday, wednesday, "
        "thursday, friday, saturday, sunday, m, t, w, r, th, f",
        "time": "time, times, mtg time, meeting time, meeting times, class time, hours, zeit, uhrzeit, "
        "horaire, horario, hora",
        "start": "start time, begin time, mtg start, meeting start, time start, start, starts, begin, "
        "begins, from, beginn, von, début, inicio",
        "end": "end time, finish time, mtg end, meeting end, time end, end, ends, finish, to, until, ende, "
        "bis, fin",
        "duration": "duration, minutes, length",
        "dates": "dates, date range, meeting dates, date",
        "first": "start date, first date, begin date, first day, date from, from date, startdatum",
        "last": "end date, last date, finish date, last day, through, date to, to date, enddatum",
        "term": "term, semester, term code, academic period, quarter, trimester, semestre | session",
        "status": "status, class status, section status",
        "instructor": "instructor, instructors, instructor print, instructor name, teacher, lecturer, "
        "professor",
        "location": "room, location, venue, facility, raum, salle, aula",
    },
    frozenset({"meetings", "days", "weekday", "time", "start", "end", "dates", "first", "last", "duration"}),
)
