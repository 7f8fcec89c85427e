"""Settings of a user's rule pack that have no effect. The pack still opens, but passes nothing that they touch."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from bimjoint.calc.factors import ScrewRules
from bimjoint.calc.grades import DENSITY_PER_RELATIVE, Grade
from bimjoint.reasons import Cause, Reason

IDLE_SETTING = Cause(
    "idle_pack_setting",
    "A setting of the rule pack has no effect, and might have changed this result.",
    "Correct the setting in the rule pack, or remove it.",
)


class IdleSetting(NamedTuple):
    sentence: str
    touches: Callable[[Grade], bool] | None = None
    """Whether it would have changed what a grade resists. No closure, since packs are sent to other processes."""
    material: str = ""
    """A name that was meant to give the model's timber a grade."""

    @property
    def reason(self) -> Reason:
        return IDLE_SETTING(f"The rule pack's {self.sentence}", topic=self.sentence)


def idle_in_grades(own: dict[str, dict[str, Any]]) -> Iterator[IdleSetting]:
    for name, given in own.items():
        if (other := str(given.get("name", name))).casefold() != name.casefold():
            yield IdleSetting(f"grades.{name}.name has no effect: a grade is named by its table.", material=other)
        relative, mean = given.get("relative_density"), given.get("rho_mean_kg_m3")
        numbers = isinstance(relative, int | float) and isinstance(mean, int | float)
        if numbers and abs(DENSITY_PER_RELATIVE * given["relative_density"] / given["rho_mean_kg_m3"] - 1) > 0.1:
            sentence = f"grades.{name}.relative_density has no effect beside rho_mean_kg_m3, and disagrees with it."
            yield IdleSetting(sentence, partial(_has_densities, (relative, mean)))


def _has_densities(densities: tuple[Any, Any], grade: Grade) -> bool:
    """By its values, so that a grade which is `like` it counts too."""
    return (grade.relative_density, grade.rho_mean_kg_m3) == densities


def idle_in_screws(screws: ScrewRules, place: str) -> IdleSetting | None:
    least, greatest = getattr(screws, place).from_cut
    return IdleSetting(f"screws.{place}.from_cut does not give the least distance first.") if least > greatest else None
