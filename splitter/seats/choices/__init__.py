"""One choice each: project topics, workshops, supervisors."""
