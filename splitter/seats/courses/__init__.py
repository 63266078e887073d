"""A course round."""
