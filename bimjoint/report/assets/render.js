// Draws members, decks and joint markers with WebGL 2.

const SHAPES = { pass: 0, fail: 1, not_checked: 2, no_load: 3 };
const BANDS = [
  { status: "fail", label: "Fail", colour: "#d94300" },
  { status: "not_checked", label: "Not checked", colour: "#f0b400" },
  { status: "no_load", label: "No load", colour: "#98a2ab" },
  { status: "pass", label: "0.8 to 1.0", colour: "#08306b", from: 0.8 },
  { status: "pass", label: "0.5 to 0.8", colour: "#2b86cc", from: 0.5 },
  { status: "pass", label: "Under 0.5", colour: "#a5d4f2" },
];
const bandOf = (joint) => BANDS.find(({ status, from = 0 }) => status === joint.status && (joint.utilisation ?? 0) >= from);
const markerSize = (camera) => clamp(240 * camera.pixelsPerMm, 4, 16);
const rgb = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16) / 255);

const PROJECTION = `#version 300 es
  uniform mat3 axes; uniform vec3 target, scale; uniform float lift;
  layout(location = 0) in vec3 point;
  vec3 seen() { return (point - target) * axes; }
  vec4 projected() { return vec4((seen() + vec3(0, 0, lift)) * scale, 1); }`;
const FRAGMENT = "#version 300 es\nprecision highp float; out vec4 pixel;";

const TIMBER_SHADERS = [
  `${PROJECTION} out vec3 place; void main() { place = seen(); gl_Position = projected(); }`,
  `${FRAGMENT} in vec3 place; uniform vec4 colour; uniform bool lit;
  void main() {
    float light = lit ? 0.74 + 0.28 * dot(normalize(cross(dFdx(place), dFdy(place))), vec3(-0.35, 0.75, 0.56)) : 1.0;
    pixel = vec4(colour.rgb * light, 1) * colour.a;
  }`,
];

const MARKER_SHADERS = [
  `${PROJECTION} layout(location = 1) in vec3 colour; layout(location = 2) in vec2 form;
  uniform float size, least; flat out vec3 tone; flat out vec2 look; flat out float pixels;
  void main() {
    tone = colour; look = form; gl_Position = projected();
    gl_PointSize = pixels = form.x == 1.0 ? max(1.45 * size, least) : form.x == 2.0 ? 1.2 * size : size;
  }`,
  `${FRAGMENT} flat in vec3 tone; flat in vec2 look; flat in float pixels; uniform float opacity; uniform bool ringed;
  void main() {
    vec2 p = 2.0 * gl_PointCoord - 1.0, q = abs(p);
    float reach = look.x == 1.0 ? q.x + q.y : look.x == 2.0 ? max(1.6 * q.x - 0.9 * p.y + 0.15, 1.6 * p.y - 0.25)
      : look.x == 3.0 ? 1.2 * max(q.x, q.y) : length(p);
    vec3 shade = mix(look.y == 1.0 && reach < 0.4 ? vec3(1) : tone, 0.55 * tone, smoothstep(0.68, 0.85, reach));
    if (ringed) { reach = abs(length(p) - 0.85) / 0.11; shade = vec3(0.1); }
    float cover = clamp((1.0 - reach) * pixels * (ringed ? 0.06 : 0.5) + 0.3, 0.0, 1.0);
    pixel = vec4(shade, 1) * cover * (look.x == 1.0 ? 1.0 : opacity);
  }`,
];

class Renderer {
  constructor(gl) {
    this.gl = gl;
    this.timber = this.compile(TIMBER_SHADERS);
    this.markers = this.compile(MARKER_SHADERS);
    this.firstVertex = [];
    let size = 0;
    for (const member of members) {
      this.firstVertex.push(size / 3);
      size += member.vertices.length;
    }
    const vertices = new Float32Array(members[0].vertices.buffer, members[0].vertices.byteOffset, size);
    this.radius = 2 * vertices.reduce((most, value) => Math.max(most, Math.abs(value)), 1000);
    this.timberArray = this.vertexArray(vertices, [3]);
    this.markerArray = this.vertexArray(new Float32Array(joints.flatMap((joint) => (
      [...joint.point, ...rgb(bandOf(joint).colour), SHAPES[joint.status], +joint.marks.includes("proposed")]))), [3, 3, 2]);
    this.deckArray = this.vertexArray(deckVertices(), [3]);
    this.batches = {};
  }

  compile(sources) {
    const { gl } = this;
    const program = gl.createProgram();
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((type, at) => {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, sources[at]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) console.error(gl.getProgramInfoLog(program));
    return program;
  }

  vertexArray(values, sizes) {
    const { gl } = this;
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
    const stride = 4 * sizes.reduce((sum, size) => sum + size);
    sizes.reduce((offset, size, location) => {
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, stride, offset);
      return offset + 4 * size;
    }, 0);
    return array;
  }

  setBatch(name, indices) {
    const { gl } = this;
    const buffer = this.batches[name]?.buffer ?? gl.createBuffer();
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, new Uint32Array(indices), gl.STATIC_DRAW);
    this.batches[name] = { buffer, length: indices.length };
  }

  setMembers(name, list) {
    for (const part of ["triangles", "edges"]) {
      const indices = [];
      for (const member of list) for (const index of member[part]) indices.push(index + this.firstVertex[member.index]);
      this.setBatch(`${name} ${part}`, indices);
    }
  }

  setDecks(name, list) {
    for (const part of ["triangles", "edges", "arrow"]) this.setBatch(`${name} ${part}`, list.flatMap((deck) => deck[part]));
  }

  /** The worst are drawn last, on top. */
  setJoints(name, list) {
    this.setBatch(name, list.map((joint) => joint.index).sort((a, b) => b - a));
  }

  use(program, array, camera) {
    const { gl } = this;
    gl.useProgram((this.program = program));
    gl.bindVertexArray(array);
    gl.uniformMatrix3fv(gl.getUniformLocation(program, "axes"), false, [...camera.right, ...camera.up, ...camera.back]);
    const scale = 2 * camera.pixelsPerMm, depth = this.radius + Math.hypot(...camera.target);
    this.set({ target: camera.target, scale: [scale / camera.width, scale / camera.height, -1 / depth] });
  }

  set(uniforms) {
    for (const [name, value] of Object.entries(uniforms)) {
      const values = [value].flat();
      this.gl[`uniform${values.length}fv`](this.gl.getUniformLocation(this.program, name), values.map(Number));
    }
  }

  drawBatch(name, mode, uniforms) {
    const { gl } = this;
    const batch = this.batches[name];
    if (!batch?.length) return;
    this.set(uniforms);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, batch.buffer);
    gl.drawElements(mode, batch.length, gl.UNSIGNED_INT, 0);
  }

  draw(camera) {
    const { gl } = this;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const feature of [gl.DEPTH_TEST, gl.BLEND, gl.CULL_FACE]) gl.enable(feature);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
    this.drawTimber(camera);
    this.drawDecks(camera);
    this.drawMarkers(camera);
  }

  drawTimber(camera) {
    const { gl } = this;
    const lift = 1 / camera.pixelsPerMm, ink = clamp(camera.pixelsPerMm * 12, 0.08, 0.6);
    this.use(this.timber, this.timberArray, camera);
    this.drawBatch("shown triangles", gl.TRIANGLES, { lit: true, lift: 0, colour: [0.93, 0.86, 0.74, 1] });
    // Paler than the markers, which must stand out on them.
    for (const { label, colour } of BANDS) {
      this.drawBatch(`${label} triangles`, gl.TRIANGLES, { lit: true, lift: lift / 16, colour: [...rgb(colour).map((part) => 0.4 + 0.6 * part), 1] });
    }
    this.drawBatch("roots triangles", gl.TRIANGLES, { lit: true, lift: lift / 8, colour: [0.85, 0.45, 0.75, 1] });
    this.drawBatch("chosen triangles", gl.TRIANGLES, { lit: true, lift: lift / 4, colour: [0.45, 0.82, 0.72, 1] });
    gl.depthMask(false);
    this.drawBatch("faded edges", gl.LINES, { lit: false, lift: 0, colour: [0.4, 0.45, 0.5, ink / 5] });
    this.drawBatch("shown edges", gl.LINES, { lit: false, lift, colour: [0.36, 0.29, 0.18, ink] });
    gl.depthFunc(gl.ALWAYS);
    this.drawBatch("chosen edges", gl.LINES, { lit: false, lift, colour: [0, 0.36, 0.28, 0.7] });
  }

  /** Decks are seen from both sides and hide nothing. The strips of the open sheet show through the timber. */
  drawDecks(camera) {
    const { gl } = this;
    const ink = clamp(camera.pixelsPerMm * 25, 0.15, 0.9);
    this.use(this.timber, this.deckArray, camera);
    this.set({ lit: false, lift: 2 / camera.pixelsPerMm });
    gl.disable(gl.CULL_FACE);
    const draw = (name, colour, fill) => {
      this.drawBatch(`${name} triangles`, gl.TRIANGLES, { colour: [...rgb(colour), fill] });
      this.drawBatch(`${name} edges`, gl.LINES, { colour: [...rgb(colour), 0.7 * ink] });
      this.drawBatch(`${name} arrow`, gl.LINES, { colour: [...scaled(rgb(colour), 0.4), ink] });
    };
    gl.depthFunc(gl.LEQUAL);
    for (const [surface, colour] of Object.entries(DECK_COLOURS)) draw(surface, colour, 0.17);
    gl.depthFunc(gl.ALWAYS);
    draw("strips", STRIP_COLOUR, 0.4);
  }

  /** A joint lies inside its members, so its marker is lifted out. Behind other members it is faint, unless it fails. */
  drawMarkers(camera) {
    const { gl } = this;
    const density = gl.drawingBufferWidth / camera.width;
    const size = density * markerSize(camera);
    this.use(this.markers, this.markerArray, camera);
    this.set({ lift: 450, size, least: 8 * density, ringed: false });
    gl.depthFunc(gl.LEQUAL);
    this.drawBatch("listed", gl.POINTS, { opacity: 1 });
    gl.depthFunc(gl.ALWAYS);
    this.drawBatch("listed", gl.POINTS, { opacity: 0.4 });
    this.drawBatch("asked", gl.POINTS, { opacity: 1, size: Math.max(size, 10 * density) });
    this.drawBatch("selected", gl.POINTS, { opacity: 1, size: 14 * density });
    this.drawBatch("selected", gl.POINTS, { ringed: true, size: 28 * density });
  }
}
