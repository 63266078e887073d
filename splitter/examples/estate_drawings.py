"""The things in the example house, a drawing each. `tone` is the main colour."""

import math
from collections.abc import Callable

from splitter.examples.estate_canvas import Canvas

OAK, WALNUT, EBONY = "#b98552", "#7a4e32", "#33302e"
BRASS, SILVER, CREAM = "#d2a547", "#b9c0c6", "#fbf6e9"
RED, BLUE, GREEN, PINK = "#ad4a3c", "#3f6491", "#55795f", "#d9a09a"
SHADE, SHINE = "#00000026", "#ffffff38"

Drawing = Callable[[Canvas, str], None]


def piano(c: Canvas, tone: str) -> None:
    c.shadow(56)
    c.box(tone, 34, 28, 126, 98, radius=1)
    c.box(tone, 31, 25, 129, 30, radius=1.5)
    c.box(SHADE, 40, 35, 120, 56, radius=1)
    c.box(SHADE, 40, 74, 120, 94)
    c.box(CREAM, 68, 39, 92, 56)
    for y in (43, 47, 51):
        c.line("#a59c8b", 0.5, 71, y, 89, y)
    c.box(tone, 29, 60, 131, 72, radius=1.5)
    c.box(CREAM, 34, 62, 126, 68)
    for key in range(27):
        if key % 7 not in (2, 6):
            c.box(EBONY, 36.3 + key * 3.3, 62, 38.3 + key * 3.3, 65.6)
    for x in (33, 127):
        c.turned(tone, x, 72, 103, 3, 2, 3, 2, 1.6, 2.5)
    for x in (74, 86):
        c.oval(BRASS, x, 98, 2.6, 1.4)


def armchair(c: Canvas, tone: str, half: int = 28) -> None:
    c.shadow(half + 12)
    for side in (-1, 1):
        c.line(WALNUT, 3, 80 + side * (half - 2), 90, 80 + side * half, 101)
    c.box(tone, 82 - half, 28 + half / 4, 78 + half, 84, radius=11)
    for x in range(94 - half, 68 + half, 14):
        for y in (52, 62):
            c.oval(SHADE, x, y, 1.1)
    c.box(tone, 80 - half, 72, 80 + half, 93, radius=3)
    c.box(SHINE, 84 - half, 72, 76 + half, 82, radius=4)
    for x in (80 - half, 80 + half):
        c.box(tone, x - 7, 62, x + 7, 93, radius=6)
        c.box(SHADE, x - 7, 62, x + 7, 93, radius=6)


def sofa(c: Canvas, tone: str) -> None:
    armchair(c, tone, 56)
    c.shape(CREAM, 35, 58, 53, 55, 56, 73, 38, 76)
    c.shape(BRASS, 107, 55, 125, 58, 122, 76, 104, 73)


def chair(c: Canvas, tone: str) -> None:
    c.shadow(26)
    for x in (64, 96):
        c.line(tone, 3.4, x, 22, x, 97)
    for y in (28, 39, 50):
        c.box(tone, 64, y - 2.5, 96, y + 2.5)
    for x in (60, 100):
        c.line(tone, 3.6, x, 72, x, 102)
    c.line(tone, 2, 60, 89, 100, 89)
    c.shape("#dcc084", 63, 63, 97, 63, 103, 72, 57, 72)
    c.box(tone, 57, 71, 103, 75, radius=1)


def table(c: Canvas, tone: str) -> None:
    c.shadow(60)
    for x in (34, 126):
        c.turned(tone, x, 64, 102, 3.5, 2.5, 4.5, 3, 2.2, 2, 2.6)
    c.box(tone, 28, 56, 132, 66)
    c.box(SHADE, 28, 56, 132, 66)
    c.box(tone, 20, 52, 140, 57, radius=2)
    for x, y, fruit in ((74, 42, RED), (86, 42, GREEN), (80, 39, BRASS)):
        c.oval(fruit, x, y, 4.4)
    c.turned(CREAM, 80, 43, 52, 15, 12, 6)


def drawers(c: Canvas, tone: str) -> None:
    c.shadow(44)
    for x in (49, 111):
        c.oval(tone, x, 99, 4)
    c.box(tone, 43, 36, 117, 97)
    c.box(tone, 40, 33, 120, 38, radius=1.5)
    for y in (42, 60, 78):
        c.box(SHADE, 48, y, 112, y + 15, radius=1)
        for x in (63, 97):
            c.oval(BRASS, x, y + 7.5, 1.9)


def books(c: Canvas, tone: str) -> None:
    c.shadow(44)
    c.box(tone, 42, 16, 118, 102, radius=1)
    c.box("#00000060", 46, 20, 114, 97)
    for shelf, y in enumerate((44, 70, 97)):
        for i in range(10):
            top, x = y - 16 - (i * 7 + shelf * 3) % 6, 48 + i * 6.4
            c.box((RED, CREAM, BLUE, GREEN, BRASS)[(i * i + i // 2 + shelf) % 5], x, top, x + 5.6, y)
            c.box(SHINE, x, top + 3, x + 5.6, top + 4.5)
        c.box(tone, 44, y, 116, y + 3)


def tall_clock(c: Canvas, tone: str) -> None:
    c.shadow(22)
    c.oval(tone, 80, 19, 14, 10)
    c.box(tone, 65, 17, 95, 44, radius=1)
    c.box(tone, 69, 44, 91, 86)
    c.box(tone, 65, 83, 95, 102, radius=1)
    c.box("#00000050", 73, 48, 87, 80, radius=5)
    c.box(SHADE, 69, 87, 91, 98)
    c.line(BRASS, 0.9, 80, 49, 81, 72)
    c.oval(BRASS, 81, 72, 4)
    c.oval(BRASS, 80, 8, 2)
    c.dial(BRASS, 80, 29, 12)


def watch(c: Canvas, tone: str) -> None:
    c.box(BLUE, 34, 14, 126, 106, radius=6)
    for link in range(13):
        c.ring(tone, 86 + 30 * math.sin(link / 5.2), 26 + link * link / 2.9, 2.4, 0.9)
    c.ring(tone, 78, 29, 7, 1.8)
    c.box(tone, 75, 33, 81, 42, radius=1)
    c.dial(tone, 78, 67, 27)


def lamp(c: Canvas, tone: str) -> None:
    c.shadow(20)
    c.oval("#fff3c040", 80, 42, 44, 36)
    c.line(BRASS, 2, 80, 50, 80, 66)
    c.turned(tone, 80, 62, 100, 3, 8, 13, 12, 7, 8)
    c.box(BRASS, 70, 99, 90, 102, radius=1)
    c.shape("#f6dfa4", 67, 22, 93, 22, 106, 56, 54, 56)
    c.line(tone, 1.6, 54, 56, 106, 56)


def vase(c: Canvas, tone: str) -> None:
    c.shadow(24)
    c.turned(CREAM, 80, 22, 102, 12, 7, 14, 24, 24, 19, 13, 13)
    for half, y in ((9.5, 25), (14, 46), (13, 94)):
        c.line(tone, 2, 81 - half, y, 79 + half, y)
    for x, y in ((67, 63), (80, 75), (93, 63)):
        for petal in range(6):
            c.oval(tone, x + 4.4 * math.cos(petal * 1.047), y + 4.4 * math.sin(petal * 1.047), 2.1)


def teapot(c: Canvas, tone: str) -> None:
    c.shadow(40)
    c.ring(tone, 108, 72, 16, 4)
    c.shape(tone, 58, 90, 42, 74, 35, 54, 42, 55, 50, 68, 60, 70)
    c.turned(tone, 80, 52, 101, 13, 25, 28, 25, 15)
    c.oval(tone, 80, 52, 14, 6)
    c.oval(tone, 80, 44, 3.5)
    c.line(SHADE, 1, 66, 54, 94, 54)
    c.oval(SHINE, 68, 72, 4, 10)


def cups(c: Canvas, tone: str) -> None:
    c.shadow(56)
    for x in (52, 108):
        c.oval(CREAM, x, 99, 25, 4)
        c.ring(CREAM, x + 18, 80, 8, 2.4)
        c.turned(CREAM, x, 68, 98, 19, 18, 15, 8)
        c.line(BRASS, 1.2, x - 19, 68, x + 19, 68)
        for offset in (-10, 0, 10):
            c.oval(tone, x + offset, 79, 3)


def pot(c: Canvas, tone: str) -> None:
    c.shadow(44)
    c.box(tone, 34, 66, 126, 71, radius=2.5)
    c.box(tone, 44, 60, 116, 102, radius=9)
    c.oval(tone, 80, 60, 37, 10)
    c.line("#00000050", 1.2, 44, 63, 116, 63)
    c.turned(EBONY, 80, 43, 51, 6, 5, 2.5)
    c.box(SHINE, 51, 70, 55, 93, radius=2)


def candlesticks(c: Canvas, tone: str) -> None:
    c.shadow(36)
    for x in (62, 98):
        c.box(CREAM, x - 2.4, 27, x + 2.4, 56)
        c.turned("#f0b040", x, 16, 26, 0, 1.6, 2.6, 0.8)
        c.turned(tone, x, 54, 102, 6, 2.5, 2, 5, 2, 3, 2, 4, 13)


def _frame(c: Canvas, tone: str, sky: str) -> None:
    c.box(SHADE, 32, 15, 132, 85)
    c.box(tone, 30, 12, 130, 82, radius=1)
    c.box(SHADE, 34, 16, 126, 78)
    c.box(sky, 37, 19, 123, 75)


def seascape(c: Canvas, tone: str) -> None:
    _frame(c, tone, "#f1d9b5")
    c.oval("#e9a15c", 102, 46, 8)
    c.box(BLUE, 37, 52, 123, 75)
    c.shape(RED, 67, 27, 67, 56, 50, 56)
    c.shape(CREAM, 69, 32, 69, 56, 81, 56)
    c.shape(EBONY, 50, 58, 83, 58, 78, 64, 55, 64)
    for x, y in ((94, 57), (99, 62), (90, 68)):
        c.line("#ffffff70", 0.8, x, y, x + 14, y)


def landscape(c: Canvas, tone: str) -> None:
    _frame(c, tone, "#cfe0e6")
    c.oval(CREAM, 102, 30, 11, 3.5)
    c.shape("#8b9db3", 37, 54, 60, 33, 78, 48, 92, 40, 123, 56, 123, 75, 37, 75)
    c.shape("#8fa872", 37, 60, 70, 53, 123, 62, 123, 75, 37, 75)
    c.box(CREAM, 88, 59, 102, 67)
    c.shape(RED, 86, 59, 95, 53, 104, 59)
    c.line(WALNUT, 1.6, 54, 60, 54, 69)
    c.oval(GREEN, 54, 56, 6.5)


def mirror(c: Canvas, tone: str) -> None:
    c.oval(SHADE, 82, 50, 29, 37)
    for bead in range(32):
        c.oval(tone, 80 + 27 * math.cos(bead * math.pi / 16), 47 + 35 * math.sin(bead * math.pi / 16), 3.3)
    c.oval(tone, 80, 47, 27, 35)
    c.oval("#d5e4e8", 80, 47, 22, 30)
    c.line("#ffffff", 1.8, 68, 48, 84, 29)
    c.line("#ffffff", 1, 71, 55, 90, 33)


def rug(c: Canvas, tone: str) -> None:
    for y in range(26, 98, 3):
        c.line(CREAM, 0.9, 17, y, 143, y)
    for inset, colour in ((0, tone), (4, BRASS), (5.5, "#2c3f5c"), (11, CREAM), (12, tone)):
        c.box(colour, 22 + inset, 23 + inset, 138 - inset, 98 - inset)
    for x, size in ((48, 8), (112, 8), (80, 21)):
        for part, colour in ((1, CREAM), (0.8, "#2c3f5c"), (0.4, BRASS)):
            r = size * part
            c.shape(colour, x - r, 60.5, x, 60.5 - r, x + r, 60.5, x, 60.5 + r)


def quilt(c: Canvas, tone: str) -> None:
    c.box(tone, 29, 17, 131, 103, radius=3)
    for row in range(5):
        for column in range(6):
            x, y = 32 + 16 * column, 20 + 16 * row
            c.box(CREAM, x, y, x + 16, y + 16)
            c.shape((tone, PINK, GREEN, BRASS)[(row + column) % 4], x, y, x + 16, y, x, y + 16)


def necklace(c: Canvas, tone: str) -> None:
    c.box("#3c3550", 34, 14, 126, 106, radius=6)
    for bead in range(30):
        angle = bead * math.pi / 15
        c.oval(tone, 80 + 29 * math.sin(angle), 58 - 33 * math.cos(angle), 2.9 - 0.7 * math.cos(angle))
    c.oval(BRASS, 80, 25, 3.2, 2.4)


def ring(c: Canvas, tone: str) -> None:
    c.box("#6d2f3a", 38, 16, 122, 104, radius=10)
    c.ring(BRASS, 80, 69, 22, 4.5)
    c.shape(tone, 72, 31, 88, 31, 94, 39, 80, 52, 66, 39)
    c.shape(SHINE, 72, 31, 88, 31, 94, 39, 66, 39)


def violin(c: Canvas, tone: str) -> None:
    c.shadow(26)
    c.turned(tone, 78, 44, 102, 4, 15, 15, 10, 11, 19, 19, 6)
    c.shape(EBONY, 76.4, 18, 79.6, 18, 81, 70, 75, 70)
    c.oval(tone, 78, 14, 3, 5)
    c.shape(EBONY, 74.5, 85, 81.5, 85, 78, 100)
    c.line(CREAM, 1, 73, 79, 83, 79)
    for side in (-1, 1):
        c.line(EBONY, 1, 78 + side * 6, 72, 78 + side * 9, 85)
        c.line(CREAM, 0.3, 78 + side * 0.7, 19, 78 + side * 1.6, 85)
    c.line(WALNUT, 1.2, 112, 22, 106, 102)
    c.line(CREAM, 0.7, 114, 24, 108, 99)


def radio(c: Canvas, tone: str) -> None:
    c.shadow(48)
    c.arc(EBONY, 80, 62, 32, 2.5, 200, 340)
    c.box(tone, 36, 46, 124, 101, radius=8)
    c.box("#e6d3a8", 43, 53, 88, 94, radius=4)
    for y in range(58, 92, 5):
        c.line(SHADE, 1.2, 47, y, 84, y)
    c.oval(CREAM, 105, 66, 11)
    c.line(RED, 1.2, 105, 66, 111, 59)
    for x in (98, 112):
        c.oval(BRASS, x, 88, 4)


def camera(c: Canvas, tone: str) -> None:
    c.shadow(46)
    c.box(SILVER, 46, 47, 56, 54, radius=1)
    c.shape(SILVER, 72, 42, 88, 42, 95, 54, 65, 54)
    c.box(SILVER, 38, 52, 122, 101, radius=5)
    c.box(tone, 38, 64, 122, 95)
    for radius, colour in ((20, SILVER), (17, EBONY), (11, "#2c3f5c")):
        c.oval(colour, 80, 78, radius)
    c.oval("#ffffff90", 76, 74, 3)


def albums(c: Canvas, tone: str) -> None:
    c.shadow(50)
    for x, y, colour in ((36, 88, tone), (42, 75, GREEN), (38, 62, BLUE)):
        c.box(colour, x, y, x + 84, y + 13, radius=2)
        c.box(CREAM, x + 8, y + 2.5, x + 84, y + 10.5)
    c.box(CREAM, 62, 28, 100, 62)
    c.box("#c9b391", 65, 31, 97, 56)
    for x, y in ((75, 41), (87, 43)):
        c.oval(WALNUT, x, y, 3.6)
        c.turned(WALNUT, x, y + 4, 56, 2, 5, 6)


def sewing_machine(c: Canvas, tone: str) -> None:
    c.shadow(52)
    c.box(OAK, 32, 92, 128, 102, radius=2)
    c.box(tone, 96, 48, 114, 92, radius=4)
    c.box(tone, 46, 46, 114, 62, radius=7)
    c.box(tone, 43, 44, 58, 76, radius=4)
    c.line(SILVER, 1.2, 50, 76, 50, 89)
    c.box(SILVER, 115, 43, 120, 69, radius=2.5)
    c.box(RED, 92, 36, 98, 46)
    c.line(BRASS, 1.2, 64, 54, 92, 54)
    c.ring(BRASS, 105, 78, 4.5, 1)


def bicycle(c: Canvas, tone: str) -> None:
    c.shadow(60)
    for x in (44, 116):
        for spoke in range(12):
            c.line("#8d9296", 0.4, x, 79, x + 21 * math.cos(spoke * 0.524), 79 + 21 * math.sin(spoke * 0.524))
        c.ring(EBONY, x, 79, 23, 2.4)
    c.line(tone, 2.4, 44, 79, 66, 50, 106, 48, 76, 80, 44, 79)
    c.line(tone, 2.4, 63, 42, 76, 80)
    c.line(tone, 2.4, 116, 79, 103, 38)
    c.line("#8d9296", 2, 103, 38, 101, 33, 92, 34)
    c.line(WALNUT, 4, 57, 40, 69, 41)
    c.oval(EBONY, 76, 80, 4.5)
    c.shape(OAK, 108, 37, 127, 37, 124, 51, 112, 51)


def toolbox(c: Canvas, tone: str) -> None:
    c.shadow(52)
    c.line(OAK, 3.5, 58, 70, 51, 44)
    c.line("#6f777d", 6, 44, 45, 58, 41)
    c.shape(SILVER, 92, 70, 102, 38, 114, 43, 108, 70)
    c.line(WALNUT, 3, 38, 70, 38, 54, 122, 54, 122, 70)
    c.box(tone, 34, 68, 126, 102, radius=2)
    for y in (79, 90):
        c.line(SHADE, 0.8, 35, y, 125, y)


def trunk(c: Canvas, tone: str) -> None:
    c.shadow(54)
    c.box(tone, 32, 48, 128, 102, radius=6)
    c.box(SHADE, 32, 65, 128, 67)
    for x in (48, 106):
        c.box(WALNUT, x, 48, x + 6, 102)
    c.box(BRASS, 75, 61, 85, 74, radius=2)
    c.oval(CREAM, 94, 87, 7, 5)


def bear(c: Canvas, tone: str) -> None:
    c.shadow(34)
    for side in (-1, 1):
        c.oval(tone, 80 + side * 15, 27, 7)
        c.line(tone, 11, 80 + side * 13, 62, 80 + side * 27, 76)
    c.oval(tone, 80, 78, 20, 23)
    c.oval(tone, 80, 41, 19, 17)
    c.oval("#efd9b0", 80, 47, 8, 6)
    c.oval(EBONY, 80, 44.5, 2.6, 1.8)
    for side in (-1, 1):
        c.oval(EBONY, 80 + side * 7, 37, 1.6)
        c.oval(tone, 80 + side * 20, 94, 10)
        c.oval("#efd9b0", 80 + side * 21, 94, 5.5)
        c.shape(RED, 80, 60, 80 + side * 10, 55, 80 + side * 10, 65)


def wine(c: Canvas, tone: str) -> None:
    c.shadow(46)
    for x in (54, 80, 106):
        c.box(tone, x - 3.2, 26, x + 3.2, 60)
        c.box(tone, x - 10, 50, x + 10, 102, radius=8)
        c.box(tone, x - 10, 80, x + 10, 102, radius=2)
        c.box(RED, x - 3.6, 24, x + 3.6, 35, radius=1)
        c.box(CREAM, x - 10, 68, x + 10, 90)
        c.oval(BRASS, x, 79, 4)


def coins(c: Canvas, tone: str) -> None:
    c.shadow(46)
    for x, height in ((52, 6), (80, 11), (108, 4)):
        for coin in range(height):
            left = x - 13 + coin * 7 % 3
            c.box("#8d6a22", left, 96 - coin * 5.5, left + 24, 102 - coin * 5.5, radius=2)
            c.box(tone, left, 96 - coin * 5.5, left + 24, 100.6 - coin * 5.5, radius=2)


def television(c: Canvas, tone: str) -> None:
    c.shadow(46)
    c.line(EBONY, 0.9, 62, 16, 80, 38, 102, 19)
    c.box(tone, 38, 37, 122, 101, radius=4)
    c.box("#55625f", 44, 43, 102, 94, radius=9)
    c.oval(SHINE, 58, 55, 7, 4)
    for y in (52, 65):
        c.oval(SILVER, 112, y, 3.6)
