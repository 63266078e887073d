"""The printed record, pick-up lists and the result as a spreadsheet."""
