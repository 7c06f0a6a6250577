"""The error that the decision methods raise."""


class DecisionError(ValueError):
    """Input that no decision can rest on. The message names the place, the cause and the cure."""
