import io
import json
import sys

import pytest

from bimjoint.cli import main
from tests.calc.joints import J_L100, S_080
from tests.support.shared import ROOT


def flags(fields):
    pairs = ((f"--{name.replace('_', '-')}", str(value)) for name, value in fields.items())
    return [word for pair in pairs for word in pair if word != "True"]


@pytest.fixture
def calc(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["bimjoint", "calc", *words])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


def test_the_table_shows_each_formula_with_its_numbers(calc):
    code, out, _ = calc("housing", *flags(S_080), "--rules", "csa-o86", "--grade", "D.Fir-L No.1", "--shear-kN", "7")
    assert code == 1 and out.startswith("Housing under csa-o86: fail, utilisation 1.11 in host_splitting")
    assert "14·(100 − 25)·√(57/(1 − 57/250)) = 6316 N = 6.32 kN" in out


def test_json_holds_the_fields_of_a_joint(calc):
    code, out, _ = calc("tenon", *flags(J_L100), "--rules=research", "--grade=E65-F225", "--e-x-mpa=5368", "--json")
    result = json.loads(out)
    fracture = next(check for check in result["checks"] if check["id"] == "notch_fracture")
    assert (code, result["status"], round(fracture["resistance"], 1)) == (0, "not_checked", 87.9)


def test_screws_are_given_by_count_and_size(calc):
    code, out, _ = calc("housing", *flags(S_080), "--shear-kn", "5.7", "--host-screws", "2x8x120")
    assert code == 0 and "screw_withdrawal" in out and ": not_checked" in out and "not known to be fully" in out
    for words in (["--fully-threaded"], ["--screw-product", "Heco-Topix"]):
        assert ": pass" in calc("housing", *flags(S_080), "--shear-kn", "5", "--host-screws", "2x8x120", *words)[1]


@pytest.mark.parametrize("code_page", ["ascii", "cp1252", "cp850", "cp932"])
def test_formulas_survive_a_legacy_code_page(calc, monkeypatch, code_page):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=code_page)
    monkeypatch.setattr(sys, "stdout", stream)
    calc("tenon", *flags(J_L100), "--shear-kN", "5")
    calc("housing", *flags(S_080), "--shear-kN", "5", "--host-screws", "2x8x120")
    for type in ("I", "II", "III"):
        calc("corner", str(ROOT / f"samples/corner-{type}.toml"))
    stream.seek(0)
    text = stream.read()
    assert "?" not in text and ("k_mod/γ_M" in text or "k_mod/gamma_M" in text)
    assert "(√h" in text or "(sqrt(h)" in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--shear-kN", "nan"], "--shear-kN: it should be a finite number"),
        (["--bearing-depth-mm", "300"], "--bearing-depth-mm must be less than --host-depth-mm"),
        (["--duration", "forever"], "--duration: it should be"),
        (["--grade", "C25"], "Unknown grade 'C25'"),
        (["--rules", "ec5"], "Unknown rule pack"),
        (["--host-screws", "two"], "as in 2x8x120"),
        (["--host-screws", "2x8x120", "--screw-product", "ASY"], "not in the catalogue"),
    ],
)
def test_bad_input_exits_2_with_one_line(calc, words, message):
    code, out, err = calc("housing", *flags(S_080), *words)
    assert (code, out, err.count("\n")) == (2, "", 1) and message in err
