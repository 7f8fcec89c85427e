// Reads what page_data.py, scene.py and load_path.py pack. Points are in mm from the middle of the building.

const report = JSON.parse(find("#data").textContent);

const members = report.members.map(([name, guid, storey, grade, assumed, width, depth, length, ...axis], index) => (
  { index, label: name || guid, guid, storey, grade, assumed, width, depth, length, axis, decks: [] }));

/** Worst first. */
const joints = report.joints.map(
  ([id, status, kind, storey, marks, utilisation, ratio, host, supported, finding, group, ...point], index) => ({
    index, id, status, kind, storey, marks, utilisation, ratio, group, point,
    host: members[host], supported: members[supported], finding: report.findings[finding],
    folded: marks.includes("minor") && status !== "fail",
  }));

/** Joints and, once they are loaded, supports. */
const placesById = new Map(joints.map((joint) => [joint.id, joint]));
const supports = [], decks = [];

for (const [index, id, status, utilisation, ratio, ...start] of report.spanRows) {
  const member = members[index], along = (share) => plus(start, scaled(member.axis, share * member.length));
  member.span = { id, status, utilisation, ratio, member, isMember: true, ends: [start, along(1)], point: along(0.5), marks: [] };
  placesById.set(id, member.span);
}

const questions = report.questions.map((question) => (
  { ...question, joints: new Set(question.joints.map((index) => joints[index])), members: question.members.map((index) => members[index]),
    unverified: question.unverified.map((index) => members[index]) }));

function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate")));
}

const openBundles = new Map();

async function unpacked(kind, index) {
  const number = Math.floor(index / report.bundleSize), name = `${kind} ${number}`;
  if (!openBundles.has(name)) openBundles.set(name, inflate(report[kind][number]).json());
  return (await openBundles.get(name))[index % report.bundleSize];
}

const loadSheet = (joint) => unpacked("sheets", joint.index);
const loadLoading = (member) => unpacked("loadings", member.index);

async function loadSupportsAndDecks() {
  for (const row of await inflate(report.supports).json()) {
    const support = { ...row, isSupport: true, member: members[row.member], ratio: row.utilisation == null ? "" : ratio(row.utilisation) };
    supports.push(support);
    placesById.set(support.id, support);
  }
  for (const [number, surface, storey, alternative, area, span, middle, outline, fill] of await inflate(report.decks).json()) {
    const deck = { member: members[number], surface, storey, alternative, area, span, middle, outline, fill };
    decks.push(deck);
    deck.member?.decks.push(deck);
  }
}

/** Gives each member its `vertices`, `triangles` and `edges`. */
async function loadMeshes() {
  const buffer = await inflate(report.meshes).arrayBuffer();
  const counts = new Uint32Array(buffer, 0, 2 * members.length);
  let offset = counts.byteLength;
  for (const [name, ArrayType, column] of [["vertices", Float32Array, 0], ["triangles", Uint32Array, 1]]) {
    for (const member of members) {
      member[name] = new ArrayType(buffer, offset, 3 * counts[2 * member.index + column]);
      offset += member[name].byteLength;
    }
  }
  for (const member of members) member.edges = creases(member);
}

const vertexOf = ({ vertices }, index) => [vertices[3 * index], vertices[3 * index + 1], vertices[3 * index + 2]];

/** The vertex pairs at which faces meet at an angle, which leaves out the diagonals of flat faces. */
function creases(member) {
  const { triangles, vertices } = member;
  const waiting = new Map();
  const edges = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = vertexOf(member, triangles[at]), b = vertexOf(member, triangles[at + 1]), c = vertexOf(member, triangles[at + 2]);
    const normal = cross(minus(b, a), minus(c, a));
    for (let side = 0; side < 3; side++) {
      const from = triangles[at + side], to = triangles[at + ((side + 1) % 3)];
      const other = waiting.get(to * vertices.length + from);
      if (!other) waiting.set(from * vertices.length + to, normal);
      else if (dot(normal, other) < 0.93 * Math.sqrt(dot(normal, normal) * dot(other, other))) edges.push(from, to);
    }
  }
  return edges;
}
