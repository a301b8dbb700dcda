"""Plotly and folium figures: a plan goes in, a figure comes out."""
