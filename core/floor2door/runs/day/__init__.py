"""The daily routine: from the plan in force and what really happened to the data for the next plan.

Unless a docstring says otherwise, times here are minutes after the start of the plan in force, and `now` is
the new start.
"""
