"""Routes. Whatever lies under /o/ or /m/ is reached by the organiser's or a member's link alone."""

from django.urls import URLPattern, include, path, register_converter
from django.urls.converters import StringConverter

from splitter.examples.views import example
from splitter.goods import routes as goods
from splitter.goods.inventory import routes as inventory
from splitter.goods.money import routes as money
from splitter.goods.record import routes as record
from splitter.goods.swaps import routes as swaps
from splitter.importing import routes as importing
from splitter.seats.choices import routes as choices
from splitter.seats.courses import routes as courses
from splitter.web import browser
from splitter.web import routes as web
from splitter.web.views import devices, health, joining, languages, public, sign_in


class KeyConverter(StringConverter):
    regex = browser.KEY


register_converter(KeyConverter, "key")
PARTS = (web, goods, inventory, money, swaps, record, courses, choices, importing)


def _below(role: str) -> list[URLPattern]:
    """Each part's routes for this role, and those for `both`, which take the role's name before theirs."""
    own = [route for part in PARTS for route in getattr(part, role, [])]
    both = [route for part in PARTS for route in getattr(part, "both", [])]
    return own + [URLPattern(r.pattern, r.callback, r.default_args, f"{role}-{r.name}") for r in both]


urlpatterns = [
    path("", public.home, name="home"),
    path("how/", public.how, name="how"),
    path("new/", public.create, name="create"),
    path("examples/", example, name="examples"),
    path("lost/", public.lost, name="lost"),
    path("forget/", devices.forget, name="forget"),
    path("back/<int:number>/", devices.come_back, name="come-back"),
    path("language/", languages.in_browser, name="language"),
    path("healthz", health.health, name="health"),
    path("robots.txt", health.robots, name="robots"),
    path("i/<key:key>/", joining.invitation, name="invitation"),
    path("g/<key:key>/", joining.group_invitation, name="group-invitation"),
    path(
        "i/<key:key>/sign-in/", sign_in.begin, {"found_by": "members__invitation"}, name="invitation-sign-in"
    ),
    path("g/<key:key>/sign-in/", sign_in.begin, {"found_by": "group_invitation"}, name="group-sign-in"),
    path("signed-in/", sign_in.come_back, name="signed-in"),
    path("o/<key:key>/", include(_below("organiser"))),
    path("m/<key:key>/", include(_below("member"))),
]

handler404 = "splitter.web.views.errors.not_found"
handler500 = "splitter.web.views.errors.server_error"
