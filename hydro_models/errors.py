"""The error that the models raise."""


class ModelError(ValueError):
    """Input that makes no physical or economic sense. The message names the place, the cause and the cure."""
