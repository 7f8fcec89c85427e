"""The member calculator against worked examples: the figures are those of Limtreboka, Neuhaus and the CWC."""

import numpy as np
import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.codes.csa import glulam_volume_factor
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.members.single import MemberInput, check_member
from bimjoint.calc.members.strength import Bracing, Demand, Sections, rectangle, strength

GL30 = {"like": "GL28c", "f_m_MPa": 30, "f_c0_MPa": 24.5, "E_0_05_MPa": 10800, "E_0_mean_MPa": 13000}
DFIR = {"like": "Spruce-Pine glulam 20f-E", "f_c0_MPa": 30.2, "E_0_mean_MPa": 12400, "E_0_05_MPa": 0.87 * 12400}
SPRUCE = DFIR | {"f_c0_MPa": 25.2, "E_0_mean_MPa": 9700, "E_0_05_MPa": 0.87 * 9700}


@pytest.fixture(scope="module")
def packs(tmp_path_factory):
    def written(extends, more="", **grades):
        text = f'extends = "{extends}"\n{more}\n'
        for name, values in grades.items():
            text += f"[grades.{name}]\n" + "".join(f"{key} = {value!r}\n" for key, value in values.items())
        path = tmp_path_factory.mktemp("pack") / "own.toml"
        path.write_text(text)
        return load_pack(path)

    return {
        "no": written("en1995", "[eurocode.glulam]\ngamma_M = 1.15", Own30=GL30),
        "csa": written("csa-o86", Fir=DFIR | {"f_v_MPa": 2.0}, Spruce=SPRUCE),
        "en": load_pack("en1995"),
        "de": load_pack("en1995-de"),
    }


def checks(pack, grade, width, depth, length=3000, **more):
    member = MemberInput(grade=grade, width_mm=width, depth_mm=depth, length_mm=length, **more)
    return {check.id: check for check in check_member(member, pack).checks}


def rules(pack, grade, width, depth, length=3000, **conditions):
    return pack.timber(grade, Conditions(**conditions), width, depth).member(length)


SHORT, GUST, HELD = {"duration": "short"}, {"duration": "instantaneous"}, {"side_buckling_length_mm": 0}
EXAMPLES = {
    "bending-glulam": ("no", "GL28c", (48, 270), {"moment_kNm": 5.6}, "bending", 0.455136),
    "bending-biaxial-glulam": (
        *("no", "Own30", (115, 360), {"moment_kNm": 44.1, "side_moment_kNm": 14.2, **GUST}, "bending", 0.98473),
    ),
    "tension-net-solid": ("en", "C24", (15760 / 140, 140), {"axial_kN": 142.5, **SHORT}, "bending", 0.88838),
    "shear-glulam-din": ("de", "GL28c", (160, 900), {"shear_kN": 93, **SHORT}, "shear", 0.559722),
    "buckling-glulam-weak": ("no", "Own30", (190, 675, 6900), {"axial_kN": -718, **SHORT}, "buckling", 1.12548),
    "buckling-glulam-din": (
        *("de", "GL28c", (160, 320, 5000), {"axial_kN": -180, "duration": "permanent"}, "buckling", 0.934775),
    ),
    # The source leaves out k_h = 1.04: 0.1417 + 0.1114/1.04.
    "beam-column-wall-post": (
        *("no", "Own30", (190, 405, 5685), {"axial_kN": -235, "moment_kNm": 16.6, **GUST, **HELD}, "buckling", 0.2488),
    ),
    "beam-column-top-chord": (
        *("no", "Own30", (480, 450, 4286), {"axial_kN": -1835, "moment_kNm": 89, **SHORT, **HELD}, "buckling", 0.68198),
    ),
    "ltb-glulam-din": (
        *("de", "GL28c", (160, 900), {"moment_kNm": 348.8, "lateral_length_mm": 6181, **SHORT}),
        *("lateral_buckling", 0.907566),
    ),
    "csa-glulam-column-braced": (
        *("csa", "Spruce", (175, 228, 7000), {"axial_kN": -100, "side_buckling_length_mm": 3500}),
        *("buckling", 100 / 216.526),
    ),
    "csa-glulam-column-4.5m": ("csa", "Fir", (265, 342, 4500), {"axial_kN": -1000}, "buckling", 1000 / 1287.72),
    "csa-glulam-column-13m": ("csa", "Fir", (265, 342, 13000), {"axial_kN": -100}, "buckling", 100 / 200.06),
}


@pytest.mark.parametrize(("pack", "grade", "sizes", "forces", "check", "expected"), EXAMPLES.values(), ids=EXAMPLES)
def test_worked_examples(packs, pack, grade, sizes, forces, check, expected):
    assert checks(packs[pack], grade, *sizes, **forces)[check].utilisation == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("pack", "grade", "sizes", "length", "k_crit"),
    [("no", "Own30", (140, 585, 7500), 7920, 0.871863), ("en", "C24", (50, 200, 5000), 4900, 0.602482)],
)
def test_lateral_buckling_examples(packs, pack, grade, sizes, length, k_crit):
    member = rules(packs[pack], grade, *sizes)
    effective = member.lateral_length(np.array([sizes[2], 0.0]), np.ones(2))
    assert effective == pytest.approx([length, 0])
    assert member.lateral_factor(effective) == pytest.approx([k_crit, 1], rel=1e-4)


def test_a_very_slender_beam_reaches_its_critical_stress(packs):
    critical = 0.78 * 45**2 * 7400 / (245 * 6000)
    assert rules(packs["en"], "C24", 45, 245).lateral_factor(np.array([6000.0])) == pytest.approx(critical / 24)


def test_a_tiny_axial_force_does_not_ease_lateral_buckling(packs):
    bare, pressed = (checks(packs["en"], "C24", 50, 200, 5000, moment_kNm=2, axial_kN=n) for n in (0, -0.1))
    assert pressed["lateral_buckling"].utilisation >= bare["lateral_buckling"].utilisation


def test_torsion_with_shear_example(packs):
    # The example's sum is tor + v² = 0.3866 + 0.5441² = 0.6826. The loads over the utilisation bring it to 1.
    used = checks(packs["de"], "C24", 140, 240, shear_kN=15, torsion_kNm=1.2)["shear"].utilisation
    assert 0.3866 / used + (0.5441 / used) ** 2 == pytest.approx(1, rel=1e-3)


def test_deflection_examples(packs):
    shear = 1.2 * (4.35 * 1.6 + 10 * 1.18) * 7500**2 / (8 * 650 * 140 * 585)
    final = checks(packs["no"], "Own30", 140, 585, 7500, dead_kN_per_m=4.35, live_kN_per_m=10)["deflection_final"]
    assert (final.demand, final.resistance) == pytest.approx((25.4542 + shear, 30), rel=1e-4)
    # This source takes half of the live load at once, and 0.3 of it as lasting.
    joist = checks(packs["no"], "GL28c", 48, 270, 3860, dead_kN_per_m=0.65, live_kN_per_m=0.75, lasting_share=0.6)
    assert joist["deflection_final"].demand == pytest.approx(6.59707, rel=1e-4)
    roof = checks(packs["de"], "C24", 100, 200, 6000, dead_kN_per_m=2.71, live_kN_per_m=2.03, lasting_share=0)
    assert [roof[f"deflection_{name}"].resistance for name in ("instant", "final", "net")] == [20, 30, 20]
    scale = 47.4 / roof["deflection_instant"].demand
    assert roof["deflection_final"].demand * scale == pytest.approx(63.66)
    assert roof["deflection_net"].demand * scale == pytest.approx(27.1 * 1.6)


@pytest.mark.parametrize(
    ("climate", "k_def"),
    [({}, 0.6), ({"service_class": 2}, 0.8), ({"service_class": 3}, 2), ({"moisture_at_fabrication": "green"}, 1.6)],
)
def test_creep(packs, climate, k_def):
    assert rules(packs["en"], "C24", 100, 200, **climate).creep == pytest.approx(k_def)


def test_csa_glulam_beam_example(packs):
    beam = rules(packs["csa"], "Fir", 365, 836, 12000)
    size = (130 / 365 * 610 / 836 * 9100 / 12000) ** 0.1
    assert beam.bending_y.value * 365 * 836**2 / 6e6 == pytest.approx(979.573 * size, rel=1e-4)
    assert beam.shear(1 / 6).value * 365 * 836 / 1500 == pytest.approx(366.168, rel=1e-4)
    assert 2 * 366.168 * glulam_volume_factor(0.365 * 0.836 * 12, 1 / 6) == pytest.approx(770.153, rel=1e-4)
    longer = rules(packs["csa"], "Fir", 365, 836, 24000)
    assert 2 * longer.shear(1 / 6).value * 365 * 836 / 1500 == pytest.approx(770.153 * 2**-0.18, rel=1e-4)


def test_csa_eccentric_column_example(packs):
    found = checks(packs["csa"], "Fir", 130, 190, 4000, axial_kN=-72.5, moment_kNm=72.5 * 0.155)
    assert found["buckling"].resistance == pytest.approx(174.57, rel=1e-3)
    column, bending = (72.5 / 174.57) ** 2, found["lateral_buckling"].utilisation
    assert column + bending == pytest.approx(0.796053, rel=1e-3)
    euler = np.pi**2 * 0.87 * 12400 * 130 * 190**3 / 12 / 4000**2 / 1e3
    assert found["buckling"].utilisation == pytest.approx(column + bending / (1 - 72.5 / euler), rel=1e-3)


def test_csa_sawn_timber_by_hand(packs):
    # SPF No. 2, 38 × 235: f_b = 11.8, f_t = 5.5, E = 9500; K_Zb = K_Zt = 1.1.
    joist = checks(packs["csa"], "SPF No.2", 38, 235, 4000, moment_kNm=1, dead_kN_per_m=1)
    moment = 0.9 * 11.8 * 1.1 * 38 * 235**2 / 6e6
    assert joist["bending"].resistance == pytest.approx(moment)
    K_L = 0.65 * 9500 / (1.92 * 4000 * 235 / 38**2 * 11.8)
    assert joist["lateral_buckling"].resistance == pytest.approx(moment * K_L)
    assert [joist[f"deflection_{name}"].resistance for name in ("instant", "final")] == [4000 / 180, 4000 / 360]
    tie = checks(packs["csa"], "SPF No.2", 38, 235, axial_kN=10)
    assert tie["bending"].resistance == pytest.approx(0.9 * 5.5 * 1.1 * 38 * 235 / 1e3)
    stud = checks(packs["csa"], "SPF No.2", 38, 140, 2400, axial_kN=-2)
    assert stud["buckling"].utilisation == pytest.approx(2400 / 38 / 50)


def test_a_cut_in_one_face_doubles_the_stress_at_a_quarter_of_the_depth(packs):
    gross = Sections(*np.array(rectangle(100, 200))[:, None])
    net = Sections(*np.array(rectangle(100, 150))[:, None])._replace(offset_z=np.array([25.0]))
    pull = Demand(np.array([1e5]), *np.zeros((7, 1)))
    bending = next(strength(rules(packs["en"], "C24", 100, 200), pull, net, gross, Bracing(*np.zeros((4, 1)))))
    assert bending.utilisation == pytest.approx(1e5 / 15000 * (1 / 14.5 + 1 / 24) * 1.3 / 0.8)


def test_what_cannot_pass(packs):
    beam = {"width_mm": 89, "depth_mm": 235, "length_mm": 2000}
    twisted = check_member(MemberInput(**beam, shear_kN=5, torsion_kNm=1), packs["csa"])
    assert [reason.code for reason in twisted.not_checked] == ["code_lacks_torsion"]
    assert check_member(MemberInput(**beam, shear_kN=5), load_pack("research")).status == "not_checked"
    assert check_member(MemberInput(**beam, shear_kN=5, grade="C24"), packs["csa"]).status == "not_checked"
    assert check_member(MemberInput(**beam), packs["en"]).status == "no_load"
