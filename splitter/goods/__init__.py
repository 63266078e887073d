"""The family of shared things and inheritances."""
