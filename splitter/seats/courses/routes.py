"""Routes of the courses pages, below the organiser's link and below a member's."""

from django.urls import path

from .views import changes, enrolment, registrar, roster, sections, student, trials

organiser = [
    path("skip-rating/", registrar.skip_rating, name="skip-rating"),
    path("students/", roster.students, name="students"),
    path("students/new/", roster.student, name="new-student"),
    path("students/<int:member>/", roster.student, name="student"),
    path("students/invitations.<slug:format>", enrolment.invitations, name="invitations-file"),
    path("sections/", sections.sections, name="sections"),
    path("sections/new/", sections.section, name="new-section"),
    path("sections/clashes/", sections.clashes, name="clashes"),
    path("sections/<int:item>/", sections.section, name="section"),
    path("sections/<int:item>/clash/", sections.correct_clash, name="correct-clash"),
    path("sections/<int:item>/change/", changes.amend_section, name="amend-section"),
    path("students/<int:member>/move/", changes.move, name="move-student"),
    path("changes/", changes.changes, name="changes"),
    path("changes/since-<int:number>.<slug:format>", enrolment.changes, name="changes-file"),
    path("demand/", registrar.demand, name="demand"),
    path("runs/", trials.runs, name="runs"),
    path("runs/compare/", trials.compare, name="compare-runs"),
    path("runs/<int:number>/", trials.run, name="run"),
    path("runs/<int:number>/cancel/", trials.cancel, name="cancel-run"),
    path("runs/<int:number>/retry/", trials.retry, name="retry-run"),
    path("runs/<int:number>/publish/", trials.publish, name="publish-run"),
    path("runs/<int:number>/sections/<int:item>/", trials.class_list, name="class-list"),
    path("runs/<int:number>/seats.<slug:format>", enrolment.seats, name="seats-file"),
    path("runs/<int:number>/class-lists.<slug:format>", enrolment.class_lists, name="class-lists-file"),
]

member = [
    path("load/", student.own_load, name="own-load"),
    path("labs/", student.labs, name="labs"),
    path("drop/", student.drop, name="drop"),
    path("timetable.ics", student.calendar, name="calendar-file"),
]
