"""The moment-resisting corner of a portal frame."""

from dataclasses import replace

from bimjoint.calc.corner import CornerCalculation, CornerInput, check_corner
from bimjoint.calc.packs import RulePack
from bimjoint.kinds.base import Calculator, JointClaim, JointKind, Sizes
from bimjoint.kinds.checking import Calculate, Checker, Context
from bimjoint.kinds.corner.calculation import calculate_corner, corner_geometry
from bimjoint.kinds.corner.geometry import CornerGeometry
from bimjoint.kinds.corner.screws import attach_declared, corner_remedy
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint
from bimjoint.model.restraint import Restraint
from bimjoint.model.results import Remedy
from bimjoint.project.screws import ScrewSettings
from bimjoint.project.settings import Project


def _behaviour(calculation: CornerCalculation) -> str:
    details, stiffness, lines = calculation.details, calculation.stiffness, []
    if stiffness.rotational_kNm_per_rad:
        service, ultimate = stiffness.rotational_kNm_per_rad, stiffness.rotational_ultimate_kNm_per_rad
        lines.append(f"Rotational stiffness: {service:.0f} kNm/rad in service, {ultimate:.0f} kNm/rad ultimate")
    if resistance := details["moment_resistance_kNm"]:
        behaviour = "ductile" if details["ductile"] else "brittle"
        lines.append(f"Moment resistance: {resistance:.1f} kNm, in {details['governing_component']} ({behaviour})")
        points = (f"{point['moment_kNm']:.1f} kNm at {point['rotation_mrad']:.2f}" for point in details["curve"][1:])
        lines.append(f"Moment and rotation (mrad): {'; '.join(points)}")
    if details["flexibility"]:
        lines += [
            "Shares of the flexibility:",
            *(f"  {each['share']:6.1%}  {each['id']}" for each in details["flexibility"]),
        ]
    return "\n".join(lines)


class FrameCorner(JointKind):
    name = "frame_corner"
    sketch = "corner"
    title = "Frame corner"
    geometry = CornerGeometry
    roles = ("Beam", "Column")
    calculator = Calculator(
        "corner",
        CornerInput,
        check_corner,
        help="A frame corner by the component method.",
        example="samples/corner-I.toml",
        missing=CornerInput.missing,
        summary=_behaviour,
    )
    takes_end = True
    takes_fixing = False
    moment_resisting = True
    own_screws = True

    def claim(self, building: Building, project: Project, max_gap_mm: float) -> JointClaim:
        from bimjoint.kinds.corner.finding import find_corners  # `bimjoint calc` must not wait for SciPy and Shapely

        return find_corners(building, project.corners, max_gap_mm)

    def parts(self, joint: Joint) -> dict[str, str]:
        note = f"A sleeve, checked as a part of frame corner {joint.id}."
        return dict.fromkeys(corner_geometry(joint).sleeves, note)

    def restraint(self, joint: Joint) -> Restraint:
        return Restraint(checked=True)

    def checker(self, joint: Joint, context: Context) -> Checker:
        return Checker(lambda case: calculate_corner(joint, case.load if case else None, context.pack, context.design))

    def trial_sizes(self, joint: Joint) -> Sizes:
        connection = corner_geometry(joint).connection
        return {name: size for name, size in connection.items() if type(size) in (int, float)}

    def with_sizes(self, joint: Joint, sizes: Sizes) -> Joint:
        geometry = corner_geometry(joint)
        return replace(joint, geometry=replace(geometry, connection=geometry.connection | sizes))

    def attach_declared_screws(self, joint: Joint, pack: RulePack) -> None:
        attach_declared(joint, pack)

    def remedy(self, joint: Joint, calculate: Calculate, context: Context, settings: ScrewSettings) -> Remedy | None:
        return corner_remedy(joint, calculate, context, settings)
