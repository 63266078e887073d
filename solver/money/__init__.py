"""Goods with money: prices, sealed bids, limits on what people pay, and holding things for bids.

Everyone ends with exactly their share of the total, so a value is a gain over the price, and the goods
methods divide what bids do not settle. See docs/solver.md.
"""

from .accounts import payments
from .rated import rated_part

__all__ = ["payments", "rated_part"]
