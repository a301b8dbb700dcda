"""A bound on stock, late penalties and trips together, for the carrier scenarios."""
