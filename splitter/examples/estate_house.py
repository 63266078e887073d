"""An invented house for the example: its rooms, things, appraisals, and what three heirs think of them.

The words are only marked here. They serve as keys in English, and are translated when a split is made.
"""
# ruff: noqa: E501

from dataclasses import dataclass
from functools import cache

from django.utils.translation import gettext_noop as _

from splitter.examples import estate_drawings as draw
from splitter.examples.estate_canvas import Canvas
from splitter.examples.estate_drawings import BLUE, BRASS, CREAM, EBONY, GREEN, OAK, PINK, RED, SILVER, WALNUT
from splitter.goods.inventory import pictures

TITLE = _("Mum’s house on Alder Lane")
CURRENCY = "GBP"
HEIRS = (("Miriam", "1/2"), ("Daniel", "1/4"), ("Noor", "1/4"))
SUMS = {_("Building society account"): 4200, _("Funeral bill"): -3100}
SETS = {_("Dining table and chairs"): ("Oak dining table", "Ladder-back chair")}  # valued as its first part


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
    # Translators: a room of a house.
    _("Hall"): (
        Thing(_("Longcase clock"), _("Oak, about 1840. Loses five minutes a week."), 1400, (0, 0, 0), draw.tall_clock, WALNUT, bids=(1900, 1650, 0)),
        Thing(_("Gilt mirror"), _("Oval, with a little foxing at the edge."), 220, (3, 0, 10), draw.mirror, BRASS),
        Thing(_("Watercolour of the fells"), _("Painted by Aunt Ida in 1962."), 60, (10, 3, 10), draw.landscape, OAK),
        Thing(_("Steamer trunk"), _("Grandfather’s, with its shipping labels."), 120, (1, 10, 3), draw.trunk, BLUE),
    ),
    # Translators: a room of a house.
    _("Sitting room"): (
        Thing(_("Upright piano"), _("Walnut. Last tuned two years ago."), 1800, (0, 0, 0), draw.piano, WALNUT, bids=(2000, 0, 2600)),
        Thing(_("Green sofa"), _("Three seats, re-covered in 2015."), 350, (3, 3, 1), draw.sofa, GREEN),
        Thing(_("Dad’s armchair"), _("Red leather, worn on the arms."), 280, (3, 30, 1), draw.armchair, RED),
        Thing(_("Persian rug"), _("Wool, 2.4 by 1.7 metres."), 900, (10, 10, 10), draw.rug, RED),
        Thing(_("Harbour at evening"), _("Oil on canvas, signed. Too valuable for any one share, so it is to be sold."), 14000, (0, 0, 0), draw.seascape, BRASS, for_sale=True),
        Thing(_("Table lamp"), _("Blue glaze, rewired."), 45, (1, 0, 3), draw.lamp, BLUE),
        Thing(_("Old television"), _("Works, with a converter box."), 10, (0, 0, 0), draw.television, "#8a8178"),
    ),
    # Translators: a room of a house.
    _("Dining room"): (
        Thing(_("Oak dining table"), _("Seats six. Every Christmas since 1978."), 650, (30, 3, 3), draw.table, OAK),
        Thing(_("Ladder-back chair"), _("Rush seats. They stay with the table."), 55, (0, 0, 0), draw.chair, OAK, 6),
        Thing(_("Silver teapot"), _("Hallmarked Sheffield, 1911."), 380, (10, 1, 3), draw.teapot, "#9aa4ac"),
        Thing(_("Pair of candlesticks"), _("Brass, from Grandmother’s side."), 90, (10, 3, 10), draw.candlesticks, BRASS),
        Thing(_("Blue and white vase"), _("One small chip on the foot."), 160, (3, 1, 1), draw.vase, BLUE),
        Thing(_("Bottle of claret"), _("Laid down in 2005."), 40, (0, 1, 0), draw.wine, "#2f4a38", 6),
    ),
    # Translators: a room of a house.
    _("Kitchen"): (
        Thing(_("Cast-iron casserole"), _("The one for Sunday stew."), 50, (3, 10, 3), draw.pot, "#d4702f"),
        Thing(_("Rose tea service"), _("Six cups and saucers, gilt rims."), 110, (10, 0, 1), draw.cups, PINK),
        Thing(_("Brown teapot"), _("For every day."), 5, (1, 1, 3), draw.teapot, WALNUT),
        Thing(_("Kitchen radio"), _("Still set to the shipping forecast."), 35, (1, 3, 1), draw.radio, RED),
        Thing(_("Stock pot"), _("Aluminium, dented."), 5, (0, 0, 0), draw.pot, SILVER),
    ),
    # Translators: a room of a house.
    _("Study"): (
        Thing(_("Bookcase and books"), _("Mostly novels and gardening."), 240, (10, 3, 3), draw.books, WALNUT),
        Thing(_("Family photograph albums"), _("1931 to 1998. Whoever takes them will share scans."), 0, (30, 10, 10), draw.albums, RED, is_keepsake=True),
        Thing(_("Gold pocket watch"), _("Left to Daniel in the will."), 750, (0, 0, 0), draw.watch, BRASS, bequeathed_to="Daniel"),
        Thing(_("Film camera"), _("With a 50 mm lens and its case."), 180, (0, 10, 3), draw.camera, EBONY),
        Thing(_("Violin"), _("Full size, with a bow. Needs strings."), 600, (3, 1, 10), draw.violin, "#b2622d"),
        Thing(_("Coin collection"), _("About 400 coins, which can be shared out."), 500, (10, 30, 1), draw.coins, BRASS, divisible=True),
    ),
    # Translators: a room of a house.
    _("Bedroom"): (
        Thing(_("Sapphire ring"), _("Left to Noor in the will, on top of her share."), 1200, (0, 0, 0), draw.ring, "#5b8fd6", bequeathed_to="Noor", on_top=True),
        Thing(_("Pearl necklace"), _("One strand, with a gold clasp."), 420, (30, 0, 10), draw.necklace, CREAM),
        Thing(_("Patchwork quilt"), _("Made by Mum from our old clothes."), 40, (10, 10, 30), draw.quilt, BLUE),
        Thing(_("Chest of drawers"), _("Mahogany, three drawers."), 300, (10, 3, 1), draw.drawers, "#8a4632"),
        Thing(_("Sewing machine"), _("Hand-cranked, in working order."), 70, (3, 0, 3), draw.sewing_machine, EBONY),
        Thing(_("Teddy bear"), _("Called Albert."), 30, (3, 3, 3), draw.bear, "#c8975a"),
    ),
    # Translators: a room of a house.
    _("Garage"): (
        Thing(_("Bicycle"), _("Three speeds, with a basket."), 85, (1, 1, 3), draw.bicycle, GREEN),
        Thing(_("Woodworking tools"), _("Planes, chisels and saws in their box."), 200, (1, 30, 0), draw.toolbox, OAK),
        Thing(_("Painted drawers"), _("Damp at the back."), 15, (0, 0, 0), draw.drawers, "#93a7a3"),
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
