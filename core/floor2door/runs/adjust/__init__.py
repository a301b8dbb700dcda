"""What the Adjust page needs to change a plan: goals, pins, and what can still be moved."""
