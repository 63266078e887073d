import io
import random
import struct
import zlib

import pytest
from PIL import Image, ImageCms, ImageOps

from splitter.goods.inventory import pictures
from splitter.goods.inventory.pictures import PhotoError, prepare


def saved(image, kind="JPEG", **options):
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return buffer.getvalue()


def opened(data):
    return Image.open(io.BytesIO(data))


def marked(size=(60, 40)):
    """Blue, with a red corner at the top left."""
    image = Image.new("RGB", size, "blue")
    image.paste("red", (0, 0, size[0] // 3, size[1] // 3))
    return image


def png_claiming(width, height):
    data = saved(marked(), "PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photo_comes_out_upright(orientation):
    turn = Image.Transpose
    undo = {2: turn.FLIP_LEFT_RIGHT, 3: turn.ROTATE_180, 4: turn.FLIP_TOP_BOTTOM, 5: turn.TRANSPOSE}
    undo |= {6: turn.ROTATE_90, 7: turn.TRANSVERSE, 8: turn.ROTATE_270}
    sensor = marked().transpose(undo[orientation]) if orientation in undo else marked()
    exif = Image.Exif()
    exif[0x0112] = orientation
    result = ImageOps.exif_transpose(opened(prepare("a.jpg", saved(sensor, exif=exif)).large))
    assert result.size == (60, 40)
    assert result.getpixel((4, 4))[0] > 200


def test_nothing_but_the_pixels_survives():
    exif = Image.Exif()
    exif[0x010F] = "SECRET camera"
    exif.get_ifd(0x8825).update({1: "N", 2: (51.0, 30.0, 0.0)})
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    data = saved(marked(), exif=exif, comment="SECRET", xmp=b"SECRET", icc_profile=profile) + b"SECRET"
    assert opened(data).getexif().get_ifd(0x8825)
    picture = prepare("a.jpg", data)
    for stored in (picture.large, picture.thumbnail):
        assert b"SECRET" not in stored
        assert [marker for marker, _ in opened(stored).applist] == ["APP0"]


def test_a_phone_photo_is_made_small():
    picture = prepare("a.jpg", saved(marked((4000, 3000))))
    assert opened(picture.large).size == (picture.width, picture.height) == (1400, 1050)
    assert opened(picture.thumbnail).size == (320, 240)


@pytest.mark.parametrize(
    ("image", "kind", "level"),
    [
        (Image.new("RGBA", (9, 9), (0, 0, 0, 0)), "PNG", 255),
        (Image.new("I;16", (9, 9), 32896), "PNG", 128),
        (Image.new("L", (9, 9), 90), "GIF", 90),
        (Image.new("CMYK", (9, 9), (0, 0, 0, 255)), "JPEG", 0),
        (Image.new("RGB", (3000, 1), (60, 60, 60)), "WEBP", 60),
    ],
)
def test_other_kinds_of_picture_keep_their_colour_whatever_they_are_named(image, kind, level):
    result = opened(prepare("a.jpg", saved(image, kind)).thumbnail)
    assert result.format == "JPEG"
    assert result.getpixel((0, 0)) == pytest.approx((level,) * 3, abs=3)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (saved(Image.effect_noise((200, 200), 60))[:3000], "cut short"),
        (b"\xff\xd8\xff\xe0 and then nothing", "damaged"),
        (b"just some words", "is not a photo"),
        (b"\n<svg onload='alert(1)'/>", "SVG"),
        (b"%PDF-1.7", "PDF"),
        (b"MZ\x90\x00", "a program"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n", "is not a photo"),
        (b"\x00\x00\x00\x14ftypqt  \x00\x00\x00\x00", "a video"),
        (png_claiming(9000, 9000), "9,000 × 9,000 pixels"),
        (png_claiming(60000, 60000), "too many pixels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name(data, cause):
    with pytest.raises(PhotoError, match=f"“IMG_7.jpg” .*{cause}"):
        prepare("IMG_7.jpg", data)


def test_a_huge_file_is_refused_with_its_size():
    with pytest.raises(PhotoError, match=r"31\.0 MB, and the limit is 30 MB"):
        prepare("a.jpg", bytes(31_000_000))


def test_heic_without_the_extra_says_what_to_do(monkeypatch):
    monkeypatch.setattr(pictures, "_formats", lambda: ("JPEG",))
    with pytest.raises(PhotoError, match=r"HEIC photo.*as a JPEG"):
        prepare("a.heic", b"\x00\x00\x00\x18ftypheic" + bytes(40))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "GIF"])
def test_damage_anywhere_gives_a_picture_or_a_refusal(kind):
    rng, whole, refused = random.Random(kind), saved(marked(), kind), 0
    for _ in range(60):
        data = bytearray(whole[: rng.choice([len(whole), rng.randrange(1, len(whole))])])
        data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            assert opened(prepare("a", bytes(data)).large).format == "JPEG"
        except PhotoError:
            refused += 1
    assert 0 < refused < 60
