"""The wood behind a bearing's contact: hollows under it, reduced sections beside it, and a plain member's shear."""

from bimjoint.calc.checks import Resistance
from bimjoint.calc.codes import CodeTimber
from bimjoint.calc.inputs import BearingInput, BearingSide, HollowBehind
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM
from bimjoint.calc.result import Calculation, Role
from bimjoint.calc.section import check_section, least_shear_area
from bimjoint.calc.terms import Term, over, product, term
from bimjoint.reasons import Cause

END_GRAIN_DEG = 20.0
"""A force within this angle of the grain presses on the end grain."""

SHEAR_UNKNOWN = Cause(
    "own_shear_unknown",
    "A reaction is more than the member on it resists in shear, and how much of it is shear is not known.",
    "Give area loads, so that the member's own shear is computed, or check it by other means.",
)
STRAIGHT_DOWN = Cause(
    "load_over_support",
    "A cut member's shear is too high, but includes a load right above its support, which may pass straight down.",
    "Check its shear without that load, or use a larger section.",
)

_NAMES = {"host": "Host", "supported": "Supported member"}


def check_hollows(
    side: BearingSide, role: Role, member: CodeTimber, crushing_N: float, force_kN: float | None, into: Calculation
) -> None:
    """`crushing_N` is what the whole contact would bear on sound wood."""
    covers = [_cover(hollow, side, member, crushing_N) for hollow in side.hollows]
    if covers:
        weakest = min(covers, key=lambda cover: cover.value)
        into.checks.append(weakest.check(f"{role}_cover", f"{_NAMES[role]}'s wood over a hollow", force_kN))


def _cover(hollow: HollowBehind, side: BearingSide, member: CodeTimber, crushing_N: float) -> Resistance:
    h, b, mm = hollow.cover_mm, hollow.width_mm, member.units.mm
    outline = term("u", 2 * b + hollow.walls * hollow.share * side.length_mm, mm)
    ways = [member.shear(product(term("h_s", h, mm), outline))]
    if not hollow.walls and hollow.span_mm > side.length_mm:
        modulus = Term(8 * b * h**2 / 6, "8·(b·h_s²/6)", f"8·({mm(b)}·{mm(h)}²/6)")
        ways.append(member.bending(over(modulus, term("l_s", hollow.span_mm, mm))))
    cover, sound = min(ways, key=lambda way: way.value), (1 - hollow.share) * crushing_N
    return cover._replace(
        value=cover.value + sound,
        formula=f"{cover.formula} + R_c",
        numbers=f"{cover.numbers} + {member.units.N(sound)}",
    ).own_rule(
        "a cut lies h_s behind the contact. The wood between shears along its outline u, or bends over the span l_s "
        "with fixed ends, and the rest of the contact bears R_c."
    )


def check_reduced(
    bearing: BearingInput, role: Role, member: CodeTimber, force_kN: float | None, calculation: Calculation
) -> None:
    """A member that the joint itself does not cut, under its own forces."""
    side, section = getattr(bearing, role), getattr(bearing, f"{role}_section")
    if section is None:
        return
    post = side.angle_deg < END_GRAIN_DEG
    forces = {"host_section": section}
    if role == "supported":
        forces |= {"host_shear_kN": bearing.supported_shear_kN, "host_moment_kNm": bearing.supported_moment_kNm}
        forces |= {"host_axial_kN": None, "cuts_beside": bearing.supported_cuts_beside}
    given = bearing.model_copy(update=forces)
    if post and force_kN is not None and abs(force_kN) > abs(given.host_axial_kN or 0.0):
        given = given.model_copy(update={"host_axial_kN": -force_kN})
    found = Calculation()
    check_section(given, member, section.cuts_mm, found, post=post)
    if role == "supported":
        if bearing.supported_spans and side.notch_mm < LEAST_NOTCH_MM:
            found.checks = [check for check in found.checks if check.id != "host_shear"]  # see check_plain_shear
        for check in found.checks:
            check.id = check.id.replace("host", "supported_section")
            check.title = check.title.replace("Host", _NAMES[role])
        found.notes = [note.replace("host's", "supported member's") for note in found.notes]
    calculation.checks += found.checks
    calculation.failures += found.failures
    calculation.notes += found.notes
    calculation.unchecked_sections += [role] * bool(found.unchecked_sections)


def check_plain_shear(bearing: BearingInput, member: CodeTimber, force_kN: float | None, into: Calculation) -> None:
    """Of a member with no notch that spans from the contact."""
    side, own = bearing.supported, bearing.supported_shear_kN
    area = product(term("b", side.width_mm, member.units.mm), term("h", side.depth_mm, member.units.mm))
    if bearing.supported_section:
        area = term("A_v", least_shear_area(bearing.supported_section, bearing.supported_cuts_beside), member.units.mm2)
    resistance = member.plain_shear(area)
    most = least = force_kN
    if force_kN is not None:
        if own is not None:
            most = least = min(abs(own), force_kN)
        elif side.end_distance_mm > side.depth_mm:
            least = force_kN / 2
        assert most is not None and least is not None
        if 1000 * most > resistance.value and bearing.loaded_above and own is not None:
            into.notes.append(
                "A load stands within one depth of the contact and passes straight to it, so the supported member's "
                "shear is not checked here."
            )
            into.unchecked_sections.append("supported")
            return
        if 1000 * most > resistance.value and (bearing.loaded_above or 1000 * least <= resistance.value):
            why = "A load stands right above it" if bearing.loaded_above else "The member runs on past it"
            into.not_checked.append(
                SHEAR_UNKNOWN(
                    f"The reaction of {most:.2f} kN is more than the {resistance.value / 1000:.2f} kN that the "
                    f"supported member resists in shear. {why}, so how much of it is shear is not known."
                )
            )
            return
    halved = least != most and 1000 * (most or 0.0) > resistance.value
    note = "The member runs on, so one side carries at least half of the reaction." if halved else ""
    into.checks.append(
        resistance.check("supported_shear", "Supported member in shear", least if halved else most, note)
    )
