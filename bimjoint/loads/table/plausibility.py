"""Signs, sizes and labels that suggest another convention than the table's."""

from bimjoint.loads.table.causes import UNFACTORED, UPWARD_ONLY
from bimjoint.loads.table.rows import Row
from bimjoint.model.joint import Forces, Joint

_DIRECT = ("shear_kN", "axial_kN")
_BEYOND_ANY_TIMBER_MPA = 100.0
# The upward share of a seat's normal, below which gravity does not press on it.
_FACES_UP = 0.1


def question_conventions(forces: Forces, rows: dict[Joint, list[Row]], allowable_stress: bool = False) -> None:
    lifted, opened, huge, unfactored = [], [], [], []
    for joint, its_rows in rows.items():
        if joint.kind == "frame_corner":
            if joint.host.upright and (row := _never_positive(its_rows, "moment_kNm")):
                opened.append(row)
        elif (joint.frame is None or joint.frame.axes[2, 2] > _FACES_UP) and (
            row := _never_positive(its_rows, "shear_kN")
        ):
            lifted.append(row)
            said = f"{row.place} gives a negative shear, and no row presses the member onto its seat."
            forces.doubts.setdefault(joint.id, []).append(UPWARD_ONLY(f"{said} {UPWARD_ONLY.fix}"))
        if row := _never_factored([row for row in its_rows if row.forces], allowable_stress):
            unfactored.append(f"{row.place} is labelled {row.combination!r}, which is no design combination.")
            forces.doubts.setdefault(joint.id, []).append(UNFACTORED(f"{unfactored[-1]} {UNFACTORED.fix}"))
        limit_kN = _BEYOND_ANY_TIMBER_MPA * joint.supported.width_mm * joint.supported.depth_mm / 1000
        huge += [row for row in its_rows if max(abs(row.forces.get(name, 0)) for name in _DIRECT) > limit_kN]
    if unfactored:
        forces.warnings.append(f"{unfactored[0]} {len(unfactored)} joint(s) cannot pass for that. {UNFACTORED.fix}")
    if allowable_stress and (row := next((row for each in rows.values() for row in each if row.label.design), None)):
        forces.warnings.append(
            f"{row.place} is labelled {row.combination!r}, and factored forces are about 1.5 times too high for "
            "allowable stress design. Give ASD combinations, or choose a rule pack for strength design."
        )
    if lifted:
        forces.warnings.append(
            f"{len(lifted)} joint(s) have only negative shear, the first at {lifted[0].place}, so they cannot pass. "
            f"{UPWARD_ONLY.fix}"
        )
    if opened:
        forces.warnings.append(
            f"{len(opened)} knee(s) have only negative moments, the first at {opened[0].place}, and are checked for "
            "opening alone. Gravity closes a knee, which is positive: check the sign."
        )
    if huge:
        forces.warnings.append(
            f"{len(huge)} row(s), the first at {huge[0].place}, give more force than the member's whole section could "
            "take. If the unit is N, say so in the header: shear_N."
        )


def _never_positive(rows: list[Row], name: str) -> Row | None:
    """The first negative row that is not confirmed, if none is positive."""
    if any(row.forces.get(name, 0) > 0 for row in rows):
        return None
    return next((row for row in rows if row.forces.get(name, 0) < 0 and not row.uplift), None)


def _never_factored(rows: list[Row], allowable_stress: bool) -> Row | None:
    """The first row of characteristic forces, unless the joint has design forces beside them."""
    if any(row.label.design or (allowable_stress and row.label.allowable and not row.label.permanent) for row in rows):
        return None
    if allowable_stress and all(row.label.allowable for row in rows):
        return None  # dead load alone
    bare = [row for row in rows if row.label.bare]
    if {row.label.permanent for row in bare} == {True, False}:
        return bare[0]  # "Dead" and "Live" are to be added up
    if all(row.label.bare or row.label.unfactored for row in rows):
        return next((row for row in rows if row.label.unfactored), None)
    return None
