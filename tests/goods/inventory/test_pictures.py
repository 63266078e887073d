import io
import random
import struct
import subprocess
import sys
import zlib

import numpy as np
import pillow_heif
import pytest
from PIL import Image, ImageCms, ImageFile, ImageOps

from splitter.goods.inventory import decoders
from splitter.goods.inventory.pictures import PhotoError, pixels, prepare

KINDS = ["JPEG", "PNG", "WEBP", "GIF", "AVIF", "HEIC"]


def saved(image, kind="JPEG", **options):
    buffer = io.BytesIO()
    if kind == "HEIC":
        pillow_heif.from_pillow(image).save(buffer, enc_params={"preset": "ultrafast"}, **options)
    else:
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


def jpeg_claiming(width, height, mode="RGB", **options):
    data = saved(marked().convert(mode), **options)
    at = data.index(struct.pack(">BHH", 8, 40, 60))
    return data[:at] + struct.pack(">BHH", 8, height, width) + data[at + 5 :]


def as_shot(image, orientation, kind, **options):
    """The picture as a sensor saw it, with a note of how to turn it."""
    turn = Image.Transpose
    undo = {2: turn.FLIP_LEFT_RIGHT, 3: turn.ROTATE_180, 4: turn.FLIP_TOP_BOTTOM, 5: turn.TRANSPOSE}
    undo |= {6: turn.ROTATE_90, 7: turn.TRANSVERSE, 8: turn.ROTATE_270}
    exif = Image.Exif()
    exif[0x0112] = orientation
    sensor = image.transpose(undo[orientation]) if orientation in undo else image
    return saved(sensor, kind, exif=exif.tobytes(), **options)


def difference(picture, image):
    return np.abs(np.asarray(opened(picture.large), int) - np.asarray(image, int)).mean()


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "AVIF", "HEIC"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photo_comes_out_upright(orientation, kind):
    result = ImageOps.exif_transpose(opened(prepare("a", as_shot(marked(), orientation, kind)).large))
    assert result.size == (60, 40)
    assert result.getpixel((4, 4))[0] > 200


def patchwork(size):
    """Smooth, and unlike itself in every part."""
    return Image.frombytes("RGB", (6, 5), random.Random(1).randbytes(90)).resize(size)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_heic_too_large_to_decode_whole_is_read_tile_by_tile(orientation, monkeypatch):
    image = patchwork((700, 500))
    tiled = as_shot(image, orientation, "HEIC", tile_size=128)
    monkeypatch.setattr(decoders, "ROOM", decoders.identify(tiled).need - 1)
    assert decoders.identify(tiled).per_pixel < 2
    assert difference(prepare("a.heic", tiled), image) < 3


def test_strips_leave_no_seam():
    image = patchwork((2900, 1450))
    picture = prepare("a.png", saved(image, "PNG", compress_level=0))
    assert difference(picture, image.resize((1400, 700))) < 1.5


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "AVIF", "HEIC"])
def test_a_colour_profile_is_applied(kind):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")
    result = opened(prepare("a", saved(marked(), kind, icc_profile=swapped)).large)
    assert result.getpixel((50, 30)) == pytest.approx((255, 0, 0), abs=12)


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
        (Image.new("RGBA", (9, 9), (0, 0, 0, 0)), "WEBP", 255),
        (Image.new("RGBA", (9, 9), (0, 0, 0, 0)), "HEIC", 255),
        (Image.new("RGBA", (9, 9), (0, 0, 0, 0)), "GIF", 255),
        (Image.new("I;16", (9, 9), 32896), "PNG", 128),
        (Image.new("I;16", (9, 9), 32896), "HEIC", 128),
        (Image.new("1", (9, 9), 0), "PNG", 0),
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
        (png_claiming(60000, 60000), "60,000 × 60,000 pixels"),
        (png_claiming(1, 40_000_000), "the limit for a side is 65,535"),
        (jpeg_claiming(9000, 9000), "80 megapixels"),
        (jpeg_claiming(7000, 7000, "CMYK", progressive=True), "34 megapixels"),
        (jpeg_claiming(8000, 8000, progressive=True, subsampling=0), "45 megapixels"),
        (saved(marked()).replace(b"\xff\xdb", b"\xff\xe5\0\2" * 300_000 + b"\xff\xdb", 1), "damaged"),
        (b"\x00\x00\x00\x18ftypheic" + bytes(40), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name(data, cause):
    with pytest.raises(PhotoError, match=f"“IMG_7.jpg” .*{cause}"):
        prepare("IMG_7.jpg", data)


def test_a_huge_file_is_refused_with_its_size():
    with pytest.raises(PhotoError, match=r"31\.0 MB, and the limit is 30 MB"):
        prepare("a.jpg", bytes(31_000_000))


@pytest.mark.parametrize("options", [{}, {"subsampling": 0}, {"mode": "CMYK"}, {"progressive": True}])
def test_a_jpeg_that_fits_keeps_the_full_limit(options):
    assert decoders.identify(jpeg_claiming(9000, 8000, **options)).most_pixels == 80_000_000


@pytest.mark.parametrize("kind", KINDS)
def test_pixels_are_counted(kind):
    assert pixels(saved(marked((96, 64)), kind)) == 96 * 64


def test_pixels_are_counted_from_the_header_alone():
    assert pixels(png_claiming(60000, 60000)) == 60000**2
    assert pixels(b"") == pixels(b"\x89PNG and then nothing") == pixels(b"just some words") == 0


def test_a_lack_of_memory_is_not_called_damage(monkeypatch, caplog):
    def fail(image):
        raise MemoryError

    data = saved(marked(), "PNG")
    monkeypatch.setattr(ImageFile.ImageFile, "load", fail)
    with pytest.raises(PhotoError, match="ran out of memory"):
        prepare("a.png", data)
    assert "not enough memory" in caplog.text


UNDER_A_CAP = """
import resource, sys, psutil, django.conf
django.conf.settings.configure(USE_I18N=False)
from splitter.goods.inventory.pictures import prepare
data = sys.stdin.buffer.read()
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 100_000_000,) * 2)
prepare("a.jpg", data)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
def test_nor_is_it_when_the_decoder_speaks_of_broken_data():
    data = jpeg_claiming(8000, 8000, progressive=True)
    done = subprocess.run([sys.executable, "-c", UNDER_A_CAP], input=data, capture_output=True)
    assert b"broken data" in done.stderr
    assert b"ran out of memory" in done.stderr


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", KINDS)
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
