import pytest

from bimjoint.calc.conditions import Conditions
from bimjoint.calc.packs import load_pack
from bimjoint.errors import InputError
from bimjoint.loads.design.combinations import combination_rules
from bimjoint.project.loads import LoadSettings


def combined(name, cases, **settings):
    return {c.name: c.duration for c in combination_rules(name, LoadSettings(**settings)).combine(cases)}


def test_en1990():
    assert combined("en1990", {"dead", "live", "snow"}) == {
        "1.35 G": "permanent",
        "1.35 G + 1.5 Q + 0.75 S": "medium",
        "1.35 G + 1.05 Q + 1.5 S": "medium",
    }


def test_a_short_term_companion_does_not_hide_the_medium_term_combination():
    assert combined("en1990", {"dead", "live", "snow"}, snow_duration="short") == {
        "1.35 G": "permanent",
        "1.35 G + 1.5 Q": "medium",
        "1.35 G + 1.5 Q + 0.75 S": "short",
        "1.35 G + 1.05 Q + 1.5 S": "short",
    }


def test_nbc_takes_one_companion_at_a_time():
    assert list(combined("nbc", {"dead", "live", "snow", "wind"})) == [
        *("1.4 D", "1.25 D + 1.5 L + S", "1.25 D + L + 1.5 S", "1.25 D + 1.5 L + 0.4 W", "1.25 D + 1.5 S + 0.4 W"),
        *("1.25 D + 0.5 L + 1.4 W", "1.25 D + 0.5 S + 1.4 W"),
    ]


def test_unknown_rules_are_refused():
    with pytest.raises(InputError, match=r"there are en1990, en1990-de, nbc, asce7-asd, .*, characteristic"):
        combined("asce", {"dead"})


def test_a_project_has_its_own_factors():
    nordic = [{"dead": 1.35, "live": 1.5, "snow": 1.05}]
    found = combined("en1990", ["dead", "live", "snow"], combinations=nordic)
    assert found == {"1.35 G": "permanent", "1.35 G + 1.5 Q + 1.05 S": "medium"}
    with pytest.raises(InputError, match="wind"):
        combined("en1990", ["dead", "wind"], combinations=nordic)


def test_category_and_site_set_the_companion_factors():
    """EN 1990 Table A1.1: ψ0 is 1 for storage, and 0.7 for snow above 1000 m; ψ2 is 0.6, 0.8 and 0.2."""
    cases = {"dead", "live", "snow"}
    stored = combination_rules("en1990", LoadSettings(category="E"))
    assert {c.name: c.duration for c in stored.combine(cases)} == {
        "1.35 G": "permanent",
        "1.35 G + 1.5 Q": "long",
        "1.35 G + 1.5 Q + 1.5 S": "medium",
    }
    assert [c.name for c in stored.in_service(cases, 0, 1)] == ["G + 0.8 Q"]
    alpine = combination_rules("en1990", LoadSettings(category="C", snow_site="high"))
    assert "1.35 G + 1.5 Q + 1.05 S" in [c.name for c in alpine.combine(cases)]
    assert [c.name for c in alpine.in_service(cases, 1, 0.5)] == ["1.5 G + 1.3 Q + 0.8 S", "1.5 G + Q + 1.1 S"]


def test_germany_counts_low_snow_as_short():
    for site, duration in (("low", "short"), ("high", "medium")):
        assert combination_rules("en1990-de", LoadSettings(snow_site=site)).durations["snow"] == duration


@pytest.mark.parametrize(
    ("pack", "service_class", "k_mod"), [("en1995-de", 1, 1.0), ("en1995-de", 3, 0.8), ("en1995", 1, 0.9)]
)
def test_germany_gives_wind_a_k_mod_of_its_own(pack, service_class, k_mod):
    wind = combination_rules("en1990-de", LoadSettings()).duration(["dead", "snow", "wind"])
    assert load_pack(pack).k_mod(Conditions(duration=wind, service_class=service_class)) == pytest.approx(k_mod)


EVERY_LOAD = {"dead", "live", "snow", "roof_live", "wind"}


@pytest.mark.parametrize(("edition", "snow", "with_live"), [("7-16", "S", "0.75 S"), ("7-22", "0.7 S", "0.525 S")])
def test_asce_7_for_allowable_stress_gives_each_load_its_duration(edition, snow, with_live):
    assert combined("asce7-asd", EVERY_LOAD, asce7=edition) == {
        "D": "permanent",
        "D + L": "medium",
        f"D + {snow}": "two_months",
        f"D + 0.75 L + {with_live}": "two_months",
        "D + Lr": "short",
        "D + 0.75 L + 0.75 Lr": "short",
        "D + 0.6 W": "instantaneous",
        f"D + 0.75 L + {with_live} + 0.45 W": "instantaneous",
        "D + 0.75 L + 0.75 Lr + 0.45 W": "instantaneous",
        "0.6 D + 0.6 W": "instantaneous",
    }


@pytest.mark.parametrize(("edition", "leads", "follows"), [("7-16", "1.6 S", "0.5 S"), ("7-22", "S", "0.3 S")])
def test_asce_7_for_strength_lasts_as_its_principal_load(edition, leads, follows):
    assert combined("asce7-lrfd", EVERY_LOAD, asce7=edition) == {
        "1.4 D": "permanent",
        f"1.2 D + 1.6 L + {follows}": "medium",
        "1.2 D + 1.6 L + 0.5 Lr": "medium",
        f"1.2 D + L + {leads}": "two_months",
        f"1.2 D + {leads} + 0.5 W": "two_months",
        "1.2 D + L + 1.6 Lr": "short",
        "1.2 D + 1.6 Lr + 0.5 W": "short",
        f"1.2 D + L + {follows} + W": "instantaneous",
        "1.2 D + L + 0.5 Lr + W": "instantaneous",
    }
    assert combination_rules("asce7-lrfd", LoadSettings()).duration(["dead", "snow", "wind"]) == "two_months"
    assert combined("asce7-lrfd", {"dead", "storage"}) == {"1.4 D": "permanent", "1.2 D + 1.6 Ls": "long"}


def test_two_months_are_medium_term_under_other_codes():
    assert combined("nbc", {"dead", "snow"}, snow_duration="two_months") == combined("nbc", {"dead", "snow"})
