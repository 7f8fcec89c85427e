"""Inches and pounds for the tests of the NDS packs."""

from bimjoint.calc import load_pack

IN, LB, PSI = 25.4, 0.00444822, 0.00689476  # in mm, kN and MPa
FIR = "Douglas Fir-Larch No. 1"


def mm(**inches):
    return {f"{name}_mm": IN * size for name, size in inches.items()}


def pounds(calculation):
    """The resistances in lb or lb-in."""
    return {c.id: c.resistance / LB * (1000 / IN if c.unit == "kNm" else 1) for c in calculation.checks}


def codes(calculation):
    return [reason.code for reason in calculation.not_checked]


def own_pack(folder, text, extends="nds"):
    (folder / "own.toml").write_text(f'extends = "{extends}"\n{text}', encoding="utf-8")
    return load_pack(folder / "own.toml")
