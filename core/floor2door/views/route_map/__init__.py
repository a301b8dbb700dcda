"""The routes on a Leaflet map that needs no network."""

from floor2door.views.route_map.figure import Tiles, base_map, route_layer, route_map

__all__ = ["Tiles", "base_map", "route_layer", "route_map"]
