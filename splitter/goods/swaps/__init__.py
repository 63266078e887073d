"""Swaps and gifts by consent, and accepting the outcome."""
