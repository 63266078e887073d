"""The pages of one choice each."""
