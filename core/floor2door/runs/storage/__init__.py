"""What outlasts a restart, in one SQLite file: plants, published plans, browsers' desks and saved items."""
