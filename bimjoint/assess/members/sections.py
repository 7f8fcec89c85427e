"""The sections along a member, as its cuts leave them."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bimjoint.calc.members.strength import Sections, rectangle, torsion_modulus
from bimjoint.geometry.space import Array, Indices
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.section import Section
from bimjoint.measure.wood import NEARLY_WHOLE, Wood

_LOCAL_DEPTHS = 3.0
"""A cut that is no longer than so many depths leaves the member as stable as it was."""
_TAIL_DEPTHS, _END_DEPTHS = 2.0, 1.5
"""A joint this near an end may shape it, and so far past itself."""
_CROWDED_MM = 7.3
_AROUND_MM = np.array([-24.7, 24.7])
_NOTCH = 0.1
_OPENING_MM = 50.5
_ON_FACE_MM = 5.5
_SOLID = 0.7


class Cut(NamedTuple):
    """One that runs right across, and may start a crack."""

    start_mm: float
    stop_mm: float
    where: str
    """`top`, `bottom` or `opening`."""
    size_mm: float


@dataclass(frozen=True, eq=False)
class SpanBody:
    stations_mm: Array
    net: Sections
    gross: Sections
    width_mm: float
    """Of the rectangle that is as slender, as is the depth."""
    depth_mm: float
    softer: tuple[float, float] = (1.0, 1.0)
    """The blank's bending stiffness over the stock's, along z and y."""
    solid: bool = True
    cuts_mm: tuple[tuple[float, float], ...] = ()
    unexplained: tuple[Cut, ...] = ()
    """The notches and openings that belong to no joint or support."""
    notches: tuple[Cut, ...] = ()
    """All that run right across its top or its bottom, however shallow."""

    def resized(self, width_mm: float, depth_mm: float) -> "SpanBody":
        """A larger rectangle that loses the same share to each cut."""
        new = np.array(rectangle(width_mm, depth_mm))[:, None] * np.ones(len(self.stations_mm))
        net = np.vstack([new[:6] * np.array(self.net[:6]) / self.gross[:6], self.net[6:]])
        return SpanBody(self.stations_mm, Sections(*net), Sections(*new), width_mm, depth_mm)


def measure_body(wood: Wood, stations_mm: Array, met: list[Array]) -> SpanBody:
    """At these stations, and at both ends of each cut. `met` are the points of its joints and supports.

    An end that is shaped for one of those counts as uncut, since the joint or the support checks it.
    """
    member = wood.member
    b, h, length = member.width_mm, member.depth_mm, member.length_mm
    if wood.plain:
        whole = Sections(*np.array(rectangle(b, h))[:, None] * np.ones(len(stations_mm)))
        return SpanBody(stations_mm, whole, whole, b, h)
    contacts = [member.frame.to_local(point)[::2].tolist() for point in met]
    met_mm = [at for at, _ in contacts]
    x = np.union1d(stations_mm, _telling_stations(wood))
    sections = [wood.section(at) for at in x.tolist()]
    size, area = max(b, h), np.array([section.area_mm2 for section in sections])
    own = np.arange(len(x))
    for order, depth in ((own.copy(), x), (own[::-1].copy(), length - x[::-1])):
        places = [at if order[0] == 0 else length - at for at in met_mm]
        if places and min(places) < min(_TAIL_DEPTHS * size, length / 2):
            zone = order[depth <= min(max(min(places), 0.0) + _END_DEPTHS * size, length / 2 + FLUSH_MM)]
            if len(zone):
                first = int((area[zone] >= NEARLY_WHOLE * area[zone].max()).argmax())
                own[zone[:first]] = zone[first]
    uncut = own[_without_local_cuts(x, area[own], _LOCAL_DEPTHS * size)]
    net, gross = (np.array([_figures(sections[at]) for at in taken.tolist()]) for taken in (own, uncut))
    # Taking off a thin fin raises the elastic modulus, but makes no beam stronger.
    net[:, :6] = np.minimum(net[:, :6], gross[:, :6])
    net[:, 6:8], gross[:, 6:8] = abs(net[:, 6:8] - gross[:, 6:8]), 0.0
    cut = area < NEARLY_WHOLE * gross[:, 0]
    runs = _runs(cut)
    pairs = [(first, last, uncut[first + area[first:last].argmin()]) for first, last in runs]
    # A long cut counts as the member's own shape, but unlike a taper it has a corner.
    jumps = abs(np.diff(gross[:, 0])) / gross[1:, 0] * (np.diff(x) < _CROWDED_MM)
    long_runs = _runs(gross[:, 0] < NEARLY_WHOLE * gross[:, 0].max())

    def across(share: float) -> list[tuple[Cut, Section]]:
        """The cuts that take more than this share of the depth, each with the uncut section."""
        cornered = [
            (first, last, uncut[gross[:, 0].argmax()])
            for first, last in long_runs
            if (jumps[max(first - 1, 0) : last] > share).any()
        ]
        return [
            (found, sections[whole_at])
            for first, last, whole_at in pairs + cornered
            for worst in [sections[first + int(area[first:last].argmin())]]
            if (found := _across(worst, sections[whole_at], float(x[first]), float(x[last - 1]), share))
        ]

    corners_mm = x[:-1][jumps > _NOTCH].tolist()
    # A tapered member is as slender as at a third of the way from its thin end.
    even = np.searchsorted(x, np.linspace(x[0], x[-1], 31)).clip(max=len(x) - 1)
    depth_mm, width_mm = np.sort(gross[even, 8:10], axis=0)[10].tolist()
    stock = gross[gross[:, 0].argmax()]
    bounds = sections[uncut[gross[:, 0].argmax()]]
    softer = b * h * np.array([h, b]) ** 2 / (stock[0] * stock[8:10] ** 2)
    return SpanBody(
        x,
        Sections(*net[:, :8].T),
        Sections(*gross[:, :8].T),
        round(width_mm, 2),
        round(depth_mm, 2),
        (max(1.0, float(softer[0])), max(1.0, float(softer[1]))),
        stock[0] > _SOLID * bounds.width_mm * bounds.depth_mm,
        tuple((float(x[first]), float(x[last - 1])) for first, last in runs),
        tuple(found for found, whole in across(_NOTCH) if not _is_explained(found, corners_mm, contacts, whole)),
        tuple(found for found, _ in across(1 - NEARLY_WHOLE) if found.where != "opening"),
    )


def _runs(marked: Array) -> list[tuple[int, int]]:
    return [
        (first, last)
        for first, last in np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2).tolist()
    ]


def _telling_stations(wood: Wood) -> Array:
    """Round holes make hundreds of short stretches. Of stations so close, only the least areas are kept."""
    x = np.array(wood.stations(0.0, wood.member.length_mm))
    gaps = np.diff(x, prepend=-np.inf, append=np.inf)
    crowded = np.maximum(gaps[:-1], gaps[1:]) < _CROWDED_MM
    if not crowded.any():
        return x
    area = wood.areas_mm2(x[crowded])
    least = [
        area[number] <= area[low:high].min()
        for number, (low, high) in enumerate(np.searchsorted(x[crowded], x[crowded, None] + _AROUND_MM).tolist())
    ]
    crowded[np.flatnonzero(crowded)[least]] = False
    return x[~crowded]


def _without_local_cuts(x: Array, area: Array, longest: float) -> Indices:
    """For each station, itself or, in a short dip, the lesser of the fullest sections on its two sides."""
    offset = x - x[:, None]
    sides = [np.where((sense * offset >= 0) & (sense * offset <= longest), area, 0.0) for sense in (1, -1)]
    ahead, behind = (side.argmax(axis=1) for side in sides)
    # At an end there is only one side.
    ahead, behind = np.where(x > x[-1] - FLUSH_MM, behind, ahead), np.where(x < x[0] + FLUSH_MM, ahead, behind)
    lesser = np.where(area[ahead] < area[behind], ahead, behind)
    return np.where(area[lesser] > area + 1e-6, lesser, np.arange(len(x)))


@lru_cache(maxsize=1024)
def _figures(section: Section) -> tuple[float, ...]:
    """Those of `Sections`, with the centroid for the offsets; then the depth and width of a rectangle as slender."""
    if (area := section.area_mm2) < 1:
        return (1.0,) * 6 + (0.0, 0.0, 1.0, 1.0)
    left, bottom, right, top = section.bounds
    if area > (right - left) * (top - bottom) - 0.5:
        centre = (bottom + top) / 2, (left + right) / 2
        return (*rectangle(right - left, top - bottom)[:6], *centre, top - bottom, right - left)
    turned = section.turned((1.0, 0.0))
    depth, width = (math.sqrt(12 * one.inertia_mm4 / area) for one in (section, turned))
    # A pocket is short and is filled, so the wood around it twists as a rectangle of its area would.
    fill = math.sqrt(min(1.0, area / (width * depth)))
    moduli, shear = (section.modulus_mm3, turned.modulus_mm3), (section.shear_area_mm2, turned.shear_area_mm2)
    return (
        area,
        *moduli,
        *shear,
        torsion_modulus(fill * width, fill * depth),
        *section.centroid_mm[::-1],
        depth,
        width,
    )


def _is_explained(cut: Cut, corners_mm: list[float], contacts: list[list[float]], uncut: Section) -> bool:
    """Whether joints or supports answer for a cut. The corner of a long one is beyond what they check."""
    own = [at for at, level in contacts if _is_for(cut, at, level, uncut)]
    corners = [at for at in corners_mm if cut.start_mm - _CROWDED_MM < at < cut.stop_mm + _CROWDED_MM]
    reach = _TAIL_DEPTHS * uncut.depth_mm
    return bool(own) and all(min(abs(at - corner) for at in own) < reach for corner in corners)


def _is_for(cut: Cut, station_mm: float, level_mm: float, uncut: Section) -> bool:
    """Whether a contact is at a cut. One on an uncut face, as a joist that lies above a hole, is not."""
    margin = uncut.depth_mm / 4
    on_top, beneath = level_mm > uncut.bounds.top - _ON_FACE_MM, level_mm < uncut.bounds.bottom + _ON_FACE_MM
    elsewhere = (on_top and cut.where != "top") or (beneath and cut.where != "bottom")
    return cut.start_mm - margin < station_mm < cut.stop_mm + margin and not elsewhere


def _across(net: Section, uncut: Section, start: float, stop: float, share: float) -> Cut | None:
    layers, depth = net.layers, uncut.depth_mm
    gap = max((upper.bottom - lower.top for lower, upper in pairwise(layers)), default=0.0)
    if gap > _OPENING_MM or (gap > FLUSH_MM and stop - start > depth):
        return Cut(start, stop, "opening", gap)
    losses = {"top": uncut.bounds.top - net.bounds.top, "bottom": net.bounds.bottom - uncut.bounds.bottom}
    where = max(losses, key=losses.__getitem__)
    return Cut(start, stop, where, losses[where]) if losses[where] > share * depth + FLUSH_MM else None
