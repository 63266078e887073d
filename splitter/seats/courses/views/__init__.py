"""The registrar's pages, and a student's."""
