from tests.calc import validation


def test_the_page_is_current():
    for name, text in (("validation.md", validation.page()), ("validation.csv", validation.series_csv())):
        assert (validation.DOCS / name).read_text(encoding="utf-8") == text, "run: python -m tests.calc.validation"


def test_the_pages_readings_hold():
    for series, research, *design in validation.housing_rows():
        assert all(series.strength_kN > 1.5 * one.strength_kN for one in design)
        assert "-R" in series.name or series.strength_kN > research.strength_kN
    for _, what, tested, predicted in validation.tenon_rows():
        if "clamped" not in what:
            assert (predicted > tested) == any(
                words in what for words in ("eq. 8", "6 MPa", "5368", "characteristic bearing")
            )
