"""The errors a caller can act on. Their text is written for the planner."""


class InputError(ValueError):
    """The data or the options can't be used as given."""


class MethodError(InputError):
    """The chosen method does not fit the scenario or the problem; the text names one that does."""
