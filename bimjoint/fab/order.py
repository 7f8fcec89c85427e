"""What must be bought: timber by material and section, screws, pegs and connectors."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from bimjoint.detect.fittings import type_names
from bimjoint.fab.part import Part
from bimjoint.fab.timber import OrderedTimber
from bimjoint.kinds import kind_of
from bimjoint.kinds.pegs import PeggedGeometry
from bimjoint.model.building import Element
from bimjoint.model.joint import Joint
from bimjoint.model.run import Run
from bimjoint.screws.shanks import shanks_of

_SCREW = re.compile(r"screw|schraube|schroef|skru[ev]|ruuvi|\bvis\b|ビス", re.IGNORECASE)
_SIZED = re.compile(r"\d ?[x×] ?\d")


@dataclass(frozen=True)
class OrderLine:
    item: str
    """`timber`, `screw`, `peg` or `connector`."""
    description: str
    count: int
    grade: str = ""
    width_mm: float | None = None
    height_mm: float | None = None
    diameter_mm: float | None = None
    lengths_mm: tuple[tuple[int, float], ...] = ()
    """How many of each length, the longest first."""

    @property
    def total_mm(self) -> float | None:
        return sum(count * length for count, length in self.lengths_mm) if self.item == "timber" else None

    @property
    def volume_m3(self) -> float | None:
        total = self.total_mm
        return total * self.width_mm * self.height_mm / 1e9 if total and self.width_mm and self.height_mm else None


def order_of(parts: list[Part], run: Run) -> list[OrderLine]:
    return [*_timber(parts), *sorted(_hardware(run), key=lambda line: line.item, reverse=True)]


def _timber(parts: list[Part]) -> Iterator[OrderLine]:
    """The blanks, with no allowance for trimming. Only glued layers tell a section's width from its height."""
    lengths: dict[tuple[OrderedTimber, float, float], Counter[float]] = defaultdict(Counter)
    for part in parts:
        length, height, width = part.blank.size.round(1).tolist()
        if not part.placements[0].keeps_top:
            width, height = sorted((width, height))
        lengths[part.timber, width, height][length] += len(part.placements)
    for (timber, width, height), counts in sorted(lengths.items(), key=lambda item: item[0]):
        listed = tuple((counts[length], length) for length in sorted(counts, reverse=True))
        yield OrderLine("timber", timber.material, counts.total(), timber.grade, width, height, lengths_mm=listed)


def _hardware(run: Run) -> Iterator[OrderLine]:
    """What the model shows is counted there, and the rest at its joints."""
    screws = [screw for joint in run.joints for screw in joint.screws]
    designed = Counter((s.product, s.diameter_mm, s.length_mm) for s in screws if not s.modelled)
    for (product, diameter, length), count in sorted(designed.items()):
        yield OrderLine("screw", product, count, diameter_mm=diameter, lengths_mm=((count, length),))
    hardware = [element for element in run.building.hardware if len(element.mesh.vertices)]
    counted = {screw.product for screw in screws if screw.modelled}
    shown: Counter[tuple[str, str, float | None, float | None]] = Counter()
    for element, name in zip(hardware, type_names(hardware), strict=True):
        screw = (element.name or element.guid) in counted or _SCREW.search(f"{name} {element.predefined_type}")
        if element.substance == "timber":
            _, thickness, long = _box(element, axis=2)
            shown["peg", element.type_name or element.material or "Peg", thickness, long] += 1
        elif (shanks := shanks_of(element)) and (len(shanks) > 1 or _is_round(element)):
            item = "screw" if screw else "connector"
            # A name that gives the size knows better than a body, which may be as thick as the head.
            sized = bool(_SIZED.search(name))
            for one in shanks:
                shown[item, name, None if sized else one.diameter_mm, round(math.dist(one.head, one.tip))] += 1
        else:
            sides = "" if element.type_name else f", {' × '.join(map(str, _box(element, axis=0)))} mm"
            shown["screw" if screw else "connector", name + sides, element.nominal_diameter_mm, None] += 1
    for (item, name, nominal, reach), count in sorted(shown.items(), key=str):
        yield OrderLine(item, name, count, diameter_mm=nominal, lengths_mm=((count, reach),) if reach else ())
    pegs: Counter[tuple[float, float]] = Counter()
    for joint in run.joints:
        if isinstance(size := joint.geometry, PeggedGeometry) and not _shows_pegs(joint, run):
            pegs[round(size.peg_diameter_mm, 1), round(size.peg_tenon_mm + size.peg_cheeks_mm)] += size.peg_count
    for (diameter, length), count in sorted((+pegs).items()):
        yield OrderLine("peg", "Oak peg", count, diameter_mm=diameter, lengths_mm=((count, length),))
    for name, count in sorted(Counter(name for joint in run.joints for name in _unmodelled(joint)).items()):
        yield OrderLine("connector", name, count)


def _box(element: Element, axis: int) -> list[int]:
    """The sides of a box around it, the least first. It stands on a principal axis: a plate's 0, or a bar's 2."""
    points = element.mesh.vertices - element.mesh.vertices.mean(axis=0)
    local = points @ np.linalg.eigh(points.T @ points)[1]
    outline = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(np.delete(local, axis, 1))))
    sides = [*np.linalg.norm(np.diff(outline, axis=0), axis=1), 0.0, 0.0][:2]
    return sorted(round(float(side)) for side in (*sides, np.ptp(local[:, axis])))


def _is_round(element: Element) -> bool:
    """Unlike a strap, which is slender too."""
    thickness, width, _ = _box(element, axis=2)
    return width < 1.5 * thickness


def _shows_pegs(joint: Joint, run: Run) -> bool:
    reach = max(joint.geometry.pocket or (0.0,))
    centres = (one.mesh.vertices.mean(axis=0) for one in run.building.hardware if one.substance == "timber")
    return any(abs(centre - joint.point_mm).max() < reach for centre in centres)


def _unmodelled(joint: Joint) -> list[str]:
    """The steel that is only declared, or only named in the model."""
    if kind_of(joint).moment_resisting and joint.origin == "declared":
        return [f"Steel of the declared corner between {joint.host.label} and {joint.supported.label}"]
    if joint.fittings:
        return [fitting.type_name for fitting in joint.fittings if not fitting.guid]
    rated = (
        ", ".join(f"{way} {kN:g} kN" for way in ("down", "up", "side", "pull") if (kN := getattr(table, f"{way}_kN")))
        for table in joint.connectors
    )
    return [f"Declared connector: {words}" for words in rated]
