"""A plan's score on orders, and whether it is valid."""
