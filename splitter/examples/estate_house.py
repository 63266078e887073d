"""An invented house for the example: its rooms, things, appraisals, and what three heirs think of them."""
# ruff: noqa: E501

from dataclasses import dataclass
from functools import cache

from splitter.examples import estate_drawings as draw
from splitter.examples.estate_canvas import Canvas
from splitter.examples.estate_drawings import BLUE, BRASS, CREAM, EBONY, GREEN, OAK, PINK, RED, SILVER, WALNUT
from splitter.goods.inventory import pictures

TITLE = "Mum’s house on Alder Lane"
CURRENCY = "GBP"
HEIRS = (("Miriam", "1/2"), ("Daniel", "1/4"), ("Noor", "1/4"))
SUMS = {"Building society account": 4200, "Funeral bill": -3100}
SETS = {"Dining table and chairs": ("Oak dining table", "Ladder-back chair")}  # valued as its first part


@dataclass(frozen=True)
class Thing:
    name: str
    description: str
    appraisal: int  # of one copy
    values: tuple[int, int, int]  # in the order of HEIRS, on the scale of the five buttons
    drawing: draw.Drawing
    tone: str
    quantity: int = 1
    divisible: bool = False
    bequeathed_to: str = ""
    on_top: bool = False
    for_sale: bool = False
    is_keepsake: bool = False
    bids: tuple[int, int, int] | None = None  # in place of values


# fmt: off
ROOMS: dict[str, tuple[Thing, ...]] = {
    "Hall": (
        Thing("Longcase clock", "Oak, about 1840. Loses five minutes a week.", 1400, (0, 0, 0), draw.tall_clock, WALNUT, bids=(1900, 1650, 0)),
        Thing("Gilt mirror", "Oval, with a little foxing at the edge.", 220, (3, 0, 10), draw.mirror, BRASS),
        Thing("Watercolour of the fells", "Painted by Aunt Ida in 1962.", 60, (10, 3, 10), draw.landscape, OAK),
        Thing("Steamer trunk", "Grandfather’s, with its shipping labels.", 120, (1, 10, 3), draw.trunk, BLUE),
    ),
    "Sitting room": (
        Thing("Upright piano", "Walnut. Last tuned two years ago.", 1800, (0, 0, 0), draw.piano, WALNUT, bids=(2000, 0, 2600)),
        Thing("Green sofa", "Three seats, re-covered in 2015.", 350, (3, 3, 1), draw.sofa, GREEN),
        Thing("Dad’s armchair", "Red leather, worn on the arms.", 280, (3, 30, 1), draw.armchair, RED),
        Thing("Persian rug", "Wool, 2.4 by 1.7 metres.", 900, (10, 10, 10), draw.rug, RED),
        Thing("Harbour at evening", "Oil on canvas, signed. Too valuable for any one share, so it is to be sold.", 14000, (0, 0, 0), draw.seascape, BRASS, for_sale=True),
        Thing("Table lamp", "Blue glaze, rewired.", 45, (1, 0, 3), draw.lamp, BLUE),
        Thing("Old television", "Works, with a converter box.", 10, (0, 0, 0), draw.television, "#8a8178"),
    ),
    "Dining room": (
        Thing("Oak dining table", "Seats six. Every Christmas since 1978.", 650, (30, 3, 3), draw.table, OAK),
        Thing("Ladder-back chair", "Rush seats. They stay with the table.", 55, (0, 0, 0), draw.chair, OAK, 6),
        Thing("Silver teapot", "Hallmarked Sheffield, 1911.", 380, (10, 1, 3), draw.teapot, "#9aa4ac"),
        Thing("Pair of candlesticks", "Brass, from Grandmother’s side.", 90, (10, 3, 10), draw.candlesticks, BRASS),
        Thing("Blue and white vase", "One small chip on the foot.", 160, (3, 1, 1), draw.vase, BLUE),
        Thing("Bottle of claret", "Laid down in 2005.", 40, (0, 1, 0), draw.wine, "#2f4a38", 6),
    ),
    "Kitchen": (
        Thing("Cast-iron casserole", "The one for Sunday stew.", 50, (3, 10, 3), draw.pot, "#d4702f"),
        Thing("Rose tea service", "Six cups and saucers, gilt rims.", 110, (10, 0, 1), draw.cups, PINK),
        Thing("Brown teapot", "For every day.", 5, (1, 1, 3), draw.teapot, WALNUT),
        Thing("Kitchen radio", "Still set to the shipping forecast.", 35, (1, 3, 1), draw.radio, RED),
        Thing("Stock pot", "Aluminium, dented.", 5, (0, 0, 0), draw.pot, SILVER),
    ),
    "Study": (
        Thing("Bookcase and books", "Mostly novels and gardening.", 240, (10, 3, 3), draw.books, WALNUT),
        Thing("Family photograph albums", "1931 to 1998. Whoever takes them will share scans.", 0, (30, 10, 10), draw.albums, RED, is_keepsake=True),
        Thing("Gold pocket watch", "Left to Daniel in the will.", 750, (0, 0, 0), draw.watch, BRASS, bequeathed_to="Daniel"),
        Thing("Film camera", "With a 50 mm lens and its case.", 180, (0, 10, 3), draw.camera, EBONY),
        Thing("Violin", "Full size, with a bow. Needs strings.", 600, (3, 1, 10), draw.violin, "#b2622d"),
        Thing("Coin collection", "About 400 coins, which can be shared out.", 500, (10, 30, 1), draw.coins, BRASS, divisible=True),
    ),
    "Bedroom": (
        Thing("Sapphire ring", "Left to Noor in the will, on top of her share.", 1200, (0, 0, 0), draw.ring, "#5b8fd6", bequeathed_to="Noor", on_top=True),
        Thing("Pearl necklace", "One strand, with a gold clasp.", 420, (30, 0, 10), draw.necklace, CREAM),
        Thing("Patchwork quilt", "Made by Mum from our old clothes.", 40, (10, 10, 30), draw.quilt, BLUE),
        Thing("Chest of drawers", "Mahogany, three drawers.", 300, (10, 3, 1), draw.drawers, "#8a4632"),
        Thing("Sewing machine", "Hand-cranked, in working order.", 70, (3, 0, 3), draw.sewing_machine, EBONY),
        Thing("Teddy bear", "Called Albert.", 30, (3, 3, 3), draw.bear, "#c8975a"),
    ),
    "Garage": (
        Thing("Bicycle", "Three speeds, with a basket.", 85, (1, 1, 3), draw.bicycle, GREEN),
        Thing("Woodworking tools", "Planes, chisels and saws in their box.", 200, (1, 30, 0), draw.toolbox, OAK),
        Thing("Painted drawers", "Damp at the back.", 15, (0, 0, 0), draw.drawers, "#93a7a3"),
    ),
}
# fmt: on

WALLS = {
    "Hall": "#e8dcc5",
    "Sitting room": "#dbe2d3",
    "Dining room": "#d9c3b6",
    "Kitchen": "#d3dfe2",
    "Study": "#d6d9c4",
    "Bedroom": "#e9dade",
    "Garage": "#dad6cf",
}


@cache
def picture(room: str, thing: Thing) -> pictures.Picture:
    canvas = Canvas(WALLS[room], "#c8b090")
    thing.drawing(canvas, thing.tone)
    return pictures.encode(canvas.finish())
