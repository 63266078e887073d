"""Turn an uploaded file into a picture that is safe to keep: upright, small, and pixels only.

The upload itself is never stored. Both JPEGs are encoded afresh, so no location, camera or date survives,
nor anything hidden behind the picture.
"""

import io
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from PIL import Image, ImageCms, ImageOps, UnidentifiedImageError, features

MAX_BYTES = 30_000_000
MAX_PIXELS = 50_000_000
MAX_JPEG_PIXELS = 80_000_000  # a JPEG is decoded at a fraction of its size
LARGE_EDGE = 1400
THUMBNAIL_EDGE = 320

HEIC_BRANDS = (b"heic", b"heix", b"hevc", b"heim", b"heis", b"mif1", b"msf1")
SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG", b"GIF8")
IMPOSTORS = {
    b"%PDF": "a PDF document",
    b"PK\x03\x04": "a ZIP archive or an office document",
    b"MZ": "a program",
    b"\x7fELF": "a program",
    b"<": "a web page or an SVG drawing",
    b"II*\x00": "a TIFF or raw camera file",
    b"MM\x00*": "a TIFF or raw camera file",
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
    try:
        with Image.open(io.BytesIO(data), formats=_formats()) as image:
            _check_pixels(name, image)
            scale = LARGE_EDGE / max(image.size)
            image.draft(None, (max(1, int(image.width * scale)), max(1, int(image.height * scale))))
            image.load()
            flat = _to_srgb(_upright(image))
    except PhotoError:
        raise
    except UnidentifiedImageError:
        raise PhotoError(_why_unknown(name, data)) from None
    except Image.DecompressionBombError:
        raise PhotoError(f"“{name}” has far too many pixels for a photo. Send a smaller copy.") from None
    except Exception as error:  # each decoder has its own ways to fail on a broken file
        raise PhotoError(_damaged(name)) from error
    return encode(flat)


def check_size(name: str, size: int) -> None:
    """Refuse by length alone, so that a huge upload need not be read into memory."""
    if size == 0:
        raise PhotoError(f"“{name}” is empty. If it is kept in the cloud, download it first.")
    if size > MAX_BYTES:
        raise PhotoError(
            f"“{name}” is too large: {size / 1e6:.1f} MB, and the limit is {MAX_BYTES // 10**6} MB. "
            "Send a smaller copy."
        )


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


@cache
def _formats() -> tuple[str, ...]:
    """The only decoders that an upload may reach."""
    formats = ["JPEG", "PNG", "WEBP", "GIF"]
    if features.check("avif"):
        formats.append("AVIF")
    with suppress(ImportError):
        import pi_heif

        pi_heif.register_heif_opener()
        formats.append("HEIF")
    return tuple(formats)


def _check_pixels(name: str, image: Image.Image) -> None:
    limit = MAX_JPEG_PIXELS if image.format in ("JPEG", "MPO") else MAX_PIXELS
    if image.width * image.height > limit:
        raise PhotoError(
            f"“{name}” is too large: {image.width:,} × {image.height:,} pixels, and the limit is "
            f"{limit // 10**6} megapixels. Send a smaller copy."
        )


def _upright(image: Image.Image) -> Image.Image:
    try:
        return ImageOps.exif_transpose(image)
    except Exception:  # unreadable camera notes are no reason to lose a good picture
        return image


def _to_srgb(image: Image.Image) -> Image.Image:
    """Plain RGB on white. Phones shoot in wider colour spaces, which look dull once the profile is gone."""
    profile = image.info.get("icc_profile")
    if image.mode.startswith("I"):
        image = image.point(lambda level: level / 257).convert("L")
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode != "CMYK":
        image = image.convert("RGB")
    if profile:
        image.thumbnail((LARGE_EDGE, LARGE_EDGE), Image.Resampling.LANCZOS)
        with suppress(ImageCms.PyCMSError, OSError):
            srgb = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB") or image
    return image.convert("RGB")


def _damaged(name: str) -> str:
    return f"“{name}” is damaged or was cut short. Send it again from the original."


def _why_unknown(name: str, data: bytes) -> str:
    if data[4:8] == b"ftyp" and data[8:12] in HEIC_BRANDS:
        if "HEIF" in _formats():
            return _damaged(name)
        return (
            f"“{name}” is a HEIC photo, which this site cannot read. Send it as a JPEG (on an iPhone: "
            "Settings, Camera, Formats, Most Compatible), or ask the host to install pi-heif."
        )
    if data.startswith(SIGNATURES) or data[8:12] in (b"WEBP", b"avif"):
        return _damaged(name)
    start = data[:64].removeprefix(b"\xef\xbb\xbf").lstrip()
    kind = next((kind for mark, kind in IMPOSTORS.items() if start.startswith(mark)), None)
    if data[4:8] == b"ftyp":
        kind = "a video"
    what = f"is {kind}, not a photo that this site reads" if kind else "is not a photo"
    return f"“{name}” {what}. Send a JPEG, PNG or WebP picture."
