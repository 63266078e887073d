"""An organiser brings her own spreadsheets, and takes the result away."""

import openpyxl
from playwright.sync_api import expect

from splitter.cli import main
from tests.browser.steps import create_and_save_link, describe_a_flat, look, press
from tests.tables.helpers import workbook

SURVEY = """Timestamp\tYour name\tKeen? [Piano]\tKeen? [=Chair]\tKeen? [Rug]
2026/03/02 9:00:11\tAna\tNo\tNo\tNo
2026/03/02 9:30:40\tBen\tMaybe\tYes\tNo
2026/03/02 9:45:00\tAna\tYes\tNo\tMaybe"""


def download(page, name, folder):
    with page.expect_download() as event:
        press(page, name)
    event.value.save_as(path := folder / event.value.suggested_filename)
    return path


def test_items_and_values_go_in_and_the_result_comes_out(live_site, new_page, tmp_path):
    page = new_page(360)
    describe_a_flat(page, live_site.url, "Ana\nBen", "Piano", own_name="")
    create_and_save_link(page)

    press(page, "Things")
    press(page, "Import a list of things")
    look(page)
    rows = [
        ["Our flat"],
        [],
        ["Item", "Qty", "Kept"],
        ["Piano", 1, "Hall"],
        ["'=Chair", 2, "Hall"],
        ["Rug", 1, "Study"],
    ]
    (tmp_path / "flat.xlsx").write_bytes(workbook(Things=rows))
    page.get_by_label("Choose a file").set_input_files(tmp_path / "flat.xlsx")
    press(page, "Show the preview")
    page.get_by_label("Kept").select_option("location")
    press(page, "Update the preview")
    look(page)
    page.get_by_role("button", name="Import", exact=True).dblclick()
    expect(page.get_by_role("status").first).to_contain_text(
        "The import added 2 things. The import updated 1 thing."
    )
    page.go_back()
    press(page, "Undo the import")
    look(page)
    page.go_back()

    press(page, "People")
    press(page, "Import values")
    page.get_by_label("Or paste it here").fill(SURVEY)
    press(page, "Show the preview")
    expect(page.get_by_text("Ana answered again, and row 4 replaces it")).to_be_visible()
    look(page)
    for answer, worth in {"No": "0", "Maybe": "1", "Yes": "3"}.items():
        page.get_by_label(f"{answer} is worth").fill(worth)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Ready to import")).to_be_visible()
    press(page, "Import")
    press(page, "Close and divide")
    expect(page.get_by_role("heading", name="Who receives what")).to_be_visible()
    look(page)

    sheet = openpyxl.load_workbook(download(page, "for Excel", tmp_path))["Result"]
    assert [(row[0], *row[2:5]) for row in sheet.values][1:] == [
        ("Ana", "Piano", 1, "Hall"),
        ("Ana", "Rug", 1, "Study"),
        ("Ben", "=Chair", 2, "Hall"),
    ]
    files = [str(download(page, f"the full {part}", tmp_path)) for part in ("problem", "result")]
    assert main(["verify", *files]) == 0
