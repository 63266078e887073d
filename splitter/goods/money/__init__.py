"""The cash ledger, sales and second rounds."""
