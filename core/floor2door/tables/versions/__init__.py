"""Versions of one data set: how they differ, and how two planners' changes are combined."""
