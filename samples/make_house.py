"""Make house.ifc and house.loads.csv: `python -m samples.make_house`.

A two-storey post-and-beam house of 6.0 × 5.4 m. Glulam girders are tenoned into the posts, joists are housed in the
girders, and rafters sit on birdsmouths. Three details are weak on purpose: two bays' joists meet too low in one girder,
one girder's tenons are deeply notched, as far as its outermost pockets, and the stair trimmer's dovetails are too
small.
"""

import csv
import math
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from samples.ifc_builder import write_ifc
from samples.joinery import cut_dovetail, cut_housing, cut_tenon, site_at
from samples.shapes import Part, bar, box, placement, prism

GRID_X = {"1": 0.0, "2": 3000.0, "3": 6000.0}
GRID_Y = {"A": 0.0, "B": 2700.0, "C": 5400.0}
POST, GIRDER, JOIST, PLATE, RAFTER = 240.0, (160.0, 360.0), (100.0, 200.0), (240.0, 240.0), (80.0, 180.0)
FLOOR_TOP, EAVES, PITCH = 2900.0, 4600.0, math.radians(30)
RIDGE = EAVES + GRID_Y["B"] * math.tan(PITCH)
SPACING, HOUSING, TENON, BIRDSMOUTH = 600.0, 40.0, 110.0, 70.0

# Design loads in kN/m², frame included: 1.35 × 1.2 + 1.5 × 2.0 on the floor and 1.35 × 1.3 + 1.5 × 0.8 on the roof.
FLOOR_KPA, ROOF_KPA = 4.62, 2.96


@dataclass
class House:
    parts: dict[str, Part] = field(default_factory=dict)
    rows: list[tuple[str, str, float]] = field(default_factory=list)

    def add(self, part: Part) -> Part:
        self.parts[part.name] = part
        return part

    def load(self, supported: Part, host: Part, load_kPa: float, x_mm: float, y_mm: float) -> None:
        """A row of the load table, from a tributary area."""
        self.rows.append((supported.name, host.name, round(load_kPa * x_mm * y_mm / 1e6, 2)))


def build() -> House:
    house = House()
    _posts(house)
    _girders(house)
    _floor(house)
    _roof(house)
    return house


def _tributary(row: str) -> float:
    return GRID_Y["B"] if row == "B" else GRID_Y["B"] / 2


def _posts(house: House) -> None:
    for row, y in GRID_Y.items():
        top = (RIDGE if row == "B" else EAVES) - PLATE[1]
        for column, x in GRID_X.items():
            house.add(Part(f"Post {row}{column}", bar((x, y, 0), (x, y, top), POST, POST), [], "IfcColumn", "GL24h"))
            pad = box((x - 300, y - 300, -400), (x + 300, y + 300, 0))
            house.add(Part(f"Pad {row}{column}", pad, [], "IfcFooting", "Concrete C25/30"))


def _girders(house: House) -> None:
    underside, inset = FLOOR_TOP - GIRDER[1], POST / 2
    for row, y in GRID_Y.items():
        for (left, x0), (right, x1) in pairwise(GRID_X.items()):
            z = underside + GIRDER[1] / 2
            body = bar((x0 + inset - TENON, y, z), (x1 - inset + TENON, y, z), *GIRDER)
            girder = house.add(Part(f"Girder {row}{left}-{right}", body, material="GL24h", storey="Upper floor"))
            bottom, notch_length = (150, 150) if girder.name == "Girder B2-3" else (30, 0)
            for column, face, into in ((left, x0 + inset, -1), (right, x1 - inset, 1)):
                post, site = house.parts[f"Post {row}{column}"], site_at(face, y, underside, (into, 0))
                sizes = {"length": TENON, "width": 110, "top": 50, "bottom": bottom, "notch_length": notch_length}
                cut_tenon(post, girder, site, section=GIRDER, **sizes)
                house.load(girder, post, FLOOR_KPA, (x1 - x0) / 2, _tributary(row))


def _joist(house: House, name: str, x: float, y0: float, y1: float, depth: float = JOIST[1]) -> Part:
    z = FLOOR_TOP - depth / 2
    return house.add(Part(name, bar((x, y0 - HOUSING, z), (x, y1 + HOUSING, z), JOIST[0], depth), storey="Upper floor"))


def _house_end(host: Part, joist: Part, x: float, y: float, into: int, depth: float, notch: float = 0) -> None:
    site = site_at(x, y, FLOOR_TOP - depth, (0, into))
    cut_housing(host, joist, site, width=JOIST[0], top=depth + 10, depth=HOUSING, notch=notch)


def _floor(house: House) -> None:
    inset = GIRDER[0] / 2
    for (near, y0), (far, y1) in pairwise(GRID_Y.items()):
        for (left, x0), (right, _) in pairwise(GRID_X.items()):
            bay = f"{near}{left}"
            girders = [house.parts[f"Girder {row}{left}-{right}"] for row in (near, far)]
            depth = 280.0 if bay in ("A1", "B1") else JOIST[1]
            for number in range(5):
                x = x0 + (number + 0.5) * SPACING
                if bay == "B2" and number in (2, 3):
                    continue  # the stairwell
                joist = _joist(house, f"Joist {bay}.{number + 1}", x, y0 + inset, y1 - inset, depth)
                beside_stair = bay == "B2" and number in (1, 4)
                for girder, y, into in ((girders[0], y0 + inset, -1), (girders[1], y1 - inset, 1)):
                    _house_end(girder, joist, x, y, into, depth)
                    house.load(joist, girder, FLOOR_KPA, SPACING * (1.2 if beside_stair else 1), (y1 - y0) / 2)
    _stairwell(house)


def _stairwell(house: House) -> None:
    """A trimmer is dovetailed between two joists, and carries two short ones."""
    y, z, girder = GRID_Y["B"] + 1500, FLOOR_TOP - JOIST[1], house.parts["Girder B2-3"]
    x0, x1 = GRID_X["2"] + 1.5 * SPACING + JOIST[0] / 2, GRID_X["2"] + 4.5 * SPACING - JOIST[0] / 2
    body = bar((x0 - 20, y, z + JOIST[1] / 2), (x1 + 20, y, z + JOIST[1] / 2), 140, JOIST[1])
    trimmer = house.add(Part("Stair trimmer", body, storey="Upper floor"))
    for name, x, into in (("Joist B2.2", x0, -1), ("Joist B2.5", x1, 1)):
        site = site_at(x, y, z, (into, 0))
        cut_dovetail(house.parts[name], trimmer, site, width=140, neck=120, top=JOIST[1] + 10, depth=20, notch=50)
        house.load(trimmer, house.parts[name], FLOOR_KPA, 1.5 * SPACING, 1350)
    for number in (3, 4):
        x, y0, y1 = GRID_X["2"] + (number - 0.5) * SPACING, GRID_Y["B"] + GIRDER[0] / 2, y - 70
        joist = _joist(house, f"Joist B2.{number}", x, y0, y1)
        for host, face, into, notch in ((girder, y0, -1, 0), (trimmer, y1, 1, 70)):
            _house_end(host, joist, x, face, into, JOIST[1], notch)
            house.load(joist, host, FLOOR_KPA, SPACING, 750)


def _roof(house: House) -> None:
    plates = {}
    for row, y in GRID_Y.items():
        z = (RIDGE if row == "B" else EAVES) - PLATE[1] / 2
        body = bar((-POST / 2, y, z), (GRID_X["3"] + POST / 2, y, z), *PLATE)
        plates[row] = house.add(
            Part("Ridge beam" if row == "B" else f"Eaves beam {row}", body, [], "IfcBeam", "GL24h", "Roof")
        )
        for column in GRID_X:
            # Two equal spans put 1.25 of a span on the middle post, and 0.375 on each outer one.
            share = 1.25 * GRID_X["2"] if column == "2" else 0.375 * GRID_X["2"] + 400
            house.load(
                plates[row], house.parts[f"Post {row}{column}"], ROOF_KPA, share, _tributary(row) + 500 * (row != "B")
            )
    for number in range(9):
        x = number * 750.0
        for row, rising in (("A", 1), ("C", -1)):
            rafter = house.add(_rafter(f"Rafter {row}.{number + 1}", x, GRID_Y[row], rising))
            house.load(rafter, plates[row], ROOF_KPA, 750, GRID_Y["B"] / 2 + 500)
            house.load(rafter, plates["B"], ROOF_KPA, 750, GRID_Y["B"] / 2)


def _rafter(name: str, x: float, eaves_y: float, rising: int) -> Part:
    """Its outline is drawn in its own plane: the distance in plan from the eaves beam's axis, and the height."""
    slope, plumb, edge = math.tan(PITCH), RAFTER[1] / math.cos(PITCH), -PLATE[0] / 2

    def underside(run: float) -> float:
        return EAVES + (run - edge - BIRDSMOUTH) * slope

    plane = placement((x - rising * RAFTER[0] / 2, eaves_y, 0), (0, rising, 0), (rising, 0, 0))
    foot, head = -500.0, GRID_Y["B"] - 30
    outline = [
        (foot, underside(foot)),
        (head, underside(head)),
        (head, underside(head) + plumb),
        (foot, underside(foot) + plumb),
    ]
    wide = plane @ placement((0, 0, -10))
    seats = [
        prism([(run, top), (run + 400, top), (run + 400, top - 300), (run, top - 300)], wide, RAFTER[0] + 20)
        for run, top in ((edge, EAVES), (GRID_Y["B"] + edge, RIDGE))
    ]
    return Part(name, prism(outline, plane, RAFTER[0]), seats, "IfcMember", "C24", "Roof")


def write(folder: Path) -> None:
    house = build()
    write_ifc(list(house.parts.values()), folder / "house.ifc")
    with (folder / "house.loads.csv").open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["supported", "host", "shear_kN", "combination", "duration"])
        table.writerows([*row, "1.35G + 1.5Q", "medium"] for row in house.rows)


if __name__ == "__main__":
    write(Path(__file__).parent)
