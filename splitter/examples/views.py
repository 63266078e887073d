"""Trying an example."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from splitter import examples
from splitter.hosting import throttle
from splitter.text.lists import listing
from splitter.web.refusal import refused


def example(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return render(request, "examples/choose.html")
    name = request.POST.get("example", "")
    if name not in examples.NAMES:
        reason = _("The examples are %(names)s.") % {"names": listing(examples.NAMES)}
        return refused(request, 400, _("No such example"), reason)
    throttle.spend(request, "example")
    return redirect("member", examples.make(name))
