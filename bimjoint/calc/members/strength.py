"""A member's strength and stability at many places at once. Only the governing place of a check is put into words.

Units are N and mm.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from bimjoint.calc.checks import make_check
from bimjoint.calc.codes.members import Along, Condition, Lengths, MemberRules, Stresses
from bimjoint.calc.result import Check
from bimjoint.calc.terms import Term, num, product, term

TITLES = {
    "bending": "Bending with axial force",
    "shear": "Shear with torsion",
    "buckling": "Buckling",
    "lateral_buckling": "Lateral buckling",
}
_LEAST_N, _LEAST_NMM = 50.0, 5e3


class Sections(NamedTuple):
    area: Along
    modulus_y: Along
    modulus_z: Along
    shear_area_z: Along
    """For shear along the depth."""
    shear_area_y: Along
    torsion_modulus: Along
    offset_z: Along
    """How far the cuts move the centroid."""
    offset_y: Along


def rectangle(width: float, depth: float) -> tuple[float, ...]:
    """The figures of `Sections`."""
    area = width * depth
    return area, area * depth / 6, area * width / 6, area, area, torsion_modulus(width, depth), 0.0, 0.0


def torsion_modulus(width: float, depth: float) -> float:
    thin, wide = sorted((width, depth))
    return wide * thin**2 / (3 + 1.8 * thin / wide)


class Demand(NamedTuple):
    """The size of each design force. At one place they are all taken to act together."""

    tension: Along
    compression: Along
    sagging: Along
    hogging: Along
    moment_z: Along
    shear_z: Along
    shear_y: Along
    torsion: Along


class Bracing(NamedTuple):
    """Effective lengths as in `Lengths`, with one against lateral buckling for each edge."""

    buckling_y: Along
    buckling_z: Along
    sagging: Along
    hogging: Along


class Outcome(NamedTuple):
    """The worst place of one check under one combination."""

    id: str
    utilisation: float
    place: int
    condition: Condition
    rules: MemberRules
    demand: Demand
    sections: Sections
    lengths: Lengths | None = None
    shear_strength: Term | None = None

    def check(self, where: str = "") -> Check:
        """The demand is the one force that would use as much of the resistance as all of them do."""
        rules, at, units = self.rules, self.place, self.rules.timber.units
        tension, compression, sagging, hogging, moment_z, shear_z, shear_y, torsion = (
            float(v[at]) for v in self.demand
        )
        area, modulus_y, modulus_z, shear_area = (float(values[at]) for values in self.sections[:4])
        symbols = {name: float(v if isinstance(v, float) else v[at]) for name, v in self.condition.symbols.items()}
        formula = self.condition.formula
        numbers = _pattern(tuple(symbols)).sub(lambda found: num(round(symbols[found[0]], 6)), formula)
        moment_y, bending_y = max(sagging, hogging), rules.bending_y
        if (ratio := rules.grade.hogging_ratio) < 1 and "m_y" in symbols:
            bent = symbols["m_y"] * modulus_y * bending_y.value
            moment_y = sagging
            if abs(hogging / ratio - bent) < abs(sagging - bent):
                moment_y, bending_y = hogging, product(bending_y, term("k_hogging", ratio))

        def shown(strength: Term) -> str:
            return f"{strength.symbol} = {strength.numbers} {units.MPa.name}"

        if f_v := self.shear_strength:
            resistance, unit = float(f_v.value * shear_area / 1500), "kN"
            parts = [
                (
                    "v_z",
                    symbols["v_z"],
                    f"1.5·{units.N.named(shear_z)}/({units.mm2.named(shear_area)}·{shown(f_v)})",
                ),
                ("v_y", symbols["v_y"], f"1.5·V_y/(A_v·f_v) under {units.N.named(shear_y)}"),
                ("tor", symbols["tor"], f"τ_tor/(k_shape·f_v,d) under {num(torsion / 1e6)} kNm"),
            ]
        else:
            figures = (
                ("t", tension, units.N, area, units.mm2, rules.tension),
                ("c", compression, units.N, area, units.mm2, rules.compression),
                ("m_y", moment_y, units.Nmm, modulus_y, units.mm3, bending_y),
                ("m_z", moment_z, units.Nmm, modulus_z, units.mm3, rules.bending_z),
            )
            parts = [
                (name, force, f"{of.named(force)}/({per.named(size)}·{shown(strength)})")
                for name, force, of, size, per, strength in figures
                if symbols.get(name, 0.0) >= 5e-4
            ]
            resistance, unit = self._resistance(symbols, area, modulus_y * bending_y.value)
        notes = [where, *(f"{name} = {text}." for name, size, text in parts if size >= 5e-4)]
        if self.id == "bending" and (offset := float(self.sections.offset_z[at] + self.sections.offset_y[at])) > 0.5:
            notes.append(f"The cuts move the centroid by {offset:.0f} mm, and the axial force's moment is added.")
        if self.lengths:
            y, z, lateral = (f"{values[at]:.0f} mm" for values in self.lengths)
            notes.append(f"l_ef = {lateral}." if self.id != "buckling" else f"l_ef,y = {y} and l_ef,z = {z}.")
            notes.append(rules.stability_note)
        source, basis = rules.sources[self.id]
        return make_check(
            self.id,
            TITLES[self.id],
            self.utilisation * resistance,
            resistance,
            unit=unit,
            source=source,
            basis=basis,
            formula=f"{formula} ≤ 1",
            substituted=f"{numbers} = {self.utilisation:.3f}",
            note=" ".join(filter(None, notes)),
        )

    def _resistance(self, symbols: dict[str, float], area: float, moment_Nmm: float) -> tuple[float, str]:
        rules = self.rules

        def reduction(*names: str) -> float:
            return min(
                (symbols[name] for name in names if name in symbols and name in self.condition.formula), default=1.0
            )

        if self.id == "buckling":
            return area * rules.compression.value * reduction("k_c,y", "k_c,z", "K_C", "C_P") / 1e3, "kN"
        t, c = symbols.get("t", 0.0), symbols["c"]
        if self.id == "bending" and max(t, c) > symbols["m_y"] + symbols["m_z"]:
            return area * (rules.tension if t > c else rules.compression).value / 1e3, "kN"
        return moment_Nmm * reduction("k_crit", "K_L", "C_L", "(C_L/C_V)") / 1e6, "kNm"


@cache
def _pattern(symbols: tuple[str, ...]) -> re.Pattern[str]:
    names = "|".join(map(re.escape, sorted(symbols, key=len, reverse=True)))
    return re.compile(rf"(?<![A-Za-z_])(?:{names})(?![A-Za-z_])")


def _worst(conditions: list[Condition]) -> tuple[float, int, Condition]:
    found = [(float(one.value[at]), at, one) for one in conditions for at in [int(one.value.argmax())]]
    return max(found, key=lambda one: one[0])


def _stresses(rules: MemberRules, demand: Demand, sections: Sections, bent: Along) -> Stresses:
    axial = np.maximum(demand.tension, demand.compression)
    return Stresses(
        demand.tension / (sections.area * rules.tension.value),
        demand.compression / (sections.area * rules.compression.value),
        (bent + axial * sections.offset_z) / (sections.modulus_y * rules.bending_y.value),
        (demand.moment_z + axial * sections.offset_y) / (sections.modulus_z * rules.bending_z.value),
    )


def strength(
    rules: MemberRules, demand: Demand, net: Sections, gross: Sections, bracing: Bracing, fullness: float = 1.0
) -> Iterator[Outcome]:
    """Strength goes by the net sections, and stability by the gross ones, which leave out local cuts.

    `fullness` is that of `MemberRules.shear`.
    """
    hogging = demand.hogging / rules.grade.hogging_ratio
    bent = np.maximum(demand.sagging, hogging)
    stresses = _stresses(rules, demand, net, bent)
    yield Outcome("bending", *_worst(rules.section(stresses, net.area / gross.area)), rules, demand, net)
    yield shear(rules, demand, net, fullness, rules.torsion.value if rules.torsion else np.inf)
    if gross is not net:
        stresses = _stresses(rules, demand, gross, bent)
    pressed, edges = demand.compression.max() > _LEAST_N, []
    for moment, lateral in ((demand.sagging, bracing.sagging), (hogging, bracing.hogging)):
        if moment.max() > _LEAST_NMM:
            edge = stresses._replace(m_y=moment / (gross.modulus_y * rules.bending_y.value))
            edges.append((edge, Lengths(bracing.buckling_y, bracing.buckling_z, lateral)))
    if pressed:
        for edge, lengths in edges or [(stresses, Lengths(*bracing[:3]))]:
            yield Outcome("buckling", *_worst(rules.buckling(edge, lengths)), rules, demand, gross, lengths)
    for edge, lengths in edges:
        worst = _worst(rules.lateral_buckling(edge, lengths))
        yield Outcome("lateral_buckling", *worst, rules, demand, gross, lengths)


def shear(rules: MemberRules, demand: Demand, net: Sections, fullness: float, torsion_MPa: float) -> Outcome:
    """tor + v_z² + v_y² ≤ 1, solved for the factor on the loads, so that shear alone gives its plain ratio."""
    f_v = rules.shear(fullness)
    v_z = demand.shear_z / net.shear_area_z * (1.5 / f_v.value)
    v_y = demand.shear_y / net.shear_area_y * (1.5 / f_v.value / rules.side_shear_ratio)
    tor = demand.torsion / (net.torsion_modulus * torsion_MPa)
    value = tor / 2 + np.sqrt(tor * tor / 4 + v_z * v_z + v_y * v_y)
    condition = Condition(value, "tor/2 + √(tor²/4 + v_z² + v_y²)", {"tor": tor, "v_z": v_z, "v_y": v_y})
    return Outcome("shear", *_worst([condition]), rules, demand, net, shear_strength=f_v)
