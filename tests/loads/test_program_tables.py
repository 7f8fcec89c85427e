"""Member forces as analysis programs tabulate them. The tables are typed here, with forces from statics by hand."""

import openpyxl
import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.errors import InputError
from bimjoint.loads import find_forces
from bimjoint.loads.programs import LoadFile
from bimjoint.project.loads import LoadSettings
from tests.loads.frames import Outcome, Structure, floor, portal

SCIA = "Name,dx [m],Case,N [kN],Vy [kN],Vz [kN],Mx [kNm],My [kNm],Mz [kNm]\n"
ROBOT = "Bar/Node/Case;FX (kN);FY (kN);FZ (kN);MX (kNm);MY (kNm);MZ (kNm)\n"
RFEM = "Member;Node;Location;Forces [kN];;;Moments [kNm];;\nNo.;No.;x [m];N;Vy;Vz;MT;My;Mz\n"
RISA = "LC,Member Label,{},Axial[k],y Shear[k],z Shear[k],Torque[k-ft],y-y Moment[k-ft],z-z Moment[k-ft]\n"
HOSTS = "supported,host,Load combination,N [kN],Vy [kN],Vz [kN],Mt [kNm],My [kNm],Mz [kNm]\n"
KIP = 4.4482216
DECLARED = {"design_combinations": {"ULS*": "medium"}}


def scia(name, *sections, case="ULS/1"):
    """Each section is x and Vz, then My and N if it has them."""
    rows = ((*section, 0, 0)[:4] for section in sections)
    return "".join(f"{name},{x},{case},{n},0,{v},0,{m},0\n" for x, v, m, n in rows)


def uniform(name, load, span=4.0, parts=1, **more):
    at = [span * part / parts for part in range(parts + 1)]
    return scia(name, *((x, load * (span / 2 - x), load * x * (span - x) / 2) for x in at), **more)


@pytest.fixture
def read(tmp_path):
    def read(content, frame=None, name="forces.csv", rules="en1995", lasting=None, **loads):
        frame, path, pack = frame or floor(joists=(650, 1550)), tmp_path / name, load_pack(rules)
        if content is not None:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        settings = LoadSettings(**loads)
        given = LoadFile(path, frame.joints, pack).forces(frame.building, settings)
        return Outcome(*find_forces(frame.building, frame.joints, pack, settings, {}, None, given, lasting))

    return read


def causes(outcome, joint):
    return {doubt.code for doubt in outcome.forces.doubts.get(joint, [])}


def seats(outcome):
    assert not outcome.forces.doubts
    return pytest.approx((outcome.shear("J0/A"), outcome.shear("J0/B")), rel=1e-3)


J0 = {"bars": [{"name": "J0", "bars": [3]}]}
LAYOUTS = {
    "SCIA": (SCIA + uniform("J0", 3), {}),
    "SCIA, units beneath": (
        "Name\tdx\tCase\tN\tVy\tVz\tMx\tMy\tMz\n\t[mm]\t\t[N]\t[N]\t[N]\t[Nm]\t[Nm]\t[Nm]\n"
        "J0\t0\tCO1/1\t0\t0\t6000\t0\t0\t0\nJ0\t2000-\tCO1/1\t0\t0\t0\t0\t6000\t0\n"
        "J0\t2000+\tCO1/1\t0\t0\t0\t0\t6000\t0\nJ0\t4000\tCO1/1\t0\t0\t-6000\t0\t0\t0\n",
        {},
    ),
    "RFEM, with extremes": (
        RFEM + "CO1 - 1.35*LC1 + 1.5*LC2;;;;;;;;\n3;5;0,000;0;0;6,00;0;0;0\n;6;4,000;0;0;-6,00;0;0;0\n"
        ";Max Vz;0,000;0;0;6,00;0;0;0\n;Min Vz;4,000;0;0;-6,00;0;0;0\n",
        J0,
    ),
    "RFEM, named in a comment": (
        "CO2 - 1.35G + 1.5Q\n" + RFEM.replace("Mz", "Mz;Comment") + "7;5;0;0;0;6;0;0;0;J0\n;6;4;0;0;-6;0;0;0;\n",
        {},
    ),
    "Robot": (ROBOT + " 3/ 5/ 4 (C);0,0;0,0;6,00;0,0;0,0;0,0\n 3/ 6/ 4 (C);0,0;0,0;-6,00;0,0;0,0;0,0\n", J0),
    "RISA ends": (RISA.format("Member End") + f"1,J0,I,0,{6 / KIP},0,0,0,0\n,,J,0,{-6 / KIP},0,0,0,0\n", {}),
    "RISA sections": (
        RISA.format("Sec")
        + f"1,J0,1,0,{6 / KIP},0,0,0,0\n,,2,0,0,0,0,0,{-6 / KIP / 0.3048}\n,,3,0,{-6 / KIP},0,0,0,0\n",
        {},
    ),
    "with hosts": (HOSTS + "J0,A,CO1,0,0,6,0,0,0\nJ0,B,CO1,0,0,-6,0,0,0\n", {}),
    "kilograms-force": (SCIA.replace("kN", "kgf") + uniform("J0", 3000 / 9.80665, parts=2), {}),
    "tonnes-force": (SCIA.replace("kNm", "tf·m").replace("kN", "tf") + uniform("J0", 3 / 9.80665, parts=2), {}),
    "Robot's tonnes": (SCIA.replace("kN", "T") + uniform("J0", 3 / 9.80665, parts=2), {}),
    "Robot's kilograms": (SCIA.replace("kN", "kG") + uniform("J0", 3000 / 9.80665, parts=2), {}),
    "with its envelope": (
        SCIA + uniform("J0", 1) + uniform("J0", 3, case="ULS/2") + scia("J0", (0, 6), (4, -2), case="ULS+"),
        {},
    ),
    "with its maxima and minima": (
        SCIA + uniform("J0", 3) + scia("J0", (0, 6), (0, 0), (4, 0), (4, -6), case="ULS"),
        {},
    ),
    "UTF-16": ((SCIA + uniform("J0", 3)).replace(",", "\t").encode("utf-16"), {}),
    "with a title, quoted": ('Hall\n\n"' + SCIA[:-1].replace(",", '","') + '"\n' + uniform("J0", 3), {}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_both_seats_their_force(read, layout):
    content, settings = LAYOUTS[layout]
    outcome = read(content, **settings)
    assert seats(outcome) == (6, 6)
    assert outcome.load("J0/A").duration == "medium"
    assert outcome.forces.loads.keys() == {"J0/A", "J0/B"}


def test_a_workbook_has_a_sheet_for_each_combination(read, tmp_path):
    book = openpyxl.Workbook()
    for title, shear in (("CO1 - 1.35 G", 2.0), ("CO2", 6.0), ("LC1", 60.0)):
        sheet = book.create_sheet(title)
        for row in (*(line.split(";") for line in RFEM.splitlines()), [3, 5, 0, 0, 0, shear, 0, 0, 0]):
            sheet.append(row)
        sheet.append([None, 6, 4, 0, 0, -shear, 0, 0, 0])
    book.save(tmp_path / "forces.xlsx")
    loads = read(None, name="forces.xlsx", **J0).forces.loads["J0/B"]
    assert [(load.shear_kN, load.duration) for load in loads] == [(2, "permanent"), (6, "medium")]


def test_a_member_that_is_left_out_has_no_force_and_is_named(read):
    outcome = read(SCIA + uniform("J0", 3) + uniform("Steel 1", 3))
    assert "J1/A" not in outcome.forces.loads
    assert "no forces for 7 timber members" in outcome.said
    assert 'no timber member matches 1 bar ("Steel 1")' in outcome.said


WITHHELD = {
    "a load case": (SCIA + uniform("J0", 3, case="LC1"), "results_unfactored"),
    "a case by its name": (SCIA + uniform("J0", 3, case="Finishes"), "results_unfactored"),
    "serviceability": (SCIA + uniform("J0", 3, case="SLS-Char (auto)/1"), "results_unfactored"),
    "a sum without factors": (SCIA + uniform("J0", 3, case="CO2 - LC1 + LC2"), "results_unfactored"),
    "factors of 1 or less": (SCIA + uniform("J0", 3, case="CO5 - 1.0*LC1 + 0.3*LC2"), "results_unfactored"),
    "Robot's Polish serviceability": (SCIA + uniform("J0", 3, case="SGU/1"), "results_unfactored"),
    "RFEM's quasi-permanent": (SCIA + uniform("J0", 3, case="CO4 - S Qp"), "results_unfactored"),
    "fire": (SCIA + uniform("J0", 3, case="ULS Fire/1"), "results_unfactored"),
    "dead load alone is factored": (
        SCIA + uniform("J0", 1, case="1.35G") + uniform("J0", 3, case="SLS"),
        "results_unfactored",
    ),
    "no label": (RFEM + "J0;5;0;0;0;6;0;0;0\n;6;4;0;0;-6;0;0;0\n", "results_unfactored"),
    "the maxima": (SCIA + scia("J0", (0, 6), (4, -2), case="ULS max"), "results_envelope"),
    "maxima and minima": (SCIA + scia("J0", (0, 6), (0, 2), (4, -2), (4, -6)), "results_envelope"),
    "an envelope of more": (SCIA + uniform("J0", 3) + scia("J0", (0, 7), (4, -2), case="ULS+"), "results_envelope"),
    "extremes alone": (RFEM + "CO1\nJ0;Max Vz;0;0;0;6;0;0;0\n;Min Vz;4;0;0;-6;0;0;0\n", "results_envelope"),
    "an end for each key": (SCIA + scia("J0", (0, 6)) + scia("J0", (4, -6), case="ULS/2"), "results_incomplete"),
    "one combination of two": (SCIA + uniform("J0", 1) + uniform("J1", 3, case="ULS/2"), "results_incomplete"),
    "the other sign": (SCIA + uniform("J0", -3), "results_upward"),
    "uplift read as weight": (SCIA + uniform("J0", -3) + uniform("J0", 1, case="ULS/2"), "results_upward"),
    "reactions": (SCIA + scia("J0", (0, 6), (4, 6)), "results_unbalanced"),
    "moments in Nm": (SCIA + scia("J0", (0, 6), (2, 0, 6000), (4, -6)), "results_unbalanced"),
    "a part of the member": (SCIA + uniform("J0", 3, span=2), "results_member"),
    "stations in mm": (SCIA + scia("J0", (0, 6), (4000, -6)), "results_member"),
    "free ends": (SCIA + scia("J0", (0, 0), (4, 0)), "results_no_force"),
    "a section on its side": (SCIA + "J0,0,ULS/1,0,6,0,0,0,0\nJ0,4,ULS/1,0,-6,0,0,0,0\n", "results_upward"),
    "one sign at both hosts": (HOSTS + "J0,A,CO1,0,0,6,0,0,0\nJ0,B,CO1,0,0,6,0,0,0\n", "results_unbalanced"),
    "a case with hosts": (HOSTS + "J0,B,LC1,0,0,6,0,0,0\n", "results_unfactored"),
}


@pytest.mark.parametrize("table", WITHHELD)
def test_what_is_not_proved_cannot_pass(read, table):
    content, cause = WITHHELD[table]
    assert cause in causes(read(content), "J0/B")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LAYOUTS["Robot"][0], r'"3".*\[\[loads.bars\]\]'),
        (SCIA.replace("Vz [kN]", "Vz [t]") + uniform("J0", 3), "column 6 has no unit"),
        (SCIA.replace("dx [m]", "dx") + uniform("J0", 3), "column 2 has no unit"),
        (SCIA.replace("My", "Note") + uniform("J0", 3), "without the bending moment"),
        (SCIA + "J0,0,ULS/1,0,0,6,5,0,0,0\n", "more cells"),
        (SCIA + "J0,0,ULS/1,0,0,,0,0,0\n", "line 2.*not a number"),
    ],
)
def test_a_refusal_names_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_robot_load_case_is_no_combination(read):
    assert causes(read(LAYOUTS["Robot"][0].replace(" (C)", ""), **J0), "J0/A") == {"results_unfactored"}


def test_a_name_that_members_share_is_no_match(read):
    frame = floor(joists=(650, 1550))
    frame.members["J0"].name = frame.members["J1"].name = "Joist"
    outcome = read(SCIA + uniform("Joist", 3) + uniform("Joist J1", 3), frame)
    assert "J0/A" not in outcome.forces.loads
    assert causes(outcome, "J0/A") == {"results_member"}


def test_declared_load_cases_are_combined(read):
    table = SCIA + uniform("J0", 1, case="LC1") + uniform("J0", 2, case="LC2")
    outcome = read(table, cases={"LC1": "dead", "LC2": "live"})
    assert seats(outcome) == (1.35 * 2 + 1.5 * 4,) * 2
    assert outcome.load("J0/A", "1.35 G").duration == "permanent"
    for cases in ({"LC1": "dead"}, {"LC1": "dead", "LC2": "live", "LC3": "snow"}):
        assert causes(read(table, cases=cases), "J0/A") == {"results_unfactored"}


def test_numbered_combinations_may_be_declared_as_load_cases(read):
    rows = "".join(f"{n},J0,I,0,{v / KIP},0,0,0,0\n{n},J0,J,0,{-v / KIP},0,0,0,0\n" for n, v in ((1, 2), (2, 4)))
    assert seats(read(RISA.format("Member End") + rows, cases={"1": "dead", "2": "live"})) == (1.35 * 2 + 1.5 * 4,) * 2


@pytest.mark.parametrize(
    ("labels", "settings", "durations"),
    [
        (["1.35G", "1.35G+1.5Q"], {"category": "E"}, ["permanent", "long"]),
        (["1.35G+1.5Q"], {"live_duration": "long"}, ["long"]),
        (["CO1 - 1.35G+1.5Wx-"], {}, ["medium"]),
        (["CO1", "CO12"], {"design_combinations": {"CO1": "permanent", "CO*": "short"}}, ["permanent", "short"]),
        (["D", "D+L"], {"rules": "nds"}, ["permanent", "medium"]),
        (["DL", "DL+LL"], {"rules": "nds"}, ["permanent", "medium"]),
    ],
)
def test_a_combination_lasts_as_its_label_or_the_project_says(read, labels, settings, durations):
    by_member = SCIA + "".join(uniform("J0", 3, case=label) for label in labels)
    by_joint = HOSTS + "".join(f"J0,A,{label},0,0,6,0,0,0\n" for label in labels)
    for table in (by_member, by_joint):
        outcome = read(table, **settings)
        assert [load.duration for load in outcome.forces.loads["J0/A"]] == durations
        assert not outcome.forces.doubts


def test_a_declared_combination_must_be_in_the_file(read):
    outcome = read(SCIA + uniform("J0", 3, case="CO1"), design_combinations={"CO1": "medium", "CO2": "medium"})
    assert causes(outcome, "J0/A") == {"results_incomplete"}


def test_factored_forces_get_a_warning_under_allowable_stresses(read):
    assert "too high for allowable" in read(SCIA + uniform("J0", 3, case="1.2D+1.6L"), rules="nds").said
    assert "too high" not in read(SCIA + uniform("J0", 3, case="D+L"), rules="nds").said


def test_a_sum_of_loads_is_a_design_combination_for_allowable_stresses_alone(read):
    table = SCIA + uniform("J0", 3, case="D+L")
    assert seats(read(table, rules="nds")) == (6, 6)
    assert causes(read(table), "J0/A") == {"results_unfactored"}


UNEVEN = scia("J0", (0, 9), (1, 9, 9), (1, -3, 9), (4, -3))  # 12 kN at a quarter of the span


def test_each_end_takes_the_worse_until_the_direction_is_known(read):
    outcome = read(SCIA + UNEVEN)
    assert seats(outcome) == (9, 9)
    assert "does not show at which end" in outcome.said
    for start, expected in (("A", (9, 3)), ("B", (3, 9))):
        assert seats(read(SCIA + UNEVEN, bars=[{"name": "J0", "bars": ["J0"], "starts_on": start}])) == expected


def robot(*rows):
    return "".join(f"{bar}/{node}/1 (C);0;0;{shear};0;{moment};0\n" for bar, node, shear, moment in rows)


def test_shared_nodes_order_the_bars_and_give_the_host_its_forces(read):
    """J0 starts at node 7 on A, 650 mm along it. A's two bars both run away from that node, and weigh nothing."""
    near, far = 9 * 2450 / 3100, 9 * 650 / 3100
    table = robot((3, 8, 3, 0), (3, 7, -9, 0), (1, 7, -near, near * 0.65), (1, 5, -near, 0))
    table += robot((2, 7, -far, near * 0.65), (2, 6, -far, 0), (9, 5, 0, 0), (9, 4, 0, 0))
    maps = [{"name": name, "bars": bars} for name, bars in (("J0", [3]), ("A", [2, 1]), ("PA0", [9]))]
    outcome = read(ROBOT + table, floor(joists=(650,)), bars=maps)
    assert seats(outcome) == (9, 3)
    assert (outcome.shear("A/PA0"), outcome.shear("A/PA1")) == pytest.approx((near, far))
    assert (outcome.load("J0/A").host_shear_kN, outcome.load("J0/A").host_moment_kNm) == pytest.approx(
        (near, near * 0.65)
    )


def test_bars_without_nodes_must_show_their_order(read):
    first, second = scia("a", (0, 6), (2, 0, 6)), scia("b", (0, 0, 6), (2, -6))
    turned = scia("b", (0, 6), (2, 0, 6))
    assert seats(read(SCIA + first + second, bars=[{"name": "J0", "bars": ["a", "b"]}])) == (6, 6)
    for table, order in ((first + second, ["b", "a"]), (first + turned, ["a", "b"])):
        assert "results_member" in causes(read(SCIA + table, bars=[{"name": "J0", "bars": order}]), "J0/B")


def two_spans(post_above=False):
    frame = Structure()
    frame.add("beam", (0, 0, 3100), (8000, 0, 3100))
    for number, x in enumerate((0, 4000, 8000)):
        frame.add(f"P{number}", (x, 0, 0), (x, 0, 3000), 100, 100)
        frame.join("beam", f"P{number}", (x, 0, 3000), "resting")
    if post_above:
        frame.add("upper", (4000, 0, 3200), (4000, 0, 6000), 100, 100)
        frame.join("upper", "beam", (4000, 0, 3200), "resting")
    return frame


CONTINUOUS = scia("beam", (0, 4.5), (4, -7.5, -6), (4, 7.5, -6), (8, -4.5))  # 3 kN/m


def test_a_support_along_a_member_takes_the_step_in_its_shear(read):
    outcome = read(SCIA + CONTINUOUS, two_spans())
    assert [outcome.shear(f"beam/P{number}") for number in range(3)] == [4.5, 15, 4.5]
    assert outcome.load("beam/P1").supported_moment_kNm == -6
    ends_only = read(SCIA + scia("beam", (0, 4.5), (8, -4.5)), two_spans())
    assert "beam/P1" not in ends_only.forces.loads
    assert causes(ends_only, "beam/P1") == {"results_no_node"}


def test_a_load_that_passes_straight_through_a_node_is_not_lost(read):
    upper = scia("upper", (0, 0, 0, -20), (2.8, 0, 0, -19.8))
    lower = scia("P1", (0, 0, 0, -35.2), (3, 0, 0, -35))
    for table, frame in ((upper, two_spans(True)), (lower, two_spans(True)), (lower, two_spans())):
        outcome = read(SCIA + CONTINUOUS + table, frame)
        assert (outcome.shear("beam/P1"), causes(outcome, "beam/P1")) == (35, set())
    assert causes(read(SCIA + CONTINUOUS, two_spans(True)), "beam/P1") == {"results_no_node"}
    frame = two_spans()
    frame.block("column", "IfcColumn", (3950, -50, 3200), (4050, 50, 6000), "steel")
    assert causes(read(SCIA + CONTINUOUS, frame), "beam/P1") == {"results_no_node"}


def test_a_post_gives_its_bearing_a_force_that_the_beam_does_not_show(read):
    post = scia("P1", (0, 0, 0, -15.2), (3, 0, 0, -15))
    for beam in ("", scia("beam", (0, 4.5), (8, -4.5))):
        outcome = read(SCIA + beam + post, two_spans())
        assert (outcome.shear("beam/P1"), causes(outcome, "beam/P1")) == (15, set())


def test_bars_without_lengths_end_at_the_nodes_that_they_share(read):
    """The first span alone is in the table, and is not stretched over both."""
    table = ROBOT + robot((1, 5, 6, 0), (1, 6, -6, 0), (2, 5, 0, 0), (2, 1, 0, 0), (3, 6, 0, 0), (3, 2, 0, 0))
    maps = [{"name": name, "bars": [bar]} for name, bar in (("beam", 1), ("P0", 2), ("P1", 3))]
    outcome = read(table, two_spans(), bars=maps)
    assert "beam/P2" not in outcome.forces.loads
    assert "results_incomplete" in causes(outcome, "beam/P1")


def test_an_axial_force_counts_both_ways_until_a_post_proves_its_sign(read):
    joist = scia("J0", (0, 6, 0, -2), (4, -6, 0, -2))
    post = scia("PA0", (0, 0, 0, -9), (6, 0, 0, -8))
    for table, expected in ((joist, {-2, 2}), (joist + post, {-2})):
        assert {load.axial_kN for load in read(SCIA + table).forces.loads["J0/A"]} == expected


def test_a_fixed_end_brings_its_moment(read):
    assert read(SCIA + scia("J0", (0, 6, -4), (4, -6, -4))).load("J0/A").moment_kNm == 4
    sideways = "J0,0,ULS/1,0,0,6,0,0,3\nJ0,4,ULS/1,0,0,-6,0,0,3\n"
    assert read(SCIA + sideways).load("J0/A").moment_kNm == 3


@pytest.mark.parametrize(("torsion", "counted"), [(0.25, 0), (2, 2)])
def test_torsion_counts_where_the_seat_cannot_hold_it(read, torsion, counted):
    """6 kN at the edge of a seat 100 wide holds 0.3 kNm."""
    twisted = f"J0,0,ULS/1,0,0,6,{torsion},0,0\nJ0,4,ULS/1,0,0,-6,{torsion},0,0\n"
    assert read(SCIA + twisted).load("J0/A").moment_kNm == counted


@pytest.mark.parametrize("sign", [1, -1])
def test_the_columns_prove_that_a_knee_closes(read, sign):
    """A thrust of 5 kN on columns 4 m high. Programs differ in the sign of the moment."""
    table = scia("beam", (0, 24, -20 * sign, -5), (8, -24, -20 * sign, -5))
    table += scia("left", (0, -5, 0, -25), (4, -5, -20 * sign, -24))
    loads = read(SCIA + table, portal()).forces.loads["beam/left"]
    assert [(load.moment_kNm, load.axial_kN, load.shear_kN) for load in loads] == [(20, -5, 24)]


def test_a_rafter_is_turned_so_that_its_load_acts_downwards(read):
    """5 m long and rising 3 m, with 10 kN of weight on two level seats, and tabulated from its top."""
    frame = Structure()
    frame.add("rafter", (0, 0, 0), (0, 4000, 3000))
    for name, y, z in (("plate", 0, -200), ("ridge", 4000, 2800)):
        frame.add(name, (-500, y, z), (500, y, z))
        frame.join("rafter", name, (0, y, z + 100), "resting")
    outcome = read(SCIA + scia("rafter", (0, 4, 0, 3), (5, -4, 0, -3)), frame)
    for joint in ("rafter/plate", "rafter/ridge"):
        assert [(load.shear_kN, load.axial_kN) for load in outcome.forces.loads[joint]] == [pytest.approx((5, 0))]


def test_a_notch_at_the_ridge_takes_the_shear_at_the_end_of_the_bar(read):
    """10 kN of weight on a slope of 3 in 4 shear each end by 5 × 0.8 kN, and the quarter points by half of that."""
    frame = Structure()
    mouths = [((-100, y - 50, z - 200), (100, y + 50, z - 80)) for y, z in ((0, 0), (4000, 3000))]
    frame.add("rafter", (0, -160, -120), (0, 4160, 3120), cuts=mouths)
    for name, y, z in (("plate", 0, -180), ("ridge", 4000, 2820)):
        frame.add(name, (-500, y, z), (500, y, z))
    table = SCIA + scia(
        "rafter", *((x, 4 - 1.6 * x, 4 * x - 0.8 * x * x, 1.2 * x - 3) for x in (0, 1.25, 2.5, 3.75, 5))
    )
    assert read(table, frame.detect()).load("rafter/ridge").downhill_shear_kN == pytest.approx(4)


def test_a_member_is_checked_under_the_given_forces_or_withheld(read):
    loads = {"dead_kPa": 0.5, "live_kPa": 0.5, "lasting": [0.0], **DECLARED}
    ours = floor(joists=(650, 1550))
    plain = find_forces(
        ours.building, ours.joints, load_pack(), LoadSettings(dead_kPa=0.5, live_kPa=0.5), {}, lasting=[0.0]
    )
    before = plain[0].spans.loaded["J0"]
    spans = read(SCIA + uniform("J0", 10, parts=4), **loads).forces.spans
    peak = -spans.loaded["J0"].cases[-1].low[4].min()
    assert 20e6 <= peak <= 20e6 * 1.07  # wL²/8, bounded by its tangents
    assert not spans.doubts.get("J0")
    growth = peak / max(-case.low[4].min() for case in before.cases)
    assert spans.loaded["J0"].sags[0.0].low[0].min() == pytest.approx(growth * before.sags[0.0].low[0].min())
    assert spans.doubts["A"]  # it carries that joist, and is not in the table
    assert read(SCIA + uniform("J0", 10), **loads).forces.spans.doubts["J0"]
    assert not read(SCIA + uniform("J0", 0.1), **loads).forces.spans.doubts.get("J0")


def test_a_free_end_has_no_force_to_be_checked_for(read):
    """2 kN/m on a span of 3 m and an overhang of 1 m."""
    frame = Structure()
    frame.add("beam", (0, 0, 3100), (4000, 0, 3100))
    for number, x in enumerate((0, 3000)):
        frame.add(f"P{number}", (x, 0, 0), (x, 0, 3000), 100, 100)
        frame.join("beam", f"P{number}", (x, 0, 3000), "resting")
    in_span = [(x, 8 / 3 - 2 * x, 8 / 3 * x - x * x) for x in range(4)]
    table = SCIA + scia("beam", *in_span, (3, 2, -1), (4, 0))
    span = read(table, frame, lasting=[0.0], line=[{"name": "beam", "case": "dead", "kN_per_m": 1}]).forces.spans
    at, shear = span.loaded["beam"].stations_mm, span.loaded["beam"].cases[-1].low[2]
    assert shear[at > 3000] == pytest.approx(-2 * (4000 - at[at > 3000]), abs=0.01)


def test_a_support_is_checked_for_the_greater_reaction(read):
    def support(*sections):
        outcome = read(SCIA + scia("PA0", *sections), dead_kPa=1.0, live_kPa=1.0, **DECLARED)
        return next(one for one in outcome.forces.on_supports.values() if one.member.key == "PA0")

    pressed = support((0, 0, 0, -51), (6, 0, 0, -50))
    assert max(load.shear_kN for load in pressed.stretches[0].loads) == pytest.approx(51)
    assert not pressed.doubts
    assert support((0, 2, 0, -2), (6, 2, 12, -1)).doubts  # ours has no level force


def test_a_greater_permanent_reaction_leaves_the_other_combinations_alone(read):
    """Ours is over 10 kN with the live load, and under 3 kN without it."""

    def reactions(table):
        loads = {"point": [{"name": "PA0", "case": "live", "kN": 10}]}
        supports = read(table, **loads).forces.on_supports.values()
        return {load.duration: load.shear_kN for s in supports if s.member.key == "PA0" for load in s.reactions}

    ours = reactions(SCIA + uniform("J0", 0.01))
    post = "".join(scia("PA0", (0, 0, 0, -n), (6, 0, 0, 1 - n), case=c) for c, n in (("1.35G", 6), ("ULS/2", 10)))
    assert reactions(SCIA + post) == pytest.approx(ours | {"permanent": 6})


def test_a_member_and_its_support_cannot_pass_beside_results_that_are_not_proved(read):
    cases = scia("PA0", (0, 0, 0, -1), (6, 0, 0, -0.5), case="LC1")
    forces = read(SCIA + cases, dead_kPa=1.0, live_kPa=1.0, lasting=[0.0]).forces
    (support,) = (one for one in forces.on_supports.values() if one.member.key == "PA0")
    assert [doubt.code for doubt in (*forces.spans.doubts["PA0"], *support.doubts)] == ["results_unfactored"] * 2
