"""The screws that a corner counts on: those given one by one, and those declared by number."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from bimjoint.calc.corner.patterns import Butt
from bimjoint.calc.corner.screw_rules import CornerScrew, Role, ScrewPlan, ScrewZone
from bimjoint.calc.factors import ScrewProduct, ScrewRules
from bimjoint.reasons import Cause, Reason
from bimjoint.text import advice

_USUAL_DIAMETER_MM = 8
AS_MANY_AS_FIT = 200
_ROLES: tuple[Role, ...] = ("bearing", "end_plate", "sleeve")

TOO_MANY = Cause(
    "corner_screws_do_not_fit",
    "Not all of the declared screws fit at their least spacings.",
    "Declare fewer or thinner screws, or a larger plate or sleeve.",
)


@dataclass
class Screws:
    plan: ScrewPlan
    declared: list[CornerScrew] = field(default_factory=list)
    """Laid out from the declared numbers."""
    supposed: list[CornerScrew] = field(default_factory=list)
    """Laid out in sleeves that have none, to give figures. They cannot make a pass."""
    failures: list[Reason] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def arrange(butt: Butt, rules: ScrewRules, given: Sequence[CornerScrew]) -> Screws:
    """Screws that are given stand in place of the number declared for their role."""
    screws = Screws(ScrewPlan(butt, rules))
    plan, connection = screws.plan, butt.connection
    if smooth := sum(not plan.threaded(screw) for screw in given):
        screws.notes.append(
            f"{smooth} of the {len(given)} screws do not count: neither the catalogue nor their name says that they "
            "are fully threaded."
        )
    if refused := plan.admit(given) - smooth:
        screws.notes.append(
            f"{refused} of the {len(given)} screws do not count: they are not under a plate or at 45° in a sleeve "
            "with their heads towards the joint, or they break a spacing."
        )
    for role in _ROLES:
        count, places = getattr(connection, f"{role}_screws"), plan.at(role)
        if not count or any(place.role == role for screw in given if (place := plan.place_of(screw))):
            continue
        if not places:
            needs = {"bearing": "a steel plate (bearing_plate_mm)", "end_plate": "type II", "sleeve": "type III"}[role]
            screws.notes.append(f"{role}_screws do not count: they need {needs}.")
        for place in places:
            added = plan.fill(place, _declared_size(plan, place), count)
            screws.declared += added
            if len(added) < count:
                screws.failures.append(
                    TOO_MANY(f"Only {len(added)} of the {count} {role}_screws fit at their least spacings.")
                )
    if not any(plan.screws[place] for place in plan.at("sleeve")):
        screws.supposed = fill_sleeves(plan)
    return screws


def _declared_size(plan: ScrewPlan, place: ScrewZone) -> CornerScrew:
    connection, products = plan.butt.connection, plan.rules.products
    if connection.screw is None:
        raise ValueError(f"{place.role}_screws needs the key screw, one of {', '.join(products)}.")
    if connection.screw not in products:
        raise ValueError(f"screw: {connection.screw!r} is not in the catalogue. {advice(connection.screw, products)}")
    size = sized(plan, place, connection.screw, connection.screw_length_mm)
    if size is None:
        raise ValueError(f"The catalogue has no length of {connection.screw} that fits. Give screw_length_mm.")
    return size


def sized(plan: ScrewPlan, place: ScrewZone, product: str, length_mm: float | None = None) -> CornerScrew | None:
    """A screw yet to be placed; by default the product's longest that fits."""
    listed = plan.rules.products[product]
    fitting = [length for length in listed.lengths_mm if length <= plan.longest_mm(place, listed.diameter_mm)]
    length = length_mm or max(fitting, default=None)
    if length is None:
        return None
    nowhere = (0.0, 0.0, 0.0)
    return CornerScrew(
        entry_mm=nowhere, direction=nowhere, length_mm=length, diameter_mm=listed.diameter_mm, product=product
    )


def choices(rules: ScrewRules) -> list[str]:
    """The products that can be chosen: those with declared values first, and of them the usual diameter."""

    def rank(name: str) -> tuple[bool, float, float]:
        product = rules.products[name]
        return product.f_tens_k_kN is None, abs(product.diameter_mm - _USUAL_DIAMETER_MM), product.diameter_mm

    return sorted((name for name, product in rules.products.items() if product.lengths_mm), key=rank)


def fill_sleeves(plan: ScrewPlan) -> list[CornerScrew]:
    """As many screws as each sleeve takes, of the first product that it takes any of."""
    added: list[CornerScrew] = []
    for place in plan.at("sleeve"):
        sizes = filter(None, (sized(plan, place, product) for product in choices(plan.rules)))
        added += next(filter(None, (plan.fill(place, size, AS_MANY_AS_FIT) for size in sizes)), [])
    return added


def weakest(screws: Sequence[CornerScrew], rules: ScrewRules) -> ScrewProduct:
    """The product that stands for a group. One that is not listed has no declared values."""
    products = [
        rules.product(name, diameter) or ScrewProduct(diameter_mm=diameter)
        for name, diameter in sorted({(screw.product, screw.diameter_mm) for screw in screws})
    ]
    alike = all(product == products[0] for product in products)
    return products[0] if alike else ScrewProduct(diameter_mm=min(product.diameter_mm for product in products))
