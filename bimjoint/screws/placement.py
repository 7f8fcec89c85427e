"""Where screws go beside a pocket or at a notch, and the rules that they must keep."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bimjoint.calc.factors import ScrewProduct, ScrewRules, Spacing
from bimjoint.detect.cutting import cut_proposals
from bimjoint.kinds.cracks import CrackPlane, HostPlane
from bimjoint.model.building import Building, Member
from bimjoint.model.joint import Joint, Screw
from bimjoint.screws.shanks import Hardware, Shank, gap
from bimjoint.screws.wood import Wood

_SLACK_MM = 0.05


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

    def __str__(self) -> str:
        return f"{self.name} × {self.length_mm:g}"


class Placer:
    """Knows the wood as it will be cut, and the screws that are in it so far."""

    def __init__(self, building: Building, joints: list[Joint], rules: ScrewRules) -> None:
        self.rules = rules
        self._hardware = Hardware(building.hardware)
        self._woods: dict[str, Wood] = {}
        self._proposals: dict[str, list[Joint]] = defaultdict(list)
        self._taken: dict[str, list[Shank]] = defaultdict(list)
        for joint in joints:
            if joint.origin == "proposed":
                self._proposals[joint.host.key].append(joint)
                self._proposals[joint.supported.key].append(joint)
            self.reserve([screw for screw in joint.screws if not screw.modelled])

    def reserve(self, screws: list[Screw]) -> None:
        for screw in screws:
            self._taken[screw.member].append(_shank(screw))

    def beside_pocket(self, joint: Joint, plane: HostPlane, size: Size, others: list[Screw]) -> list[Screw]:
        """One screw on each side, from the underside. `others` are not reserved yet, and must be kept clear of."""
        spacing, d = self.rules.host, size.d
        b, edge, width = plane.host_width_mm, spacing.edge * d, plane.pocket_width_mm
        furthest = (b - spacing.across * d) / 2 if joint.opposite else b - edge
        if furthest < edge - _SLACK_MM:
            raise NoRoom(
                f"{d:g} mm screws need a host {2 * edge + bool(joint.opposite) * spacing.across * d:.0f} mm wide"
            )
        x = min(max(edge, plane.bearing_length_mm / 2), furthest)
        mouth_depth, mouth_width = plane.mouth_mm
        if mouth_depth + spacing.from_cut[0] * d > x:
            width = max(width, mouth_width)
        screws: list[Screw] = []
        for side in (-1.0, 1.0):
            places = [(x, side * (width / 2 + distance)) for distance in _distances(spacing, d)]
            screws.append(self._first_that_fits(plane, "host", size, places, others + screws))
        return screws

    def at_notch(self, plane: CrackPlane, size: Size, count: int) -> list[Screw]:
        """One row across the width, from the underside."""
        spacing, d, wood = self.rules.notch, size.d, self._wood(plane.member)
        inside = (0.0, plane.below_mm + plane.above_mm, -plane.below_mm / 2)
        left, right = (wood.run(plane.frame, inside, (side, 0.0, 0.0)) or 0.0 for side in (-1.0, 1.0))
        width = left + right
        needed = (2 * spacing.edge + (count - 1) * spacing.across) * d
        if width < needed - _SLACK_MM:
            raise NoRoom(f"{count} of the {d:g} mm screws need a member {needed:.0f} mm wide")
        edge = max(spacing.edge * d, min(width / (2 * count), (width - (count - 1) * spacing.across * d) / 2))
        screws: list[Screw] = []
        for x in np.linspace(edge - left, right - edge, count).tolist() if count > 1 else [(right - left) / 2]:
            # At a skew the corner is not square to the member, so it is looked for on each screw's own line.
            to_corner = wood.run(plane.frame, (x, *inside[1:]), (0.0, -1.0, 0.0)) or 0.0
            places = [(x, inside[1] - to_corner + distance) for distance in _distances(spacing, d)]
            screws.append(self._first_that_fits(plane, "notch", size, places, screws))
        return screws

    def _first_that_fits(
        self, plane: CrackPlane, role: str, size: Size, places: list[tuple[float, float]], others: list[Screw]
    ) -> Screw:
        refusals = []
        for x, y in places:
            try:
                return self._screw(plane, role, size, x, y, others)
            except NoRoom as refusal:
                refusals.append(refusal)
        raise refusals[0]

    def _screw(self, plane: CrackPlane, role: str, size: Size, x: float, y: float, others: list[Screw]) -> Screw:
        wood, frame, d = self._wood(plane.member), plane.frame, size.d
        spacing: Spacing = getattr(self.rules, role)
        inside = (x, y, -plane.below_mm / 2)
        to_underside = wood.run(frame, inside, (0.0, 0.0, -1.0))
        if to_underside is None:
            raise NoRoom("there is no wood where a screw would go")
        entry = inside[2] - to_underside
        for name, least, axis in (("edge", spacing.edge, (1.0, 0.0, 0.0)), ("end", spacing.end, (0.0, 1.0, 0.0))):
            runs = (wood.run(frame, inside, side * np.array(axis)) or 0.0 for side in (-1.0, 1.0))
            if min(runs) < least * d - _SLACK_MM:
                raise NoRoom(f"a {d:g} mm screw needs {least * d:.0f} mm to the member's {name}")
        if min(-entry, entry + size.length_mm) < self.rules.min_anchorage * d - _SLACK_MM:
            raise NoRoom(f"a {d:g} mm screw needs {self.rules.min_anchorage * d:.0f} mm on each side of the crack")
        if role == "host" and size.length_mm < -2 * entry - _SLACK_MM:
            raise NoRoom("the screws must be twice as long as the wood below the seat is deep")
        # The first few millimetres are left out, so that the underside may slope.
        clear = min(spacing.from_cut[0], spacing.edge) * d - _SLACK_MM
        if not wood.fills(frame, (x - clear, y - clear, entry + d), (x + clear, y + clear, entry + size.length_mm + d)):
            raise NoRoom(f"a screw {size.length_mm:g} mm long would come too near another cut or a face")
        screw = Screw(
            member=plane.member.key,
            role=role,
            product=size.name,
            diameter_mm=d,
            core_diameter_mm=size.product.core_mm,
            length_mm=size.length_mm,
            entry_mm=tuple(frame.to_project(np.array([x, y, entry])).tolist()),
            direction=tuple(frame.axes[2].tolist()),
        )
        self._keep_apart(screw, plane.member, spacing, others)
        return screw

    def _keep_apart(self, screw: Screw, member: Member, spacing: Spacing, others: list[Screw]) -> None:
        own = _shank(screw)
        reach = screw.length_mm + spacing.along * screw.diameter_mm
        designed = self._taken[member.key] + [_shank(other) for other in others if other.member == member.key]
        for other in designed + self._hardware.near(own.head, reach):
            if math.dist(own.head, other.head) > reach + math.dist(other.head, other.tip):
                continue
            d, between = max(own.diameter_mm, other.diameter_mm), gap(own, other)
            along = abs(float(between @ member.axis))
            across = math.sqrt(max(float(between @ between) - along**2, 0.0))
            if along < spacing.along * d - _SLACK_MM and across < spacing.across * d - _SLACK_MM:
                what = "another screw" if other.element is None else other.element.name or "a modelled fastener"
                raise NoRoom(f"a screw would come too near {what}")

    def _wood(self, member: Member) -> Wood:
        if member.key not in self._woods:
            cut = cut_proposals(Building([member]), self._proposals[member.key])
            self._woods[member.key] = Wood(cut.get(member.key, member))
        return self._woods[member.key]


def _distances(spacing: Spacing, d: float) -> list[float]:
    """From the cut: a little more than the least, for the shop's tolerance, then the two limits."""
    least, greatest = spacing.from_cut
    return [min(least + 0.5, greatest) * d, least * d, greatest * d]


def _shank(screw: Screw) -> Shank:
    head = np.array(screw.entry_mm)
    return Shank(head, head + screw.length_mm * np.array(screw.direction), screw.diameter_mm)
