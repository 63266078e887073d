"""Routes of a division's result, and of disagreeing."""

from django.urls import path

from . import pages, remarks

both = [
    path("history/<int:number>/", pages.earlier_run, name="earlier-run"),
]
organiser = [
    path("questions/", remarks.answers, name="answers"),
]
member = [
    path("questions/", remarks.questions, name="questions"),
    path("questions/<int:item>/", remarks.questions, name="question-appraisal"),
    path("object/", remarks.objection, name="object"),
    path("why/", pages.why, name="why"),
]
