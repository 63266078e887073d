from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.exceptions import ValidationError

from splitter import tables
from splitter.web.forms.fields import NamesField, ThingsField, parse_share, parse_value


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("12", "12"),
        (" 12,5 ", "12.5"),
        (".5", "0.5"),
        ("0,125", "0.125"),
        ("$1,200.50", "1200.5"),
        ("1.200,50 €", "1200.5"),
        ("1 200", "1200"),
        ("1,200", "1200"),
        ("1.255", "1.255"),
        ("1.250", "1.25"),
        ("12 EUR", "12"),
        ("1,00,000", "100000"),
        ("$1,250", "1250"),
        ("1.250 €", "1250"),
        ("1'200", "1200"),
        ("1,200,000", "1200000"),
        ("1.200.000", "1200000"),
        ("１２", "12"),
        ("٣", "3"),
    ],
)
def test_a_number_is_read_as_people_write_it(typed, value):
    assert parse_value(typed) == Decimal(value)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("-5", "negative"),
        ("−£5", "negative"),
        ("1.200 CHF", "could mean 1200 or 1.2"),
        ("1e999999", "not a number"),
        ("NaN", "not a number"),
        ("200-300", "not a number"),
        ("1,2,3", "not a number"),
        ("2²", "not a number"),
        ("1½", "not a number"),
        ("9" * 400, "too large"),
        ("0.00001", "decimal places"),
    ],
)
def test_a_doubtful_number_is_refused_with_the_cause(typed, cause):
    with pytest.raises(ValidationError, match=cause):
        parse_value(typed)


@pytest.mark.parametrize(
    ("typed", "share"),
    [("1/4", "1/4"), ("¼", "1/4"), ("25 %", "1/4"), ("12,5%", "1/8"), ("33 1/3%", "1/3"), ("33⅓%", "1/3")],
)
def test_shares_are_exact(typed, share):
    assert parse_share(typed) == Fraction(share)


@pytest.mark.parametrize("typed", ["0", "-1/4", "1/0", "half", "1 2", "1e9"])
def test_what_is_no_share_is_refused(typed):
    with pytest.raises(ValidationError, match="share"):
        parse_share(typed)


@pytest.mark.parametrize(
    ("line", "name", "quantity"),
    [
        ("Chair x 4", "Chair", 4),
        ("Chair ×4", "Chair", 4),
        ("4x Chair", "Chair", 4),
        ("- Chair (x4)", "Chair", 4),
        ("Rug 2 x 3", "Rug 2 x 3", 1),
        ("4x4 truck", "4x4 truck", 1),
        ("Xbox 360", "Xbox 360", 1),
        ("Vase (1920)", "Vase (1920)", 1),
        ("2 seater sofa", "2 seater sofa", 1),
        ("Box < 5 kg", "Box < 5 kg", 1),
    ],
)
def test_a_quantity_is_taken_only_where_it_is_plain(line, name, quantity):
    (item,) = ThingsField().clean(f"\ufeff\r\n{line}\r\n\r\n")
    assert (item.name, item.quantity) == (name, quantity)


@pytest.mark.parametrize("field", [ThingsField, NamesField])
def test_pasted_columns_are_not_guessed_at(field):
    with pytest.raises(ValidationError, match="several columns"):
        field().clean("Clock\t900\nCar\t1\t£4,000")


def test_a_comma_in_an_appraisal_marks_thousands():
    assert parse_value("4,000", is_money=True) == 4000


def test_names_come_one_a_line_or_all_on_one():
    assert NamesField().clean("Ana, Ben;Cho") == ["Ana", "Ben", "Cho"]
    assert NamesField().clean("Li, Wei\n  Ben   Okri ") == ["Li, Wei", "Ben Okri"]


@pytest.mark.parametrize("typed", ["1.255", "12 EUR", "1,00,000", "1 200,5", "CHF 1'200.-", "£4,000", "５"])
def test_a_number_means_the_same_typed_as_in_a_cell(typed):
    reading = tables.read("values", f'Name,Piano,Lamp\nAna,"{typed}",1\nBen,1,1')
    assert reading.settled
    assert parse_value(typed) == reading.values[0][0]
