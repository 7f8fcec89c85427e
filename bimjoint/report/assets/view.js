// The 3D view: pointer handling and picking.

const PICK_RADIUS_PX = 12;
/** More pieces of deck than this hide the frame, so they wait to be switched on. */
const DECKS_AT_FIRST = 600;

class FrameView {
  camera = new Camera();
  pointers = new Map();
  listed = [];
  shown = members;
  /** Until the user moves the camera, it keeps the shown members framed. */
  framed = true;

  constructor(element, onPick) {
    this.element = element;
    this.canvas = element.querySelector("canvas");
    this.onPick = onPick;
    const gl = this.canvas.getContext("webgl2", { preserveDrawingBuffer: true });
    if (!gl) {
      element.replaceWith(html("p", { class: "notice" }, "The 3D view needs WebGL 2, which this browser does not offer."));
      find(".tools").hidden = find("#legend").hidden = true;
      return;
    }
    this.renderer = new Renderer(gl);
    this.canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.canvas.addEventListener("webglcontextrestored", () => {
      this.renderer = new Renderer(gl);
      this.show(this.listed, this.scope);
      this.select(this.selected, this.carried);
    });
    this.layer = new SupportLayer(find("#overlay"));
    this.addLegend();
    this.addSwitches();
    this.listen();
    new ResizeObserver(() => this.refresh()).observe(element);
  }

  addLegend() {
    const entry = ({ status, label, colour }) =>
      html("span", { class: "status", "data-status": status, style: `--dot: ${colour}` }, label);
    const proposed = joints.some((joint) => joint.marks.includes("proposed"));
    filled(find("#legend"), {}, [BANDS.map(entry), proposed && html("span", { class: "status hollow" }, "Proposed"),
      html("span", { class: "status root", hidden: "" }, "At the root")]);
    const swatch = (colour, label, more = {}) => html("span", { class: "key", ...more }, html("i", { style: `--dot: ${colour}` }), label);
    const present = (names, list, key) => Object.keys(names).filter((name) => list.some((one) => one[key] === name));
    filled(find("#legend"), {}, [
      swatch(STRIP_COLOUR, "Its strip", { id: "strip-key", hidden: "" }),
      html("div", { id: "support-keys" }, html("b", {}, "Supports"), present(SUPPORT_LOOKS, supports, "origin").map(supportKey),
        supports.some(({ line }) => line) && html("span", { class: "key" }, html("i", { class: "bed" }), "Bed")),
      html("div", { id: "reaction-keys" }, html("b", {}, `Reactions, ${unitLabel("kN")}`), html("span", { class: "key" }, "upwards; H is horizontal"), swatch(BANDS[0].colour, "Holds the timber down")),
      html("div", { id: "deck-keys" }, html("b", {}, "Decks"), present(DECK_COLOURS, decks, "surface").map((name) => swatch(DECK_COLOURS[name], DECK_WORDS[name])),
        html("span", { class: "key" }, "↔ Span"))]);
  }

  addSwitches() {
    const cases = new Set(supports.flatMap((support) => Object.keys(support.reactions_kN)));
    const readings = [...new Set(decks.map((deck) => deck.alternative))].filter((number) => number != null).sort((a, b) => a - b);
    filled(find("#show-reactions"), {}, [...cases].map((name) => html("option", { value: name }, `Reactions: ${caseName(name)}`)));
    filled(find("#deck-reading"), {}, readings.map((number, at) => html("option", { value: number }, `Spans: reading ${at + 1}`)));
    find("#show-supports").parentElement.hidden = find("#show-reactions").hidden = !supports.length;
    find("#show-decks").parentElement.hidden = !decks.length;
    find("#show-decks").checked = decks.length <= DECKS_AT_FIRST;
    find("#colour-members").parentElement.hidden = !report.spanRows.length;
    find("#layers").hidden = !supports.length && !decks.length && !report.spanRows.length;
    find("#layers").onchange = () => this.switchLayers();
  }

  /** The filters that fade members also hide their supports and decks. */
  switchLayers() {
    const { whole, storey } = this.scope, shown = new Set(this.shown), reading = find("#deck-reading");
    const wanted = (member) => whole || shown.has(member), withDecks = find("#show-decks").checked && decks.length > 0;
    const drawn = !withDecks ? [] : decks.filter((deck) => (!storey || deck.storey === storey) && (!deck.member || wanted(deck.member))
      && (deck.alternative == null || reading.value === "" || deck.alternative === +reading.value));
    for (const surface of Object.keys(DECK_COLOURS)) this.renderer.setDecks(surface, drawn.filter((deck) => deck.surface === surface));
    const coloured = find("#colour-members").checked ? this.shown.filter((member) => member.span) : [];
    for (const band of BANDS) this.renderer.setMembers(band.label, coloured.filter((member) => bandOf(member.span) === band));
    this.stands = find("#show-supports").checked && supports.length > 0;
    Object.assign(this.layer, { shown: supports.filter(({ member }) => wanted(member)), reactions: find("#show-reactions").value });
    reading.hidden = !withDecks || reading.length < 2;
    find("#support-keys").hidden = !this.stands;
    find("#reaction-keys").hidden = !this.layer.reactions;
    find("#deck-keys").hidden = !withDecks;
    this.refresh();
  }

  listen() {
    const { canvas, camera } = this;
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      this.travel = 0;
    };
    canvas.onpointermove = (event) => (this.pointers.has(event.pointerId) ? this.drag(event) : this.hover(event));
    canvas.onpointerleave = () => (find("#tip").hidden = true);
    canvas.onpointerup = canvas.onpointercancel = (event) => this.pointers.delete(event.pointerId);
    canvas.onclick = (event) => {
      const joint = this.travel < 5 && this.pick(event.offsetX, event.offsetY);
      if (joint) this.onPick(joint);
    };
    // A page that is being scrolled past the view keeps scrolling.
    let scrolledAt = -Infinity;
    addEventListener("scroll", (event) => (scrolledAt = event.timeStamp));
    canvas.addEventListener("wheel", (event) => {
      if (event.timeStamp - scrolledAt < 400) return;
      event.preventDefault();
      camera.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), event.offsetX, event.offsetY);
      this.moved();
    }, { passive: false });
    for (const button of document.querySelectorAll("[data-look]")) {
      button.onclick = () => {
        camera.look(...LOOKS[button.dataset.look]);
        this.framed = true;
        this.refresh();
      };
    }
    find("#zoom-joint").onclick = () => this.centreOn(this.selected, camera.height / 2000);
  }

  drag(event) {
    const from = this.pointers.get(event.pointerId), to = [event.offsetX, event.offsetY];
    const other = [...this.pointers.values()].find((pointer) => pointer !== from);
    const move = minus(to, from);
    this.pointers.set(event.pointerId, to);
    this.travel += Math.hypot(...move);
    if (this.travel < 5) return;
    if (other) this.camera.zoom(Math.hypot(...minus(to, other)) / (Math.hypot(...minus(from, other)) || 1), ...other);
    else if (event.buttons === 1 && !event.shiftKey) this.camera.turn(...move);
    else this.camera.pan(...move);
    this.moved();
  }

  hover({ offsetX, offsetY }) {
    const joint = this.pick(offsetX, offsetY), tip = find("#tip");
    tip.hidden = !joint;
    this.canvas.style.cursor = joint ? "pointer" : "";
    if (!joint) return;
    const outcome = [report.words.status[joint.status], joint.ratio, ...(joint.marks ?? [`${joint.origin} support`])].filter(Boolean).join(" · ");
    tip.replaceChildren(html("b", {}, outcome), html("br"), joint.isSupport ? supportName(joint) : joint.isMember ? joint.member.label : `${joint.supported.label} → ${joint.host.label}`);
    tip.style.left = `${Math.min(offsetX + 14, this.camera.width - 220)}px`;
    tip.style.top = `${Math.min(offsetY + 14, this.camera.height - 50)}px`;
  }

  /** The nearest marker or support. Of those that coincide, the worst, which is the one drawn on top. */
  pick(x, y) {
    let best = null, least = PICK_RADIUS_PX;
    for (const joint of this.listed) {
      const [px, py] = this.camera.project(joint.point);
      const distance = Math.hypot(px - x, py - y) - (joint.status === "fail" ? 2 : 0);
      if (distance < least - 0.25) [best, least] = [joint, distance];
    }
    for (const support of this.stands ? this.layer.shown : []) {
      const [px, py] = this.camera.project(support.point);
      const distance = Math.hypot(px - x, py + this.layer.size / 2 - y);
      if (distance < least - 0.25) [best, least] = [support, distance];
    }
    return best ?? memberAt(this.camera, this.shown, x, y);
  }

  /** Marks these joints, and fades the members that have none of them. The members at a question's root stand out. */
  show(listed, scope) {
    if (!this.renderer) return;
    const roots = scope.question?.members ?? [], all = scope.whole;
    const involved = new Set([...listed.flatMap((joint) => [joint.host, joint.supported]), ...roots]);
    Object.assign(this, { listed, scope });
    this.shown = all ? members : [...involved];
    this.renderer.setJoints("listed", listed);
    this.renderer.setJoints("asked", scope.question ? listed : []);
    this.renderer.setMembers("roots", roots);
    find("#legend .root").hidden = !roots.length;
    this.renderer.setMembers("shown", this.shown);
    this.renderer.setMembers("faded", all ? [] : members.filter((member) => !involved.has(member)));
    this.switchLayers();
  }

  /** A joint or a support, and the member whose strips load it. */
  select(place, carried) {
    if (!this.renderer) return;
    Object.assign(this, { selected: place, carried });
    find("#zoom-joint").hidden = !place;
    find("#strip-key").hidden = !carried?.decks.length;
    this.renderer.setJoints("selected", place && !place.member ? [place] : []);
    this.renderer.setMembers("chosen", !place ? [] : place.member ? [place.member] : [place.host, place.supported]);
    this.renderer.setDecks("strips", carried?.decks ?? []);
    this.measure();
    if (place && !this.camera.sees(...this.camera.project(place.point))) this.centreOn(place, this.camera.pixelsPerMm);
    this.refresh();
  }

  centreOn(joint, pixelsPerMm) {
    Object.assign(this.camera, { target: joint.point, pixelsPerMm });
    this.moved();
  }

  moved() {
    this.framed = false;
    find("#tip").hidden = true;
    this.refresh();
  }

  measure() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height) return;
    Object.assign(this.camera, { width, height });
    if (this.framed) this.camera.fit(this.shown);
  }

  refresh() {
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      this.measure();
      const [width, height] = [this.camera.width, this.camera.height].map((size) => Math.round(size * devicePixelRatio));
      if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
      this.renderer.draw(this.camera);
      this.layer.draw(this.camera, this);
    });
  }

  /** Where in the window a joint's marker is, once the view is scrolled into sight. */
  screenPoint(joint) {
    this.element.scrollIntoView({ block: "nearest" });
    this.measure();
    const [x, y] = this.camera.project(joint.point), box = this.canvas.getBoundingClientRect();
    return { x: box.left + x, y: box.top + y };
  }
}
