"""Photos, swaps and the printed record."""
