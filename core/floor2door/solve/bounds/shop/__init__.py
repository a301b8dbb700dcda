"""A bound on production cost and tardiness together, from what the machines can do by each deadline."""
