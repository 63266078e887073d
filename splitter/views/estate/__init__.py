"""The pages of an inheritance. Swaps and the record serve shared things too."""
