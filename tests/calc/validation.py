"""Writes docs/validation.md, its table and its plot: python -m tests.calc.validation"""

# ruff: noqa: E501 - a table row of the page cannot be broken

import csv
import io
from pathlib import Path
from typing import NamedTuple

from tests.calc.joints import housing, resistance, tenon

DOCS = Path(__file__).resolve().parents[2] / "docs"
FIR, CEDAR = "D.Fir-L No.1", "E65-F225"
GLULAM_DESIGN_FACTOR = 0.8 / 1.25
FIRST_CRACKS_KN = (4, 8)
"""As Huq, Heal and Tannert describe the splitting failures."""


class Series(NamedTuple):
    """A row of Table 3 of Huq, Heal and Tannert, relabelled by the bearing depths of their Table 1."""

    name: str
    strength_kN: float
    variation: int
    displacement_mm: float | None = None


HOUSINGS = [
    Series("S-0.80-DD", 14.9, 8, 7.0),
    Series("S-0.80-WD", 15.4, 9, 7.2),
    Series("S-0.80-WW", 15.0, 19, 14.9),
    Series("S-0.65-DD", 21.9, 21, 12.4),
    Series("S-0.65-WD", 18.9, 14, 11.9),
    Series("S-0.65-WW", 20.1, 19, 24.5),
    Series("D-0.80-DD", 22.0, 52, 8.6),
    Series("D-0.80-WW", 31.3, 20, 10.3),
    Series("D-0.65-DD", 44.3, 19, 15.6),
    Series("D-0.65-WW", 45.3, 13, 18.7),
    Series("S-0.80-WW-R", 18.3, 8),
    Series("S-0.80-DD-RR", 19.0, 17),
    Series("S-0.80-WD-RR", 20.6, 16),
    Series("S-0.80-WW-RR", 17.8, 8),
    Series("S-0.80-WWD-RR", 17.3, 26),
    Series("S-0.65-DD-RR", 23.0, 30),
    Series("S-0.65-WD-RR", 26.0, 18),
    Series("S-0.65-WW-RR", 21.1, 6),
    Series("S-0.65-WWD-RR", 26.5, 16),
    Series("D-0.80-DD-R", 32.7, 9),
    Series("D-0.80-WW-R", 43.7, 11),
    Series("D-0.80-DD-RR", 26.1, 28),
    Series("D-0.80-WW-RR", 39.8, 14),
    Series("D-0.65-DD-R", 49.6, 14),
    Series("D-0.65-DD-RR", 45.6, 24),
]
# Sides, b, d, d_n and the screws' length.
SPECIMENS = {
    "S-0.80": (1, 100, 250, 57, 120),
    "S-0.65": (1, 100, 250, 100, 200),
    "D-0.80": (2, 130, 225, 47, 120),
    "D-0.65": (2, 130, 225, 82, 180),
}
# By tenon length: M/P of a clamped end, then the means of both ends in Table 1 of the notched-tenon paper.
TENONS = {
    100: {"M/P": 250, "crack": 80, "yield": 49.9, "maximum": 93.8, "K": 22.4},
    150: {"M/P": 262.5, "crack": 80, "yield": 67.3, "maximum": 111.2, "K": 42.4},
}


class Prediction(NamedTuple):
    strength_kN: float
    mode: str
    slip_kN_per_mm: float


def predict(series, rules, grade):
    """For the whole specimen: both seats of a double housing together."""
    kind, ratio, moisture, *reinforced = series.name.split("-")
    sides, b, d, seat, length = SPECIMENS[f"{kind}-{ratio}"]
    screws = {"count": 2 * sides, "diameter_mm": 8, "length_mm": length, "product": "Heco-Topix"}
    result = housing(
        rules,
        host_grade=grade,
        host_width_mm=b,
        host_depth_mm=d,
        bearing_depth_mm=seat,
        sides=sides,
        shear_kN=1,
        host_screws=screws if reinforced else None,
        moisture_at_fabrication="green" if moisture[0] == "W" else "dry",
        moisture_in_service="wet" if moisture[-1] == "W" else "dry",
    )
    # The tests loaded a block of LVL, and no screw broke.
    tested = [check for check in result.checks if not check.id.startswith(("supported", "screw_tension"))]
    worst = max(tested, key=lambda check: check.utilisation)
    mode = worst.id.removeprefix("host_").removeprefix("seat_").replace("_", " ")
    return Prediction(sides / worst.utilisation, mode, sides * result.stiffness.slip_kN_per_mm)


def housing_rows():
    packs = (("research", FIR), ("csa-o86", FIR), ("en1995", "C24"))
    return [(series, *(predict(series, *pack) for pack in packs)) for series in HOUSINGS]


def tenon_rows():
    """Series, what is compared, tested, predicted."""
    rows = []
    for length, tested in TENONS.items():
        name, specimen = f"J-L{length}", {"supported_grade": CEDAR, "tenon_length_mm": length}
        soft, stiff = (tenon("research", **specimen, E_x_MPa=modulus) for modulus in (4000, 5368))
        clamped = tenon("research", **specimen, moment_over_shear_mm=tested["M/P"])
        design = tenon(**specimen | {"supported_grade": "GL20h"})
        bearing, notch = (resistance(design, check) for check in ("tenon_bearing", "supported_notch"))
        rows += [
            (name, "First crack: eq. 5, E = 4000", tested["crack"], resistance(soft, "notch_fracture")),
            (name, "First crack: eq. 5, E = 5368", tested["crack"], resistance(stiff, "notch_fracture")),
            (name, "Maximum: eq. 5, end clamped", tested["maximum"], resistance(clamped, "notch_fracture")),
            (name, "Maximum: eq. 8", tested["maximum"], resistance(soft, "tenon_shear")),
            (name, "Yield: bearing at 6 MPa", tested["yield"], resistance(soft, "tenon_bearing")),
            (name, "Yield: en1995 characteristic bearing", tested["yield"], bearing / GLULAM_DESIGN_FACTOR),
            (name, "First crack: en1995 characteristic notch", tested["crack"], notch / GLULAM_DESIGN_FACTOR),
            (name, "Yield: en1995 design bearing", tested["yield"], bearing),
            (name, "First crack: en1995 design notch", tested["crack"], notch),
        ]
    return rows


def stiffness_rows():
    """Series, tested, predicted. A tenon's prediction takes E_90 as a thirtieth of the inner laminae's 4000 MPa.

    A housing's tested value is the failure load over the displacement at failure. That includes the beam's bending,
    crushing and cracks, so it is only a lower bound for the slip stiffness.
    """
    tenons = [
        (f"J-L{length}", tested["K"], tenon("research", supported_grade=CEDAR, tenon_length_mm=length).stiffness)
        for length, tested in TENONS.items()
    ]
    return [(name, tested, stiffness.slip_kN_per_mm) for name, tested, stiffness in tenons] + [
        (series.name, series.strength_kN / series.displacement_mm, research.slip_kN_per_mm)
        for series, research, *_ in housing_rows()
        if series.displacement_mm
    ]


def series_csv():
    """Every comparison, a row each."""
    packs = ("research", "csa-o86 design", "en1995 design")
    rows = [
        (series.name, f"Strength: {pack}, {one.mode}", "kN", series.strength_kN, series.variation, one.strength_kN)
        for series, *predictions in housing_rows()
        for pack, one in zip(packs, predictions, strict=True)
    ]
    rows += [(name, what, "kN", tested, "", value) for name, what, tested, value in tenon_rows()]
    rows += [(name, "Stiffness: research", "kN/mm", tested, "", value) for name, tested, value in stiffness_rows()]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["series", "compared", "unit", "tested", "cov_percent", "predicted", "ratio"])
    for name, what, unit, tested, variation, value in rows:
        writer.writerow([name, what, unit, f"{tested:.1f}", variation, f"{value:.2f}", f"{tested / value:.2f}"])
    return text.getvalue()


def span(values):
    values = list(values)
    return f"{min(values):.2f} to {max(values):.2f}"


def page():
    housings, tenons, springs = housing_rows(), tenon_rows(), stiffness_rows()
    plain = [row for row in housings if "-R" not in row[0].name]
    screwed = [row for row in housings if "-R" in row[0].name]

    def housing_span(rows, pack):
        return span(row[0].strength_kN / row[pack].strength_kN for row in rows)

    def tenon_span(words):
        return span(tested / predicted for _, what, tested, predicted in tenons if words in what)

    def spring_span(prefixes):
        return span(tested / predicted for name, tested, predicted in springs if name.startswith(prefixes))

    dry = [one.strength_kN for series, _, *design in plain if series.name.endswith("DD") for one in design]
    over = [series.name for series, research, *_ in housings if research.strength_kN > series.strength_kN]
    return f"""# Validation

This page compares the calculators with the load tests of their two papers. Nothing was fitted to those tests. A ratio is
tested over predicted, so **a ratio under 1 is an overprediction**. [validation.csv](validation.csv) has every series, and
`python -m tests.calc.validation` writes both.

The tested values are means under short-term load. A characteristic value should lie below all but one test in twenty. A
design value, here for medium-term load, should lie far below them.

![Predicted against tested strength and stiffness](images/validation.png)

The tests cover Douglas fir and Japanese cedar, in square and level joints. They say nothing of skew, slope, dovetails,
hardwood, mortises in beams, cuts near an end or near each other, or notch screws.

## Housings

Huq, Heal and Tannert, "Load-carrying capacity of housings in solid timber beams", tested 25 series of six.

| Prediction | Ratio | Remark |
|---|---|---|
| Eq. 2 as printed | {housing_span(plain, 1)} | It is a lower bound, not a model of the mean |
| With screws | {housing_span(screwed, 1)} | It ignores the wood's share. Overpredicted series: {", ".join(over) or "none"} |
| `csa-o86` design values | {housing_span(housings, 2)} | The largest are for green timber, whose K_SF is far more severe than these tests |
| `en1995` design values, as C24 | {housing_span(housings, 3)} | The timber was not graded to EN 338 |
| Stiffness | {spring_span(("S", "D"))} | **Not validated.** The paper gives only the beam's displacement at failure |

**A housing that passes may crack at its seat.** Small cracks began at {FIRST_CRACKS_KN[0]} to {FIRST_CRACKS_KN[1]} kN, and grew stably from 6 to 12 kN. The design
values of the dry, unreinforced series are {min(dry):.1f} to {max(dry):.1f} kN. Series D-0.80-DD scatters by 52%, so its weakest beams may lie near them.

In a series' name, S is single and D double. W and D are wet and dry, at cutting and then at testing. R has screws, and RR was
tested again with screws after it had cracked. We read the paper as follows:

- It gives two sets of sections. We take the specimen description's: 100 × 250 with a bearing depth of 57 or 100 mm, and
  130 × 225 with 47 or 82 mm.
- It labels every single series S-0.65. We call those with a bearing depth of 57 mm S-0.80.
- We take a double's load as the total of both seats. If it is for each seat, those ratios double.
- The screws' tension is left out, since their capacity is not known. The D-0.80 screws hold 1 mm less thread than a check
  requires.

## Tenons

"Verification of the shear performance of mortise and tenon joints with top and bottom notches at the beam end" tested two
series of three 210 × 600 beams, with tenons 100 and 150 mm long. They yielded in bearing before they cracked. The `en1995`
rows are for GL20h.

| Prediction | Ratio | Remark |
|---|---|---|
| First crack, by eq. 5 at M/P = 0 | {tenon_span("eq. 5, E")} | The test lies between the results for the paper's two moduli |
| Maximum, by eq. 5 with a clamped end | {tenon_span("clamped")} | It can overpredict, so design takes M/P = 0 |
| Maximum, by eq. 8 | {tenon_span("eq. 8")} | **It overpredicts**, so only `research` uses it |
| Yield, at the JAS bearing strength | {tenon_span("6 MPa")} | **It overpredicts** |
| Yield, at the `en1995` characteristic strength | {tenon_span("characteristic bearing")} | **It overpredicts.** The cedar is softer than any EN 14080 class, so do not map it to one |
| First crack, by the `en1995` characteristic notch rule | {tenon_span("characteristic notch")} | It is safe |
| `en1995` design values | {tenon_span("design")} | In bearing, only k_mod and γ_M keep them under the yield load |
| Elastic stiffness | {spring_span("J")} | It grows too little with the tenon's length |

## Worked examples

The formulas are also tested against worked examples from the Norwegian glulam handbook, NTNU's courses, the Canadian Wood
Council and the American Wood Council. None was compared with a standard's text.
"""


def plot(path):
    from matplotlib.figure import Figure

    housings, tenons, springs = housing_rows(), tenon_rows(), stiffness_rows()

    def of_housings(pack, screwed):
        return [(row[0].strength_kN, row[pack].strength_kN) for row in housings if ("-R" in row[0].name) in screwed]

    def of_tenons(words):
        return [row[2:] for row in tenons if words in row[1]]

    panels = {
        "Housings: strength, kN": {
            "research": of_housings(1, [False]),
            "research, with screws": of_housings(1, [True]),
            "csa-o86 design": of_housings(2, [False, True]),
            "en1995 design": of_housings(3, [False, True]),
        },
        "Tenons: strength, kN": {
            "first crack, eq. 5": of_tenons("eq. 5, E"),
            "maximum, eq. 8": of_tenons("eq. 8"),
            "yield, bearing at 6 MPa": of_tenons("6 MPa"),
            "en1995 design": of_tenons("design"),
            "en1995 characteristic": of_tenons("characteristic"),
            "maximum, eq. 5 clamped": of_tenons("clamped"),
        },
        "Stiffness, kN/mm": {
            "tenons, elastic": [row[1:] for row in springs if row[0].startswith("J")],
            "housings, secant at failure": [row[1:] for row in springs if not row[0].startswith("J")],
        },
    }
    figure = Figure(figsize=(13, 5.4), layout="constrained")
    colours = ["#0072B2", "#D55E00", "#009E73", "#555555", "#CC79A7", "#E69F00"]
    for axes, (title, groups) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        top = 1.1 * max(max(point) for points in groups.values() for point in points)
        axes.fill_between([0, top], [0, top], top, color="#f3f3f3", zorder=0)
        axes.plot([0, top], [0, top], color="black", linewidth=0.8)
        axes.text(0.03 * top, 0.95 * top, "overpredicted", color="#666666")
        for (label, points), marker, colour in zip(groups.items(), "os^xDv", colours, strict=False):
            axes.scatter(*zip(*points, strict=True), label=label, marker=marker, color=colour, s=28)
        axes.set(title=title, xlabel="Tested", ylabel="Predicted", xlim=(0, top), ylim=(0, top), aspect="equal")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, fontsize=9, frameon=False)
    figure.savefig(path, dpi=100, metadata={"Software": None})


if __name__ == "__main__":
    (DOCS / "validation.md").write_text(page(), encoding="utf-8", newline="\n")
    (DOCS / "validation.csv").write_text(series_csv(), encoding="utf-8", newline="\n")
    plot(DOCS / "images" / "validation.png")
