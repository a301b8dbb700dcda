"""Seeded random problems, by the recipes of the literature. The same arguments give the same problem."""

from floor2door.generate.agent_bound import agents
from floor2door.generate.flexible_shop import furniture
from floor2door.generate.flow_shop import carrier
from floor2door.generate.tight_fleet import weighted
from floor2door.generate.time_windows import windows

__all__ = ["agents", "carrier", "furniture", "weighted", "windows"]
