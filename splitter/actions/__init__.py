"""Every change of state, a function each."""
