"""Routes. Whatever lies under /o/ or /m/ is reached by the organiser's or a member's link alone."""

from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from splitter.views import browser, devices, health, joining, public

from . import core, courses, estate, tables


class KeyConverter(StringConverter):
    regex = browser.KEY


register_converter(KeyConverter, "key")
PARTS = (core, estate, courses, tables)

urlpatterns = [
    path("", public.home, name="home"),
    path("how/", public.how, name="how"),
    path("new/", public.create, name="create"),
    path("examples/", public.example, name="examples"),
    path("lost/", public.lost, name="lost"),
    path("forget/", devices.forget, name="forget"),
    path("back/<int:number>/", devices.come_back, name="come-back"),
    path("healthz", health.health, name="health"),
    path("robots.txt", health.robots, name="robots"),
    path("i/<key:key>/", joining.invitation, name="invitation"),
    path("g/<key:key>/", joining.group_invitation, name="group-invitation"),
    path("o/<key:key>/", include([route for part in PARTS for route in part.organiser])),
    path("m/<key:key>/", include([route for part in PARTS for route in part.member])),
]

handler404 = "splitter.views.errors.not_found"
handler500 = "splitter.views.errors.server_error"
