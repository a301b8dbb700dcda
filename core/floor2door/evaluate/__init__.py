"""The one judge of a plan. It shares no code with the methods whose plans it checks."""

from floor2door.evaluate.judge import evaluate

__all__ = ["evaluate"]
