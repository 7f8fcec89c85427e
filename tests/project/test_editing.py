"""Edits of a project file's text, and the forms that make them."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint.errors import InputError
from bimjoint.project.editing import Edit, edited, written_values
from bimjoint.project.file import read_project
from bimjoint.project.forms import forms, table_types
from bimjoint.units import IMPERIAL, SI

FILE = """\
# The barn at Mill Lane
format = 1

[Loads]  # from the client
Dead_kPa = 0.6  # slates
snow_psf = 20
# [[loads.area]]
# storey = "Loft"

[[connectors]]
name = "Rafter*"  # toe screws
up_kN = 4

# Catalogue, page 12
[[connectors]]
name = "Purlin*"
up_kN = 8

[[Loads.line]]
case = "dead"
kN_per_m = 1
"""
REMARKS = ["Mill Lane", "from the client", "slates", "Catalogue, page 12", '# storey = "Loft"']


def change(text=FILE, **edit):
    return edited(text, Edit(**edit))


def test_a_value_is_changed_in_its_line():
    assert change(table="loads", values={"dead_kPa": "0,9"}) == FILE.replace("0.6", "0.9")


def test_a_new_key_goes_under_its_heading_and_replaces_its_twin():
    expected = FILE.replace("client\n", 'client\nlive_kPa = "40 psf"\n').replace("snow_psf = 20\n", "")
    assert change(table="loads", values={"live_kPa": "40 psf", "snow_kPa": ""}) == expected
    assert written_values(change(table="loads", values={"snow_kPa": 2}))["loads"] == [
        {"dead_kPa": "0.6", "snow_kPa": "2"}
    ]


@pytest.mark.parametrize("form", ["{}", "{{{}}}"])
def test_a_table_can_be_typed_without_its_braces(form):
    text = change("", table="loads", values={"design_combinations": form.format('CO1 = "permanent", "CO*" = "medium"')})
    assert list(tomllib.loads(text)["loads"]["design_combinations"].items()) == [
        ("CO1", "permanent"),
        ("CO*", "medium"),
    ]


def test_a_removed_table_leaves_the_remarks_of_the_next():
    text = change(table="connectors", index=0, remove=True)
    assert text == FILE.replace('\n[[connectors]]\nname = "Rafter*"  # toe screws\nup_kN = 4\n', "")


def test_what_is_set_is_read_back_with_its_unit():
    found = written_values(FILE)
    assert found["loads"] == [{"dead_kPa": "0.6", "snow_kPa": "20 psf"}]
    assert (len(found["connectors"]), found["corners"], found["design"]) == (2, [], [{}])


@pytest.mark.parametrize(
    ("table", "key", "typed", "stored"),
    [
        ("design", "service_class", "2", 2),
        ("corners", "dowel_material", "8.8", "8.8"),
        ("corners", "rod_rows_mm", "50, 130", [50, 130]),
        ("corners", "rod_rows_mm", "2 in, 5 in", ["2 in", "5 in"]),
        ("corners", "shear_dowels_mm", "240, 0", [[240, 0]]),
        ("corners", "name", "12", "12"),
        ("corners", "name", '["a", "b"]', ["a", "b"]),
        ("loads.supports", "at", "1200", 1200),
        ("members", "braced", "true", True),
        ("screws", "products", "ASSY plus VG 8", ["ASSY plus VG 8"]),
        ("title_block", "job", "007", "007"),
        ("", "rules", "csa-o86", "csa-o86"),
    ],
)
def test_typed_text_takes_its_keys_type(table, key, typed, stored):
    data = tomllib.loads(change(table=table, values={key: typed}))
    for name in filter(None, table.split(".")):
        data = {written.lower(): value for written, value in data.items()}[name]
    assert (data[-1] if isinstance(data, list) else data)[key] == stored


@pytest.mark.parametrize(
    "text",
    [
        'loads = {dead_kPa = 1, supports = [{at = "ends"}]}',
        'loads.dead_kPa = 1\nloads.supports = [{at = "ends"}]',
        '[loads.supports]\nat = "ends"\n[screws]\nadopt = True\n[loads]\ndead_kPa = 1',
        '[[LOADS.Supports]]\nat = "ends"',
    ],
)
def test_any_layout_can_be_edited(text, tmp_path):
    text = change(text, table="loads.supports", values={"at": "along"})
    text = change(text, table="loads", values={"live_kPa": "2"})
    text = change(text, table="loads.supports", index=0, remove=True)
    (tmp_path / "p.toml").write_text(text)
    loads = read_project(tmp_path / "p.toml").loads
    assert ([support.at for support in loads.supports], loads.live_kPa) == (["along"], 2)


@given(st.text(st.characters(codec="utf-8"), min_size=1).filter(str.strip))
def test_any_name_stays_a_name_and_the_remarks_stay(name):
    text = change(change(table="materials", values={name: "C24"}), table="corners", values={"joints": [name] * 6})
    data = tomllib.loads(text)
    assert (data["materials"], data["corners"]) == ({name: "C24"}, [{"joints": [name] * 6}])
    assert all(remark in text for remark in REMARKS)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"table": "laods"}, "Did you mean loads"),
        ({"table": "loads", "values": {"liv_kPa": 1}}, "Did you mean live_kPa"),
        ({"table": "connectors", "index": 2, "remove": True}, "no .*number 3"),
        ({"table": "loads", "remove": True}, "Only a repeated table"),
        ({"table": "corners", "values": {"joints": [None]}}, "cannot be"),
    ],
)
def test_an_edit_that_makes_no_sense_is_refused(edit, message):
    with pytest.raises(InputError, match=message):
        change(**edit)


def test_every_table_has_a_form_in_either_system():
    assert forms(SI).keys() == table_types().keys() > {"", "materials", "loads.supports", "proposals.housing"}
    metric, imperial = ({entry.key: entry for entry in forms(units)["loads"].entries} for units in (SI, IMPERIAL))
    assert (metric["live_kPa"].unit, metric["live_kPa"].convert, metric["live_kPa"].example) == ("kN/m²", False, "2")
    assert (imperial["live_kPa"].unit, imperial["live_kPa"].convert) == ("psf", True)
    assert imperial["live_kPa"].example == "42"
    assert (metric["category"].choices, metric["category"].free) == (list("ABCDE"), False)
