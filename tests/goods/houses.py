"""Inheritances for the tests, and pictures to put in them."""

import io
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from splitter.models import Item, Member
from tests import splits

APPRAISALS = {"Piano": 600, "Lamp": 100, "Rug": 300, "Broom": 1}
# Each wants one thing far above the rest, so Ana receives the piano, Ben the lamp and Cho the rug.
VALUES = {"Ana": [90, 5, 5, 0], "Ben": [5, 90, 5, 0], "Cho": [5, 5, 90, 0]}


def house(appraisals=APPRAISALS, extra=(), **fields):
    heirs = [
        Member(name=name, share=share) for name, share in zip(VALUES, ("1/2", "1/4", "1/4"), strict=True)
    ]
    things = [
        Item(name=name, location="Hall", appraisal=None if worth is None else Decimal(worth))
        for name, worth in appraisals.items()
    ]
    return splits.make(heirs, [*things, *extra], **{"preset": "estate", "currency": "GBP", **fields})


def rated(group, values=VALUES):
    for name, row in values.items():
        group.rate(name, row)
    return group


def divided(*args, **fields):
    return rated(house(*args, **fields)).solve()


def jpeg(colour="red", size=(40, 30), **options):
    buffer = io.BytesIO()
    Image.new("RGB", size, colour).save(buffer, "JPEG", **options)
    return buffer.getvalue()


def upload(name, data=None):
    return SimpleUploadedFile(name, jpeg() if data is None else data, "image/jpeg")


def pdf_text(data):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages).split())
