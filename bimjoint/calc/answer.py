"""One calculation as JSON, for `bimjoint calc --json` and the service."""

from typing import Any, Literal

from pydantic import BaseModel

from bimjoint.calc.result import Calculation, Check, Status, Stiffness


class Answer(BaseModel):
    """The fields of a joint in results.json that need no model."""

    format: Literal[1] = 1
    rules: str
    kind: str
    input: dict[str, Any]
    checks: list[Check]
    stiffness: Stiffness
    governing_check: str | None
    utilisation: float | None
    status: Status
    reasons: list[str]
    notes: list[str]
    corner: dict[str, Any] | None


def answer(kind: str, rules: str, joint: BaseModel, calculation: Calculation) -> Answer:
    governing, reasons = calculation.governing, calculation.failures + calculation.not_checked
    return Answer(
        rules=rules,
        kind=kind,
        input=joint.model_dump(exclude_unset=True),
        checks=calculation.checks,
        stiffness=calculation.stiffness,
        governing_check=governing.id if governing else None,
        utilisation=calculation.utilisation,
        status=calculation.status,
        reasons=reasons,
        notes=reasons + calculation.notes,
        corner=getattr(calculation, "details", None),
    )
