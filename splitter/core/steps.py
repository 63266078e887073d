"""What the buttons and the finer steps are worth. The benchmark reads this without Django."""

from decimal import Decimal

BUTTONS = (1, 3, 10, 30)
FINER = (
    *map(Decimal, ("1", "1.5", "2", "3", "4.5", "7")),
    *(Decimal(step * 10**power) for power in range(5) for step in (10, 14, 20, 30, 45, 70)),
)
