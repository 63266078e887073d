"""The organiser shares her work."""

from __future__ import annotations

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from splitter.core import colleagues, keys
from splitter.models.split import new_secret
from splitter.web.access import Viewer, for_owner, page, posted_number, refusals_on
from splitter.web.forms.fields import NameField


class ColleagueForm(forms.Form):
    name = NameField(label=_("Their name"), help_text=_("The history shows it beside whatever they do."))
    is_read_only = forms.BooleanField(label=_("They may look, but change nothing"), required=False)
    token = forms.CharField(widget=forms.HiddenInput, initial=new_secret, required=False)


@for_owner
def manage(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if "end" in request.POST:
        colleagues.end(viewer.split, posted_number(request, "end"))
        return redirect(request.path)
    form, made = ColleagueForm(request.POST if request.method == "POST" else None), {}
    if form.is_valid():
        name, is_read_only, token = (form.cleaned_data[field] for field in ("name", "is_read_only", "token"))
        key = keys.derive_key("colleague", viewer.key, token or new_secret(), name, str(is_read_only))
        with refusals_on(form, "name"):
            colleagues.add(viewer.split, name, is_read_only, key)
            form, made = ColleagueForm(), {"name": name, "key": key}
    context = {"form": form, "made": made, "links": colleagues.of(viewer.split)}
    return page(request, viewer, "web/organiser/colleagues.html", context)
