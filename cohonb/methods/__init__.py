"""The equations, one idea a module. Pure numerics: nothing here reads, prints or draws."""

__all__ = ["NoReferencePoint"]


class NoReferencePoint(ValueError):
    """The data or settings give no optimum, and so no goal. The message says why in words."""
