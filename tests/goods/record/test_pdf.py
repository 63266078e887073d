import io
import os
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
import uharfbuzz as hb
from PIL import Image
from pypdf import PdfReader

from splitter.goods.inventory import pictures
from splitter.goods.money.ledger import Holding, draw_up
from splitter.goods.record import typefaces
from splitter.goods.record.paper import BODY, Paper
from splitter.goods.record.pdf import Division, Person, Portion, Thing, pick_up_list, record
from splitter.goods.record.scripts import isolate, runs

PLAIN = ["مُحَمَّد", "علی\u200cرضا", "שָׂרָה", "क्षत्रिय", "น้ำใจ", "Ирина", "Ζωή", "Nguyễn", "ნინო"]
NAMES = [*PLAIN, "王小明", "さくら", "김민준", "শ্রীকৌশিক", "கோமதி", "శ్రీలక్ష్మి"]
SYSTEM_FOLDERS, EXTRA = typefaces.SYSTEM_FOLDERS, typefaces.PACKAGED_FALLBACKS


@pytest.fixture(autouse=True)
def plain_install(monkeypatch):
    monkeypatch.setattr(typefaces, "SYSTEM_FOLDERS", ())
    monkeypatch.setattr(typefaces, "PACKAGED_FALLBACKS", ())


@pytest.fixture(params=["the extra", "the image's fonts"])
def more_fonts(request, plain_install, monkeypatch):
    if request.param == "the extra":
        monkeypatch.setattr(typefaces, "PACKAGED_FALLBACKS", EXTRA)
        return
    monkeypatch.setattr(typefaces, "SYSTEM_FOLDERS", SYSTEM_FOLDERS)
    if not os.environ.get("CI") and typefaces.choose("王கো").missing:
        pytest.skip("fonts-noto-core and fonts-noto-cjk are not installed")


def text_of(document):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(document.pdf)).pages).split()
    )


def house():
    thumbnail = pictures.encode(Image.new("RGB", (40, 30), "red")).thumbnail
    things = (
        Thing(1, "Piano", "Hall", "Walnut", 1, Decimal(900), thumbnail, (Portion(0, "", Fraction(900)),)),
        Thing(2, "Chair", "Kitchen", "", 2, Decimal(50), None, (Portion(1, "× 2", Fraction(100)),)),
        Thing(3, "Mop", "Kitchen", note="Sell or donate"),
    )
    holdings = [Holding(0, "Piano", Decimal(900)), Holding(1, "Chair", Decimal(100))]
    return Division(
        title="The house",
        made="3 May 2026",
        currency="GBP",
        people=(Person("Ana", "1/2"), Person("Ben", "1/2")),
        things=things,
        rules=("Shares are equal.",),
        ledger=draw_up(["Ana", "Ben"], [Fraction(1)] * 2, holdings, "GBP"),
        history=(("1 May", "Ana closed the split."),),
        fingerprint="abc123",
    )


def test_the_record_holds_every_part():
    document = record(house())
    text = text_of(document)
    for words in ("Shares are equal.", "Piano Walnut Ana £900.00", "2 × £50.00", "Ana pays Ben £400.00."):
        assert words in text
    for words in ("Mop (Sell or donate)", "not appraised", "Ana closed the split.", "abc123", "Signatures"):
        assert words in text
    assert sum(len(page.images) for page in PdfReader(io.BytesIO(document.pdf)).pages) == 1


def test_a_pick_up_list_holds_one_persons_things_only():
    text = text_of(pick_up_list(house(), 1))
    assert "2 Chair × 2" in text
    assert "Piano" not in text


def test_long_text_wraps_and_turns_pages_without_loss():
    things = tuple(Thing(i, f"Thing{i}end " + "W" * 150, "Hall", "word " * 60) for i in range(40))
    text = text_of(record(replace(house(), things=things)))
    assert all(text.count(f"Thing{i}end") == 2 for i in range(40))
    assert "Hall, continued" in text
    assert text.count("W") >= 2 * 40 * 150


def glyphs(face, text):
    buffer = hb.Buffer()
    buffer.add_str(text)
    buffer.guess_segment_properties()
    hb.shape(hb.Font(hb.Face(face.data)), buffer)
    return [glyph.codepoint for glyph in buffer.glyph_infos]


def assert_shaped_whole(name):
    chosen = typefaces.choose(name)
    faces = {str(i): face for i, face in enumerate([chosen.regular, *chosen.fallbacks])}
    (run,) = runs(name, {key: face.letters for key, face in faces.items()})
    assert run.text == name
    assert 0 not in glyphs(faces[run.font], name)


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_install_shapes_a_name_whole_with_no_missing_glyph(name):
    assert_shaped_whole(name)


@pytest.mark.parametrize("name", NAMES)
def test_so_do_more_fonts_for_more_scripts(name, more_fonts):
    assert_shaped_whole(name)


def test_vowel_marks_do_not_unjoin_an_arabic_name():
    """This rests on a private method of fpdf2."""
    paper = Paper("مُحَمَّد", "")
    assert paper.measure("مُحَمَّد", BODY) == pytest.approx(paper.measure("محمد", BODY))


def test_a_plain_install_prints_a_record_in_any_script_and_says_what_is_missing():
    people = tuple(Person(name, "1") for name in NAMES)
    text = text_of(record(replace(house(), title="王家", people=people, ledger=None)))
    assert "[U+738B][U+5C0F][U+660E]" in text
    assert "Some letters could not be printed" in text
    assert "“fonts” extra" in text


def test_broken_fonts_on_the_machine_are_passed_over(tmp_path, monkeypatch):
    (tmp_path / "NotoSerif-Regular.ttf").write_bytes(b"not a font")
    (tmp_path / "NotoSansTamil-Regular.ttf").mkdir()
    monkeypatch.setattr(typefaces, "SYSTEM_FOLDERS", (str(tmp_path),))
    assert "[U+0B95]" in record(replace(house(), title="கோமதி")).warning


def test_names_in_many_scripts_reach_the_pdf(more_fonts):
    people = tuple(Person(name, "1") for name in NAMES)
    document = record(replace(house(), people=people, ledger=None))
    assert document.warning == ""
    letters = text_of(document).replace("\0", "")  # pypdf reads two-byte codes as two letters
    assert all(name in letters for name in ("王小明", "김민준", "Ирина", "Ζωή", "Nguyễn"))


def test_right_to_left_names_keep_their_places_in_a_sentence():
    line = f"{isolate('שרה כהן')} pays {isolate('ليلى 2')} 50."
    pieces = [(run.text.strip(), run.right_to_left) for run in runs(line, {"": frozenset(line)})]
    pieces = [piece for piece in pieces if piece[0]]
    assert pieces == [("שרה כהן", True), ("pays", False), ("2", False), ("ليلى", True), ("50.", False)]


def test_a_letter_that_no_font_has_is_shown_and_warned_of():
    document = record(replace(house(), people=(Person("Ana", "1"), Person("B\U00013000n", "1"))))
    assert "[U+13000]" in document.warning
    assert "B[U+13000]n" in text_of(document)
    assert "Some letters could not be printed" in text_of(document)
