"""Other authors' worked examples, through the formulas and, where they describe a joint, through the calculators."""

import tomllib

import pytest

from bimjoint.calc import formulas as f
from bimjoint.calc import load_pack
from tests.calc.joints import INTO_BEAM, checks, housing, resistance, tenon
from tests.calc.tables import EXPECTED

EXAMPLES = tomllib.loads((EXPECTED / "examples.toml").read_text(encoding="utf-8"))


def bearing(i):
    stress = i["F_d"] * 1000 / (i["b"] * f.effective_bearing_length(i["l"], i["a"], 1000))
    return {"sigma": stress, "utilisation": stress / (i["k_c90"] * i["f_c90_d"])}


def notch(i):
    found = {"k_v": f.notch_factor(k_n=i["k_n"], h=i["h"], h_ef=i["h_ef"], x=i["x"], taper=i["i"])}
    if "V_d" in i:
        found["tau_d"] = i["V_d"] * 1000 / f.shear_resistance(f_v=1, area=i["b"] * i["h_ef"], k_cr=i["k_cr"])
    return found


def splitting(i):
    value = f.splitting_resistance(b=i["b"], h=i["h"], h_e=i["h_e"])
    # A pocket of no depth leaves the whole width.
    sizes = {"host_width_mm": i["b"] + 1, "housing_depth_mm": 1, "host_depth_mm": i["h"], "bearing_depth_mm": i["h_e"]}
    design = {"F_90_Rd": 1000 * resistance(housing(**sizes), "host_splitting")} if "k_mod" in i else {}
    return {"F_90_Rk": value} | design


def withdrawal(i):
    f_ax = f.withdrawal_strength(d=i["d"], l_ef=i["l_ef"], rho_k=i["rho_k"])
    one = f.withdrawal_resistance(f_ax=f_ax, d=i["d"], l_ef=i["l_ef"], angle=i["alpha"]) / 1000
    return {"f_ax_k": f_ax, "F_ax_Rk_one": one, "n_ef": f.effective_screws(i["n"])}


def transverse(i):
    value = f.transverse_resistance(f_t90=i["f_t90_d"], h=i["h"], h_e=i["h_e"], t_ef=i["t_ef"], a_r=i["a_r"], k_r=1.6)
    return {"F_90_Rd": value}


def csa_tables(i):
    grade = {1.3: "Northern SS", 1.0: "Northern SS", 1.6: "Hem-Fir SS", 1.2: "Hem-Fir SS", 1.9: "D.Fir-L SS"}[i["f_v"]]
    sizes = {"host_width_mm": i["t"], "host_depth_mm": i["d"], "bearing_depth_mm": i["d_e"], "housing_depth_mm": 0.1}
    result = housing("csa-o86", host_grade=grade, **sizes)
    whole_width = i["t"] / (i["t"] - 0.1)
    return {"QS_r": resistance(result, "host_splitting") * whole_width, "V_r": resistance(result, "host_net_shear")}


def csa_notch(i):
    end = {"supported_width_mm": i["b"], "housing_width_mm": i["b"], "supported_depth_mm": i["d"]}
    result = housing("csa-o86", supported_notch_mm=i["d_n"], notch_distance_mm=i["e"], **end)
    K_N = f.csa_notch_factor(d=i["d"], notch=i["d_n"], e=i["e"])
    return {"K_N": K_N, "F_r": 1000 * resistance(result, "supported_notch")}


def csa_shear(i):
    result = housing(
        "csa-o86", supported_width_mm=i["b"], supported_depth_mm=i["d"], host_grade="SPF No.1 post and timber"
    )
    return {"V_r": 1000 * resistance(result, "supported_shear") / load_pack("csa-o86").csa.K_Z.of(i["b"], i["d"])}


def csa_bearing(i):
    sizes = {"host_width_mm": 300, "housing_width_mm": i["b"], "housing_depth_mm": i["L_b_support"]}
    return {"Q_r": 1000 * resistance(housing("csa-o86", **sizes), "seat_bearing")}


def german_tenon(i):
    characteristic = 1000 * resistance(tenon("en1995-de", **INTO_BEAM), "tenon_rule") * 1.3 / 0.8
    return {"k_z": f.tenon_factor(h=i["h"], h_e=i["h_e"], h_z=i["h_z"]), "F_shear": characteristic}


CASES = {
    "ec5-bearing-end": bearing,
    "ec5-bearing-end-2": bearing,
    "ec5-shear": lambda i: {"V_Rd": f.shear_resistance(f_v=i["f_v_d"], area=i["b"] * i["h"], k_cr=i["k_cr"])},
    "ec5-angle": lambda i: {
        "f_c_alpha_d": f.strength_at_angle(f_0=i["f_c0_d"], f_90=i["k_c90"] * i["f_c90_d"], angle=i["alpha"])
    },
    "ec5-notch": notch,
    "ec5-notch-sloped": notch,
    "ec5-splitting-1": splitting,
    "ec5-splitting-2": splitting,
    "ec5-splitting-3": splitting,
    "ec5-screw-withdrawal": withdrawal,
    "din-transverse": transverse,
    "din-notch-reinforcement": lambda i: {"F_t90_d": 1.3 * i["V_d"] * f.notch_tension_share(i["alpha"])},
    "din-tenon": german_tenon,
    "spring-c90": lambda i: {
        "c": f.cross_grain_spring(E_90=i["E_90"], width=i["b"], length=i["l"], h=i["h"], free=(1000,))
    },
    "csa-split-shear-northern-38x184": csa_tables,
    "csa-split-shear-northern-140x292": csa_tables,
    "csa-split-shear-hemfir-38x235": csa_tables,
    "csa-split-shear-hemfir-140x241": csa_tables,
    "csa-split-shear-dfir-2x38x89": csa_tables,
    "csa-shear": csa_shear,
    "csa-bearing": csa_bearing,
    "csa-notch": csa_notch,
}


def example(name):
    return EXAMPLES[name], EXAMPLES[name]["given"]


@pytest.mark.parametrize("name", CASES)
def test_worked_example(name):
    found, inputs = example(name)
    for key, value in CASES[name](inputs).items():
        assert value == pytest.approx(found["expected"][key], rel=found.get("tolerance", 1e-3)), key


@pytest.mark.parametrize("series", ["single-57", "single-100", "double-47", "double-82"])
def test_factored_resistance_of_the_tested_housings(series):
    found, i = example(f"test-housing-{series}")
    sizes = {"host_width_mm": i["b"], "host_depth_mm": i["d"], "bearing_depth_mm": i["d_n"], "sides": i["housings"]}
    result = checks(housing("csa-o86", host_grade="D.Fir-L No.1 beam and stringer", **sizes))
    # The reference takes K_Zv as 1.
    size_factor = load_pack("csa-o86").csa.K_Z.of(i["b"], i["d"])
    terms = (result["host_net_shear"].resistance / size_factor, result["host_splitting"].resistance)
    assert min(terms) == pytest.approx(found["expected"]["F_ult_mean"], rel=1e-3)
    assert result["seat_bearing"].resistance == pytest.approx(12.46)


@pytest.mark.parametrize("length", [100, 150])
@pytest.mark.parametrize("modulus", [4000, 5368])
def test_first_crack_of_the_tested_tenons(length, modulus):
    found, _ = example(f"test-tenon-L{length}")
    result = tenon("research", supported_grade="E65-F225", tenon_length_mm=length, E_x_MPa=modulus)
    expected = found["expected"][f"P_first_crack_vs_E{modulus}"]
    assert resistance(result, "notch_fracture") == pytest.approx(expected, rel=1e-4)
    assert resistance(result, "tenon_shear") == pytest.approx(example("test-tenon-shear")[0]["expected"]["P_max_L100"])
