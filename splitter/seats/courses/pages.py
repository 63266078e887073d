"""What a course round shows in place of the general pages."""

from django.utils.translation import gettext_lazy as _

from splitter.web.views.rating import start

from .views.registrar import overview
from .views.student import result

__all__ = ["FIRST_FORM", "overview", "result", "start"]

FIRST_FORM = {
    "courses": {
        "title": {
            "label": _("What is this round called?"),
            "placeholder": _("Computer Science, autumn term"),
        },
        "next": _("Next you load the timetable and the students."),
    }
}
