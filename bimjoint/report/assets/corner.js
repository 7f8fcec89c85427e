// What a frame corner's sheet adds: its sketch, spring model and moment-rotation curve.

const OUTLINE_STYLES = { column: "host", beam: "supported", plate: "plate", sleeve: "sleeve" };
const SPRING_BOX = { width: 66, height: 34, bus: 10 };
const ASSEMBLY_WORDS = { series: "in series", parallel: "in parallel", rows: "rows in parallel", couple: "in series" };

function cornerSketch(joint, { result: { corner, geometry, loads } }) {
  const { outlines = [], fasteners = [] } = corner?.sketch ?? {};
  if (!outlines.length) return junctionSketch(joint);
  const points = [...outlines.flatMap((outline) => outline.points_mm), ...fasteners.flatMap((f) => [f.start_mm, f.end_mm])];
  const extent = (axis) => [Math.min, Math.max].map((most) => most(...points.map((point) => point[axis])));
  const drawing = new Drawing(extent(0), extent(1), 480, 380, 40);
  for (const { role, points_mm: outline } of outlines) drawing.polygon(OUTLINE_STYLES[role], outline);
  for (const f of fasteners) drawing.fastener(f.start_mm, f.end_mm, f.diameter_mm, "steel", f.role === "screw");
  const angle = geometry.angle_deg * Math.PI / 180;
  for (const [role, axis, side] of [["column", [0, -1], -1], ["beam", [Math.sin(angle), -Math.cos(angle)], 1]]) {
    const outline = outlines.find((candidate) => candidate.role === role)?.points_mm;
    if (outline) dimensionMember(drawing, outline, fasteners, axis, side);
  }
  const forces = loads ? [["M", loads.moment_kNm, "kNm"], ["N", loads.axial_kN, "kN"], ["V", loads.shear_kN, "kN"]] : [];
  forces.forEach(([name, value, unitName], line) => drawing.label([360, 325 + 15 * line], `${name} = ${quantity(value, unitName)}`, "start"));
  return drawing.figure(`${corner.type ? `Type ${corner.type}` : "Type unknown"}, ${short(geometry.angle_deg)}°${metricOnly(", mm")}`);
}

/** The member's depth at its far end and, along its outer edge, the extent of its dowels or the length of its rods. */
function dimensionMember(drawing, outline, fasteners, axis, side) {
  const outward = [-axis[1] * side, axis[0] * side];
  const along = ([x, y]) => x * axis[0] + y * axis[1], across = ([x, y]) => x * outward[0] + y * outward[1];
  const at = (length, offset) => plus(scaled(axis, length), scaled(outward, offset));
  const end = Math.max(...outline.map(along)), sides = outline.filter((point) => along(point) > end - 1).map(across);
  drawing.dimension(at(end, Math.max(...sides)), at(end, Math.min(...sides)), 12 * side);
  const dowels = fasteners.filter((f) => f.role === "dowel" && encloses(outline, f.start_mm)).map((f) => along(f.start_mm));
  const rod = fasteners.find((f) => f.role === "rod" && Math.abs(along(unit(minus(f.end_mm, f.start_mm)))) > 0.999);
  const marked = rod ? [rod.start_mm, rod.end_mm].map(along) : dowels, edge = Math.max(...outline.map(across));
  if (marked.length) drawing.dimension(at(Math.min(...marked), edge), at(Math.max(...marked), edge), 12 * side);
}

function encloses(outline, [x, y]) {
  const crossings = outline.filter(([ax, ay], at) => {
    const [bx, by] = outline[(at + 1) % outline.length];
    return ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay);
  });
  return crossings.length % 2 === 1;
}

function cornerSections({ corner, checks, loads }) {
  if (!corner.spring_model) return null;
  const titleOf = (id) => checks.find((check) => check.id === id)?.title ?? id;
  const shares = corner.flexibility.map(({ title, share }) => [
    title, [`${fixed(100 * share, 1)} %`, html("span", { class: "bar", "data-status": "pass", style: `--share: ${100 * share}%` })]]);
  return [
    section("Spring model", notice("not_checked", report.words.cornerCaveat), springModel(corner.spring_model)),
    section("Share of the rotation", plainTable(["Component", "Share "], shares)),
    section("Moment and rotation",
      corner.curve.length > 1 && html("div", { class: "figures" }, momentCurve(corner.curve, loads?.moment_kNm)),
      corner.moment_resistance_kNm != null && html("p", {},
        `Resistance ${quantity(corner.moment_resistance_kNm, "kNm")}, ${corner.ductile ? "ductile" : "brittle"}: ${titleOf(corner.governing_component)}.`),
      corner.opening_moment_resistance_kNm != null && html("p", {},
        `Against opening ${quantity(corner.opening_moment_resistance_kNm, "kNm")}.`),
      corner.brittle_moment_kNm != null && html("p", {},
        `First brittle failure at ${quantity(corner.brittle_moment_kNm, "kNm")}: ${titleOf(corner.brittle_component)}.`)),
  ];
}

const stiffnessOf = ({ stiffness, unit }) => (stiffness == null ? "rigid" : `${count(+inUnits(stiffness, unit).toPrecision(4))} ${unitLabel(unit)}`);

function springModel(root) {
  const rows = [];
  let springs = 0;
  const numbered = (node, depth) => {
    // A group of fasteners is drawn as one spring, and so shows the stiffness that enters the model.
    const [only] = node.children.length === 1 && !node.children[0].children.length ? node.children : [];
    const number = node.children.length && !only ? null : ++springs;
    const arms = node.lever_arms_mm.length > 0 && `lever arm ${node.lever_arms_mm.map((mm) => dimensionText(mm)).join(", ")}${metricOnly(" mm")}`;
    const how = [node.children.length > 1 && `${node.children.length} ${ASSEMBLY_WORDS[node.kind]}`, arms, only && `${only.label}, ${stiffnessOf(only)}`].filter(Boolean).join(", ");
    rows.push([
      html("div", { style: `padding-left: ${14 * depth}px` }, number && html("b", {}, `${number} `), node.label,
        how && html("span", { class: "quiet" }, ` · ${how}`)),
      stiffnessOf(node)]);
    // Identical branches are all drawn, and listed once.
    const listed = new Map();
    const children = (only ? [] : node.children).map((child) => {
      const key = JSON.stringify(child, (_, value) => (typeof value === "number" ? value.toPrecision(4) : value));
      if (!listed.has(key)) listed.set(key, numbered(child, depth + 1));
      return listed.get(key);
    });
    return { ...node, number, children };
  };
  const { width, height, d, labels } = springLayout(numbered(root, 0))(0, 0, 0);
  const diagram = svg("svg", { viewBox: `-12 ${-height / 2 - 6} ${width + 24} ${height + 12}`, style: `max-width: ${width + 24}px; margin: auto` },
    svg("path", { class: "spring", d: `M-8,-10v20M-8,0H0${d}M${width},0h8m0,-10v20` }),
    labels.map(([x, y, text]) => svg("text", { x, y, "text-anchor": "middle" }, text)));
  return [diagram, plainTable(["Spring", "Stiffness, serviceability "], rows)];
}

/** A function that draws the node from (x, y) to the right, at least `least` wide. A rigid spring is a bar. */
function springLayout(node) {
  const { width, height, bus } = SPRING_BOX;
  const parts = node.children.map(springLayout), sizes = parts.map((part) => part(0, 0, 0));
  const total = (key) => sizes.reduce((sum, size) => sum + size[key], 0), most = (key) => Math.max(...sizes.map((size) => size[key]));
  const stacked = parts.length > 1 && (node.kind === "parallel" || node.kind === "rows");
  const own = !parts.length ? { width, height }
    : stacked ? { width: most("width") + 2 * bus, height: total("height") } : { width: total("width"), height: most("height") };
  return (x, y, least) => {
    const drawn = [{ d: `M${x + own.width},${y}H${x + Math.max(least, own.width)}`, labels: [] }];
    if (!parts.length) {
      const body = node.stiffness == null ? "v-3h36v6h-36v-3m36,0" : "l3,-6l6,12l6,-12l6,12l6,-12l6,12l3,-6";
      drawn.push({ d: `M${x},${y}h15${body}h15`, labels: [[x + width / 2, y - 10, node.number]] });
    }
    let offset = stacked ? -own.height / 2 : 0;
    parts.forEach((part, at) => {
      const level = y + offset + sizes[at].height / 2;
      drawn.push(stacked ? part(x + bus, level, own.width - 2 * bus) : part(x + offset, y, 0));
      if (stacked) drawn.push({ d: `M${x},${y}h${bus}V${level}M${x + own.width},${y}h${-bus}V${level}`, labels: [] });
      offset += stacked ? sizes[at].height : sizes[at].width;
    });
    return { ...own, d: drawn.map((piece) => piece.d).join(""), labels: drawn.flatMap((piece) => piece.labels) };
  };
}

/** Round values from 0 to just past `top`. */
function ticks(top) {
  const decade = 10 ** Math.floor(Math.log10(top / 5));
  const step = decade * [1, 2, 5, 10].find((factor) => top / (decade * factor) <= 6);
  return Array.from({ length: Math.floor(top / step) + 2 }, (_, at) => +(at * step).toPrecision(6));
}

function momentCurve(curve, moment) {
  const rotations = ticks(Math.max(1e-3, ...curve.map((point) => point.rotation_mrad)));
  const shown = (kNm) => inUnits(kNm, "kNm"), moments = ticks(shown(Math.max(1e-3, moment ?? 0, ...curve.map((point) => point.moment_kNm))));
  const x = (rotation) => 52 + (410 * rotation) / rotations.at(-1), y = (value) => 200 - (188 * value) / moments.at(-1);
  const text = (left, top, anchor, content, more) => svg("text", { x: left, y: top, "text-anchor": anchor, ...more }, String(content));
  const plot = svg("svg", { viewBox: "0 0 480 236", role: "img", class: "moment-rotation" },
    rotations.map((value) => [svg("path", { class: "grid", d: `M${x(value)},12V200` }), text(x(value), 214, "middle", value)]),
    moments.map((value) => [svg("path", { class: "grid", d: `M52,${y(value)}H462` }), text(46, y(value) + 4, "end", value)]),
    text(257, 231, "middle", "Rotation, mrad"), text(-106, 12, "middle", columnOf("Moment", "kNm").trim(), { transform: "rotate(-90)" }),
    svg("polyline", { class: "curve", points: curve.map((point) => [x(point.rotation_mrad), y(shown(point.moment_kNm))]).join(" ") }),
    moment > 0 && [svg("path", { class: "force", "stroke-dasharray": "5 4", d: `M52,${y(shown(moment))}H462` }),
      text(458, y(shown(moment)) - 5, "end", `Design moment ${quantity(moment, "kNm")}`)]);
  return html("figure", {}, plot, html("figcaption", {}, "Under a closing moment, up to the first brittle failure"));
}
