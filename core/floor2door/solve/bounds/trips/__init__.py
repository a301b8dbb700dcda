"""A bound on delivery cost that knows windows and shifts, and takes long routes and many orders."""
