// A dimensioned drawing. Callers give mm with y up; text and line weights keep their size whatever the scale.

class Drawing {
  /** The window [left, right] × [bottom, top] is fitted into the figure, with a margin for dimensions. */
  constructor([left, right], [bottom, top], width = 330, height = 250, margin = 46) {
    this.scale = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (top - bottom));
    this.shift = [width / 2 - this.scale * (left + right) / 2, height / 2 + this.scale * (bottom + top) / 2];
    this.window = { left, right, bottom, top };
    this.element = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img" });
  }

  pixel([x, y]) {
    return [this.shift[0] + this.scale * x, this.shift[1] - this.scale * y];
  }

  add(tag, attributes, ...children) {
    return this.element.appendChild(svg(tag, attributes, children));
  }

  polygon(kind, points) {
    this.add("polygon", { class: kind, points: points.map((point) => this.pixel(point)).join(" ") });
  }

  rectangle(kind, [left, right], [bottom, top]) {
    this.polygon(kind, [[left, bottom], [right, bottom], [right, top], [left, top]]);
  }

  line(kind, from, to, more = {}) {
    const [x1, y1] = this.pixel(from), [x2, y2] = this.pixel(to);
    this.add("line", { class: kind, x1, y1, x2, y2, ...more });
  }

  /** Polylines, cut off at the window. */
  clipped(kind, lines) {
    const { left, right, bottom, top } = this.window;
    const [x, y] = this.pixel([left, top]), width = this.scale * (right - left), height = this.scale * (top - bottom);
    const d = lines.map((line) => `M${line.map((point) => this.pixel(point).map((value) => value.toFixed(1))).join("L")}`).join("");
    this.add("svg", { x, y, width, height, viewBox: [x, y, width, height].join(" ") }, svg("path", { class: kind, d }));
  }

  label([x, y], text, anchor = "middle", turn = 0) {
    this.add("text", { "text-anchor": anchor, transform: `translate(${x} ${y}) rotate(${turn})` }, text);
  }

  /** The distance between two points, drawn `offset` pixels to the left of the way from one to the other. */
  dimension(from, to, offset, text = dimensionText(Math.hypot(...minus(to, from)))) {
    const a = this.pixel(from), b = this.pixel(to), length = Math.hypot(...minus(b, a));
    if (length < 0.2) return;
    const along = unit(minus(b, a)), out = scaled([along[1], -along[0]], Math.sign(offset));
    const lifted = (point, by) => plus(point, scaled(out, by)), gap = Math.abs(offset);
    const tick = (point) => `M${lifted(point, 3)}L${lifted(point, gap + 3)}M${plus(lifted(point, gap), [-2.5, 2.5])}l5,-5`;
    this.add("path", { class: "dimension", d: `M${lifted(a, gap)}L${lifted(b, gap)}${tick(a)}${tick(b)}` });
    const middle = lifted(scaled(plus(a, b), 0.5), gap + 8);
    const degrees = Math.atan2(along[1], along[0]) * 180 / Math.PI, turn = ((degrees + 270.01) % 180) - 90.01;
    const radians = turn * Math.PI / 180;
    this.label(plus(middle, [-4 * Math.sin(radians), 4 * Math.cos(radians)]), text, "middle", turn);
  }

  /** An arrow that ends at `point`; `direction` has y up. */
  force(point, direction, text) {
    const tip = this.pixel(point), back = [-direction[0], direction[1]], side = [back[1] * 3, -back[0] * 3];
    const tail = plus(tip, scaled(back, 26)), neck = plus(tip, scaled(back, 7));
    this.add("path", { class: "force", d: `M${tail}L${neck}M${tip}L${plus(neck, side)}L${minus(neck, side)}Z` });
    this.label(plus(tail, [0, back[1] > 0 ? 13 : -5]), text);
  }

  /** A screw, rod or dowel; a dot if it is seen from its end. */
  fastener(head, tip, diameter, kind, headed) {
    const [cx, cy] = this.pixel(head), weight = Math.max(1.6, diameter * this.scale);
    const endOn = Math.hypot(...minus(tip, head)) < diameter;
    if (!endOn) this.line(kind, head, tip, { "stroke-width": weight });
    if (endOn || headed) this.add("circle", { class: kind, cx, cy, r: endOn ? weight / 2 : 0.7 * weight });
  }

  screws(screws, flatten) {
    for (const { head, tip, diameter, offered } of screws) {
      this.fastener(flatten(head), flatten(tip), diameter, offered ? "offered" : "steel", true);
    }
  }

  figure(caption) {
    return html("figure", {}, this.element, html("figcaption", {}, caption));
  }
}
