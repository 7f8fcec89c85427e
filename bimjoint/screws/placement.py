"""Where screws go beside a pocket or at a notch."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bimjoint.calc.factors import ScrewProduct, ScrewRules, Spacing
from bimjoint.calc.result import Place
from bimjoint.kinds.cracks import CrackPlane, HostPlane
from bimjoint.measure.wood import Woods
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint, Screw
from bimjoint.screws.cover import Cover
from bimjoint.screws.shanks import Hardware, Shank

_SLACK_MM = 0.05
_STEP = 0.5  # in diameters, between the places that are tried


class NoRoom(Exception):
    """The message says which rule the screws cannot keep."""


@dataclass(frozen=True)
class Size:
    name: str
    product: ScrewProduct
    length_mm: float

    @property
    def d(self) -> float:
        return self.product.diameter_mm


@dataclass(frozen=True)
class _Row:
    """Where the screws at one corner of a cut may be, in the plane's frame."""

    cover: Cover
    role: Place
    low_mm: float
    high_mm: float
    """The limits of x."""
    best_mm: list[float]
    """One x for each screw."""
    y_at: Callable[[float, float], float]
    """From x, and the distance to the cut."""
    first_within_mm: float = math.inf


class Placer:
    """Knows the wood as it will be cut, and the screws that are in it so far."""

    def __init__(self, building: Building, joints: list[Joint], rules: ScrewRules, woods: Woods) -> None:
        self.rules, self._woods = rules, woods
        self._hardware = Hardware(building.hardware)
        self._covers: dict[CrackPlane, Cover] = {}
        self._taken: dict[str, list[Shank]] = defaultdict(list)
        for joint in joints:
            self.reserve([screw for screw in joint.screws if not screw.modelled])

    def reserve(self, screws: list[Screw]) -> None:
        for screw in screws:
            self._taken[screw.member].append(_shank(screw))
        self._covers.clear()

    def beside_pocket(self, joint: Joint, plane: HostPlane, size: Size, count: int, others: list[Screw]) -> list[Screw]:
        """`count` on each side, from the underside. `others` are not reserved yet, and must be kept clear of."""
        spacing, d, b = self.rules.host, size.d, plane.host_width_mm
        edge, pitch = spacing.edge * d, spacing.across * d
        rows = count * (2 if joint.opposite else 1)
        if b < (needed := 2 * edge + (rows - 1) * pitch) - _SLACK_MM:
            raise NoRoom(f"{d:g} mm screws need a host {needed:.0f} mm wide")
        furthest = (b - pitch) / 2 if joint.opposite else b - edge
        first = min(max(edge, plane.bearing_length_mm / 2), furthest - (count - 1) * pitch)
        best = [first + number * pitch for number in range(count)]
        screws: list[Screw] = []
        for side in (-1.0, 1.0):

            def y_at(x: float, distance: float, side: float = side) -> float:
                return side * (plane.cut_width_mm(x - spacing.from_cut[0] * d) / 2 + distance)

            start = plane.deepest_start_mm(spacing.from_cut[1] * d)
            row = _Row(self._cover(plane, spacing), "host", edge, furthest, best, y_at, start)
            screws += self._fill(row, size, others + screws)
        return screws

    def at_notch(self, plane: CrackPlane, size: Size, count: int) -> list[Screw]:
        """One row across the width, from the underside."""
        spacing, d = self.rules.notch, size.d
        cover = self._cover(plane, spacing)
        inside = (0.0, plane.below_mm + plane.above_mm, -plane.below_mm / 2)
        left, right = (cover.run(inside, (side, 0.0, 0.0)) or 0.0 for side in (-1.0, 1.0))
        width, least = left + right, spacing.edge * d
        if width < (needed := 2 * least + (count - 1) * spacing.across * d) - _SLACK_MM:
            raise NoRoom(f"{count} of the {d:g} mm screws need a member {needed:.0f} mm wide")
        edge = max(least, min(width / (2 * count), (width - (count - 1) * spacing.across * d) / 2))

        def y_at(x: float, distance: float) -> float:
            # At a skew the corner is not square to the member, so it is looked for on each screw's own line.
            return inside[1] - (cover.run((x, *inside[1:]), (0.0, -1.0, 0.0)) or 0.0) + distance

        best = np.linspace(edge - left, right - edge, count).tolist() if count > 1 else [(right - left) / 2]
        return self._fill(_Row(cover, "notch", least - left, right - least, best, y_at), size, [])

    def _fill(self, row: _Row, size: Size, others: list[Screw]) -> list[Screw]:
        """At the best places, or else packed from one edge, which finds room for as many as there is room for."""
        steps = np.arange(row.low_mm, row.high_mm, _STEP * size.d).tolist()
        refusals: list[NoRoom] = []
        for places in (row.best_mm, [*steps, row.high_mm]):
            screws: list[Screw] = []
            for x in places:
                if refusals and not screws and x > row.first_within_mm:
                    break
                for distance in _distances(row.cover.spacing, size.d):
                    try:
                        screws.append(self._screw(row, size, x, row.y_at(x, distance), others + screws))
                        break
                    except NoRoom as refusal:
                        refusals.append(refusal)
                if len(screws) == len(row.best_mm):
                    return screws
        raise refusals[0]

    def _screw(self, row: _Row, size: Size, x: float, y: float, others: list[Screw]) -> Screw:
        cover, plane, d = row.cover, row.cover.plane, size.d
        to_underside = cover.run((x, y, -plane.below_mm / 2), (0.0, 0.0, -1.0))
        if to_underside is None:
            raise NoRoom("there is no wood where a screw would go")
        entry = -plane.below_mm / 2 - to_underside
        if min(-entry, entry + size.length_mm) < self.rules.min_anchorage * d - _SLACK_MM:
            raise NoRoom(f"a {d:g} mm screw needs {self.rules.min_anchorage * d:.0f} mm on each side of the crack")
        head = np.array([x, y, entry])
        screw = Screw(
            member=plane.member.key,
            role=row.role,
            product=size.name,
            diameter_mm=d,
            core_diameter_mm=size.product.core_mm,
            length_mm=size.length_mm,
            entry_mm=tuple(plane.frame.to_project(head).tolist()),
            direction=tuple(plane.frame.axes[2].tolist()),
        )
        if other := cover.crowding(_shank(screw), self._near(screw, cover.spacing, others)):
            raise NoRoom(f"a screw would come too near {other.label}")
        # Taken as longer, so that d of wood is left above its tip.
        if fault := cover.fault(head, head + np.array([0.0, 0.0, size.length_mm + 2 * d]), d):
            raise NoRoom(f"a screw of {d:g} × {size.length_mm:g} mm {fault}")
        return screw

    def _near(self, screw: Screw, spacing: Spacing, others: list[Screw]) -> list[Shank]:
        reach = screw.length_mm + spacing.along * screw.diameter_mm
        designed = self._taken[screw.member] + [_shank(other) for other in others if other.member == screw.member]
        return [
            other
            for other in designed + self._hardware.near(np.array(screw.entry_mm), reach)
            if math.dist(screw.entry_mm, other.head) <= reach + math.dist(other.head, other.tip)
        ]

    def _cover(self, plane: CrackPlane, spacing: Spacing) -> Cover:
        if plane not in self._covers:
            self._covers[plane] = Cover(plane, self._woods.of(plane.member), spacing, _SLACK_MM)
        return self._covers[plane]


def _distances(spacing: Spacing, d: float) -> list[float]:
    """From the cut: a little more than the least, for the shop's tolerance, then the rest that is allowed."""
    least, greatest = spacing.from_cut
    steps = [min(least + _STEP, greatest), *np.arange(least, greatest, _STEP).tolist(), greatest]
    return [step * d for step in dict.fromkeys(steps)]


def _shank(screw: Screw) -> Shank:
    head = np.array(screw.entry_mm)
    return Shank(head, head + screw.length_mm * np.array(screw.direction), screw.diameter_mm)
