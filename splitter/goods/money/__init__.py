"""Prices, bids and payments; sales and second rounds; and the earlier cash ledger."""
