"""Whether the further stresses at a tapered edge or an apex, which are not checked, could govern a member."""

import math
from collections.abc import Iterator

import numpy as np

from bimjoint.assess.members.sections import SpanBody
from bimjoint.calc.grades import Grade
from bimjoint.reasons import Cause, Reason

TAPERED = Cause(
    "taper_or_apex",
    "A member is tapered, and the shear and the tension across the grain that this adds are not checked.",
    "Check its tapered edge and its apex by other means.",
)
_LEAST_SLOPE = math.tan(math.radians(0.5))
_STEP_SLOPE = 5.0
_BARELY_BENT = 0.1


def taper_gaps(body: SpanBody, grade: Grade, bending: float) -> Iterator[Reason]:
    """`bending` is the highest utilisation in bending anywhere along the member."""
    depths = 6 * body.gross.modulus_y / body.gross.area
    if not _BARELY_BENT < bending <= 1 or (depths == depths[0]).all():
        return
    x = np.linspace(body.stations_mm[0], body.stations_mm[-1], 21)
    changes = np.diff(depths, prepend=0.0)
    # A square step is a notch's corner, and no slope.
    changes[abs(changes) > _STEP_SLOPE * np.diff(body.stations_mm, prepend=body.stations_mm[0])] = 0.0
    slopes = np.diff(np.interp(x, body.stations_mm, np.cumsum(changes))) / np.diff(x)
    # A taper makes several steep stretches in a row.
    rising, falling = (np.minimum(way[1:], way[:-1]) for way in (slopes, -slopes))
    slope = float(max(rising.max(), falling.max()))
    if slope < _LEAST_SLOPE:
        return
    if (np.maximum.accumulate(rising > _LEAST_SLOPE) & (falling > _LEAST_SLOPE)).any():
        yield TAPERED("It has an apex, where bending pulls across the grain. That is not checked.")
    elif bending > (share := _share_left(grade, slope)):
        angle = math.degrees(math.atan(slope))
        yield TAPERED(f"Its edge is cut at {angle:.1f}°, which may leave {share:.0%} of its bending strength.")


def _share_left(grade: Grade, slope: float) -> float:
    """k_m,α of EN 1995-1-1, 6.4.2, for a tapered edge in tension, which is the worse."""
    across_MPa = grade.f_t90_MPa or grade.f_v_MPa / 10
    return 1 / math.hypot(1, grade.f_m_MPa / (0.75 * grade.f_v_MPa) * slope, grade.f_m_MPa / across_MPa * slope**2)
