"""A declared connector at a joint of another kind: it holds what that kind's calculation leaves to a fixing.

A calculator takes part by calling `Calculation.leave_to_fixing`. Nothing else is asked of a kind.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from bimjoint.calc.joints.connector import ConnectorInput, check_fixing
from bimjoint.calc.result import Calculation, greatest_forces
from bimjoint.calc.scope import NO_FORCE_ON_SEAT
from bimjoint.kinds.checking import Case, Checker, Context
from bimjoint.kinds.connector.sizes import declared_values, member_sizes
from bimjoint.model.joint import Joint
from bimjoint.model.restraint import Restraint


def fixed_restraint(joint: Joint, held: Restraint) -> Restraint:
    tables = joint.connectors
    return replace(
        held,
        holds_down=held.holds_down or any(table.up_kN for table in tables),
        holds_side=held.holds_side or any(table.side_kN for table in tables),
        holds_thrust=any(table.pull_kN for table in tables),
    )


def with_fixing(joint: Joint, checker: Checker, context: Context) -> Checker:
    @cache
    def fields() -> dict[str, Any]:
        woods = (context.woods.modelled(member) for member in (joint.host, joint.supported))
        grades = {"host_grade": joint.host.grade, "supported_grade": joint.supported.grade}
        return (
            member_sizes(joint, *woods) | declared_values(joint) | context.climate | grades | {"mutual": joint.mutual}
        )

    takes_side = joint.meeting != "resting" and any(table.side_kN for table in joint.connectors)

    def hold(calculation: Calculation, case: Case) -> Calculation:
        if takes_side and case.load.side_kN:
            calculation.unheld = greatest_forces([calculation.unheld, {"side": abs(case.load.side_kN)}])
        if calculation.unheld:
            load = case.load.model_dump(include={"duration", "permanent_ratio"})
            given = ConnectorInput(**fields(), **load, neighbour_shear_kN=case.sharing_kN + case.close_kN)
            check_fixing(given, context.pack, calculation)
            calculation.notes.append(f"{described(joint)} is taken to hold what the timbers do not.")
        return calculation

    def fixed(calculate: Callable[[Case | None], Calculation], case: Case | None) -> Calculation:
        if case is None:
            return calculate(case)
        own = calculate(case)
        lift = 0.0 if joint.meeting == "butt" else -case.load.shear_kN  # an end with no seat is not lifted by shear
        if lift > 0 and own.status != "pass" and any(table.up_kN for table in joint.connectors):
            # A tenon is checked upside down under uplift, and need not be if a connector takes all of it.
            own = calculate(case._replace(load=case.load.model_copy(update={"shear_kN": 0.0})))
            own.unheld = greatest_forces([own.unheld, {"up": lift}])
            own.notes = [note for note in own.notes if note != NO_FORCE_ON_SEAT]
        return hold(own, case)

    # The kind knows which cases can govern its own checks, and not which govern the connector's.
    return replace(
        checker,
        calculate=partial(fixed, checker.calculate),
        without_screws=checker.without_screws and partial(fixed, checker.without_screws),
        governing=list,
    )


def described(joint: Joint) -> str:
    modelled = any(getattr(table, "hardware", None) for table in joint.connectors)
    names = ", ".join(dict.fromkeys(fitting.type_name for fitting in joint.fittings))
    return f"The declared connector ({names})" if modelled else "The connector that is declared for this member"
