"""The report's supports, decks and traces, on a load path written out by hand."""

import copy

import numpy as np
import pytest

from bimjoint import pipeline
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.design.joint_loads import corner_loads
from bimjoint.loads.loading.columns import Column
from bimjoint.model.analysis import AnalysisSummary, DeckResult, MemberLoading, Place, SupportResult, Trace
from bimjoint.model.joint import CaseForces, JointLoad
from bimjoint.report.load_path import deck_rows
from tests.report.conftest import HOSTILE, SAMPLES, open_sheet

PIXELS = """(selector) => {
  const view = document.querySelector(selector);
  const copy = new OffscreenCanvas(view.width, view.height).getContext("2d");
  copy.drawImage(view, 0, 0);
  return copy.getImageData(0, 0, view.width, view.height).data.filter((alpha, at) => at % 4 === 3 && alpha > 0).length;
}"""


def drawn(page, selector):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(PIXELS, selector)


def deck(outline, **more):
    fields = {"member": None, "surface": "floor", "storey": "", "span_direction": (0, 1), "area_m2": 1} | more
    return DeckResult(outline_mm=outline, **fields)


def cells(page, scope):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    return page.eval_on_selector_all(f"#sheet {scope} tr", script)


@pytest.fixture(scope="module")
def traced(house):
    """A joist 2.62 m long with a 0.6 m strip and a post in its middle; a support under each post."""
    run = copy.deepcopy(house)
    results = run.results
    joist = next(member for member in run.building.members if member.name == "Joist A1.1")
    here, far = (joint for joint in results.joints if joint.supported_key == joist.key)
    below = next(joint for joint in results.joints if joint.supported_key == here.host_key)
    posts = [member for member in run.building.members if member.upright]
    results.supports = [
        SupportResult(
            id=f"S-{number}",
            member=post.guid,
            member_key=post.key,
            member_name=post.name,
            on=None,
            on_name=HOSTILE[0],
            origin=("modelled", "assumed", "declared")[number % 3],
            point_mm=min((post.end_point(end).tolist() for end in ("start", "end")), key=lambda point: point[2]),
            reactions_kN={"dead": (0, 0, 10.0 + number), "wind": (1.5, 0, -2.0)},
        )
        for number, post in enumerate(posts)
    ]
    x, y, z = results.supports[1].point_mm
    results.supports[1].line_mm = ((x - 1000, y, z), (x + 1000, y, z))
    ends = {"dead": 1.417, "live": 1.572}
    loading = MemberLoading(
        key=joist.key,
        role="frame",
        strip_width_mm=600,
        self_weight_kN_per_m=0.1,
        line_kN_per_m={"dead": 0.7, "live": 1.2},
        standing=[Place(at_mm=1310, joint=below.id, name=HOSTILE[0], kN={"dead": 1.0})],
        carriers=[Place(at_mm=at, joint=j.id, name=j.host_name, kN=ends) for at, j in ((20, here), (2600, far))],
    )
    across = 300 * joist.frame.axes[1]
    start, end = (joist.end_point(end) + np.array([0, 0, 140]) for end in ("start", "end"))
    strip = [point.tolist() for point in (start - across, end - across, end + across, start + across)]
    slab = [(-4000, 0, 0), (-1000, 0, 0), (-1000, 3000, 0), (-4000, 3000, 0)]
    decks = [deck(strip, member=joist.key, span_direction=tuple(across[:2] / 300)), deck(slab, alternative=1)]
    decks.append(deck(np.add(slab, (0, 3000, 0)).tolist(), alternative=2, span_direction=(1, 0)))
    results.analysis = AnalysisSummary(members=[loading], decks=decks)
    here.trace = Trace(
        carried=joist.key, carrier=here.host_key, spans_mm=[2580], takedown_kN=ends, next_down=[below.id, "S-0"]
    )
    here.loads = JointLoad(
        shear_kN=4.271,
        combination="1.35 G + 1.5 Q",
        cases={name: CaseForces(shear_kN=force) for name, force in ends.items()},
        factors={"dead": 1.35, "live": 1.5},
        reading="The deck spans across the joists.",
    )
    return run, here, below


def test_a_sheet_shows_a_free_body_that_adds_up_and_the_sum_of_its_cases(traced, show):
    run, here, _ = traced
    page = show(run)
    text = open_sheet(page, here).text_content()
    assert cells(page, ".free-body")[1:] == [
        ["On the 0.60 m strip, with any walls, kN/m²", "", "1.00", "2.00"],
        ["w, mean line load with self-weight, kN/m", "", "0.70", "1.20"],
        ["w × 2.62 m", "", "1.83", "3.14"],
        [f"P1 {HOSTILE[0]}", "1.31", "1.00", "0.00"],
        ["All loads, down", "", "2.83", "3.14"],
        [f"R1 {here.host_name} (here)", "0.02", "1.42", "1.57"],
        [f"R2 {run.results.analysis.members[0].carriers[1].name}", "2.60", "1.42", "1.57"],
        ["All carriers, up", "", "2.83", "3.14"],
    ]
    assert cells(page, ".cases")[-1] == ["Design: 1.35 G + 1.5 Q", "", "4.27", "4.27"]
    for part in ("0.60 m wide", "spans 2.58 m", "V = 1.35 × 1.42 + 1.5 × 1.57 = 4.27 kN", here.loads.reading):
        assert part in text
    assert sorted(page.locator(".free-body svg text").all_text_contents()) == ["2.58 m", "P1", "R1", "R2", "w"]
    assert page.is_visible("#strip-key")


def test_a_design_force_that_is_not_the_sum_says_so(traced, show):
    run, here, _ = copy.deepcopy(traced)
    here.loads.shear_kN = 5.0
    page = show(run)
    assert "differ from the sum" in open_sheet(page, here).text_content()
    assert [row[2] for row in cells(page, ".cases")[-2:]] == ["4.27", "5.00"]


def test_links_lead_down_to_a_support_and_back(traced, show):
    run, here, below = traced
    page = show(run)
    open_sheet(page, here)
    page.click(".next-down a")
    page.wait_for_selector(f'#sheet[data-joint="{below.id}"]')
    page.go_back()
    page.wait_for_selector(f'#sheet[data-joint="{here.id}"]')
    page.locator(".next-down a").last.click()
    assert "not checked" in page.wait_for_selector('#sheet[data-joint="S-0"]').text_content()
    assert cells(page, "table")[1:] == [["dead", "0.00", "0.00", "10.00"], ["wind", "1.50", "0.00", "-2.00"]]
    assert page.locator("img").count() == 0


def test_a_bed_opens_from_the_view_with_its_reaction_per_metre(traced, show):
    page = show(traced[0])
    page.mouse.click(**page.evaluate("bimjoint.screenPoint('S-1')"))
    assert "this support is assumed" in page.wait_for_selector('#sheet[data-joint="S-1"]').text_content()
    assert cells(page, "table")[1] == ["dead", "0.00", "0.00", "11.00", "5.50"]


def test_supports_reactions_and_decks_are_switched_with_their_legends(traced, show):
    page = show(traced[0])
    assert page.locator("#support-keys .key").all_text_contents() == ["Modelled", "Assumed", "Declared", "Bed"]
    stands = drawn(page, "#overlay")
    page.select_option("#show-reactions", "dead")
    assert drawn(page, "#overlay") > stands > 0
    assert page.is_visible("#reaction-keys")
    page.select_option("#show-reactions", "")
    page.uncheck("#show-supports")
    assert drawn(page, "#overlay") == 0
    page.uncheck("#show-decks")
    timber = drawn(page, "#view canvas")
    assert not any(map(page.is_visible, ("#support-keys", "#reaction-keys", "#deck-keys")))
    page.check("#show-decks")
    both = drawn(page, "#view canvas")
    page.select_option("#deck-reading", "1")
    assert both > drawn(page, "#view canvas") > timber


def test_a_span_arrow_lies_in_its_sloping_deck(traced, show):
    page = show(traced[0])
    outline = [0, 0, 0, 600, 0, 0, 600, 4000, 2000, 0, 4000, 2000]
    shaft = page.evaluate("outline => spanArrow({ outline, middle: [100, 1000], span: [1, 0] }).slice(0, 2)", outline)
    assert np.allclose(shaft, [(60, 1000, 500), (540, 1000, 500)])


def test_a_run_without_an_analysis_offers_no_layers(house, show):
    assert not show(house).is_visible("#layers")


def test_a_concave_deck_is_filled_exactly_and_a_broken_one_is_outlined():
    ell = [(0, 0, 0), (2000, 0, 0), (2000, 1000, 500), (1000, 1000, 500), (1000, 3000, 1500), (0, 3000, 1500)]
    bow_tie = [(0, 0, 0), (10, 10, 0), (10, 0, 0), (0, 10, 0)]
    flat = [(0, 0, 0), (0.1, 0, 0), (0.1, 0.1, 0)]
    *broken, whole = deck_rows([deck(bow_tie), deck(flat), deck(ell)], {}, np.zeros(3))
    assert [(len(row[-2]), row[-1]) for row in broken] == [(12, []), (9, [])]
    a, b, c = np.reshape(whole[-1], (-1, 3, 3)).transpose(1, 0, 2)
    assert abs(np.cross(b - a, c - a)[:, 2]).sum() / 2 == 4e6
    assert all(point[2] == point[1] / 2 for point in (*a, *b, *c))


@pytest.mark.parametrize(("model", "project"), [("house.ifc", None), ("hall.ifc", SAMPLES / "hall.toml")])
@pytest.mark.slow
def test_the_analysis_gives_sheets_that_add_up_and_lead_to_the_ground(model, project, show):
    options = pipeline.Options(project=project, dead_kPa=1, live_kPa=2, snow_kPa=0.8)
    run = pipeline.check(SAMPLES / model, None, options)
    below = {joint.id: joint.trace.next_down for joint in run.results.joints}
    grounded = {support.id for support in run.results.supports}
    for _ in range(10):
        grounded |= {name for name, following in below.items() if grounded.intersection(following)}
    assert grounded >= set(below)
    for loads in (joint.loads for joint in run.results.joints):
        summed = sum(loads.factors[case] * forces.shear_kN for case, forces in loads.cases.items())
        assert summed == pytest.approx(loads.shear_kN, rel=0.01, abs=0.02)
    page = show(run)
    script = "Promise.all([...joints.map((one) => sheetElement(one)), ...supports.map(supportSheet)])"
    for sheet in page.evaluate(f"{script}.then((sheets) => sheets.map((sheet) => sheet.outerHTML))"):
        assert 'class="free-body"' in sheet
        assert not any(slip in sheet for slip in ("NaN", "undefined", "Infinity"))


def test_dead_load_that_holds_a_joint_down_shows_its_relieving_factor():
    """Wind lifts 3 kN against 1 kN of dead load: 0.9 × 1 − 1.5 × 3 = −3.6 kN."""
    combination = Combination("1.35 G + 1.5 W", "short", {"dead": 1.35, "wind": 1.5}, 0.9)
    forces = np.array([[0.0, 0.0], [1.0, -3.0], [0.0, 0.0]])
    loads = corner_loads({"": forces}, Envelope([Column("dead"), Column("wind", "up")]), combination, "")
    lifted = min(loads, key=lambda load: load.shear_kN)
    assert (lifted.shear_kN, lifted.factors) == (pytest.approx(-3.6), {"dead": 0.9, "wind": 1.5})
