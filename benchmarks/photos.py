"""The memory and time that the largest permitted photos take, each in a new process with the site loaded.

Linux only, as the peak is read from /proc.
"""

from __future__ import annotations

import io
import json
import os
import struct
import subprocess
import sys
import zlib
from collections.abc import Callable, Iterator
from math import isqrt, prod
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pillow_heif
from PIL import Image

from splitter.goods.inventory.decoders import identify

from .report import duration, table

Size = tuple[int, int]
Maker = Callable[[Size], bytes]
IPHONE, TARGET = (8064, 6048), 450
INTERLACING = (
    (0, 0, 8, 8),
    (4, 0, 8, 8),
    (0, 4, 4, 8),
    (2, 0, 4, 4),
    (0, 2, 2, 4),
    (1, 0, 2, 2),
    (0, 1, 1, 2),
)


def drawn(mode: str, size: Size, grain: int = 0) -> Image.Image:
    """Gradients, with grain to make the file as long as a camera's."""
    down, around = Image.linear_gradient("L"), Image.radial_gradient("L")
    image = Image.merge("RGBA", [down, around, down.rotate(90), around]).convert(mode).resize(size)
    if not grain:
        return image
    noise = np.random.default_rng(0).integers(0, grain, (size[1], size[0], 1), np.uint8)
    return Image.fromarray(np.minimum(np.asarray(image), 255 - grain) + noise)


def sideways() -> bytes:
    exif = Image.Exif()
    exif[0x0112] = 6
    return exif.tobytes()


def saved(kind: str, mode: str, grain: int = 0, **options: Any) -> Maker:
    def make(size: Size) -> bytes:
        out = io.BytesIO()
        drawn(mode, size, grain).save(out, kind, exif=sideways(), **options)
        return out.getvalue()

    return make


def heic(mode: str, deep: bool = False, grain: int = 0, **options: Any) -> Maker:
    def make(size: Size) -> bytes:
        out, levels = io.BytesIO(), np.asarray(drawn(mode, size, grain))
        levels = levels.astype("<u2") * 257 if deep else levels
        file = pillow_heif.from_bytes(mode + ";16" * deep, size, levels.tobytes())
        file.save(out, exif=sideways(), enc_params={"preset": "ultrafast"}, **options)
        return out.getvalue()

    return make


def deep_interlaced_png(size: Size) -> bytes:
    """RGBA in 16 bits, which Pillow cannot write."""
    packer, packed = zlib.compressobj(1), []
    for left, top, across, down in INTERLACING:
        row = b"\0" + b"\x80" * 8 * len(range(left, size[0], across))
        packed += [packer.compress(row) for _ in range(top, size[1], down)]
    chunks = [
        b"IHDR" + struct.pack(">II5B", *size, 16, 6, 0, 0, 1),
        b"IDAT" + b"".join(packed) + packer.flush(),
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in [*chunks, b"IEND"]
    )


GRAINY = {"speed": 10, "advanced": {"film-grain-test": "1"}}
# Without a size, the largest square that is permitted.
CASES: list[tuple[str, Maker, Size | None]] = [
    ("JPEG, a phone's", saved("JPEG", "RGB", 24, quality=92), IPHONE),
    ("JPEG, CMYK", saved("JPEG", "CMYK"), None),
    ("JPEG, progressive", saved("JPEG", "RGB", 24, progressive=True, quality=90), None),
    ("JPEG, progressive 4:4:4", saved("JPEG", "RGB", progressive=True, subsampling=0), None),
    ("JPEG, progressive CMYK", saved("JPEG", "CMYK", progressive=True), None),
    ("PNG, RGBA", saved("PNG", "RGBA", compress_level=1), None),
    ("PNG, RGBA, long", saved("PNG", "RGBA", compress_level=1), (762, 65535)),
    ("PNG, 16-bit RGBA, interlaced", deep_interlaced_png, None),
    ("PNG, 16-bit grey", saved("PNG", "I;16", compress_level=1), None),
    ("PNG, palette with transparency", saved("PNG", "P", transparency=0, compress_level=1), None),
    ("GIF with transparency", saved("GIF", "P", transparency=0, disposal=2), None),
    ("WebP, RGBA", saved("WEBP", "RGBA", method=0), None),
    ("WebP, lossless RGBA", saved("WEBP", "RGBA", lossless=True, method=0, quality=0), None),
    ("AVIF with film grain", saved("AVIF", "RGB", **GRAINY), None),
    ("AVIF, 4:4:4 RGBA with film grain", saved("AVIF", "RGBA", subsampling="4:4:4", **GRAINY), None),
    ("HEIC in tiles, a phone's", heic("RGB", grain=24, tile_size=512), IPHONE),
    ("HEIC in tiles, 10-bit", heic("RGB", True, tile_size=512), IPHONE),
    ("HEIC in one piece", heic("RGB"), None),
    ("HEIC in one piece, 4:4:4 RGBA", heic("RGBA", chroma=444), None),
    ("HEIC in one piece, 10-bit 4:4:4 RGBA", heic("RGBA", True, chroma=444), None),
]


def largest(make: Maker) -> bytes:
    """A longer file leaves less room for pixels, so it may take a second try."""
    data = make((512, 512))
    while True:
        source = identify(data)
        assert source
        if 512**2 < prod(source.size) <= source.most_pixels:
            return data
        side = isqrt(int(source.most_pixels * 0.995)) // 8 * 8
        data = make((side, side))


def measure(paths: list[Path], folder: str) -> dict[str, float]:
    settings = {"EVENHAND_DATA": folder, "DJANGO_SETTINGS_MODULE": "splitter.settings", "DATABASE_URL": ""}
    command = [sys.executable, "-c", READER, *map(str, paths)]
    return json.loads(subprocess.check_output(command, env=os.environ | settings))


READER = """
import json, pathlib, re, sys, time, django
django.setup()
import splitter.tasks, splitter.urls
from splitter.goods.inventory.pictures import prepare

def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) * 1024 / 1e6

before, start = peak(), time.process_time()
for path in sys.argv[1:]:
    prepare("photo", pathlib.Path(path).read_bytes())
print(json.dumps({"before": before, "peak": peak(), "seconds": time.process_time() - start}))
"""


def rows(folder: str, quick: bool) -> Iterator[list[str]]:
    def figures(paths: list[Path]) -> list[str]:
        found = measure(paths, folder)
        peak = f"{found['peak']:.0f} MB" + " (missed)" * (found["peak"] > TARGET)
        return [f"{found['before']:.0f} MB", peak, duration(found["seconds"])]

    paths = []
    for name, make, size in CASES:
        data = make((640, 480)) if quick else make(size) if size else largest(make)
        source = identify(data)
        assert source
        paths.append(Path(folder, f"photo{len(paths)}"))
        paths[-1].write_bytes(data)
        yield [name, f"{prod(source.size) / 1e6:.1f}", f"{len(data) / 1e6:.1f} MB", *figures(paths[-1:])]
    yield ["All of them twice over, in one process", "", "", *figures(paths * 2)]


def run(data: Path | None, quick: bool) -> None:
    with TemporaryDirectory() as folder:
        header = ["File", "Megapixels", "Length", "Before", "Peak", "CPU"]
        table(f"Resident memory for one photo; the target is {TARGET} MB", header, rows(folder, quick))
