// The lines and triangles that show decks in the 3D view.

const DECK_COLOURS = { floor: "#1a9c82", roof: "#7a5bc7", either: "#5f7f99", ceiling: "#9a8f6a" };
const DECK_WORDS = { floor: "Floor", roof: "Roof", either: "Floor or roof", ceiling: "Ceiling" };
const STRIP_COLOUR = "#ff5c9d";
const ARROW_MM = 1500;

const triples = (values) => Array.from({ length: values.length / 3 }, (_, at) => values.slice(3 * at, 3 * at + 3));

/** Pairs of points: a double arrow along the span, in the deck's plane and within its outline. */
function spanArrow({ outline, middle, span }) {
  const points = triples(outline), [first] = points, across = [-span[1], span[0], 0];
  const sides = points.map((point, at) => [point, points[(at + 1) % points.length]]);
  const normal = sides.map(([a, b]) => cross(minus(a, first), minus(b, first))).reduce(plus);
  if (Math.abs(normal[2]) < 1) return [];
  const origin = [...middle, first[2]], along = [...span, 0];
  const cuts = sides.flatMap((side) => {
    const [[u, v], [u2, v2]] = side.map((point) => [dot(minus(point, origin), along), dot(minus(point, origin), across)]);
    return v > 0 === v2 > 0 ? [] : [u + (u2 - u) * v / (v - v2)];
  });
  const from = Math.max(...cuts.filter((cut) => cut <= 0)), to = Math.min(...cuts.filter((cut) => cut > 0));
  if (!Number.isFinite(to - from)) return [];
  const half = Math.min(0.4 * (to - from), ARROW_MM / 2), barb = Math.min(0.35 * half, 130);
  const place = (u, v) => {
    const point = plus(origin, plus(scaled(along, (from + to) / 2 + u), scaled(across, v)));
    return [point[0], point[1], first[2] - dot(minus(point, first), normal) / normal[2]];
  };
  const head = (way) => [1, -1].flatMap((side) => [place(way * half, 0), place(way * (half - barb), side * barb / 2)]);
  return [place(-half, 0), place(half, 0), ...head(1), ...head(-1)];
}

/** All the decks' vertices. Gives each deck the indices of its `triangles`, `edges` and `arrow`. */
function deckVertices() {
  const values = [];
  const added = (coordinates) => {
    const first = values.length / 3;
    for (const value of coordinates) values.push(value);
    return Array.from({ length: coordinates.length / 3 }, (_, at) => first + at);
  };
  for (const deck of decks) {
    const ring = added(deck.outline);
    deck.edges = ring.flatMap((index, at) => [index, ring[(at + 1) % ring.length]]);
    deck.triangles = added(deck.fill);
    deck.arrow = added(spanArrow(deck).flat());
  }
  return new Float32Array(values);
}
