import csv
import io
import json

import openpyxl
import pytest
from django.urls import resolve, reverse

from splitter.cli import main
from splitter.core import lifecycle, links, solving, withdrawal
from splitter.core.outcome import Outcome
from splitter.goods.money.settlement import Settlement
from splitter.goods.swaps import actions as swaps
from splitter.models import Item, Run
from tests.importing.visit import upload
from tests.splits import make, rated, solved, words

pytestmark = pytest.mark.django_db

SECRET = {"Ana": [7001, 13, 0], "Ben": [17, 7002, 0]}
THINGS = ["=Piano", "Lamp", "Broom"]


def offered(group, who):
    """Whether this viewer gets the files that hold everyone's values. All of them must agree."""
    side = "member" if who else "organiser"
    routes = [("full-problem",), ("full-result",), ("values-file", "csv"), ("values-file", "xlsx")]
    given = {"Content-Disposition" in group.get(who, f"{side}-{route}", *args) for route, *args in routes}
    [answer] = given | {"the full problem" in words(group.get(who, side))}
    return answer


def verify(tmp_path, *responses):
    for number, response in enumerate(responses):
        (tmp_path / f"{number}.json").write_bytes(response.content)
    return main(["verify", *(str(tmp_path / f"{number}.json") for number in range(len(responses)))])


def test_the_result_holds_the_bundles_and_no_values():
    group = solved(SECRET, ["=Piano", Item(name="Lamp", quantity=2, location="Hall", appraisal=5), "Broom"])
    text = group.get("Ben", "member-result-file", "csv").content.decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text)))[1:] == [
        ["Ana", "1", "'=Piano", "1", "", "", ""],
        ["Ben", "2", "Lamp", "2", "Hall", "5.00", ""],
        ["", "3", "Broom", "1", "", "", "Nobody wanted it"],
    ]
    book = openpyxl.load_workbook(io.BytesIO(group.get(None, "organiser-result-file", "xlsx").content))
    assert (book["Result"]["C2"].value, book["Result"]["C2"].data_type) == ("=Piano", "s")
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert group.split.published.fingerprint in cells
    assert not cells & {7001, 7002, 13, 17}


def test_a_receipt_verifies_and_holds_only_its_readers_values(tmp_path):
    group = solved(SECRET, THINGS)
    response = group.get("Ana", "receipt")
    receipt = json.loads(response.content)
    assert receipt["values"] == SECRET["Ana"]
    assert "7002" not in json.dumps(receipt | {"checksum": "", "fingerprint": ""})
    assert verify(tmp_path, response) == 0


def test_a_student_gets_a_receipt_that_names_nobody_and_no_other_file(tmp_path):
    group = make(["Ana", "Ben"], ["Logic", "Pottery"], preset="courses", open_values=True)
    upload(group, "values", "Student,Logic,Pottery\nAna,7,1\nBen,2,5").confirm()
    group.solve()
    lifecycle.publish(group.split, group.split.runs.last())
    response = group.get("Ana", "receipt")
    assert json.loads(response.content)["own_total"] == 7
    assert b"Ben" not in response.content
    assert verify(tmp_path, response) == 0
    assert group.get("Ana", "member-result-file", "csv").status_code == 404
    assert (offered(group, "Ana"), offered(group, None)) == (False, True)


def test_after_a_swap_the_files_show_it_and_still_verify(tmp_path):
    group = solved({"Ana": [5, 4], "Ben": [4, 5]}, ["Piano", "Lamp"], open_values=True)
    swaps.agree(group.member("Ben"), swaps.propose(group.member("Ana"), 1, {0: 1}, {1: 1}).pk)
    assert b"Ana,2,Lamp" in group.get("Ana", "member-result-file", "csv").content
    now, before = group.get("Ana", "receipt"), group.get("Ana", "receipt", original="")
    assert [json.loads(r.content)["bundles"] for r in (now, before)] == [[[1], [0]], [[0], [1]]]
    assert verify(tmp_path, now) == 0
    assert verify(tmp_path, *(group.get("Ana", f"member-full-{part}") for part in ("problem", "result"))) == 0


def test_a_receipt_passes_after_its_reader_gives_away_all_she_had(tmp_path, capsys):
    group = solved({"Ana": [5, 4], "Ben": [4, 5]}, ["Piano", "Lamp"])
    swaps.agree(group.member("Ben"), swaps.propose(group.member("Ana"), 1, {0: 1}, {}).pk)
    response = group.get("Ana", "receipt")
    assert json.loads(response.content)["fairness"] == "approximate"
    assert verify(tmp_path, response) == 0
    assert "after agreed swap 1" in capsys.readouterr().out


def test_the_house_examples_csv_has_the_payments_and_the_parts_of_a_set(client):
    landing = client.post("/examples/", {"example": "estate"}).url
    solving.solve_run(Run.objects.get().pk)
    address = reverse("member-result-file", args=[*resolve(landing).kwargs.values(), "csv"])
    rows = list(csv.DictReader(io.StringIO(client.get(address).content.decode("utf-8-sig"))))
    by_name = {row["Item"]: row for row in rows}
    parts = Item.objects.exclude(part_of=None)
    assert parts
    for part in parts:
        row, whole = by_name[part.name], by_name[part.part_of.name]
        assert (row["Person"], row["Note"]) == (whole["Person"], f"Part of set {whole['No.']}")
    run = Run.objects.get()
    payments = Settlement(run.split, Outcome(run)).reckoning.ledger.payments
    assert payments
    for payment in payments:
        assert any(f"{payment.amount:,.2f} to {payment.payee}" in row["Note"] for row in rows)


def test_there_is_nothing_to_download_before_the_result():
    assert "no result to download yet" in words(rated().get("Ana", "receipt"))


def test_the_full_problem_needs_everyones_consent(tmp_path):
    group = solved(SECRET, THINGS)
    assert "So far 1 of 2 has agreed" in words(group.post("Ana", "open-values", run=1, agrees="yes"))
    group.post("Ben", "open-values", run=2, agrees="yes")  # from the page of another run
    assert not any(offered(group, who) for who in (None, "Ana", "Ben"))
    group.post("Ben", "open-values", run=1, agrees="yes")
    assert all(offered(group, who) for who in (None, "Ana", "Ben"))
    problem, result = (group.get("Ana", f"member-full-{part}") for part in ("problem", "result"))
    assert json.loads(problem.content)["values"] == list(SECRET.values())
    assert verify(tmp_path, problem, result) == 0
    group.post("Ben", "open-values", run=1, agrees="no")
    assert not offered(group, "Ana")


def test_a_new_invitation_gets_no_receipt_and_cannot_consent_for_the_old_values():
    group = solved(SECRET, THINGS)
    links.reinvite(group.member("Ben"), group.member("Ben").invitation)
    group.join("Ben")
    assert "no receipt for this link" in words(group.get("Ben", "receipt"))
    for name in SECRET:
        group.post(name, "open-values", run=1, agrees="yes")
    assert not any(offered(group, who) for who in (None, "Ana", "Ben"))


def test_open_values_are_on_offer_until_someone_erases_theirs():
    group = solved(SECRET, THINGS, open_values=True)
    text = group.get("Ben", "member-values-file", "csv").content.decode("utf-8-sig")
    assert text.splitlines() == ["Person,'=Piano,Lamp,Broom", "Ana,7001,13,0", "Ben,17,7002,0"]
    withdrawal.withdraw(group.member("Ana"))
    assert not offered(group, "Ben")


@pytest.mark.parametrize("changed_since", [False, True])
def test_an_organiser_gets_back_only_values_that_she_imported(changed_since):
    group = make(["Ana", "Ben"], ["Piano", "Rug"])
    upload(group, "values", "Person,Piano,Rug\nAna,1,2\nBen,2,1").confirm()
    if changed_since:
        group.rate("Ben", [9])
    group.solve()
    assert offered(group, None) is not changed_since
    assert not offered(group, "Ana")
