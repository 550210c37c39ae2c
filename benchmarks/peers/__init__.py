"""Other solvers, each given the same scenario and asked for an order of stops."""
