"""Imperial quantities in the project file and in load tables. 1 lbf is 4.448222 N, and 1 psf is 47.88026 Pa."""

import pytest

from bimjoint.errors import InputError
from bimjoint.loads.table.rows import read_rows
from bimjoint.loads.table.sheets import read_sheets
from bimjoint.project.file import read_project


def project(tmp_path, text):
    (tmp_path / "project.toml").write_text(text, encoding="utf-8")
    return read_project(tmp_path / "project.toml")


def forces(tmp_path, text):
    (tmp_path / "loads.csv").write_text(text, encoding="utf-8")
    return read_rows(read_sheets(tmp_path / "loads.csv")[0])[0][0].forces


def test_a_project_file_takes_a_unit_in_the_key_or_in_the_value(tmp_path):
    read = project(
        tmp_path,
        """
        units = "Imperial"
        [loads]
        live_psf = 40
        dead_kPa = "10 psf"
        edge_overhang_in = "1 1/2"
        line = [{case = "dead", plf = 100, from_ft = 2, to_mm = "12' 6 1/2\\""}]
        point = [{case = "dead", lb = 1000, at = "4 ft"}, {case = "live", kN = "2k", at_in = 6}]
        supports = [{at = "Ends"}]
        [[connectors]]
        down_kip = 2
        slip_kip_per_in = 10
        widths_in = [1.5, "3 1/2"]
        """,
    )
    loads, [line], [connector] = read.loads, read.loads.line, read.connectors
    assert (read.units, loads.supports[0].at) == ("imperial", "ends")
    assert (loads.live_kPa, loads.dead_kPa, line.kN_per_m) == pytest.approx((1.9152104, 0.4788026, 1.459390))
    assert (loads.edge_overhang_mm, line.from_mm, line.to_mm) == (38.1, 609.6, 3822.7)
    assert [(round(point.kN, 5), point.at) for point in loads.point] == [(4.44822, 1219.2), (8.89644, 152.4)]
    assert (connector.down_kN, connector.slip_kN_per_mm) == pytest.approx((8.896444, 1.751268))
    assert connector.widths_mm == (38.1, 88.9)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("[loads]\nlive_psf = 40\nlive_kPa = 2", "given twice"),
        ('[loads]\nlive_kPa = "40 plf"', "force per area is needed"),
        ("[loads]\nlive_plf = 40", "units known are .*psf"),
        ("[[connectors]]\ndown_k = 20", "as in down_kN or down_lb"),
        ('[[connectors]]\ndown_lb = "1,200"', "may mean 1200 or 1.200"),
        ("[[connectors]]\ndown_lb = true", "expected a number"),
        ('[loads]\nedge_overhang_mm = "1\' 6""', 'as "12 ft 6 1/2 in"'),
        ("[loads]\nedge_overhang_in = 1 1/2", "in quotes"),
    ],
)
def test_a_project_file_is_never_guessed_at(tmp_path, text, says):
    with pytest.raises(InputError, match=says):
        project(tmp_path, text)


@pytest.mark.parametrize(
    "table",
    [
        "joint,Shear[k],Moment (k-ft)\nJ-1,0.94,1",
        "joint,Shear (lbs),Moment (ft-lbs)\nJ-1,940 lb,1000 lb-ft",
        "joint,shear,moment\n-,kips,kip-in\nJ-1,0.94k,12",
    ],
)
def test_a_table_takes_kips_and_pounds(tmp_path, table):
    assert forces(tmp_path, table) == pytest.approx({"shear_kN": 4.181329, "moment_kNm": 1.355818})


@pytest.mark.parametrize("column", ["Shear [tons]", "Shear", "Sheer (lb)", "Shear [plf]", "V [kip]"])
def test_a_refused_column_is_not_given_a_new_label(tmp_path, column):
    with pytest.raises(InputError, match="lb, lbs, k and kip") as refusal:
        forces(tmp_path, f"joint,supported,host,{column}\nJ-1,a,b,1")
    assert "shear_kN" not in str(refusal.value)
