"""The ways in which reading one body can fail. None of them ends a run."""

from manifold3d import ManifoldError

MALFORMED = (AttributeError, TypeError, LookupError, ValueError, ArithmeticError, RuntimeError, ManifoldError)
"""What reading raises where an entity lacks an attribute, or has one of the wrong kind."""


class Unsupported(Exception):
    """Geometry that the direct readers leave to the kernel."""


class Unreadable(Exception):
    """A body that cannot be used. The message completes "The body ..."."""


class FailedCut(Unreadable):
    """A cut that cannot be made. A kernel would leave it out and pass the body off as whole."""
