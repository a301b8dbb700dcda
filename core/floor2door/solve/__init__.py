"""Methods that propose plans, and the entry points that run them."""
