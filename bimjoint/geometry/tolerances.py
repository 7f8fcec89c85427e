"""How close is the same, and how steep is upright. Each is named here and nowhere else."""

INSIDE_MM = 0.02
"""Sections and rays stay this far from a face, where their answer would be a matter of rounding."""
ON_BLANK_MM = 0.3
"""A face this close to a blank's surface is part of it."""
FLUSH_MM = 0.6
"""Faces closer than this are one face; exporters round to about a tenth of it."""
PRESS_MM = 1.0
"""One solid is pushed this far into another, and what they then share is their contact."""

PARALLEL_SINE = 0.1
"""Members whose axes make a smaller sine than this, about 6°, are parallel."""

# A rise is the vertical component of a unit vector.
BEARING_RISE = 0.5
"""Of a normal: a face steeper than 60° carries nothing by bearing."""
UPRIGHT_RISE = 0.94
"""Of an axis: steeper than 70° is a post or a stud, not a beam or a rafter."""
PLUMB_RISE = 0.996
"""Of an axis: within 5° of the vertical."""

NOISE_MM = 0.01
"""More than turning a model can change a length by. A limit that round sizes can meet exactly is moved by this."""


def steady(value: float, digits: int = 0) -> float:
    """Rounded so that noise cannot decide a value that lies exactly halfway, as round sizes often do."""
    return round(round(value, digits + 3), digits)
