"""Real servers and a real browser for the tests, all on loopback."""
