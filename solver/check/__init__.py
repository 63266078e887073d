"""The checker. It imports no method, and every result is made here.

It establishes fairness and `certified` itself. `searched` and `exhaustive` it may take on a method's word.
"""

from .settlement import confirm_settlement
from .words import assess, confirm

__all__ = ["assess", "confirm", "confirm_settlement"]
