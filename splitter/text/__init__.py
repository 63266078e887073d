"""One reader and one writer each for numbers, money, names and dates."""
