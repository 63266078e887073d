"""Course seats: limits, conflicts and tiers. docs/seats.md describes the method and its guarantees."""

from solver.seats.allocate import solve_seats

__all__ = ["solve_seats"]
