"""/v1/calc: one joint from its parameters."""

from types import new_class
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field

from bimjoint.calc import load_pack
from bimjoint.calc.answer import Answer, answer
from bimjoint.calc.packs import BUILT_IN
from bimjoint.errors import InputError
from bimjoint.kinds import CALCULATOR_TITLES, CALCULATORS
from bimjoint.service.own_files import built_in_pack

calc_routes = APIRouter(prefix="/v1/calc", tags=["calc"])


class Choices(BaseModel):
    model_config = ConfigDict(extra="forbid")

    rules: str = Field("en1995", description=f"One of {', '.join(BUILT_IN)}.")


def _add_route(kind: str) -> None:
    calculator = CALCULATORS[kind]

    def route(joint: BaseModel, choices: Annotated[Choices, Query()]) -> Answer:
        pack = load_pack(built_in_pack(choices.rules))
        try:
            calculation = calculator.check(joint, pack)
        except ValueError as error:
            raise InputError(str(error)) from error
        return answer(kind, pack.name, joint, calculation)

    # The inputs put off building their validators, and FastAPI would then warn at the first request.
    route.__annotations__["joint"] = new_class(
        calculator.command.title().replace("-", ""),
        (calculator.input,),
        {"defer_build": False},
        lambda body: body.update(__module__=__name__),
    )
    calc_routes.post(
        f"/{calculator.command}",
        name=f"calc_{calculator.command}",
        description=f"Check a {CALCULATOR_TITLES[kind].lower()} from its parameters. `?rules=` picks a built-in pack.",
    )(route)


for _kind in CALCULATORS:
    _add_route(_kind)
