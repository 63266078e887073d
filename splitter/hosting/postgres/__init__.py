"""Django's PostgreSQL backend, with a watch for a server that has frozen."""
