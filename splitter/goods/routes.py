"""Routes of a division's result."""

from django.urls import path

from . import pages

both = [
    path("history/<int:number>/", pages.earlier_run, name="earlier-run"),
]


member = [
    path("why/", pages.why, name="why"),
]
