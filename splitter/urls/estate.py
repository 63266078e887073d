"""Routes of the estate pages, below the organiser's link and below a member's."""

from django.urls import URLPattern

organiser: list[URLPattern] = []
member: list[URLPattern] = []
