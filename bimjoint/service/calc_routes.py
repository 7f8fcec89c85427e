"""/v1/calc: one joint from its parameters."""

from collections.abc import Callable
from typing import Annotated, TypeVar

from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field

from bimjoint.calc import HousingInput, RulePack, TenonInput, check_housing, check_tenon, load_pack
from bimjoint.calc.answer import Answer, answer
from bimjoint.calc.corner import CornerInput, check_corner
from bimjoint.calc.packs import BUILT_IN
from bimjoint.calc.result import Calculation
from bimjoint.errors import InputError
from bimjoint.model.joint import Kind
from bimjoint.service.own_files import built_in_pack

Inputs = TypeVar("Inputs", bound=BaseModel)
calc_routes = APIRouter(prefix="/v1/calc", tags=["calc"])


# The inputs put off building their validators, and FastAPI would then warn at the first request.
class Housing(HousingInput, defer_build=False): ...


class Tenon(TenonInput, defer_build=False): ...


class Corner(CornerInput, defer_build=False): ...


class Choices(BaseModel):
    model_config = ConfigDict(extra="forbid")

    rules: str = Field("en1995", description=f"One of {', '.join(BUILT_IN)}.")


@calc_routes.post("/housing")
def calc_housing(joint: Housing, choices: Annotated[Choices, Query()]) -> Answer:
    """Check a housing from its parameters. `?rules=` chooses a built-in pack."""
    return _answer("housing", check_housing, joint, choices)


@calc_routes.post("/tenon")
def calc_tenon(joint: Tenon, choices: Annotated[Choices, Query()]) -> Answer:
    """Check a tenon from its parameters. `?rules=` chooses a built-in pack."""
    return _answer("tenon", check_tenon, joint, choices)


@calc_routes.post("/corner")
def calc_corner(joint: Corner, choices: Annotated[Choices, Query()]) -> Answer:
    """Check a frame corner from its parameters. `?rules=` chooses a built-in pack."""
    return _answer("frame_corner", check_corner, joint, choices)


def _answer(kind: Kind, check: Callable[[Inputs, RulePack], Calculation], joint: Inputs, choices: Choices) -> Answer:
    pack = load_pack(built_in_pack(choices.rules))
    try:
        calculation = check(joint, pack)
    except ValueError as error:
        raise InputError(str(error)) from error
    return answer(kind, pack.name, joint, calculation)
