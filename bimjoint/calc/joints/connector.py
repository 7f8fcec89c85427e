"""Hangers, concealed connectors, brackets, straps and toe screws, by the resistances that their makers declare."""

import math
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import ConfigDict, Field, model_validator

from bimjoint.calc import formulas
from bimjoint.calc.checks import Resistance, make_check, where_covered
from bimjoint.calc.codes import BearingArea, CodeTimber
from bimjoint.calc.inputs import Angle, Distance, Force, JointInput, Length
from bimjoint.calc.joints.near_end import near_end
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.calc.result import Calculation, Direction, Fixable
from bimjoint.calc.rule_files import Table
from bimjoint.calc.scope import begin, negligible_axial_kN
from bimjoint.calc.terms import Term, num, over, product, term
from bimjoint.reasons import Cause, Reason

Capacity = Annotated[float, Field(ge=0, le=10_000)]

DIRECTIONS: tuple[Direction, ...] = get_args(Direction)
LEAST_PENETRATION_MM = 35.0  # the shortest connector nail

_TITLES = {"down": "downwards", "up": "upwards", "side": "sideways", "pull": "along the member"}
_HIGHEST_RATIO = 0.9  # the splitting formula grows without bound towards the far edge
_DOUGLAS_FIR_KG_M3 = 470.0  # G = 0.5
_NAIL_MM = 4.0
_NAIL_KN = 1.63  # through a thick plate into C24, without the rope effect (EN 1995-1-1 8.2.3)
_STEEPEST_DEG = 60.0  # a steeper member carries its force along the grain
_LEAST_LASTING_RATIO = 0.2  # nearer the loaded edge, the German annex allows short loads only
_BRIEF = ("short", "short_instant", "instantaneous")

NO_RESISTANCE = Cause(
    "connector_direction",
    "A force acts in a direction in which the connector has no declared resistance.",
    "Give down_kN, up_kN, side_kN or pull_kN in its [[connectors]] table, or use a connector that holds that force.",
)
NOT_DECLARED = Fixable(
    "connector_not_declared",
    "The connector's resistances are not known.",
    "Declare its maker's values in a [[connectors]] table. bimjoint init writes one for each type.",
)
OUTSIDE_DECLARATION = Cause(
    "connector_outside_declaration",
    "The connector's declared values do not hold for this member or this climate.",
    "Declare a connector that is assessed for them.",
)
AT_EDGE = Cause(
    "connector_at_edge",
    "The connector's fasteners are too near the loaded edge of the host for the splitting rules.",
    "Use a taller connector. Model it, or give its top_fastener_mm and bottom_fastener_mm.",
)
HANGS_LOW = Cause(
    "connector_above_end",
    "A member hangs below its host, and would split unless its connector carries it from beneath.",
    "Model the hanger, or raise the member.",
)
HARDWOOD = Cause(
    "connector_in_hardwood",
    "The splitting formula is for softwood, and the connector is fixed to a hardwood.",
    "Set hardwood_splitting = true under [limits] in a rule pack.",
)


class ConnectorValues(Table):
    """What a maker declares of one type."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    down_kN: Capacity | None = Field(None, examples=[20.0])
    """Characteristic, as are the others. A direction that is left out has no resistance."""
    up_kN: Capacity | None = Field(None, examples=[10.0])
    side_kN: Capacity | None = Field(None, examples=[8.0])
    """Level, and square to the supported member."""
    pull_kN: Capacity | None = Field(None, examples=[8.0])
    """Level, and along the supported member."""
    level: Literal["characteristic", "allowable"] = "characteristic"
    """With "allowable" they are North American catalogue loads: down for floors (100), the others for wind (160)."""
    interaction: Literal["linear", "quadratic", "bracket"] = "linear"
    """How the directions add up. The plain sum is on the safe side of the other two."""
    k_mod_included: float = Field(1.0, gt=0, le=1.1)
    """The k_mod that the maker's table has already applied."""
    steel_kN: Capacity | None = None
    """A limit in every direction that the steel sets, and that takes no k_mod."""
    density_kg_m3: float = Field(350.0, ge=200, le=1000)
    """That the values are for. Lighter timber lowers them, and denser timber does not raise them."""
    density_exponent: float = Field(1.0, ge=0, le=3)
    highest_service_class: Literal[1, 2, 3] = 2
    widths_mm: tuple[Length, Length] | None = None
    """The least and the greatest supported member that the values hold for."""
    depths_mm: tuple[Length, Length] | None = None
    penetration_mm: Length = LEAST_PENETRATION_MM
    """Of the fasteners into the host."""
    slip_kN_per_mm: float | None = Field(None, gt=0, le=10_000)
    """K_ser, downwards."""

    @model_validator(mode="before")
    @classmethod
    def _as_catalogues_list_them(cls, data: Any) -> Any:
        if not isinstance(data, dict) or data.get("level") != "allowable":
            return data
        if data.get("k_mod_included", 1) != 1:
            raise ValueError('k_mod_included has no effect with level = "allowable".')
        return {"density_kg_m3": _DOUGLAS_FIR_KG_M3} | data

    def of(self, direction: Direction) -> float | None:
        return getattr(self, f"{direction}_kN")


class ConnectorInput(JointInput, ConnectorValues):
    """A member on a hanger or another connector, whose resistances its maker declares."""

    host_width_mm: Length
    host_depth_mm: Length
    """The height of a beam, or the breadth of a post's face."""
    supported_width_mm: Length
    supported_depth_mm: Length
    host_is_post: bool = False
    host_is_timber: bool = True
    """Otherwise it is a wall, a footing or steel, and is not checked."""
    host_end_distance_mm: Distance | None = None
    """From the connector to the host's nearer end."""
    top_fastener_mm: Distance | None = None
    """Of the topmost fastener in the host, above its underside. By default the tops of the members are flush, and the
    fasteners are at the middle of the shallower one."""
    bottom_fastener_mm: Distance | None = None
    """The same of the lowest, for uplift."""
    slope_deg: Angle = 0.0
    """By which the supported member rises towards the joint."""
    at_end: bool = True
    """The supported member ends at the connector."""
    mutual: bool = False
    """Neither member is the host, as in a splice. Both may split, whichever way the force acts."""
    contact_area_mm2: float = Field(0.0, ge=0, le=1e9)
    """Where the end touches the host's side, and passes thrust without the connector."""
    neighbour_shear_kN: Force = 0.0
    """On the joints opposite or close beside it, which split the host together with it."""
    end_depth_mm: Length | None = None
    """Where the connector takes an end that is cut down from its full depth."""
    in_host_side: bool = False
    """The fasteners go into the host's side, so their length takes them no further from its loaded edge."""
    hung_from_mm: Length | None = None
    """From the top of a member that hangs below its host to its fasteners, where no seat is known to carry it."""
    ends_held: float = Field(1.0, ge=1, le=100)
    """By the one connector. Each has an equal share of its resistances."""
    others: list[ConnectorValues] = Field(default_factory=list, max_length=20)
    """Further connectors at the joint. In each direction only the strongest counts."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if max(self.top_fastener_mm or 0.0, self.bottom_fastener_mm or 0.0) > self.host_depth_mm:
            raise ValueError("top_fastener_mm and bottom_fastener_mm cannot be more than host_depth_mm.")
        return self


def check_connector(given: ConnectorInput, pack: RulePack | None = None) -> Calculation:
    """Check a connector that alone joins two members, by default under en1995. An unknown grade raises ValueError."""
    pack = pack or load_pack()
    calculation, *grades = begin(given, pack)
    connection = _Connection(given, pack, grades, calculation)
    forces = None if given.shear_kN is None else connection.forces()
    if not connection.declared:
        calculation.leave_to_fixing(NOT_DECLARED(), forces or {})
    elif all(member.admitted(calculation) for member in (connection.host, connection.supported)):
        calculation.failures += connection.check(forces)
        connection.check_end(forces)
        connection.limit_hanging(forces)
        connection.add_slip()
    return calculation


def check_fixing(given: ConnectorInput, pack: RulePack, calculation: Calculation) -> None:
    """Let a connector hold what another joint's calculation leaves to a fixing, and lift those of its reasons."""
    grades = begin(given, pack)[1:]
    connection = _Connection(given, pack, list(grades), calculation)
    if not all(member.admitted(calculation) for member in (connection.host, connection.supported)):
        return
    if lacking := connection.check(calculation.unheld):
        calculation.not_checked += lacking
    else:
        calculation.unheld = {}
        calculation.not_checked = [r for r in calculation.not_checked if not isinstance(r.cause, Fixable)]


class _Connection:
    def __init__(self, given: ConnectorInput, pack: RulePack, grades: list[str], calculation: Calculation) -> None:
        self.given, self.limits, self.calculation = given, pack.limits, calculation
        self.host = pack.timber(grades[0], given, given.host_width_mm, given.host_depth_mm)
        self.supported = pack.timber(grades[1], given, given.supported_width_mm, given.supported_depth_mm)
        self.declared: dict[Direction, tuple[ConnectorValues, Resistance]] = {}
        for direction in DIRECTIONS:
            found = [
                (one, self._design(one, kN, direction)) for one in (given, *given.others) if (kN := one.of(direction))
            ]
            if found:
                self.declared[direction] = max(found, key=lambda pair: pair[1].value)

    def forces(self) -> dict[Direction, float]:
        """Those that act, leaving out what is negligible in a direction that has no resistance."""
        given, shear = self.given, self.given.shear_kN or 0.0
        pull = max(given.axial_kN, 0.0) if given.contact_area_mm2 else abs(given.axial_kN)
        forces: dict[Direction, float] = {
            "down": shear,
            "up": -shear,
            "side": abs(given.side_force_kN or 0.0),
            "pull": pull,
        }
        level = negligible_axial_kN(max(abs(shear), pull), self.limits)
        least = {"down": self.limits.negligible_uplift_kN, "up": self.limits.negligible_uplift_kN}
        return {way: kN for way, kN in forces.items() if kN > (0.0 if way in self.declared else least.get(way, level))}

    def _design(self, values: ConnectorValues, declared_kN: float, direction: Direction) -> Resistance:
        allowable, N = values.level == "allowable", self.host.units.N
        terms = [self._share(term("R_listed" if allowable else "R_k", 1000 * declared_kN, N))]
        if values.k_mod_included != 1:
            terms = [over(terms[0], term("k_mod,table", values.k_mod_included))]
        density = min(member.code.density(member.grade) for member in (self.host, self.supported))
        if density < values.density_kg_m3:
            numbers = f"({num(density)}/{num(values.density_kg_m3)})^{values.density_exponent:g}"
            terms.append(Term((density / values.density_kg_m3) ** values.density_exponent, "(ρ/ρ_a)^n", numbers))
        declared = product(*terms)
        resistance = self.host.allowable(declared, direction != "down") if allowable else self.host.declared(declared)
        if values.steel_kN is None:
            return resistance
        steel = over(
            self._share(term("R_k,steel", 1000 * values.steel_kN, N)),
            term("γ_M", self.host.code.partial_factor("connection")),
        )
        return min(resistance, steel.resists(resistance.source, resistance.basis), key=lambda found: found.value)

    def _share(self, whole: Term) -> Term:
        return whole if self.given.ends_held == 1 else over(whole, term("n_ends", self.given.ends_held))

    def check(self, forces: dict[Direction, float] | None) -> list[Reason]:
        """The connector, and the wood that it may split. Returns a reason for each force that it does not resist."""
        shares: dict[Direction, float] = {}
        for direction, (_, resistance) in self.declared.items():
            demand = None if forces is None else forces.get(direction, 0.0)
            check = resistance.check(f"connector_{direction}", f"Connector, {_TITLES[direction]}", demand)
            self.calculation.checks.append(check)
            if check.utilisation:
                shares[direction] = check.utilisation
        if len(shares) > 1:
            self._check_interaction(shares)
        for direction in shares or self.declared:
            self._limit(self.declared[direction][0])
        with where_covered(self.calculation):
            self._check_splitting(forces)
        return [
            NO_RESISTANCE(f"A force of {kN:.2f} kN acts {_TITLES[way]}, and the connector has no {way}_kN.")
            for way, kN in (forces or {}).items()
            if way not in self.declared
        ]

    def _check_interaction(self, shares: dict[Direction, float]) -> None:
        rules = {self.declared[direction][0].interaction for direction in shares}
        rule = rules.pop() if len(rules) == 1 else "linear"
        vertical, side, pull = shares.get("down", 0.0) + shares.get("up", 0.0), *map(shares.get, DIRECTIONS[2:], (0, 0))
        value, form = {
            "linear": (vertical + side + pull, "{v} + {s} + {p}"),
            "quadratic": (math.hypot(vertical, side, pull), "√({v}² + {s}² + {p}²)"),
            # Which way a bracket faces is not known, so either level force may be the one that adds to the vertical.
            "bracket": (
                math.hypot(vertical + max(side, pull), min(side, pull)),
                "√(({v} + max({s}, {p}))² + min({s}, {p})²)",
            ),
        }[rule]
        self.calculation.checks.append(
            make_check(
                "connector_interaction",
                "Connector, all directions together",
                value,
                1.0,
                unit="",
                source=f"The maker's declaration: {rule} interaction",
                basis="derived" if rule == "linear" else "unconfirmed",
                formula=f"{form.format(v='η_vertical', s='η_side', p='η_pull')} ≤ 1",
                substituted=f"{form.format(v=num(vertical), s=num(side), p=num(pull))} = {value:.3f}",
            )
        )

    def _limit(self, values: ConnectorValues) -> None:
        given, found = self.given, []
        if (service_class := 3 if given.wet else given.service_class) > values.highest_service_class:
            found.append(f"service class {service_class}. If they do, give highest_service_class = {service_class}")
        for size, limits, word in (
            (given.supported_width_mm, values.widths_mm, "wide"),
            (given.supported_depth_mm, values.depths_mm, "deep"),
        ):
            if limits and not min(limits) - 0.5 <= size <= max(limits) + 0.5:
                found.append(f"a member {size:.0f} mm {word}")
        for what in found:
            self._withhold(OUTSIDE_DECLARATION(f"The connector's declared values are not known to hold for {what}."))

    def _withhold(self, reason: Reason) -> None:
        self.calculation.not_checked += [reason] * (reason not in self.calculation.not_checked)

    def _check_splitting(self, forces: dict[Direction, float] | None) -> None:
        given, d = self.given, self.given.host_depth_mm
        acting = forces or {}
        down, up = acting.get("down", 0.0), acting.get("up", 0.0)
        if given.host_is_timber and given.host_is_post:
            across = math.hypot(
                acting.get("side", 0.0), 0.0 if given.at_end and not given.mutual else acting.get("pull", 0)
            )
            if across:
                self._split("host", self.host, d / 2, across, "The level force acts at the middle of the post's face.")
        elif given.host_is_timber and (down or up or forces is None):
            middle = d - min(d, given.supported_depth_mm) / 2
            top = middle if given.top_fastener_mm is None else given.top_fastener_mm
            bottom = min(top, middle) if given.bottom_fastener_mm is None else given.bottom_fastener_mm
            reach = d - bottom if up else top
            least = min(LEAST_PENETRATION_MM if given.in_host_side else given.penetration_mm, d / 2)
            if given.in_host_side and forces and reach < least - 0.5:
                self._withhold(AT_EDGE(f"The fasteners reach only {reach:.0f} mm from the host's loaded edge."))
            reach = max(reach, least)
            others = max(-given.neighbour_shear_kN if up else given.neighbour_shear_kN, 0.0)
            note = (
                f"The furthest fastener is taken to be {reach:.0f} mm from the host's {'top' if up else 'underside'}."
            )
            note += f" The demand includes {others:.2f} kN from the joints opposite and beside it." * bool(others)
            self._split("host", self.host, reach, None if forces is None else down + up + others, note)
        if abs(given.slope_deg) <= _STEEPEST_DEG and (hanging := up + down * given.mutual):
            across = hanging * math.cos(math.radians(given.slope_deg))
            note = "The fasteners are taken to reach the middle of its depth."
            self._split("supported", self.supported, given.supported_depth_mm / 2, across, note)

    def _split(self, role: str, member: CodeTimber, reach: float, demand: float | None, note: str) -> None:
        given, d, add = self.given, member.depth_mm, self.calculation.checks.append
        title, reach = "Host" if role == "host" else "Supported member", min(reach, _HIGHEST_RATIO * d)
        end_mm = given.host_end_distance_mm if role == "host" else None
        resistance = member.splitting_at(term("b", member.width_mm, member.units.mm), d, reach, end_mm)
        resistance = near_end(resistance, member, end_mm, d)
        add(resistance.check(f"connector_{role}_splitting", f"{title} in splitting at the connector", demand, note))
        depth = min(given.penetration_mm, member.width_mm) if role == "host" else member.width_mm
        if rule := member.transverse_rule(reach, depth):
            add(rule.check(f"connector_{role}_transverse", f"{title} at the connector, across its grain", demand))
            if demand and reach < _LEAST_LASTING_RATIO * d - 0.5 and given.duration not in _BRIEF:
                self._withhold(AT_EDGE("Within a fifth of the depth from the loaded edge, only short loads may hang."))
        risky = (
            member.grade.kind == "hardwood" and not member.splits_in_shear and reach <= formulas.NO_SPLITTING_RATIO * d
        )
        if risky and not self.limits.hardwood_splitting:
            self._withhold(HARDWOOD())

    def limit_hanging(self, forces: dict[Direction, float] | None) -> None:
        """A hanger's seat would prevent this crack, so it is no failure."""
        member, reach, down = self.supported, self.given.hung_from_mm, (forces or {}).get("down")
        if reach and down:
            with where_covered(self.calculation):
                width = term("b", member.width_mm, member.units.mm)
                if 1000 * down > member.splitting_at(width, member.depth_mm, reach, None).value:
                    self._withhold(HANGS_LOW())

    def add_slip(self) -> None:
        """As declared, or else that of enough nails through steel for its downward resistance, in each member."""
        if "down" not in self.declared:
            return
        values, calculation = self.declared["down"][0], self.calculation
        calculation.stiffness.slip_kN_per_mm = values.slip_kN_per_mm
        if values.slip_kN_per_mm is None:
            nails = (values.down_kN or 0.0) / _NAIL_KN
            # EN 1995-1-1 7.1: nails without pre-drilling, doubled for steel to timber.
            slips = (2 * one.grade.rho_mean_kg_m3**1.5 * _NAIL_MM**0.8 / 30 for one in (self.host, self.supported))
            calculation.stiffness.slip_kN_per_mm = nails * formulas.in_series(*slips) / 1000
            calculation.notes.append(
                f"The slip stiffness is an estimate, from {nails:.0f} nails of {_NAIL_MM:g} mm in each member. "
                "Give the maker's as slip_kN_per_mm."
            )

    def check_end(self, forces: dict[Direction, float] | None) -> None:
        """What the declared values do not cover in an end that nothing else carries."""
        given, add, slope = self.given, self.calculation.checks.append, math.radians(self.given.slope_deg)
        if given.at_end and abs(given.slope_deg) <= _STEEPEST_DEG:
            across = abs((given.shear_kN or 0.0) * math.cos(slope) - given.axial_kN * math.sin(slope))
            mm = self.supported.units.mm
            depth = given.end_depth_mm or given.supported_depth_mm
            area = product(term("b", given.supported_width_mm, mm), term("h", depth, mm))
            title = "Supported member's end in shear"
            add(self.supported.shear(area).check("supported_shear", title, None if forces is None else across))
        elif given.at_end and not given.host_is_timber and forces and "down" in forces:
            foot = BearingArea(given.supported_width_mm, given.supported_depth_mm, angle_deg=0.0, rigid=True)
            add(self.supported.bearing(foot).check("supported_bearing", "Foot in compression", forces["down"]))
        if given.contact_area_mm2 and given.axial_kN < 0:
            resistance = product(self.host.strength("bearing"), term("A", given.contact_area_mm2, self.host.units.mm2))
            pressed = resistance.resists("Compression across the grain", "derived")
            add(pressed.check("end_bearing", "End against the host", -given.axial_kN))
        twists = given.host_is_timber and not (given.host_is_post or given.mutual)
        if given.at_end and twists and abs(given.slope_deg) <= _STEEPEST_DEG:
            self.calculation.notes.append(
                f"The force acts about {given.host_width_mm / 2 + 30:.0f} mm off the host's axis. Unless a joint "
                "opposite balances it, it twists the host, which is not checked."
            )
