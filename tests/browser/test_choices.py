"""A teacher takes a class from two pasted lists to printed groups, and pupils choose on their phones."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import create_and_save_link, look, press

pytestmark = pytest.mark.one_database

LISTS = {
    "Amira": ["Volcanoes", "Rivers", "Deserts"],
    "Ben": ["Volcanoes", "Rainforests", "Deserts"],
    "Chidi": ["Volcanoes", "Deserts", "Rainforests"],
    "Dana": ["Rivers", "Volcanoes", "Deserts"],
}


def see(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def test_a_class_goes_from_pasted_lists_to_printed_groups(live_site, new_page):
    teacher = new_page(360)
    teacher.goto(live_site.url)
    press(teacher, "Make groups")
    teacher.get_by_label("What are they choosing?").fill("Geography, 8B")
    teacher.get_by_label("Who is choosing?").fill("\n".join([*LISTS, "Elif"]))
    create_and_save_link(teacher)
    look(teacher)
    teacher.get_by_label("The choices").fill("Volcanoes\nRivers\nDeserts\nRainforests")
    teacher.get_by_label("Smallest group").fill("2")
    teacher.get_by_label("Largest group").fill("2")
    press(teacher, "Add the choices")
    see(teacher, "It works if the largest size of “Volcanoes” is 3.")
    look(teacher)
    press(teacher, "Change the sizes")
    teacher.get_by_label("The choices", exact=True).fill("Rivers, 2-3")
    press(teacher, "Add the choices")
    press(teacher, "Overview")
    press(teacher, "Open for choosing")
    link = teacher.get_by_role("textbox", name="the link for everyone").input_value()
    look(teacher)

    pupils = {name: new_page(360, javascript=name != "Ben") for name in LISTS}
    for name, pupil in pupils.items():
        pupil.goto(link)
        press(pupil, f"This is me , {name}")
        first, second, third = LISTS[name]
        for choice in (second, first, third):
            press(pupil, f"Pick : {choice}")
        press(pupil, f"Up : {first}")
        see(pupil, "Your choices are in")
        expect(pupil.locator("#mine strong")).to_have_text(LISTS[name])
    look(pupils["Amira"])

    teacher.reload()
    press(teacher, "Go ahead without waiting")
    look(teacher)
    teacher.get_by_label("Go ahead without waiting").check()
    press(teacher, "Close now")
    see(teacher, "A draft of the groups")
    expect(teacher.locator(".stats li").first).to_have_text("3 First choice")
    look(teacher)
    press(teacher, "Publish the groups")
    press(teacher, "Print the groups")
    teacher.emulate_media(media="print")
    groups = [section.split() for section in teacher.locator(".teams section").all_inner_texts()]
    assert groups == [["Volcanoes", "Ben", "Chidi"], ["Rivers", "Amira", "Dana", "Elif"]]
    assert teacher.pdf().startswith(b"%PDF")

    amira = pupils["Amira"]
    press(amira, "My choices")
    see(amira, "It is your second choice.")
    see(amira, "It is full, and 2 others ranked it as high as you did")
    look(amira)
