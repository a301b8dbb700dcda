"""The pages of the dashboard. `app.py` lists them."""
