"""The methods for goods. They propose; `solver.check` decides."""
