"""A step right above its host's support, to which its force passes without shearing the host (EN 1995-1-1 6.1.7)."""

from dataclasses import replace

from bimjoint.calc.joints.behind import STRAIGHT_DOWN
from bimjoint.calc.result import Calculation
from bimjoint.kinds.checking import Case, Checker, Context
from bimjoint.model.joint import Joint

_HEEL_DEPTHS = 4  # from the host's end


def over_seat(joint: Joint, checker: Checker, context: Context) -> Checker:
    host = joint.host
    here = float((joint.point_mm - host.frame.origin) @ host.axis)
    seats = context.seats_near(host, here)
    if not seats:
        return checker
    end = 0.0 if here < host.length_mm / 2 else host.length_mm
    # Only with the seat on the end's side is the span's shear what is left without the step's force.
    heel = abs(end - here) < _HEEL_DEPTHS * host.depth_mm and all((at - here) * (end - here) > 0 for at in seats)

    def calculate(case: Case | None) -> Calculation:
        found = checker.calculate(case)
        pressing = next((check.demand for check in found.checks if check.id == "host_bearing"), None)
        if case is None or not (pressing and case.load.factors and case.load.host_shear_kN):
            return found
        left = abs(abs(case.load.host_shear_kN) - pressing)
        if left >= abs(case.load.host_shear_kN):
            return found
        without = checker.calculate(case._replace(load=case.load.model_copy(update={"host_shear_kN": left})))
        if heel:
            without.notes.append(
                "The step's force passes straight to the support, and is left out of the host's shear."
            )
            return without
        if not without.set_aside(("host_shear",)) and found.set_aside(("host_shear",)):
            found.not_checked.append(STRAIGHT_DOWN())
        return found

    return replace(checker, calculate=calculate)
