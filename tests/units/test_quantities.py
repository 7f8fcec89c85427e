"""Expected values are from NIST SP 811, appendix B: 1 lbf = 4.448222 N, 1 psf = 47.88026 Pa, 1 plf = 14.59390 N/m,
1 lbf·ft = 1.355818 N·m and 1 psi = 6894.757 Pa."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bimjoint.units import IMPERIAL, SI, Units, read_quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *[(text, "kPa", 1.9152104) for text in ("40psf", "40 PSF", "40 lb/ft²", "40 lbs/sq ft", "0.04 ksf")],
        *[(text, "kPa", 1.5) for text in ("1.5", "1,5", "1,5kPa", "1.5 kN/m²", "1.5 kN/m^2", "1500 Pa", "1.500")],
        ("0,125", "kPa", 0.125),
        *[(text, "kN/m", 1.459390) for text in ("100 plf", "100 lb/ft", "0.1 klf", "0.1 k/ft")],
        *[(text, "kN", 4.448222) for text in ("1k", "1 kip", "1000 lbs.", "1000#", "1,000.0 lb", "1e3 lbf")],
        *[(text, "kNm", 1.355818) for text in ("1000 lb-ft", "1 kip-ft", "1 ft-k", "12 kip·in", "1000 ft-lbs")],
        ("-2 kip", "kN", -8.896444),
        ("1000 psi", "MPa", 6.894757),
        *[(text, "mm", 38.1) for text in ('1 1/2"', "1-1/2 in", "1½”", "1.5in", "1 ½″", "3.81 cm", "1 1/2''")],
        *[(text, "mm", 3822.7) for text in ("12' 6 1/2\"", "12'-6-1/2\"", "12 ft 6.5 in", "12′6½″", "12'6 1/2")],
        ("12'", "mm", 3657.6),
        ("8'-0 3/4\"", "mm", 2457.45),
        ("3/4 in", "mm", 19.05),
    ],
)
def test_a_quantity_is_read_as_people_write_it(text, unit, value):
    assert read_quantity(text, unit) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit", "says"),
    [
        ("1,200", "kPa", "may mean 1200 or 1.200"),
        ("1,200 lb", "kN", "may mean 1200 or 1.200"),
        ("1.200,5", "kN", "without marks"),
        ("40 plf", "kPa", "is a force per length, but a force per area is needed.*psf"),
        ("40 lb/ft", "kNm", "a moment is needed.*lb-ft"),
        ("6' 2\"", "kN", "is a length"),
        ("2 tons", "kN", "no unit that is known.*lb, lbs, k and kip"),
        ("200 kg", "kN", "is a mass"),
        ("11/2 in", "mm", "1 1/2"),
        ("1/0 in", "mm", "not less than 1"),
        ("1/2", "mm", "fraction with no unit"),
        ("5' 14\"", "mm", "12 inches or more"),
        ("12-6", "mm", "no unit that is known"),
        ("1 200 lb", "kN", "not a number"),
        *[(text, "kPa", "not a number") for text in ("", "nan", "inf", "psf")],
        ("1e999", "kPa", "too large"),
    ],
)
def test_what_could_be_misread_is_refused(text, unit, says):
    with pytest.raises(ValueError, match=says):
        read_quantity(text, unit)


@pytest.mark.parametrize(
    ("mm", "length", "dimension"),
    [
        (0, "0 in", '0"'),
        (0.5, "0.02 in", '0.02"'),
        (1.5875, "1/16 in", '1/16"'),
        (38, "1 1/2 in", '1 1/2"'),
        (-19, "-3/4 in", '-3/4"'),
        (609.6, "24 in", '24"'),
        (3657.4, "12 ft", "12'-0\""),
        (3670.3, "12 ft 0 1/2 in", "12'-0 1/2\""),
        (3822.7, "12 ft 6 1/2 in", "12'-6 1/2\""),
    ],
)
def test_lengths_are_in_feet_and_sixteenths(mm, length, dimension):
    assert (IMPERIAL.length(mm), IMPERIAL.dimension(mm)) == (length, dimension)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.floats(-1e5, 1e5))
def test_a_written_length_reads_back_within_a_thirty_second(mm):
    for text in (IMPERIAL.length(mm), IMPERIAL.dimension(mm)):
        assert read_quantity(text, "mm") == pytest.approx(mm, abs=25.4 / 32 + 1e-4)


def test_each_system_writes_its_own_units():
    def written(units):
        return [units.section(139.7, 184.15), *(units.quantity(2, unit) for unit in ("kN", "kNm", "kPa", "m³", ""))]

    assert written(SI) == ["140 × 184 mm", "2.00 kN", "2.00 kNm", "2.00 kPa", "2.00 m³", "2.00"]
    assert written(IMPERIAL) == ["5 1/2 × 7 1/4 in", "450 lb", "1475 lb-ft", "41.8 psf", "70.6 ft³", "2.00"]


@pytest.mark.parametrize(
    ("metric", "imperial"),
    [
        ("A force of 4.18 kN acts 38 mm off.", "A force of 940 lb acts 1 1/2 in off."),
        ("Use screws of 6 to 12 mm.", "Use screws of 1/4 to 1/2 in."),
        ("Only 10 of the 20 m² take 1.92 kN/m².", "Only 108 of the 215 ft² take 40.1 psf."),
        ("140 × 184 mm, so that 12,903 mm² bear.", "5 1/2 × 7 1/4 in, so that 20 in² bear."),
        ("a host 240 mm deep (now 203)", "a host 9 1/2 in deep (now 8 in)"),
        ("a notch 25 mm deep (now 51)", "a notch 15/16 in deep (now 2 in)"),
        ('"Sill 100 mm" and Joist 45 × 195 mm are 51 mm apart', '"Sill 100 mm" and Joist 45 × 195 mm are 2 in apart'),
        ('"Tie 8"" is 51 mm from "B"', '"Tie 8"" is 2 in from "B"'),
        ("The host's 51 mm, and the 2 members' 25.4 mm", "The host's 2 in, and the 2 members' 1 in"),
    ],
)
def test_a_sentence_has_its_quantities_converted_and_its_names_kept(metric, imperial):
    assert Units("imperial", ["Joist 45 × 195 mm", 'Tie 8"']).sentence(metric) == imperial
    assert SI.sentence(metric) == metric


def test_a_formula_keeps_its_own_numbers():
    assert IMPERIAL.formula("R = 2·2224 = 4448 N = 4.45 kN") == "R = 2·2224 = 4448 N = 1000 lb"
    assert IMPERIAL.formula("R = 625·1.6 = 1000 lb") == "R = 625·1.6 = 1000 lb"
    assert IMPERIAL.formula("2.5 mm ≤ (3810 mm)/300 = 12.7 mm") == "0.10 in ≤ (150.00 in)/300 = 0.50 in"
    assert IMPERIAL.formula("4.00 / 2.0 = 2.00 kNm") == "4.00 / 2.0 = 2.00 kNm = 1475 lb-ft"
