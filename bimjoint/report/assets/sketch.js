// Sketches of a joint. Housings, tenons, steps and birdsmouths are drawn from the measurements that were
// checked, the rest from the model.

// Each kind of joint names one of these. Where that has nothing to draw, the members are drawn as modelled.
const SKETCHES = {
  junction: () => [],
  housing: (joint, sheet) => seatSketches(housingSeat, joint, sheet),
  tenon: (joint, sheet) => seatSketches(tenonSeat, joint, sheet),
  shouldered: (joint, sheet) => (sheet.axes ? shoulderedSketches(joint, sheet) : []),
  scarf: (joint, sheet) => (sheet.axes ? scarfSketches(joint, sheet) : []),
  bearing: (joint, sheet) => (sheet.axes ? bearingSketches(joint, sheet) : []),
  birdsmouth: (joint, sheet) => {
    const { geometry, loads } = sheet.result;
    return geometry.notch_depth_mm > 0 ? [birdsmouthSketch(geometry, loads)] : SKETCHES.bearing(joint, sheet);
  },
  step: (joint, sheet) => [stepSketch(sheet.result.geometry, sheet.result.loads)],
  corner: (joint, sheet) => [cornerSketch(joint, sheet)],
  connector: (joint, sheet) => connectorSketches(joint, sheet),
};

function sketches(joint, sheet) {
  const drawn = SKETCHES[sheet.sketch](joint, sheet);
  return drawn.length ? drawn : [junctionSketch(joint)];
}

function seatSketches(seatOf, joint, sheet) {
  if (Math.abs(joint.supported.axis[2]) >= 0.94) return []; // an upright end has no seat to draw
  const seat = seatOf(sheet.result.geometry);
  return [seatSection(seat, sheet), seatPlan(seat, sheet)];
}

// A seat has x into the host from its face, y along the face and z up from the seat.
// Its steps are the supported member's sections, from the span to the tip: [x where it ends, bottom, top, width].

function housingSeat(g) {
  const bottom = -g.supported_notch_mm, top = bottom + g.supported_depth_mm;
  const shoulder = Math.min(0, g.bearing_length_mm / 2 - g.notch_distance_mm);
  const width = Math.min(g.supported_width_mm, g.housing_width_mm);
  return {
    g, bottom, top, width: g.supported_width_mm, neck: g.shape === "dovetail" ? g.supported_neck_mm : null,
    cut: { depth: g.housing_depth_mm, height: g.housing_height_mm, width: g.housing_width_mm },
    steps: [[bottom ? shoulder : 0, bottom, top, g.supported_width_mm], [0, 0, top, g.supported_width_mm],
      [g.bearing_length_mm, 0, Math.min(top, g.housing_height_mm), width]],
  };
}

function tenonSeat(g) {
  const bottom = -g.notch_bottom_mm, top = bottom + g.beam_depth_mm, housed = g.housed_depth_mm;
  return {
    g, bottom, top, width: g.beam_width_mm, housed, notchLength: g.notch_length_mm,
    cut: { depth: g.mortise_depth_mm, height: g.mortise_height_mm, width: g.mortise_width_mm },
    steps: [[housed - g.notch_length_mm, bottom, top, g.beam_width_mm], [housed, 0, g.tenon_height_mm, g.beam_width_mm],
      [housed + g.tenon_length_mm, 0, g.tenon_height_mm, g.tenon_width_mm]],
  };
}

/** The outline of steps that start at `start`; `span` gives a step's two sides. */
function stepOutline(start, steps, span) {
  const sides = [[], []];
  steps.reduce((from, step) => {
    if (step[0] > from) span(step).forEach((level, side) => sides[side].push([from, level], [step[0], level]));
    return Math.max(from, step[0]);
  }, start);
  return [...sides[0], ...sides[1].reverse()];
}

const inFrame = (axes, first, second) => (point) => [dot(point, axes[first]), dot(point, axes[second])];

function seatSection(seat, sheet) {
  const { g, cut, bottom, top, steps } = seat;
  const width = g.host_width_mm, tip = steps.at(-1), start = steps[0][0] - 0.75 * (top - bottom);
  const low = g.host_is_post ? bottom - 0.3 * (top - bottom) : -g.bearing_depth_mm;
  const high = g.host_is_post ? top + 0.3 * (top - bottom) : low + g.host_depth_mm;
  const [least, most] = [Math.min(low, bottom), Math.max(high, top)];
  const drawing = new Drawing([start, Math.max(width, tip[0])], [least, most], 330, 270, 50);
  const height = Math.min(cut.height, high);
  drawing.rectangle("host", [0, width], [low, high]);
  drawing.rectangle("void", [0, Math.min(cut.depth, width)], [0, height]);
  if (g.opposite_depth_mm) drawing.rectangle("void", [width - g.opposite_depth_mm, width], [0, height]);
  drawing.polygon("supported", stepOutline(start, steps, (step) => [step[1], step[2]]));
  drawing.line("contact", [seat.housed ?? 0, 0], [Math.min(tip[0], width), 0]);
  if (sheet.axes) drawing.screws(sheet.screws, inFrame(sheet.axes, 0, 2));
  drawing.dimension([0, least], [width, least], -12);
  drawing.dimension([0, most], [cut.depth, most], 12);
  if (g.opposite_depth_mm) drawing.dimension([width - g.opposite_depth_mm, most], [width, most], 12);
  if (seat.notchLength) drawing.dimension([steps[0][0], least], [steps[1][0], least], -12);
  drawing.dimension([width, 0], [width, height], -12);
  if (!g.host_is_post) {
    drawing.dimension([width, low], [width, 0], -12);
    drawing.dimension([width, low], [width, high], -32);
  }
  drawing.dimension([start, bottom], [start, top], 32);
  if (bottom || tip[2] < top - 0.5) {
    for (const [from, to] of [[bottom, 0], [0, tip[2]], [tip[2], top]]) drawing.dimension([start, from], [start, to], 12);
  }
  const shear = sheet.result.loads?.shear_kN;
  if (shear != null) drawing.force([0.7 * start, top], [0, -1], `V = ${quantity(shear, "kN")}`);
  const slope = g.slope_deg >= 0.5 && `The slope of ${short(g.slope_deg)}° is not drawn`;
  const unmeasured = [
    seat.notchLength > 0 && g.notch_top_mm > 0 && "the top notch's length",
    g.opposite_depth_mm > 0 && "the opposite cut's height",
  ].filter(Boolean).join(", ");
  return drawing.figure([`Section${metricOnly(", mm")}`, slope, unmeasured && `Schematic: ${unmeasured}`].filter(Boolean).join(". "));
}

function seatPlan(seat, sheet) {
  const { g, cut, steps, neck } = seat;
  const width = g.host_width_mm, tip = steps.at(-1), start = steps[0][0] - 0.75 * (seat.top - seat.bottom);
  const screws = sheet.axes ? sheet.screws : [], flatten = inFrame(sheet.axes, 0, 1);
  const across = screws.map((screw) => flatten(screw.head)[1]).sort((a, b) => a - b);
  const half = g.host_is_post ? g.host_depth_mm / 2 : Math.max(seat.width, cut.width, ...across.map((y) => Math.abs(y) + 25));
  const reach = Math.max(half, seat.width / 2);
  const drawing = new Drawing([start, Math.max(width, tip[0])], [-reach, reach], 330, 270, 50);
  const mouth = neck ?? cut.width, sides = (size) => [-size / 2, size / 2];
  drawing.rectangle("host", [0, width], [-half, half]);
  drawing.polygon("void", [[0, -mouth / 2], [cut.depth, -cut.width / 2], [cut.depth, cut.width / 2], [0, mouth / 2]]);
  if (g.opposite_depth_mm) drawing.rectangle("void", [width - g.opposite_depth_mm, width], sides(cut.width));
  const outline = stepOutline(start, steps, (step) => sides(step[3]));
  drawing.polygon("supported", neck ? dovetail(start, seat.width, neck, tip) : outline);
  if (steps[0][0] < -0.5) drawing.line("unseen", [steps[0][0], -seat.width / 2], [steps[0][0], seat.width / 2]);
  drawing.screws(screws, flatten);
  drawing.dimension([start, -seat.width / 2], [start, seat.width / 2], 12);
  drawing.dimension([width, -cut.width / 2], [width, cut.width / 2], -12);
  if (g.host_is_post) drawing.dimension([width, -half], [width, half], -32);
  else if (across.length) drawing.dimension([width, across[0]], [width, across.at(-1)], -32);
  drawing.dimension([seat.housed ?? 0, reach], [tip[0], reach], 12);
  if (screws.length) drawing.dimension([0, -reach], [flatten(screws[0].head)[0], -reach], -12);
  return drawing.figure(`Plan at the seat${g.skew_deg >= 0.5 ? `. The skew of ${short(g.skew_deg)}° is not drawn` : ""}`);
}

function dovetail(start, width, neck, [length, , , tipWidth]) {
  const side = [[start, width / 2], [0, width / 2], [0, neck / 2], [length, tipWidth / 2]];
  return [...side, ...side.map(([x, y]) => [x, -y]).reverse()];
}

/** Both members around the joint's point, seen square to `right` and `up`. */
function projection(joint, right, up, across, upward, ...size) {
  const drawing = new Drawing(across, upward, ...size);
  const flatten = inFrame([right, up], 0, 1);
  const outlines = ["host", "supported"].map((role) => {
    const member = joint[role], at = (index) => flatten(minus(vertexOf(member, index), joint.point));
    const faces = [], edges = [];
    for (let first = 0; first < member.triangles.length; first += 3) {
      const [a, b, c] = [...member.triangles.subarray(first, first + 3)].map(at);
      if ((b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])) faces.push([a, b, c]);
    }
    for (let first = 0; first < member.edges.length; first += 2) {
      const ends = member.edges.slice(first, first + 2);
      const depths = ends.map((index) => dot(minus(vertexOf(member, index), joint.point), cross(right, up)));
      // Cuts far in front of the joint or behind it would be taken for its own.
      if (Math.min(...depths) < across[1] && Math.max(...depths) > across[0]) edges.push(ends.map(at));
    }
    drawing.clipped(`${role} contour`, faces.map((face) => [...face, face[0]]));
    drawing.clipped(`${role} faces`, faces);
    return [`${role} edges`, edges];
  });
  for (const [kind, edges] of outlines) drawing.clipped(kind, edges);
  return drawing;
}

const square = (vector, normal) => minus(vector, scaled(normal, dot(vector, normal)));
const asModelled = () => (report.simplified ? "Small cuts are not drawn" : "As modelled");

function bearingSketches(joint, sheet) {
  const g = sheet.result.geometry, up = sheet.axes[2];
  const views = [[joint.host, g.host_length_mm, "host"], [joint.supported, g.supported_length_mm, "supported member"]];
  return views.filter(([member]) => Math.abs(dot(member.axis, up)) < 0.94).map(([member, length, name]) => {
    const right = unit(square(member.axis, up)), reach = Math.max(length, 1.3 * g.host_depth_mm, 1.3 * g.supported_depth_mm);
    const level = Math.abs(dot(joint.supported.axis, up)) < 0.02;
    const below = Math.min(g.host_depth_mm, reach), above = level ? g.supported_depth_mm + 2 : 0.85 * reach;
    const drawing = projection(joint, right, up, [-reach, reach], [-below - 2, above]);
    drawing.line("contact", [-length / 2, 0], [length / 2, 0]);
    drawing.dimension([-length / 2, -below], [length / 2, -below], -12);
    if (Math.abs(dot(member.axis, up)) < 0.02) {
      const depth = member === joint.host ? -g.host_depth_mm + g.host_notch_mm : g.supported_depth_mm - g.supported_notch_mm;
      drawing.dimension([reach, Math.min(0, depth)], [reach, Math.max(0, depth)], -12);
    }
    drawing.screws(sheet.screws, inFrame([right, up], 0, 1));
    if (sheet.result.loads) drawing.force([0, above], [0, -1], `V = ${quantity(sheet.result.loads.shear_kN, "kN")}`);
    return drawing.figure(`Along the ${name}${metricOnly(", mm")}. ${asModelled()}`);
  });
}

function shoulderedSketches(joint, sheet) {
  const g = sheet.result.geometry, out = scaled(sheet.axes[0], -1), tip = -g.housed_depth_mm - g.tenon_length_mm;
  const views = [[joint.host.axis, g.tenon_breadth_mm, "Along"], [cross(out, joint.host.axis), g.tenon_thickness_mm, "Across"]];
  return views.map(([right, size, name]) => {
    const reach = Math.max(size, g.face_width_mm), below = Math.max(g.host_width_mm, -tip);
    const drawing = projection(joint, right, out, [-reach, reach], [-below - 2, 0.8 * reach]);
    if (g.tenon_count === 1) drawing.dimension([-size / 2, -below], [size / 2, -below], -12);
    drawing.dimension([reach, tip], [reach, -g.housed_depth_mm], -12);
    return drawing.figure(`${name} the host, with its mortised face up${metricOnly(", mm")}. ${asModelled()}`);
  });
}

function scarfSketches(joint, sheet) {
  const g = sheet.result.geometry, half = g.scarf_length_mm / 2, reach = half + g.depth_mm / 2;
  return [[2, g.depth_mm, "From the side"], [1, g.width_mm, "From above"]].map(([axis, size, name]) => {
    const drawing = projection(joint, sheet.axes[0], sheet.axes[axis], [-reach, reach], [-size / 2 - 2, size / 2 + 2]);
    drawing.dimension([-half, -size / 2], [half, -size / 2], -12);
    drawing.dimension([reach, -size / 2], [reach, size / 2], -12);
    return drawing.figure(`${name}${metricOnly(", mm")}. ${asModelled()}`);
  });
}

/** The right and up directions of the plane that holds both members' axes, as upright as it can be. */
function commonPlane({ host, supported }) {
  const normals = [cross(host.axis, supported.axis), cross(host.axis, [0, 0, 1]), [0, 1, 0]];
  const normal = unit(normals.find((candidate) => Math.hypot(...candidate) > 0.05));
  const up = unit(square(Math.abs(normal[2]) > 0.9 ? host.axis : [0, 0, 1], normal));
  return [cross(up, normal), up];
}

/** The host's section with the fasteners' levels, which decide whether it splits, beside the members as modelled. */
function connectorSketches(joint, sheet) {
  const g = sheet.result.geometry, loads = sheet.result.loads;
  const level = Math.abs(joint.supported.axis[2]) < 0.87, beside = Math.abs(dot(joint.host.axis, joint.supported.axis)) < 0.87;
  if (g.host_is_post || !level || !beside || !sheet.result.end) return [junctionSketch(joint)];
  const width = g.host_width_mm, depth = g.host_depth_mm, start = -1.2 * g.supported_depth_mm;
  const middle = (g.top_fastener_mm + g.bottom_fastener_mm) / 2;
  const [bottom, top] = [middle - g.supported_depth_mm / 2, middle + g.supported_depth_mm / 2];
  const drawing = new Drawing([start, width], [Math.min(0, bottom), Math.max(depth, top)], 330, 270, 50);
  drawing.rectangle("host", [0, width], [0, depth]);
  drawing.rectangle("supported", [start, 0], [bottom, top]);
  for (const height of [g.top_fastener_mm, g.bottom_fastener_mm]) {
    drawing.fastener([0, height], [Math.min(35, width), height], 4, "steel", true);
  }
  drawing.dimension([0, Math.min(0, bottom)], [width, Math.min(0, bottom)], -12);
  drawing.dimension([width, 0], [width, g.top_fastener_mm], -12);
  drawing.dimension([width, 0], [width, depth], -32);
  drawing.dimension([start, bottom], [start, top], 12);
  if (loads) drawing.force([0.6 * start, top], [0, -1], `V = ${quantity(loads.shear_kN, "kN")}`);
  const caption = `${g.hardware_type || "Declared connector"}: the outermost fasteners in the host${metricOnly(", mm")}. Schematic`;
  return [drawing.figure(caption), junctionSketch(joint)];
}

function junctionSketch(joint) {
  const reach = 2 * Math.max(joint.host.depth, joint.supported.depth);
  const drawing = projection(joint, ...commonPlane(joint), [-1.4 * reach, 1.4 * reach], [-reach, reach], 440, 260, 12);
  return drawing.figure(`In the plane of the two members. ${asModelled()}`);
}

const sineAndCosine = (degrees) => [Math.sin(degrees * Math.PI / 180), Math.cos(degrees * Math.PI / 180)];

/** The host lies below the origin, where the strut's axis meets its face, and the strut pushes to the right. */
function stepSketch(g, loads) {
  const [sine, cosine] = sineAndCosine(g.angle_deg), half = g.strut_depth_mm / sine / 2, depth = g.host_depth_mm;
  const face = (offset, t, degrees) => [[offset, -t], [offset + t * Math.tan(degrees * Math.PI / 180), 0]];
  const front = g.shape === "double" ? face(g.front_offset_mm, g.front_depth_mm, g.face_angle_deg) : [];
  const line = [[-half, 0], ...face(g.face_offset_mm, g.step_depth_mm, front.length ? g.angle_deg : g.face_angle_deg), ...front];
  const end = g.face_offset_mm + g.ahead_mm, right = Math.min(end, half + 8 * g.step_depth_mm), reach = 1.2 * g.strut_depth_mm;
  const back = [-half - reach * cosine, reach * sine], top = [back[0] + g.strut_depth_mm * sine, back[1] + g.strut_depth_mm * cosine];
  const drawing = new Drawing([back[0], right], [-depth, top[1]], 440, 280);
  drawing.polygon("host", [[back[0], 0], ...line, [right, 0], [right, -depth], [back[0], -depth]]);
  drawing.polygon("supported", [back, ...line, [half, 0], top]);
  drawing.line("unseen", [g.face_offset_mm, -g.step_depth_mm], [right, -g.step_depth_mm]);
  drawing.dimension([right, -g.step_depth_mm], [right, 0], -12);
  drawing.dimension([back[0], -depth], [back[0], 0], 12);
  drawing.dimension([g.face_offset_mm, -depth], [right, -depth], -12, dimensionText(g.ahead_mm));
  if (loads) drawing.force(back.map((at, axis) => (at + top[axis]) / 2), [cosine, -sine], `N = ${quantity(loads.axial_kN, "kN")}`);
  return drawing.figure(`The ${g.shape} step at ${short(g.angle_deg)}°${metricOnly(", mm")}. The host is drawn level`);
}

/** The origin is the notch's corner, and the rafter rises to the right. */
function birdsmouthSketch(g, loads) {
  const [sine, cosine] = sineAndCosine(g.angle_deg), t = g.notch_depth_mm, h = g.supported_depth_mm;
  const at = (along, up) => [along * cosine - up * sine, along * sine + up * cosine], claw = g.shape === "claw";
  const uphill = t * cosine / sine + h, plumb = [0, -t / cosine];
  const downhill = -Math.min(h + t, Math.max(g.supported_end_distance_mm, t * sine / cosine));
  const outline = claw ? [[-(h - t) / sine, 0], [0, 0], plumb] : [at(downhill, h - t), at(downhill, -t), plumb, [0, 0], [t / sine, 0]];
  outline.push(at(uphill, -t), at(uphill, h - t));
  const sides = claw ? [-g.host_width_mm, 0] : [0, g.host_width_mm], levels = [g.seat_drop_mm - g.host_depth_mm, g.seat_drop_mm];
  const range = (axis, more) => [Math.min, Math.max].map((pick) => pick(...outline.map((point) => point[axis]), ...more));
  const drawing = new Drawing(range(0, sides), range(1, levels), 440, 280);
  drawing.rectangle("host", sides, levels);
  drawing.polygon("supported", outline);
  const seat = claw ? [-g.seat_length_mm, 0] : [0, g.seat_length_mm];
  drawing.line("contact", [seat[0], 0], [seat[1], 0]);
  drawing.dimension([seat[0], levels[0]], [seat[1], levels[0]], -12);
  drawing.dimension(at(uphill, -t), at(uphill, 0), -12);
  drawing.dimension(at(uphill, -t), at(uphill, h - t), -32);
  const middle = (seat[0] + seat[1]) / 2;
  if (loads) drawing.force([middle, (h - t + middle * sine) / cosine], [0, -1], `V = ${quantity(loads.shear_kN, "kN")}`);
  const skew = g.skew_deg >= 0.5 ? `. The skew of ${short(g.skew_deg)}° is not drawn` : "";
  return drawing.figure(`The ${g.shape} at ${short(g.angle_deg)}°${metricOnly(", mm")}${skew}`);
}
