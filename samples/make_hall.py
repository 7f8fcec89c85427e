"""Make hall.ifc and hall.loads.csv: `python -m samples.make_hall`.

A hall of 7 × 8 m under a flat roof. Its three glulam portal frames have one corner type each. The screws of the
sleeves are not modelled: hall.toml declares them.
"""

import csv
from pathlib import Path

from samples import corners
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, placement

SPAN, BAY, HEIGHT = 7000.0, 4000.0, 3700.0
WIDTH, DEPTH = 200.0, 600.0
PURLIN, PURLINS = (120.0, 240.0), 6
FRAMES = {"A": corners.slotted_plate, "B": corners.bonded_rods, "C": corners.sleeves}

# Design shear, axial force and moment in kN and kNm. They are examples, above those from the loads of hall.toml.
CORNER_FORCES = {"A": (24.0, -5.0, 18.0), "B": (40.0, -8.0, 25.0), "C": (24.0, -5.0, 16.0)}
PURLIN_KN = 6.0


def portal(name: str, y: float) -> list[Part]:
    beam = Part(f"Beam {name}", bar((-DEPTH, y, HEIGHT), (SPAN + DEPTH, y, HEIGHT), WIDTH, DEPTH), material="GL24h")
    parts = [beam]
    for number, x, inwards in ((1, 0.0, 1), (2, SPAN, -1)):
        body = bar((x, y, 0), (x, y, HEIGHT + DEPTH), DEPTH, WIDTH)
        column = Part(f"Column {name}{number}", body, ifc_class="IfcColumn", material="GL24h")
        knee = corners.Knee(column, beam, placement((x, y, HEIGHT), (inwards, 0, 0)), WIDTH, DEPTH)
        FRAMES[name](knee)
        if name != "A":
            corners.shear_dowels(knee)
        parts += [column, *knee.pieces]
    return parts


def hall() -> tuple[list[Part], list[tuple]]:
    parts = [part for bay, name in enumerate(FRAMES) for part in portal(name, bay * BAY)]
    rows = [(f"Beam {name}", f"Column {name}{side}", *CORNER_FORCES[name]) for name in FRAMES for side in (1, 2)]
    z = HEIGHT + (DEPTH + PURLIN[1]) / 2
    for number in range(PURLINS):
        x = 500 + number * (SPAN - 1000) / (PURLINS - 1)
        body = bar((x, -300, z), (x, 2 * BAY + 300, z), *PURLIN)
        parts.append(Part(f"Purlin {number + 1}", body, material="GL24h"))
        rows += [(parts[-1].name, f"Beam {name}", PURLIN_KN * (2.5 if name == "B" else 1), 0, 0) for name in FRAMES]
    return parts, rows


def main(folder: Path = Path(__file__).parent) -> None:
    parts, rows = hall()
    write_ifc(parts, folder / "hall.ifc")
    with (folder / "hall.loads.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["supported", "host", "shear_kN", "axial_kN", "moment_kNm", "combination", "duration"])
        table.writerows([*row, "1.35G + 1.5S", "medium"] for row in rows)


if __name__ == "__main__":
    main()
