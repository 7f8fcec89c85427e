"""The codes' tables, typed from their sources and not from rules/. No standard's own text was at hand."""

import csv
from pathlib import Path

EXPECTED = Path(__file__).parent / "expected"
DURATIONS = ("permanent", "long", "medium", "short", "instantaneous")

# EN 1995-1-1 Tables 3.1 and 2.3, as ourocode has them.
K_MOD = {1: (0.6, 0.7, 0.8, 0.9, 1.1), 2: (0.6, 0.7, 0.8, 0.9, 1.1), 3: (0.5, 0.55, 0.65, 0.7, 0.9)}
GAMMA_M = {"softwood": 1.3, "hardwood": 1.3, "glulam": 1.25, "lvl": 1.2, "connection": 1.3}
# 6.1.7 (NTNU's course TKT4211; glulam unconfirmed), 6.5.2 and 6.1.5 (Limtreboka, NODEMaple; hardwood after Neuhaus).
K_CR = {"softwood": 0.67, "hardwood": 0.67, "glulam": 0.67, "lvl": 1.0}
K_N = {"softwood": 5, "hardwood": 5, "glulam": 6.5, "lvl": 4.5}
K_C90 = {
    "continuous": {"softwood": 1.25, "hardwood": 1, "glulam": 1.5, "lvl": 1},
    "discrete": {"softwood": 1.5, "hardwood": 1, "glulam": 1.75, "lvl": 1},
}
# The German annex, as StructuralDesignKit has it.
GERMAN_GAMMA_M = 1.3
GERMAN_CRACKED_SHEAR_MPA = {"softwood": 2.0, "glulam": 2.5}

# CSA O86:19, as Poulin's CSA_O86-19_app has it; glulam after eime. Its wet notch factor of 0.85 rests on that one
# source, so the sawn 0.7 stands. K_SF is unconfirmed.
ACTIONS = ("bending", "shear", "compression", "bearing", "tension", "notch")
K_D = (0.65, 0.65, 1.0, 1.15, 1.15)
PHI = (0.9, 0.9, 0.8, 0.8, 0.9, 0.9)
K_S = {
    "lumber": (0.84, 0.96, 0.69, 0.67, 0.84, 0.70),
    "timber": (1.00, 1.00, 0.91, 0.67, 1.00, 0.70),
    "glulam": (0.80, 0.87, 0.75, 0.67, 0.75, 0.70),
}
K_SF = {"dry_dry": 1.0, "dry_wet": 0.67, "green_dry": 0.40, "green_wet": 0.27}
K_Z_UP_TO_MM = (89, 114, 140, 191, 241, 292, 343)
K_Z = {
    38: (1.7, 1.5, 1.4, 1.2, 1.1, 1.0, 0.9, 0.8),
    89: (1.7, 1.6, 1.5, 1.3, 1.2, 1.1, 1.0, 0.9),
    114: (1.3, 1.3, 1.3, 1.3, 1.2, 1.1, 1.0, 0.9),
}
RELATIVE_DENSITY = {"D.Fir-L": 0.49, "Hem-Fir": 0.46, "SPF": 0.42, "Spruce-Pine": 0.44, "Northern": 0.35}  # unconfirmed

# By diameter. ETA-11/0190 as C. Mense tabulated it in 2022: f_ax,k in MPa at 350 kg/m³, and f_tens,k in kN.
ASSY = {6: (11.5, 11), 8: (11, 20), 10: (10, 32), 12: (10, 45)}
VGZ_KN = {7: 15.4, 9: 25.4, 11: 38}  # NODEMaple

# EN 1993-1-1 Table 3.1 up to 40 mm. A bolt of class a.b has f_u = 100·a and f_y = f_u·b/10.
STEELS = {"S235": (235, 360), "S275": (275, 430), "S355": (355, 490), "S460": (460, 540)}
STEELS |= {f"{a}.{b}": (10 * a * b, 100 * a) for a, b in ((4, 6), (4, 8), (5, 6), (5, 8), (6, 8), (8, 8), (10, 9))}
COARSE_PITCH_MM = {10: 1.5, 12: 1.75, 16: 2, 20: 2.5, 24: 3, 27: 3, 30: 3.5}  # ISO 261


def stress_area(d):
    """ISO 898-1, to its three figures."""
    return float(f"{0.7853982 * (d - 0.9382 * COARSE_PITCH_MM[d]) ** 2:.3g}")


def _grades():
    with (EXPECTED / "grades.csv").open(encoding="utf-8") as file:
        rows = {row["grade"]: row for row in csv.DictReader(file)}
    grades = {}
    for name, row in rows.items():
        # The source's Hem-Fir beams are in doubt, so its weaker posts stand in for them.
        source = rows[name.replace("beam and stringer", "post and timber")] if name.startswith("Hem-Fir") else row
        grade = {key: float(value) for key, value in source.items() if key.endswith(("_MPa", "_m3")) and value}
        if name.startswith("Hem-Fir glulam"):
            grade["f_c90_MPa"] = 4.6  # of the inner laminations, in which a pocket lies
        grades[name] = completed(name, grade | {"kind": row["kind"]})
    return grades


def completed(name, grade):
    """With the estimates of docs/rule-packs.md, and the unconfirmed 0.75 of the unbalanced layups."""
    species, modulus = name.split()[0], grade["E_0_mean_MPa"]
    mean = grade.get("rho_mean_kg_m3") or round(1120 * RELATIVE_DENSITY.get(species, 399 / 1120), 1)
    laminated = 0.87 if " glulam " in name and species in RELATIVE_DENSITY else 5 / 6
    estimates = {
        "f_c0_MPa": grade["f_c90_MPa"],
        "E_0_05_MPa": modulus * (laminated if grade["kind"] in ("glulam", "lvl") else 2 / 3),
        "E_90_mean_MPa": modulus / 30,
        "G_mean_MPa": modulus / 16,
        "rho_mean_kg_m3": mean,
        "rho_k_kg_m3": 0.84 * mean,
    }
    hogging = {"hogging_ratio": 0.75 if name.endswith("f-E") else 1}
    return {key: round(value, 1) for key, value in estimates.items()} | hogging | grade


GRADES = _grades()
