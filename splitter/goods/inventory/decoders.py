"""The only decoders that an upload may reach. Each tells from the header what decoding will cost.

The costs are peaks of resident memory, which `benchmarks/photos.py` holds against the real thing.
"""

import io
import re
import struct
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from math import ceil, prod
from typing import Any

from PIL import AvifImagePlugin, ExifTags, GifImagePlugin, Image, JpegImagePlugin, PngImagePlugin

from .heif import Head

MAX_PIXELS = 50_000_000
MAX_JPEG_PIXELS = 80_000_000  # a JPEG is decoded at a fraction of its size
ROOM = 285_000_000  # for a file and its decoding: 450 MB, less the site itself and a margin
MOST_READS = 400_000
PngImagePlugin.MAX_TEXT_MEMORY = 8_000_000  # characters of notes, at up to four bytes each

HEIC_BRANDS = (b"heic", b"heix", b"hevc", b"hevx", b"heim", b"heis", b"mif1", b"msf1")
Turn = Image.Transpose
EXIF_TURNS = {2: Turn.FLIP_LEFT_RIGHT, 3: Turn.ROTATE_180, 4: Turn.FLIP_TOP_BOTTOM, 5: Turn.TRANSPOSE}
EXIF_TURNS |= {6: Turn.ROTATE_270, 7: Turn.TRANSVERSE, 8: Turn.ROTATE_90}
HEIF_TURNS = {
    b"irot": (None, Turn.ROTATE_90, Turn.ROTATE_180, Turn.ROTATE_270),
    b"imir": (Turn.FLIP_TOP_BOTTOM, Turn.FLIP_LEFT_RIGHT) * 2,
}


@dataclass(frozen=True)
class Pixels:
    """A decoded picture. It is read in strips from the top, since every change to the whole would copy it."""

    size: tuple[int, int]
    strip: Callable[[int, int], Image.Image]  # from one row up to another
    profile: bytes | None
    turns: tuple[Turn | None, ...] = ()  # that set it upright


@dataclass(frozen=True)
class Source:
    """A file of which only the header has been read."""

    size: tuple[int, int]
    decode: Callable[[int], Pixels]  # may leave out detail, down to this many pixels on the long side
    per_pixel: float
    besides: float  # bytes, mostly copies of the file
    ceiling: int = MAX_PIXELS

    @property
    def need(self) -> int:
        return int(prod(self.size) * self.per_pixel + self.besides)

    @property
    def most_pixels(self) -> int:
        return max(0, min(self.ceiling, int((ROOM - self.besides) / self.per_pixel)))


class _File(io.BytesIO):
    """Pillow keeps an object for each piece of a file, and 30 MB can hold millions."""

    reads = 0

    def read(self, size: int | None = -1, /) -> bytes:
        self.reads += 1
        if self.reads > MOST_READS:
            raise ValueError("the file has too many pieces")
        return super().read(size)


def identify(data: bytes) -> Source | None:
    """None for what is not a picture. A damaged one raises whatever its decoder likes."""
    if data.startswith(b"\xff\xd8\xff"):
        return _jpeg(data)
    if data.startswith(b"\x89PNG"):
        return _plain(PngImagePlugin.PngImageFile(_File(data)), 5, len(data))
    if data.startswith(b"GIF8"):
        return _plain(GifImagePlugin.GifImageFile(_File(data)), 3, 3 * len(data))
    if data.startswith(b"RIFF") and data[8:12] == b"WEBP":
        return _webp(data)
    if data[4:8] == b"ftyp":
        brands = data[8 : min(256, int.from_bytes(data[:4]))]
        if b"avif" in brands or b"avis" in brands:
            return _avif(data)
        if brands.startswith(HEIC_BRANDS):
            return _heic(data)
    return None


def _plain(image: Image.Image, per_pixel: float, besides: float, ceiling: int = MAX_PIXELS) -> Source:
    def decode(edge: int) -> Pixels:
        scale = edge / max(image.size)
        image.draft(None, (max(1, int(image.width * scale)), max(1, int(image.height * scale))))
        image.load()
        turn = None
        with suppress(Exception):  # unreadable camera notes are no reason to lose a good picture
            turn = EXIF_TURNS.get(image.getexif()[ExifTags.Base.Orientation])
        return _held(image, image.info.get("icc_profile"), turn)

    return Source(image.size, decode, per_pixel, besides, ceiling)


def _held(image: Image.Image, profile: bytes | None, *turns: Turn | None) -> Pixels:
    return Pixels(image.size, lambda top, end: image.crop((0, top, image.width, end)), profile, turns)


def _jpeg(data: bytes) -> Source:
    file = _File(data)
    image = JpegImagePlugin.JpegImageFile(file)
    per_pixel = 0.25
    # Unless the first scan holds the whole picture, libjpeg keeps two bytes for every sample.
    scan_has_all_colours = data.startswith(b"\xff\xda", file.tell() - 8 - 2 * image.layers)
    if image.info.get("progressive") or not scan_has_all_colours:
        across, down = [[layer[way] for layer in image.layer[-image.layers :]] for way in (1, 2)]
        per_pixel += 2 * sum(map(prod, zip(across, down, strict=True))) / (max(across) * max(down))
    return _plain(image, per_pixel, len(data) + 3 * file.tell(), MAX_JPEG_PIXELS)


def _avif(data: bytes) -> Source:
    image = AvifImagePlugin.AvifImageFile(_File(data))
    layouts = set(re.findall(rb"av1C\x81.(.)", data[:1_000_000], re.DOTALL))
    alpha = 1.5 * image.has_transparency_data
    planes = max((_av1_bytes(layout[0], alpha) for layout in layouts), default=_av1_bytes(0x40, alpha))
    # The planes twice, for film grain; then Pillow's two copies, and ours.
    return _plain(image, 2 * planes + len(image.mode) + 4 + 1.25, len(data))


def _av1_bytes(layout: int, alpha: float) -> float:
    is_deep, is_grey, halved = layout & 0x40, layout & 0x10, (layout & 0x0C).bit_count()
    return (alpha + (1 if is_grey else 1 + 2 / 2**halved)) * (2 if is_deep else 1)


def _webp(data: bytes) -> Source:
    """By libvips, which shrinks as it decodes. Pillow takes 16 bytes a pixel."""
    import pyvips  # here, as it is large and its threads would not survive a worker's fork

    pyvips.cache_set_max(0)
    header = pyvips.Image.webpload_buffer(data)
    size = header.width, header.height
    notes = {
        name: header.get(name) for name in ("icc-profile-data", "orientation") if header.get_typeof(name)
    }

    def decode(edge: int) -> Pixels:
        scale = min(1, max(1.5 * edge / max(size), 1 / min(size)))
        small = pyvips.Image.webpload_buffer(data, scale=scale, fail_on="error")
        mode = "RGBA" if small.hasalpha() else "RGB"
        image = Image.frombytes(mode, (small.width, small.height), small.write_to_memory())
        return _held(image, notes.get("icc-profile-data"), EXIF_TURNS.get(notes.get("orientation", 1)))

    return Source(size, decode, 5, len(data))


def _heic(data: bytes) -> Source:
    picture, head = _open_heic(data), Head(data)
    properties = head.properties()
    found = dict(properties)
    stored: tuple[int, int] = struct.unpack_from(">II", found[b"ispe"], 4)  # before it is cropped or turned
    profile = picture.info.get("icc_profile")

    def whole(edge: int) -> Pixels:
        rows, stride = memoryview(picture.data), picture.stride

        def strip(top: int, end: int) -> Image.Image:
            size, part = (picture.size[0], end - top), rows[top * stride : end * stride]
            return Image.frombytes(picture.mode, size, part.tobytes(), "raw", picture.mode, stride)

        return Pixels(picture.size, strip, profile)

    worst = 14 if picture.info["bit_depth"] == 8 else 22
    per_pixel = 5 if _is_quick(picture, properties) else worst
    size = stored if b"clap" in found else picture.size
    source = Source(size, whole, per_pixel, 4 * len(data))
    tiling = picture.info.get("tiling")
    if source.need <= ROOM or not tiling or picture.has_alpha or b"clap" in found or not head.tiles():
        return source
    turns = tuple(HEIF_TURNS[kind][value[0] & 3] for kind, value in properties if kind in HEIF_TURNS)
    tile = tiling["tile_width"], tiling["tile_height"]
    bands = 4 * min(prod(stored), 2 * stored[0] * max(tile))
    besides = prod(tile) * (worst + 4) + bands + 4 * len(data)
    return Source(size, lambda edge: Pixels(stored, _by_tiles(head, stored), profile, turns), 1.25, besides)


def _by_tiles(head: Head, size: tuple[int, int]) -> Callable[[int, int], Image.Image]:
    """Strips for whoever reads from the top down. Each tile is dropped once it is in its band."""
    tiles = _open_heic(head.tiles_apart())
    mode, (width, height) = tiles.mode, tiles.size
    count = ceil(size[0] / width) * ceil(size[1] / height)
    if not count == len(tiles) == len(head.tiles()) or any(tile.size != tiles.size for tile in tiles):
        raise ValueError("the tiles do not make the picture")

    @lru_cache(1)
    def band(row: int) -> Image.Image:
        image = Image.new(mode, (size[0], height))
        for left in range(0, size[0], width):
            image.paste(tiles[0].to_pillow(), (left, 0))
            del tiles[0]
        return image

    def strip(top: int, end: int) -> Image.Image:
        image = Image.new(mode, (size[0], end - top))
        for row in range(top // height, ceil(end / height)):
            image.paste(band(row), (0, row * height - top))
        return image

    return strip


def _open_heic(data: bytes) -> Any:
    import pillow_heif  # here, to spare the processes that never see one

    return pillow_heif.open_heif(data, remove_stride=False)


def _is_quick(picture: Any, properties: list[tuple[bytes, bytes]]) -> bool:
    """Whether libheif can go straight to RGB. It needs whole pairs of pixels, and the usual colours."""
    colours = [value for kind, value in properties if kind == b"colr" and value.startswith(b"nclx")]
    return (
        (picture.mode, picture.info["bit_depth"], picture.info.get("chroma")) == ("RGB", 8, 420)
        and not any(side % 2 for side in picture.size)
        and b"clap" not in dict(properties)
        and bool(colours)
        and all(value[9] in (1, 2, 5, 6) and value[10] & 0x80 for value in colours)  # matrix, full range
    )
