"""Cut a column and a beam to a frame corner, and make its hardware.

A corner is drawn with its origin where the centre lines meet, the column down z and the beam towards +x.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from samples.shapes import Part, Prism, box, cylinder, placement, prism


@dataclass
class Knee:
    """`where` is the 4 × 4 placement of the corner. Both members must run on past it, to be cut back."""

    column: Part
    beam: Part
    where: NDArray[np.float64]
    width: float
    depth: float
    pitch_deg: float = 0.0
    pieces: list[Part] = field(default_factory=list)
    """The hardware and the sleeves."""

    def on_beam(self, station: float, offset: float) -> tuple[float, float]:
        cos, sin = math.cos(math.radians(self.pitch_deg)), math.sin(math.radians(self.pitch_deg))
        return station * cos - offset * sin, station * sin + offset * cos

    def level(self, x: float, offset: float) -> float:
        """z of a line along the beam, `offset` above its centre line."""
        return x * math.tan(math.radians(self.pitch_deg)) + offset / math.cos(math.radians(self.pitch_deg))

    def cut(self, part: Part, shape: Prism) -> None:
        part.cuts.append(shape.moved(self.where))

    def trim(self, part: Part, start: tuple[float, float], end: tuple[float, float]) -> None:
        """Cut away what lies to the left of a line."""
        along = np.subtract(end, start) / math.dist(start, end) * 2 * self.depth
        left = np.array([-along[1], along[0]])
        a, b = start - along / 2, end + along / 2
        self.cut(part, sheet([a, b, b + left, a + left], 2 * self.width))

    def add(self, what: str, shape: Prism, ifc_class: str, material: str) -> Part:
        name = f"{what} {self.column.name.split()[-1]}.{len(self.pieces) + 1}"
        self.pieces.append(Part(name, shape.moved(self.where), [], ifc_class, material))
        return self.pieces[-1]

    def pin(self, what: str, x: float, y: float, low: float, high: float, diameter: float, material: str) -> None:
        self.add(what, cylinder((x, y, low), (x, y, high), diameter), "IfcMechanicalFastener", material)

    def slab(self, low: float, high: float, offset: float, thickness: float, margin: float = 0) -> Prism:
        """A plate along the beam between two values of x, on a line `offset` above its centre line."""
        ends = [(x, self.level(x, at)) for at in (offset, offset + thickness) for x in (low, high)]
        return sheet([ends[0], ends[1], ends[3], ends[2]], self.width + 2 * margin)


def sheet(outline: list, thickness: float) -> Prism:
    """An outline in the frame's plane, centred across it."""
    return prism(outline, placement((0, thickness / 2, 0), (1, 0, 0), (0, -1, 0)), thickness)


def mitre(knee: Knee) -> None:
    half = knee.depth / 2
    inner, outer = (half, knee.level(half, -half)), (-half, knee.level(-half, half))
    knee.trim(knee.column, outer, inner)
    knee.trim(knee.beam, inner, outer)


def butt(knee: Knee, overhang: float = 0.0) -> None:
    """The beam lies on the column's end."""
    half = knee.depth / 2
    knee.trim(knee.column, (-half, knee.level(-half, -half)), (half, knee.level(half, -half)))
    end = -half - overhang
    knee.trim(knee.beam, (end, knee.level(end, -half)), (end, knee.level(end, half)))


def slotted_plate(knee: Knee, diameter: float = 12, per_row: int = 4, plate: float = 12) -> None:
    """Type I, with two rows of dowels beside each edge."""
    mitre(knee)
    half, edge = knee.depth / 2, 5 * diameter
    first = -knee.level(half, -half) + 8 * diameter
    stations = [first + 7 * diameter * i for i in range(per_row)]
    offsets = [side * (half - edge - 4 * diameter * row) for side in (1, -1) for row in (0, 1)]
    far, reach = stations[-1] + 3 * diameter, half - 2 * diameter

    def outline(far: float, reach: float) -> list:
        legs = [(reach, -far), (reach, knee.level(reach, -reach)), knee.on_beam(far, -reach), knee.on_beam(far, reach)]
        return [*legs, (-reach, knee.level(-reach, reach)), (-reach, -far)]

    knee.add("Plate", sheet(outline(far, reach), plate), "IfcPlate", "Steel S355")
    for part, place in ((knee.column, lambda s, t: (-t, -s)), (knee.beam, knee.on_beam)):
        knee.cut(part, sheet(outline(far + 10, half + 10), plate + 2))
        for x, z in (place(station, offset) for station in stations for offset in offsets):
            knee.cut(part, cylinder((x, -knee.width, z), (x, knee.width, z), diameter))
            dowel = cylinder((x, -knee.width / 2, z), (x, knee.width / 2, z), diameter)
            knee.add("Dowel", dowel, "IfcMechanicalFastener", "Steel S355")


def shear_dowels(knee: Knee, diameter: float = 20, depth: float = 160) -> None:
    for x, y in ((along * diameter, across * diameter) for along in (-2.5, 2.5) for across in (-1.5, 1.5)):
        seat = knee.level(x, -knee.depth / 2)
        knee.pin("Shear dowel", x, y, seat - depth, seat + depth, diameter, "Steel S355")
        for part in (knee.column, knee.beam):
            knee.cut(part, cylinder((x, y, seat - depth), (x, y, seat + depth), diameter))


def bonded_rods(knee: Knee, diameter: float = 16, bonded: float = 400, screws: bool = True) -> None:
    """Type II, with four rods, a plate in the compression zone and screws above that."""
    butt(knee)
    half, spacing = knee.depth / 2, 5 * diameter
    rows = [-half + 0.625 * spacing, -half + 1.625 * spacing]
    plate = knee.add("End plate", knee.slab(-half, sum(rows) + half, half, 20), "IfcPlate", "Steel S355")
    for x, y in ((x, y) for x in rows for y in (-0.625 * spacing, 0.625 * spacing)):
        low, high = knee.level(x, -half) - bonded, knee.level(x, half) + 60
        knee.pin("Rod", x, y, low, high, diameter, "Steel 8.8")
        for part, clearance in ((knee.column, 2), (knee.beam, 4), (plate, 2)):
            knee.cut(part, cylinder((x, y, low), (x, y, high), diameter + clearance))
    start = half - knee.depth / 3
    knee.add("Bearing plate", knee.slab(start, half, -half - 20, 20), "IfcPlate", "Steel S355")
    knee.cut(knee.column, knee.slab(start, half + 10, -half - 20, 40, margin=10))
    for x, y in ((start + knee.depth / 6 + dx, y) for dx in (-60, 0, 60) for y in (-30, 30) if screws):
        seat = knee.level(x, -half)
        knee.pin("Screw ASSY plus VG", x, y, seat, seat + 380, 8, "Steel")


def sleeves(knee: Knee, diameter: float = 16, width: float = 200, thickness: float = 80) -> None:
    """Type III, with a rod beside each edge on each face. The screws are left out."""
    butt(knee, overhang=100)
    half, groove, length = knee.depth / 2, diameter + 8, knee.depth - 10
    for x, side in ((x, side) for x in (width / 2 - half, half - width / 2) for side in (1, -1)):
        seat, face, y = knee.level(x, -half), side * knee.width / 2, side * (knee.width + thickness) / 2
        back = face + side * thickness
        knee.pin("Rod", x, y, seat - length - 70, seat + length + 70, diameter, "Steel 8.8")
        for away in (-1, 1):
            near, far = seat + away * 10, seat + away * (10 + length)
            block = box((x - width / 2, face, near), (x + width / 2, back, far))
            sleeve = knee.add("Sleeve", block, "IfcMember", knee.column.material)
            knee.cut(sleeve, box((x - groove / 2, 0, seat), (x + groove / 2, y + side * groove / 2, far + away)))
            plate = box((x - width / 2, face, far), (x + width / 2, back, far + away * 20))
            knee.cut(
                knee.add("End plate", plate, "IfcPlate", "Steel S355"),
                cylinder((x, y, near), (x, y, far + away * 30), diameter + 2),
            )
