"""A few drawing strokes on a 160 × 120 stage, with the floor at 100, for the example's pictures."""

import math

from PIL import Image, ImageDraw

SCALE = 8  # pixels to a unit while drawing; halving afterwards smooths the edges
FLOOR = 100


class Canvas:
    def __init__(self, wall: str, floor: str) -> None:
        self.image = Image.new("RGB", (160 * SCALE, 120 * SCALE), wall)
        self.pen = ImageDraw.Draw(self.image, "RGBA")
        self.box(floor, 0, FLOOR - 6, 160, 120)
        self.box("#ffffff70", 0, FLOOR - 10, 160, FLOOR - 6)

    def box(self, colour: str, *corners: float, radius: float = 0) -> None:
        self.pen.rounded_rectangle(_scaled(corners), radius * SCALE, colour)

    def oval(self, colour: str, x: float, y: float, across: float, down: float | None = None) -> None:
        down = down or across
        self.pen.ellipse(_scaled((x - across, y - down, x + across, y + down)), colour)

    def ring(self, colour: str, x: float, y: float, radius: float, width: float) -> None:
        self.arc(colour, x, y, radius, width, 0, 360)

    def arc(self, colour: str, x: float, y: float, radius: float, width: float, start: int, end: int) -> None:
        corners = _scaled((x - radius, y - radius, x + radius, y + radius))
        self.pen.arc(corners, start, end, colour, round(width * SCALE))

    def shape(self, colour: str, *points: float) -> None:
        self.pen.polygon(_scaled(points), colour)

    def line(self, colour: str, width: float, *points: float) -> None:
        self.pen.line(_scaled(points), colour, round(width * SCALE), joint="curve")
        for x, y in (points[:2], points[-2:]):
            self.oval(colour, x, y, width / 2)

    def turned(self, colour: str, x: float, top: float, bottom: float, *radii: float) -> None:
        """Something made on a wheel or a lathe, from its radii at even heights."""
        side = []
        for step in range(61):
            position = step / 60 * (len(radii) - 1)
            i = min(int(position), len(radii) - 2)
            a, b, c, d = (radii[min(max(k, 0), len(radii) - 1)] for k in range(i - 1, i + 3))
            t = position - i
            radius = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2
            side.append((radius, top + (bottom - top) * step / 60))
        outline = [(x + r, y) for r, y in side] + [(x - r, y) for r, y in reversed(side)]
        self.shape(colour, *(value for point in outline for value in point))

    def dial(self, rim: str, x: float, y: float, radius: float) -> None:
        self.oval(rim, x, y, radius)
        self.oval("#fbf6e9", x, y, radius * 0.85)
        for hour in range(12):
            angle = hour * math.pi / 6
            mark = x + 0.7 * radius * math.cos(angle), y + 0.7 * radius * math.sin(angle)
            self.oval("#33302e", *mark, radius / 22)
        hands = (x - radius * 0.33, y - radius * 0.25, x, y, x + radius * 0.45, y - radius * 0.38)
        self.line("#33302e", radius / 12, *hands)

    def shadow(self, across: float) -> None:
        self.oval("#00000022", 80, FLOOR + 2, across, 4)

    def finish(self) -> Image.Image:
        return self.image.reduce(2)


def _scaled(values: tuple[float, ...]) -> list[float]:
    return [value * SCALE for value in values]
