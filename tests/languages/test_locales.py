"""Numbers, money, dates and lists, as each reader writes them."""

from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from splitter.core.languages import reading
from splitter.text import dates, readers
from splitter.text.lists import alternatives, listing
from splitter.text.money import format_money
from splitter.web.forms.fields import parse_name, parse_share, parse_value
from splitter.web.forms.money import AmountField

TAGS = [
    "en",
    "en-US",
    "en-AU",
    "en-IN",
    "de",
    "de-AT",
    "de-CH",
    "fr",
    "fr-CA",
    "fr-CH",
    "es",
    "es-MX",
    "it",
    "ar",
]


def spaced(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("tag", "amount", "share", "moment"),
    [
        ("en", "€12,345.50", "12.25%", "3 May 2030, 14:30"),
        ("en-US", "€12,345.50", "12.25%", "May 3, 2030, 2:30 PM"),
        ("de", "12.345,50 €", "12,25 %", "3. Mai 2030, 14:30"),
        ("fr", "12 345,50 €", "12,25 %", "3 mai 2030, 14:30"),
        ("es", "12.345,50 €", "12,25 %", "3 de mayo de 2030, 14:30"),
        ("it", "€12.345,50", "12,25%", "3 May 2030, 14:30"),  # our words, and their numbers
    ],
)
def test_what_each_reader_is_shown(tag, amount, share, moment):
    with reading(tag):
        assert spaced(format_money(Decimal("12345.5"), "EUR")) == amount
        assert spaced(readers.share_text(Fraction(49, 400))) == share
        assert spaced(dates.local_moment(datetime(2030, 5, 3, 12, 30, tzinfo=UTC), "Europe/Paris")) == moment


@pytest.mark.parametrize("tag", TAGS)
def test_whatever_was_shown_can_be_typed(tag):
    with reading(tag):
        for value in map(Decimal, ["0.5", "1.25", "1250", "1250.5", "123456", "1234567.89"]):
            assert parse_value(readers.number(value)) == parse_value(readers.as_typed(value)) == value
            for currency in ("EUR", "GBP", "USD", "CAD", "CHF", "MXN", "INR", "SEK"):
                assert AmountField(currency, "").clean(format_money(value, currency, brief=True)) == value
        assert parse_value(readers.as_typed(Decimal("1.255"))) == Decimal("1.255")
        assert parse_share(readers.share_text(Fraction(49, 400))) == Fraction(49, 400)


def test_french_counts_the_first_of_a_month():
    with reading("fr"):
        assert [dates.day(date(2030, 5, day)) for day in (1, 11)] == ["1er mai 2030", "11 mai 2030"]


def test_a_name_with_an_address_is_refused_for_that():
    with pytest.raises(ValidationError, match="holds an email address"):
        parse_name("Iñigo <inigo@example.org>")


def test_someone_who_switches_language_gets_its_numbers():
    with translation.override("en-gb"), readers.accepting("de-DE,de;q=0.9,en-US;q=0.8"):
        assert (readers.number(1250), readers.tag()) == ("1,250", "en-US")
    with translation.override("de"), readers.accepting("en-GB,en;q=0.9"):
        assert (readers.number(1250), readers.tag()) == ("1.250", "de")


@pytest.mark.parametrize(
    ("tag", "names", "both", "either"),
    [
        ("en-US", "Ana Ben Cho", "Ana, Ben and Cho", "Ana, Ben or Cho"),
        ("de", "Ana Ben Cho", "Ana, Ben und Cho", "Ana, Ben oder Cho"),
        ("fr", "Ana Ben", "Ana et Ben", "Ana ou Ben"),
        ("es", "Ana Inés", "Ana e Inés", "Ana o Inés"),
        ("es", "Ana Óscar", "Ana y Óscar", "Ana u Óscar"),
        ("es", "agua hielo", "agua y hielo", "agua o hielo"),
    ],
)
def test_lists(tag, names, both, either):
    with reading(tag):
        assert (listing(names.split()), alternatives(names.split())) == (both, either)
