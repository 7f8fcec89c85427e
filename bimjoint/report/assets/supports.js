// Supports and their reactions: drawn over the 3D view, and each with a sheet.

const SUPPORT_LOOKS = {
  modelled: { word: "Modelled", colour: "#26323c", fill: "#26323c", dash: [] },
  assumed: { word: "Assumed", colour: "#b3127a", fill: "#fff", dash: [6, 4] },
  declared: { word: "Declared", colour: "#0a7a3c", fill: "#8fdcab", dash: [], boxed: true },
};
const SUPPORT_ORIGINS = {
  assumed: "Nothing in the model holds the timber here: this support is assumed. Model it, or declare it in [[loads.supports]].",
  declared: "This support is declared, not found in the model.",
};
const REACTION_COLOUR = "#0b4f86";
const LEAST_DRAWN_KN = 0.05;
const LABEL_CELL_PX = [18, 7];

/** A stand under the point; a declared support's is square, so that none is told by its colour alone. */
const standPath = ({ boxed }, x, y, size) => (boxed
  ? `M${x - 0.55 * size},${y}h${1.1 * size}v${size}h${-1.1 * size}Z` : `M${x},${y}l${0.65 * size},${size}h${-1.3 * size}Z`);

function supportKey(origin) {
  const look = SUPPORT_LOOKS[origin];
  return html("span", { class: "key" },
    svg("svg", { viewBox: "0 0 14 12" }, svg("path", { d: standPath(look, 7, 1.5, 9), fill: look.fill, stroke: look.colour, "stroke-width": 1.4 })), look.word);
}

class SupportLayer {
  shown = [];
  /** The load case whose reactions are drawn, if any. */
  reactions = "";

  constructor(canvas) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
  }

  draw(camera, { stands, selected, listed }) {
    const { pen, canvas } = this;
    Object.assign(canvas, { width: Math.round(camera.width * devicePixelRatio), height: Math.round(camera.height * devicePixelRatio) });
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.size = clamp(170 * camera.pixelsPerMm, 4, 13);
    for (const support of stands ? this.shown : []) this.drawSupport(camera, support, this.size);
    if (stands) this.uncover(camera, listed.filter((joint) => joint.status === "fail"));
    if (this.reactions) this.drawReactions(camera);
    if (!selected?.isSupport) return;
    this.drawSupport(camera, selected, 13);
    const [x, y] = camera.project(selected.point);
    Object.assign(pen, { strokeStyle: "#1a1a1a", lineWidth: 3 });
    pen.beginPath();
    pen.arc(x, y + 7, 14, 0, 2 * Math.PI);
    pen.stroke();
  }

  /** No support may hide a failing joint's marker. */
  uncover(camera, failing) {
    const radius = Math.max(4, 0.7 * markerSize(camera));
    for (const joint of failing) {
      const [x, y] = camera.project(joint.point);
      this.pen.clearRect(x - radius, y - 0.7 * radius, 2 * radius, 1.4 * radius);
    }
  }

  drawSupport(camera, { origin, point, line, status }, size) {
    const { pen } = this, look = SUPPORT_LOOKS[origin], [x, y] = camera.project(point);
    Object.assign(pen, { strokeStyle: look.colour, fillStyle: status === "fail" ? BANDS[0].colour : look.fill, lineWidth: clamp(size / 4.5, 1.2, 3) });
    if (line) {
      pen.setLineDash(look.dash);
      pen.beginPath();
      for (const end of line) pen.lineTo(...camera.project(end).slice(0, 2));
      pen.stroke();
      pen.setLineDash([]);
    }
    if (!camera.sees(x, y)) return;
    const stand = new Path2D(standPath(look, x, y, size));
    pen.lineWidth = 1.4;
    pen.fill(stand);
    pen.stroke(stand);
  }

  /** Where figures would overlap, the greater force keeps its own. Zooming in shows the rest. */
  drawReactions(camera) {
    const { pen } = this, taken = new Set();
    const forces = this.shown.map((support) => ({ support, force: support.reactions_kN[this.reactions] ?? [0, 0, 0] }))
      .map((one) => ({ ...one, size: Math.hypot(...one.force) })).filter(({ size }) => size >= LEAST_DRAWN_KN).sort((a, b) => b.size - a.size);
    const labels = [], longest = clamp(1200 * camera.pixelsPerMm, 14, 44);
    for (const { support, force, size } of forces) {
      const [x, y] = camera.project(support.point);
      if (!camera.sees(x, y)) continue;
      const way = [dot(force, camera.right) / size, -dot(force, camera.up) / size], tip = [x, y + this.size + 1];
      const tail = minus(tip, scaled(way, longest * (0.3 + 0.7 * size / forces[0].size)));
      const colour = force[2] < -LEAST_DRAWN_KN ? BANDS[0].colour : REACTION_COLOUR;
      if (Math.hypot(...way) > 0.15) this.drawArrow(tail, tip, colour);
      const text = reactionText(force), at = [tail[0], tail[1] + (way[1] > 0.15 ? -4 : 11)];
      if (claim(taken, at, 6.5 * text.length)) labels.push([text, at, colour]);
    }
    Object.assign(pen, { font: "600 11px system-ui, sans-serif", textAlign: "center", strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
    for (const [text, at, colour] of labels) {
      pen.fillStyle = colour;
      pen.strokeText(text, ...at);
      pen.fillText(text, ...at);
    }
  }

  drawArrow(tail, tip, colour) {
    const { pen } = this, back = unit(minus(tail, tip)), neck = plus(tip, scaled(back, 5)), side = [2.2 * back[1], -2.2 * back[0]];
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.5 });
    pen.beginPath();
    for (const point of [tail, neck, plus(neck, side), tip, minus(neck, side), neck]) pen.lineTo(...point);
    pen.fill();
    pen.stroke();
  }
}

/** The upward force, and the horizontal one where it matters. */
function reactionText([x, y, z]) {
  const sideways = Math.hypot(x, y);
  const force = (kN) => figure(kN, "kN", () => fixed(kN, 1));
  return force(z) + (sideways > Math.max(LEAST_DRAWN_KN, 0.05 * Math.abs(z)) ? ` H ${force(sideways)}` : "");
}

/** Takes the cells of a grid under a label, if they are all free. */
function claim(taken, [x, y], width) {
  const [across, down] = LABEL_CELL_PX, cells = [];
  for (let column = Math.floor((x - width / 2) / across); column * across < x + width / 2; column++) {
    for (let row = Math.floor((y - 10) / down); row * down < y; row++) cells.push(`${column} ${row}`);
  }
  if (cells.some((cell) => taken.has(cell))) return false;
  for (const cell of cells) taken.add(cell);
  return true;
}

const supportName = ({ member, on_name: name, on, origin }) => `${member.label} → ${name || on || `${origin} support`}`;

async function supportSheet(support) {
  const { member, line, origin } = support;
  const length = line && Math.hypot(...minus(...line)) / 1000;
  const reactions = Object.entries(support.reactions_kN).map(([name, force]) => (
    [caseName(name), ...force.map((value) => figure(value, "kN")), ...(line ? [figure(force[2] / length, "kN/m")] : [])]));
  return html("article", { class: "sheet" },
    titleBlock(support, `${line ? "Bed" : "Support"} ${support.id}`, [supportName(support), " ", html("span", { class: "mark" }, origin)], member.storey, support.point_mm),
    SUPPORT_ORIGINS[origin] && notice("no_load", SUPPORT_ORIGINS[origin]),
    !support.checks.length && notice(support.status, "Its bearing and its fixing are not checked. Design them for these reactions."),
    support.reasons.map((reason) => notice(support.status, reason)),
    questions.filter((question) => question.supports.includes(support.id)).map(({ fix }) => notice("no_load", html("b", {}, "To get a verdict. "), fix)),
    support.remedy && notice("pass", html("b", {}, "Remedy. "), support.remedy),
    section("Characteristic reactions, as they act on the timber",
      plainTable(["Load case, on in full", ...["x", "y", "Up"].map((name) => columnOf(name, "kN")), ...(line ? [columnOf("Up", "kN/m")] : [])], reactions),
      line && html("p", { class: "quiet" }, `The bed is ${distanceText(1000 * length)} long. These are its totals, and their mean along it.`),
      support.on_timber && html("p", {}, "What it bears on stands on other timber, which carries these reactions.")),
    section("Design force", support.force_kN != null && html("p", {},
      `${quantity(support.force_kN, "kN")} in ${support.combination}${line ? ", on the stretch that is pressed hardest" : ""}.`)),
    section("Checks", support.checks.map((check) => checkBlock(check, check.id === support.governing_check))),
    section("Stiffness", stiffnessList(support.stiffness)),
    section("Measurements", geometryList(support.geometry)),
    section("Where the force comes from", freeBody(member, await loadLoading(member), support)),
    section("Assumptions and remarks", bullets([...support.notes, ...(support.on ? [`It bears on the element ${support.on}.`] : [])])));
}
