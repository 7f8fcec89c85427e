"""Make barn.ifc: `python -m samples.make_barn`.

A pegged barn of 5 × 6 m. Each of its three bents has two posts, a tie beam with knee braces, and a king-post truss.
The trusses carry purlins, and those the rafters. The sills lie on strip footings, and are lapped at the corners.
"""

import math
from pathlib import Path

import numpy as np

from samples.ifc_builder import write_ifc
from samples.joinery import cut_shouldered, peg
from samples.shapes import Part, bar, box, placement, prism

SPAN, BAY, BENTS, EAVES, PITCH = 5000.0, 3000.0, 3, 2800.0, math.radians(35)
SILL, POST, TIE, KING, PRINCIPAL = (200.0, 160.0), 200.0, (220.0, 320.0), 260.0, (160.0, 220.0)
BRACE, PURLIN, RAFTER = (100.0, 140.0), (140.0, 220.0), (60.0, 140.0)
KNEE, PEG, OVERHANG = 800.0, 24.0, 500.0
X, Y, Z = np.eye(3)


class Barn:
    def __init__(self) -> None:
        self.parts: list[Part] = []

    def add(self, name: str, body, ifc_class: str = "IfcBeam", material: str = "C24") -> Part:
        self.parts.append(Part(name, body, ifc_class=ifc_class, material=material))
        return self.parts[-1]

    def tenon(
        self,
        host: Part,
        member: Part,
        site,
        half: float,
        length: float = 110,
        pegged: float | None = 0,
        thick: float = 50,
    ) -> None:
        """`half` is half the tenon's breadth. `pegged` is where its peg is, along the host."""
        cut_shouldered(host, member, site, length=length, breadth=(-half, half), tenons=[(-thick / 2, thick / 2)])
        if pegged is not None:
            for part in (host, member):
                part.cuts.append(peg(site, 55, pegged, PEG, TIE[0] + 20))
            self.add(f"Peg of {member.name} in {host.name}", peg(site, 55, pegged, PEG, POST), "IfcFastener", "Oak")

    def strut(self, name: str, section: tuple[float, float], ends: list, thick: float) -> Part:
        """Each end is its host, the point on that host's face, and the way into the host."""
        (_, start, _), (_, stop, _) = ends
        axis = (stop - start) / np.linalg.norm(stop - start)
        member = self.add(name, bar(start - 260 * axis, stop + 260 * axis, *section), "IfcMember")
        for (host, point, inwards), way in zip(ends, (-axis, axis), strict=True):
            sine = float(way @ inwards)
            ahead = (way - sine * inwards) / math.sqrt(1 - sine**2)
            site = placement(point, inwards, ahead)
            self.tenon(host, member, site, section[1] / 2 / sine, 110, 35, thick)
        return member

    def sills(self) -> list[Part]:
        length, edge, level = BAY * (BENTS - 1), SILL[0] / 2, SILL[1] / 2
        sides = [self.add(f"Side sill {n}", bar((x, -400, level), (x, length + 400, level), *SILL)) for n, x in _SIDES]
        for number, y in ((1, -400 + edge), (2, length + 400 - edge)):
            end = self.add(f"End sill {number}", bar((-edge, y, level), (SPAN + edge, y, level), *SILL))
            self.add(f"End footing {number}", box((150, y - 150, -400), (SPAN - 150, y + 150, 0)), *_FOOTING)
            for side, (_, x) in zip(sides, _SIDES, strict=True):
                side.cuts.append(box((x - 200, y - edge, level), (x + 200, y + edge, 300)))
                end.cuts.append(box((x - edge, y - 200, -100), (x + edge, y + 200, level)))
        for number, x in _SIDES:
            self.add(f"Side footing {number}", box((x - 150, -450, -400), (x + 150, length + 450, 0)), *_FOOTING)
        return sides

    def bent(self, name: str, y: float, sills: list[Part]) -> None:
        top = EAVES + TIE[1]
        tie = self.add(f"Tie beam {name}", bar(*[(x, y, top - TIE[1] / 2) for x in (-OVERHANG, SPAN + OVERHANG)], *TIE))
        rise = top + (SPAN / 2 - KING / 2) * math.tan(PITCH)
        body = bar((SPAN / 2, y, top - 130), (SPAN / 2, y, rise + 260), KING, POST)
        king = self.add(f"King post {name}", body, "IfcColumn")
        self.tenon(tie, king, placement((SPAN / 2, y, top), -Z, X), 70, 130)
        for (number, x), sill, inwards in zip(_SIDES, sills, (X, -X), strict=True):
            post = self.add(
                f"Post {name}{number}", bar((x, y, SILL[1] - 60), (x, y, EAVES + 110), POST, POST), "IfcColumn"
            )
            self.tenon(sill, post, placement((x, y, SILL[1]), -Z, Y), 70, 60, None)
            self.tenon(tie, post, placement((x, y, EAVES), Z, X), 70)
            corner = np.array([x, y, EAVES]) + POST / 2 * inwards
            ends = [(post, corner - KNEE * Z, -inwards), (tie, corner + KNEE * inwards, Z)]
            self.strut(f"Brace {name}{number}", BRACE, ends, thick=40)
            head = np.array([SPAN / 2, y, rise]) - KING / 2 * inwards
            ends = [(tie, np.array([x, y, top]), -Z), (king, head, inwards)]
            self.strut(f"Principal {name}{number}", PRINCIPAL, ends, thick=60)

    def roof(self) -> None:
        """Each purlin is sunk into the principals, whose notches keep it from sliding."""
        length = BAY * (BENTS - 1)
        for (number, x), inwards in zip(_SIDES, (X, -X), strict=True):
            uphill = math.cos(PITCH) * inwards + math.sin(PITCH) * Z
            out = math.cos(PITCH) * Z - math.sin(PITCH) * inwards
            back = np.array([x, 0, EAVES + TIE[1]]) + PRINCIPAL[1] / 2 * out
            outline = [(-PURLIN[0] / 2, -30), (PURLIN[0] / 2, -30), (PURLIN[0] / 2, PURLIN[1] - 30)]
            outline.append((-PURLIN[0] / 2, PURLIN[1] - 30))
            principals = [part for part in self.parts if part.name.startswith("Principal") and part.name[-1] == number]
            for row, distance in (("Lower", 500), ("Upper", 2400)):
                along = np.cross(uphill, out)
                start = back + distance * uphill + (-400 if along[1] > 0 else length + 400) * Y
                purlin = self.add(
                    f"{row} purlin {number}", prism(outline, placement(start, uphill, along), length + 800)
                )
                for principal in principals:
                    principal.cuts.append(purlin.body)
            for count, y in enumerate(np.linspace(-300, length + 300, 9).tolist(), 1):
                centre = back + y * Y + (PURLIN[1] - 30 + RAFTER[1] / 2) * out
                self.add(
                    f"Rafter {number}.{count}", bar(centre - 200 * uphill, centre + 3240 * uphill, *RAFTER), "IfcMember"
                )


_SIDES = (("1", 0.0), ("2", SPAN))
_FOOTING = ("IfcFooting", "Concrete")


def barn() -> list[Part]:
    built = Barn()
    sills = built.sills()
    for number in range(BENTS):
        built.bent("ABCDEF"[number], number * BAY, sills)
    built.roof()
    return built.parts


def main(folder: Path = Path(__file__).parent) -> None:
    write_ifc(barn(), folder / "barn.ifc", "tessellated")


if __name__ == "__main__":
    main()
