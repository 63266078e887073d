"""Turn an uploaded file into a picture that is safe to keep: upright, small, and pixels only.

The upload itself is never stored. Both JPEGs are encoded afresh, so no location, camera or date survives,
nor anything hidden behind the picture.
"""

import ctypes
import io
import logging
import platform
import threading
from contextlib import suppress
from dataclasses import dataclass
from math import prod

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from PIL import Image, ImageCms

from splitter.text.readers import number

from .decoders import Pixels, Source, identify

logger = logging.getLogger(__name__)

MAX_BYTES = 30_000_000
MAX_EDGE = 65_535  # as for a JPEG. Every row costs memory, however short it is
LARGE_EDGE = 1400
THUMBNAIL_EDGE = 320
STRIP_PIXELS = 250_000
MUCH_MEMORY = 50_000_000
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h
ONE_AT_A_TIME = threading.Lock()  # so that threads do not add up their memory

PROGRAM = gettext_noop("“%(name)s” is a program, not a photo that this site reads.")
RAW = gettext_noop("“%(name)s” is a TIFF or raw camera file, not a photo that this site reads.")
IMPOSTORS = {
    b"%PDF": gettext_noop("“%(name)s” is a PDF document, not a photo that this site reads."),
    b"PK\x03\x04": gettext_noop(
        "“%(name)s” is a ZIP archive or an office document, not a photo that this site reads."
    ),
    b"MZ": PROGRAM,
    b"\x7fELF": PROGRAM,
    b"<": gettext_noop("“%(name)s” is a web page or an SVG drawing, not a photo that this site reads."),
    b"II*\x00": RAW,
    b"MM\x00*": RAW,
}


class PhotoError(ValueError):
    """A file that cannot be used. The message names it and says what to do."""


@dataclass(frozen=True)
class Picture:
    large: bytes
    thumbnail: bytes
    width: int
    height: int


def prepare(name: str, data: bytes) -> Picture:
    """Read a photo by its content, whatever its name claims."""
    check_size(name, len(data))
    need = len(data)
    with ONE_AT_A_TIME:
        try:
            source = identify(data)
            if source is None:
                raise PhotoError(_why_unknown(name, data))
            _check_pixels(name, source)
            need = source.need
            if need > MUCH_MEMORY:
                _stop_hoarding()
            return encode(_small(source.decode(LARGE_EDGE)))
        except PhotoError:
            raise
        except Image.DecompressionBombError:
            text = _("“%(name)s” has far too many pixels for a photo. Send a smaller copy.")
            raise PhotoError(text % {"name": name}) from None
        except Exception as error:  # each decoder has its own ways to fail on a broken file
            if isinstance(error, MemoryError) or _is_short_of(need):
                logger.error("There was not enough memory to read a photo that needs %d MB", need // 10**6)
                raise PhotoError(_no_memory(name)) from error
            text = _("“%(name)s” is damaged or was cut short. Send it again from the original.")
            raise PhotoError(text % {"name": name}) from error


def pixels(data: bytes) -> int:
    """How many pixels the header claims, or 0 if it cannot be read. Nothing is decoded."""
    try:
        source = identify(data)
    except Exception:
        return 0
    return prod(source.size) if source else 0


def check_size(name: str, size: int) -> None:
    """Refuse by length alone, so that a huge upload need not be read into memory."""
    if size == 0:
        raise PhotoError(
            _("“%(name)s” is empty. If it is kept in the cloud, download it first.") % {"name": name}
        )
    if size > MAX_BYTES:
        text = _("“%(name)s” is too large: %(size)s MB, and the limit is %(most)s MB. Send a smaller copy.")
        raise PhotoError(text % {"name": name, "size": number(size / 1e6, 1), "most": MAX_BYTES // 10**6})


def encode(image: Image.Image) -> Picture:
    """The two stored sizes of an RGB image."""
    image = image.copy()
    image.info.clear()  # Pillow would carry a comment over
    image.thumbnail((LARGE_EDGE, LARGE_EDGE), Image.Resampling.LANCZOS)
    large, (width, height) = _jpeg(image, 82), image.size
    image.thumbnail((THUMBNAIL_EDGE, THUMBNAIL_EDGE), Image.Resampling.LANCZOS)
    return Picture(large, _jpeg(image, 76), width, height)


def _jpeg(image: Image.Image, quality: int) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "JPEG", quality=quality, optimize=True)
    return buffer.getvalue()


def _check_pixels(name: str, source: Source) -> None:
    width, height = source.size
    if width * height > source.most_pixels:
        refusal = _(
            "“%(name)s” is too large: %(size)s pixels, and the limit for its kind of file is "
            "%(megapixels)d megapixels. Send a smaller copy."
        )
    elif max(width, height) > MAX_EDGE:
        refusal = _(
            "“%(name)s” is too long: %(size)s pixels, and the limit for a side is %(edge)s. "
            "Send a smaller copy."
        )
    else:
        return
    limits = {"megapixels": source.most_pixels // 10**6, "edge": number(MAX_EDGE)}
    raise PhotoError(refusal % {"name": name, "size": f"{number(width)} × {number(height)}", **limits})


def _small(whole: Pixels) -> Image.Image:
    """Upright sRGB at the stored size. Each strip is narrowed, and then their stack is shortened."""
    scale = min(1, LARGE_EDGE / max(whole.size))
    width, height = (max(1, round(side * scale)) for side in whole.size)
    rows, step = whole.size[1], max(1, STRIP_PIXELS // whole.size[0])
    image = Image.new(_flat(whole.strip(0, 1)).mode, (width, rows))
    for top in range(0, rows, step):
        strip = _flat(whole.strip(top, min(rows, top + step)))
        image.paste(strip.resize((width, strip.height), Image.Resampling.LANCZOS, reducing_gap=2), (0, top))
    image = image.resize((width, height), Image.Resampling.LANCZOS)
    for turn in whole.turns:
        image = image if turn is None else image.transpose(turn)
    if whole.profile:  # phones shoot in wider colour spaces, which look dull once the profile is gone
        with suppress(ImageCms.PyCMSError, OSError):
            own, srgb = io.BytesIO(whole.profile), ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, own, srgb, outputMode="RGB") or image
    return image.convert("RGB")


def _flat(image: Image.Image) -> Image.Image:
    """RGB on white. CMYK stays, as its profile describes inks."""
    if image.mode.startswith("I"):
        image = image.point(lambda level: level / 257).convert("L")
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image if image.mode == "CMYK" else image.convert("RGB")


def _stop_hoarding() -> None:
    """glibc learns to keep freed blocks of up to 32 MB, and so adds one photo's memory to the next one's."""
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(M_MMAP_THRESHOLD, 4_000_000)
        libc.mallopt(M_TRIM_THRESHOLD, 8_000_000)
        libc.malloc_trim(0)


def _is_short_of(need: int) -> bool:
    """Most decoders report a lack of memory as broken data, so ask for it ourselves."""
    try:
        bytes(2 * need)  # reserved but never touched; twice, as their threads reserve some too
    except MemoryError:
        return True
    return False


def _no_memory(name: str) -> str:
    return _(
        "“%(name)s” could not be read, because the server ran out of memory. "
        "Send a smaller copy, or try again later."
    ) % {"name": name}


def _why_unknown(name: str, data: bytes) -> str:
    start = data[:64].removeprefix(b"\xef\xbb\xbf").lstrip()
    known = next((text for mark, text in IMPOSTORS.items() if start.startswith(mark)), "")
    if data[4:8] == b"ftyp":
        known = gettext_noop("“%(name)s” is a video, not a photo that this site reads.")
    what = _(known) if known else _("“%(name)s” is not a photo.")
    return " ".join([what % {"name": name}, _("Send a JPEG, PNG or WebP picture.")])
