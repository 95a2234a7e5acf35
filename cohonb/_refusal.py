"""The one error that means "this input cannot be used", as opposed to a fault of ours."""


class Refusal(ValueError):
    """Names the file, the place and the cause. A command prints it and exits with status 2."""
