// Where a force comes from: the carried member as a free body, and the sum of the load cases.

const PLACES_LISTED = 8;
const ROLE_REMARKS = {
  minor: "It is minor timber, which holds no part of the frame.",
  no_load_path: "It has no load path, so these forces are not to be relied on.",
};

const caseName = (name) => name.replaceAll("_", " ");
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const apart = (a, b, share) => Math.abs(a - b) > Math.max(0.03, share * Math.max(Math.abs(a), Math.abs(b)));
const bold = (row) => row.map((cell) => html("b", {}, cell));
const quiet = (row) => row.map((cell) => html("span", { class: "quiet" }, cell));
const isBed = (place) => Boolean(placesById.get(place.support)?.line);
const linkTo = (id, text) => (placesById.has(id) ? html("a", { href: `#${id}`, title: id }, text) : text);

/** `here` is the joint or the support whose sheet this is. */
function freeBody(member, loading, here) {
  if (!loading) return null;
  const inOrder = (places, tagOf) => places.toSorted((a, b) => a.at_mm - b.at_mm)
    .map((place, at) => ({ ...place, id: place.joint ?? place.support, tag: tagOf(at) }));
  const standing = inOrder(loading.standing, (at) => `P${at + 1}`), carriers = inOrder(loading.carriers, (at) => `R${at + 1}`);
  const cases = [...new Set([loading.line_kN_per_m, ...[...standing, ...carriers].map(({ kN }) => kN)]
    .flatMap((forces) => Object.keys(forces).filter((name) => Math.abs(forces[name]) >= 0.005)))];
  const row = (name, at, valueOf, unitName = "kN") => [name, at, ...cases.map((one) => figure(valueOf(one), unitName))];
  const sum = (places) => (name) => total(places.map(({ kN }) => kN[name] ?? 0));
  const line = (name) => loading.line_kN_per_m[name] ?? 0, own = (name) => line(name) * member.length / 1000;
  const placeRow = (place) => {
    const name = place.id === here.id ? `${place.name} (here)` : linkTo(place.id, place.name);
    const cells = row([`${place.tag} `, name, isBed(place) && ", a bed, at its resultant"], distanceFigure(place.at_mm), sum([place]));
    return place.id === here.id ? bold(cells) : cells;
  };
  const titles = (first) => [first, `At${metricOnly(", m")} `, ...cases.map((name) => `${caseName(name)} `)];
  const strip = loading.strip_width_mm / 1000, run = Math.hypot(member.axis[0], member.axis[1]);
  const onStrip = (name) => (line(name) - (name === "dead" ? loading.self_weight_kN_per_m : 0)) / strip;
  const many = standing.length > PLACES_LISTED;
  return html("div", { class: "free-body" },
    html("p", {}, html("b", {}, member.label), memberFacts(member, loading), " ", ROLE_REMARKS[loading.role]),
    html("div", { class: "figures" }, freeBodyFigure(member, loading, standing, carriers, here)),
    plainTable(titles(`Characteristic, ${unitLabel("kN")}, each case on in full`), [
      ...(strip >= 0.05 ? [quiet(row(`On the ${distanceText(1000 * strip)} strip, with any walls, ${unitLabel("kN/m²")}`, "", onStrip, "kN/m²"))] : []),
      quiet(row(`w, mean line load with self-weight, ${unitLabel("kN/m")}`, "", line, "kN/m")),
      row(`w × ${distanceText(member.length)}`, "", own),
      ...(many ? [row(`P1 to P${standing.length}, listed below`, "", sum(standing))] : standing.map(placeRow)),
      ...(standing.length ? [row("All loads, down", "", (name) => own(name) + sum(standing)(name))] : []),
      ...carriers.map(placeRow),
      ...(carriers.length > 1 ? [row("All carriers, up", "", sum(carriers))] : []),
    ]),
    strip >= 0.05 && run < 0.995 && html("p", { class: "quiet" }, `Lengths and loads are along the slope: a load given on plan is multiplied by ${fixed(run)}.`),
    many && html("details", {}, html("summary", {}, `The ${standing.length} loads that stand on it`), plainTable(titles(unitLabel("kN")), standing.map(placeRow))));
}

function memberFacts(member, { strip_width_mm: strip, self_weight_kN_per_m: weight }) {
  const slope = Math.asin(Math.min(1, Math.abs(member.axis[2]))) * 180 / Math.PI;
  const sloping = slope > 0.5 && slope < 89.5 ? ` at ${fixed(slope, 1)}° (${distanceText(member.length * Math.hypot(member.axis[0], member.axis[1]))} on plan)` : "";
  const open = member.decks.some((deck) => deck.alternative != null);
  return ` is ${distanceText(member.length)} long${sloping} and weighs ${quantity(weight, "kN/m")}. `
    + (strip >= 5 ? `Its tributary strip is ${distanceText(strip)} wide on plan, as a mean over its length.` : "It carries no strip of deck.")
    + (open ? " The deck's span direction is open, so the view shows its strips in every reading." : "");
}

/** The member at its slope, with the loads above it and the carriers below. A post has them to its left and right. */
function freeBodyFigure(member, loading, standing, carriers, here) {
  const rise = Math.min(1, Math.abs(member.axis[2])), run = Math.sqrt(1 - rise * rise), post = rise > 0.94;
  const at = (mm) => [run * mm, rise * mm], [width, height] = at(member.length);
  const drawing = new Drawing([0, width], [0, height], 460, 132 + Math.min(100, 340 * rise / run), 64);
  const loaded = Object.values(loading.line_kN_per_m).some(Boolean);
  if (loaded && !post) {
    const lifted = (mm) => plus(at(mm), [0, 13 / drawing.scale]);
    drawing.polygon("line-load", [at(0), at(member.length), lifted(member.length), lifted(0)]);
    drawing.label(plus(drawing.pixel(lifted(0)), [-8, 9]), "w", "end");
  }
  drawing.line("bar-line", at(0), at(member.length));
  const mark = (places, side) => {
    // Places that are too close for a tag each share one.
    const runs = [];
    for (const place of places) {
      const last = runs.at(-1);
      if (last && (place.at_mm - last[0].at_mm) * drawing.scale < (post ? 12 : last.length > 1 ? 46 : 26)) last.push(place);
      else runs.push([place]);
    }
    const tip = (place) => plus(drawing.pixel(at(place.at_mm)), post ? [12 * side, 0] : [0, 3 * side]);
    for (const place of places.toSorted((a, b) => (a.id === here.id) - (b.id === here.id))) {
      const [x, y] = tip(place), kind = place.id === here.id ? "force" : "force other";
      drawing.add("path", { class: kind, d: `M${x},${y + 20 * side}V${y + 6 * side}h-2.5L${x},${y}l2.5,${6 * side}H${x}` });
    }
    for (const [first, ...rest] of runs) {
      const [x, y] = tip(first), tag = first.tag + (rest.length ? `–${rest.at(-1).tag.slice(1)}` : "");
      if (post) drawing.label([x + 5 * side, y + 14 * side + 4], tag, side < 0 ? "end" : "start");
      else drawing.label([x - 7, y + 28 * side + 4], tag, "start");
    }
  };
  mark(standing, -1);
  mark(carriers, 1);
  const stops = post ? [0, member.length] : carriers.some(isBed) ? [] : carriers.map((place) => place.at_mm);
  stops.slice(1).forEach((to, span) => {
    const ends = [stops[span], to].map((mm) => (post ? at(mm) : [run * mm, 0]));
    const length = Math.hypot(...minus(...ends));
    if (length * drawing.scale > 34) drawing.dimension(...ends, post ? -70 : -46, distanceText(length));
  });
  return drawing.figure(rise > 0.01 && !post ? "Vertical forces; the spans are on plan" : "Vertical forces");
}

async function traceSection(joint, { result: { trace, loads }, carried }) {
  const member = members[carried], spans = trace?.spans_mm ?? [];
  const next = (trace?.next_down ?? []).map((id) => placesById.get(id)).filter(Boolean);
  return [
    member && freeBody(member, await loadLoading(member), joint),
    spans.length > 0 && html("p", {}, `It spans ${spans.map(distanceText).join(" and ")}${member.axis[2] ** 2 > 0.01 ? " along its slope" : ""} from this joint to its next ${spans.length > 1 ? "carriers" : "carrier"}.`),
    loads && caseTable(loads, trace),
    loads?.reading && html("p", { class: "governing-reading" }, html("span", { class: "quiet" }, "Governing reading: "), loads.reading),
    next.length > 0 && html("div", { class: "next-down" }, html("span", { class: "quiet" }, "Next down:"), bullets(next.map(nextLink))),
  ];
}

function nextLink(place) {
  const name = place.isSupport ? `Support: ${supportName(place)}` : `${report.words.kind[place.kind]}: ${place.supported.label} → ${place.host.label}`;
  return [linkTo(place.id, name), " ", html("span", { class: "status", "data-status": place.status }, report.words.status[place.status], " ", place.ratio)];
}

/** The joint's forces by load case, and how the governing combination sums them. */
function caseTable(loads, trace) {
  const takedown = trace?.takedown_kN ?? {};
  const cases = Object.entries(loads.cases).filter(([name, forces]) => name === "dead" || [...Object.values(forces), takedown[name]].some((force) => Math.abs(force) >= 0.005));
  if (!cases.length) return null;
  const columns = FORCES.filter(({ key }, at) => at === 0 || [loads, ...Object.values(loads.cases)].some((forces) => Math.abs(forces[key]) >= 0.005));
  const second = Object.keys(takedown).length > 0, factorOf = (name) => loads.factors[name] ?? 0;
  const factored = (valueOf) => total(cases.map(([name, forces]) => factorOf(name) * valueOf(forces, name)));
  const sums = columns.map(({ key }) => factored((forces) => forces[key])), simple = cases.every(([name]) => name in takedown) ? factored((_, name) => takedown[name]) : null;
  const acting = cases.filter(([name]) => factorOf(name)), signed = (text) => (text.startsWith("-") ? `(${text})` : text);
  const formulas = columns.map(({ key, symbol, unitName }, at) => {
    const terms = acting.map(([name, forces]) => `${short(factorOf(name))} × ${signed(figure(forces[key], unitName))}`);
    return Math.abs(sums[at]) >= 0.005 && html("p", { class: "formula" }, `${symbol} = ${terms.join(" + ")} = ${quantity(sums[at], unitName)}`);
  });
  const differs = columns.some(({ key }, at) => apart(sums[at], loads[key], 0.01));
  const row = (name, factor, values, opinion) => [name, factor, ...values.map((value, at) => figure(value, columns[at].unitName)), ...(second ? [opinion == null ? "" : figure(opinion, "kN")] : [])];
  return html("div", { class: "cases" },
    plainTable(["At this joint, placed as it governs", "Factor ", ...columns.map(({ title }) => title), ...(second ? [columnOf("Simple spans", "kN")] : [])], [
      ...cases.map(([name, forces]) => row(caseName(name), factorOf(name) ? short(factorOf(name)) : "–", columns.map(({ key }) => forces[key]), takedown[name])),
      ...(differs && acting.length ? [row("Factored sum", "", sums, simple)] : []),
      bold(row(`Design: ${loads.combination}`, "", columns.map(({ key }) => loads[key]), differs || !acting.length ? null : simple)),
    ]),
    formulas,
    differs && acting.length > 0 && html("p", { class: "quiet" }, "The design forces differ from the sum: a part of the dead load that relieves has a lower factor, and a sideways force is added as a resultant."),
    second && html("p", { class: "quiet" }, "V is square to the seat, with each load placed where it governs, so it may differ from R. Simple spans is a second opinion: the vertical force with no member continuous."));
}
