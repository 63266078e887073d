"""What one choice each shows in place of the general pages."""

from django.utils.translation import gettext_lazy as _

from .views.choosing import result, start
from .views.groups import overview

__all__ = ["FIRST_FORM", "overview", "result", "start"]

FIRST_FORM = {
    "choices": {
        "title": {"label": _("What are they choosing?"), "placeholder": _("Geography projects, class 8B")},
        "people": {
            "label": _("Who is choosing?"),
            "help_text": _("One name a line. Leave it empty if you will import a list or a form’s answers."),
            "placeholder": _("Amira\nBen\nChidi"),
            "required": False,
        },
        "next": _("Next you list the choices. Nobody is asked until you open it."),
    }
}
