"""Every number in the packs, the grades, the screws and the corners' rules, against a value from elsewhere."""

import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.packs import BUILT_IN
from bimjoint.calc.rule_files import read_rules
from bimjoint.calc.rules_dir import RULES_DIR
from tests.calc import tables as t


def named(keys, values):
    return dict(zip(keys, values, strict=True))


def steel(*factors):
    return named(("gamma_M0", "gamma_M1", "gamma_M2"), factors)


def spacing(*diameters):
    return named(("along", "across", "end", "edge"), diameters) | {"from_cut": [2.5, 4]}


def eurocode(kind):
    bearing = {f"k_c90_{support}": factors[kind] for support, factors in t.K_C90.items()}
    return {"gamma_M": t.GAMMA_M[kind], "k_cr": t.K_CR[kind], "k_n": t.K_N[kind]} | bearing


def assy(d, *lengths):
    values = named(("f_ax_k_MPa", "f_tens_k_kN"), t.ASSY[d]) | {"diameter_mm": d, "rho_a_kg_m3": 350}
    return values | {"lengths_mm": list(lengths)} | ({"core_diameter_mm": 5} if d == 8 else {})


def section(*sizes):
    return named(("width_mm", "depth_mm", "proportion"), sizes)


FIR_MEANS = {"f_v_MPa": 10.2, "f_c90_MPa": 9.3, "f_t90_MPa": 2.0}  # Huq, Heal and Tannert, Table 2
NDS_LOADS = ("permanent", "long", "medium", "two_months", "short", "instantaneous")
NDS_VALUES = ("bending", "tension", "shear", "bearing", "compression", "stability")
PEG_STRENGTHS = {"F_e_parallel": (4770, 1.32, 0), "F_e_perpendicular": (4900, 1, 0.5)}
PEG_STRENGTHS |= {"F_yv": (4850, 1, 0.75), "F_yb": (24850, 1.13, 0)}
PEG_DISTANCES = {"Douglas Fir": (2, 2.5, 2.5), "Oak": (3, 2, 2.5), "Southern Pine": (2, 2, 3), "other": (4, 4, 3)}

EXPECTED = {
    # 0.2·d is that of Huq, Heal and Tannert. The other limits are our own, as docs/housings.md states them.
    "packs/common.toml": {
        "limits": {
            "min_bearing_depth_ratio": 0.2,
            "min_end_distance_ratio": 1 / 4,
            "group_spacing_ratio": 1 / 2,
            **{"max_skew_deg": 45, "max_slope_deg": 50, "max_tilt_deg": 10, "hardwood_splitting": False},
            **{"negligible_uplift_kN": 0.01, "negligible_axial_kN": 0.1, "negligible_axial_ratio": 0.05},
            "negligible_moment_kNm": 0.05,
            "tested_splitting": False,
        },
        # EN 1995-1-1 8.7.2 and Table 8.6; at a notch, Limtreboka's example 16. 400 MPa is class 4.6.
        "screws": {
            **{"min_anchorage": 6, "min_angle_deg": 45, "assumed_f_u_MPa": 400},
            **{"host": spacing(7, 5, 10, 4), "notch": spacing(7, 3, 2.5, 2.5)},
        },
    },
    "packs/en1995.toml": {
        "steel": steel(1, 1.1, 1.25),  # EN 1993-1-1 6.1; γ_M1 goes with the second-generation rule for screws
        "eurocode": {
            "gamma_M_connection": t.GAMMA_M["connection"],
            "german_annex": False,
            "k_mod": {f"service_class_{number}": named(t.DURATIONS, row) for number, row in t.K_MOD.items()},
            **{kind: eurocode(kind) for kind in t.K_CR},
        },
    },
    "packs/en1995-de.toml": {
        "eurocode": {
            "german_annex": True,
            "softwood": {"cracked_shear_MPa": t.GERMAN_CRACKED_SHEAR_MPA["softwood"]},
            "glulam": {"gamma_M": t.GERMAN_GAMMA_M, "cracked_shear_MPa": t.GERMAN_CRACKED_SHEAR_MPA["glulam"]},
            "lvl": {"gamma_M": t.GERMAN_GAMMA_M},
        },
    },
    "packs/csa-o86.toml": {
        "steel": steel(round(1 / 0.9, 2), round(1 / 0.9, 2), 1 / 0.8),  # φ of steel and of bolts, unconfirmed
        "csa": {
            **{"K_D": named(t.DURATIONS, t.K_D), "K_T": 1, "phi": named(t.ACTIONS, t.PHI), "K_SF": t.K_SF},
            "phi_connection": 0.7,  # the Canadian Wood Council's bolt tables
            **{"standard_term": 0.8, "f_f_sawn_MPa": 0.5, "f_f_glulam_MPa": 0.9, "max_notch_ratio": 1 / 4},
            "K_S": {product: named(t.ACTIONS, row) for product, row in t.K_S.items()},
            "K_Z": {"larger_mm": list(t.K_Z_UP_TO_MM)} | {f"least_{mm}": list(row) for mm, row in t.K_Z.items()},
        },
    },
    # NDS 2018 Tables 2.3.2, N1 to N3 and 11.3.3, and the Supplement's Tables 4A, 4D and 5A. The pegs are as recalled.
    "packs/nds.toml": {
        "steel": steel(1.67, 1.67, 3),
        "nds": {
            "C_D": named(NDS_LOADS, (0.9, 1, 1, 1.15, 1.25, 1.6)),
            "time_effect": named(NDS_LOADS, (0.6, 0.7, 0.8, 0.8, 0.8, 1)),
            "K_F": named(NDS_VALUES, (2.54, 2.7, 2.88, 1.67, 2.4, 1.76)) | {"connection": 3.32},
            "phi": named(NDS_VALUES, (0.85, 0.8, 0.75, 0.9, 0.9, 0.85)) | {"connection": 0.65},
            **{"C_t": 1, "C_r": 1, "C_vr": 0.72},
            "shrinkage": {"softwood": round(0.002 * 18, 3), "hardwood": round((0.056 + 0.105) / 2 * 18 / 28, 3)},
            "C_M": {
                "lumber": named(NDS_VALUES, (0.85, 1, 0.97, 0.67, 0.8, 0.9)),
                "timber": named(NDS_VALUES, (1, 1, 1, 0.67, 0.91, 1)),
                "glulam": named(NDS_VALUES, (0.8, 0.8, 0.875, 0.53, 0.73, 0.833)),
                **{"wet_connection": 0.7, "green_connection": 0.4},
            },
            "pegs": {
                **{"G": 0.73, "diameters_in": [0.75, 1.25], "R_d_shear": 3.5},
                **{name: named(("psi", "peg", "timber"), row) for name, row in PEG_STRENGTHS.items()},
                "distances": {name: named(("end", "edge", "spacing"), row) for name, row in PEG_DISTANCES.items()},
            },
        },
    },
    "packs/nds-lrfd.toml": {"steel": steel(round(1 / 0.9, 2), round(1 / 0.9, 2), 2), "nds": {}},
    "packs/research.toml": {
        "steel": steel(1, 1, 1),
        "grades": {
            **{f"D.Fir-L No.1{rest}": FIR_MEANS for rest in ("/No.2 dimension lumber", " beam and stringer")},
            "D.Fir-L No.1 post and timber": FIR_MEANS,
            "E65-F225": {"f_v_MPa": 7.2, "E_0_mean_MPa": 4000, "fracture_energy_N_per_mm": 0.279},  # the tenon paper
        },
    },
    # The lengths are stock, and no check's resistance rests on them.
    "screws.toml": {
        "products": {
            "ASSY plus VG 6": assy(6, *range(120, 261, 20)),
            "ASSY plus VG 8": assy(8, *range(120, 301, 20), *range(330, 581, 50)),
            "ASSY plus VG 10": assy(10, *range(120, 401, 20), *range(430, 581, 50), *range(600, 801, 50)),
            "ASSY plus VG 12": assy(12, *range(120, 301, 20), 380, 480, 600),
            "Heco-Topix 8": {"diameter_mm": 8, "lengths_mm": [120, 180, 200]},
            **{f"VGZ {d}": {"diameter_mm": d, "f_tens_k_kN": kN} for d, kN in t.VGZ_KN.items()},
        }
    },
    # The evidence and the defaults are our own, as docs/corners.md and docs/components.md state them.
    "corners.toml": {
        "evidence": {
            **{"mitre": section(45, 160, 0), "pitched": section(80, 240, 1.3)},
            **{"on_column": section(80, 320, 1.6), "against_column": section(80, 400, 2)},
        },
        "defaults": {
            **{"rod_slip_N_per_mm3": 5, "end_grain_embedment_ratio": 0.1},
            **{"compression_zone_ratio": 0.3, "friction": 0.25},
        },
        "steels": {name: list(strengths) for name, strengths in t.STEELS.items()},
        "stress_areas": {str(d): t.stress_area(d) for d in t.COARSE_PITCH_MM},
    },
}


def numbers(table):
    return {
        key: numbers(value) if isinstance(value, dict) else value
        for key, value in table.items()
        if not isinstance(value, str)
    }


@pytest.mark.parametrize("file", EXPECTED)
def test_every_number_is_its_sources(file):
    assert numbers(read_rules(RULES_DIR / file)) == EXPECTED[file]


def test_every_pack_has_its_expected_values():
    assert {f"packs/{name}.toml" for name in BUILT_IN} <= EXPECTED.keys()


def test_every_value_of_every_grade():
    pack = load_pack()
    assert sorted(pack.all_grades.names) == sorted(t.GRADES)
    for name, expected in t.GRADES.items():
        found = pack.grade(name).model_dump(exclude_none=True)
        assert {key: found[key] for key in expected} == expected, name
        assert {key for key, value in found.items() if isinstance(value, float)} <= {*expected, "relative_density"}


def test_a_packs_views_of_its_factors():
    eurocode, csa = load_pack(), load_pack("csa-o86")
    conditions = Conditions(duration="short", moisture_in_service="wet")
    assert (eurocode.k_mod(conditions), eurocode.gamma_M("lvl"), eurocode.eurocode.lvl.k_n) == (0.7, 1.2, 4.5)
    treated = csa.model_copy(update={"csa": csa.csa.model_copy(update={"K_T": 0.85})})
    views = (treated.k_mod(conditions), csa.gamma_M("connection"), csa.k_cr(csa.grade("SPF No.2")))
    assert views == pytest.approx((0.8 * 1.15 * 0.67 * 0.85, 1 / 0.7, 1))
