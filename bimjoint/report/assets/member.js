// A member's own sheet: its loads, its diagrams and its checks.

const DIAGRAM = { width: 460, height: 104, margin: 26 };

async function memberSheet(place) {
  const { member } = place, { result, diagrams, point_mm: point } = await unpacked("spans", member.index);
  const size = `${sectionFigures(member.width, member.depth)} ${unitLabel("mm")}, ${member.grade}`;
  return html("article", { class: "sheet" },
    titleBlock(place, "Member", [`${member.label}, ${size}`, member.assumed && [" ", html("span", { class: "mark" }, "grade assumed")]], [member.storey, member.guid].filter(Boolean).join(" · "), point),
    result.reasons.map((reason) => notice("not_checked", reason)),
    questions.filter((question) => question.unverified.includes(member)).map(({ fix }) => notice("no_load", html("b", {}, "To get a verdict. "), fix)),
    result.remedy && notice("pass", html("b", {}, "Remedy. "), result.remedy),
    section("Loads", freeBody(member, await loadLoading(member), place)),
    section("Diagrams", diagrams && [
      html("div", { class: "figures" }, Object.entries(diagrams.curves).map(([title, curves]) => diagram(title, curves, diagrams, member))),
      html("p", { class: "quiet" }, "The least and the greatest design values of all combinations and patterns, from the member's start. Tension, sagging and downward deflection are positive. Cuts are shaded.")]),
    section("Checks", result.checks.map((check) => checkBlock(check, check.id === result.governing_check))),
    section("Assumptions and remarks", bullets([...result.notes, report.words.memberSymbols, report.words.membersLeftOut])),
    html("div", { class: "signatures" }, ["Checked by", "Signature", "Date"].map((text) => html("span", {}, text))));
}

/** Moments and deflections are drawn on the side that they stretch. */
function diagram(title, [low, high], { stations_mm: stations, cuts_mm: cuts }, member) {
  const { width, height, margin } = DIAGRAM, down = !/^[NVT],/.test(title);
  const [, name, unitName] = title.match(/(.*), (.*)/), caption = `${name}, ${unitLabel(unitName)}`;
  const least = Math.min(0, ...low), most = Math.max(0, ...high);
  const x = (mm) => margin + (width - 2 * margin) * mm / member.length;
  const y = (value) => 16 + (height - 32) * (down ? value - least : most - value) / (most - least);
  const line = (values) => values.map((value, at) => `${fixed(x(stations[at]), 1)},${fixed(y(value), 1)}`);
  const peak = (values, value) => Math.abs(value) > 0.02 * (most - least) && svg("text", {
    x: x(stations[values.indexOf(value)]), y: y(value) + (y(value) > y(0) ? 12 : -4), "text-anchor": "middle" }, figure(value, unitName, short));
  return html("figure", { class: "diagram" },
    svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": caption },
      cuts.map(([from, to]) => svg("rect", { class: "cut-mark", x: x(from), y: 10, width: Math.max(x(to) - x(from), 1.5), height: height - 20 })),
      [low, high].map((values) => svg("polygon", { class: "envelope", points: [`${x(0)},${y(0)}`, ...line(values), `${x(member.length)},${y(0)}`].join(" ") })),
      svg("path", { class: "axis", d: `M${x(0)},${y(0)}H${x(member.length)}` }),
      peak(low, least), peak(high, most)),
    html("figcaption", {}, caption));
}

/** The member whose axis passes nearest to a point of the view, if its body is under that point. */
function memberAt(camera, shown, x, y) {
  let best = null, least = Infinity;
  for (const member of shown) {
    if (!member.span) continue;
    const [from, to] = member.span.ends.map((end) => camera.project(end).slice(0, 2));
    const along = minus(to, from), offset = minus([x, y], from);
    const share = clamp((offset[0] * along[0] + offset[1] * along[1]) / (along[0] ** 2 + along[1] ** 2 || 1), 0, 1);
    const distance = Math.hypot(...minus(offset, scaled(along, share)));
    if (distance < Math.min(least, Math.max(3, camera.pixelsPerMm * member.depth / 2))) [best, least] = [member.span, distance];
  }
  return best;
}

const memberLink = (member) => (member.span ? html("a", { href: `#${member.span.id}` }, member.label) : member.label);
