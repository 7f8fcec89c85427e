// An orthographic camera that turns about a target, with z up.

const LOOKS = { iso: [-2.15, 0.5], top: [-Math.PI / 2, Math.PI / 2], front: [-Math.PI / 2, 0], side: [0, 0] };

class Camera {
  target = [0, 0, 0];
  pixelsPerMm = 0.05;
  width = 1;
  height = 1;

  constructor() {
    this.look(...LOOKS.iso);
  }

  look(azimuth, elevation) {
    this.azimuth = azimuth;
    this.elevation = clamp(elevation, -Math.PI / 2, Math.PI / 2);
    const level = Math.cos(this.elevation);
    this.back = [level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(this.elevation)];
    this.right = [-Math.sin(azimuth), Math.cos(azimuth), 0];
    this.up = cross(this.back, this.right);
  }

  turn(dx, dy) {
    this.look(this.azimuth - dx * 0.008, this.elevation + dy * 0.008);
  }

  pan(dx, dy) {
    this.target = plus(this.target, scaled(plus(scaled(this.right, -dx), scaled(this.up, dy)), 1 / this.pixelsPerMm));
  }

  /** Keeps the point under the pixel (x, y) where it is. */
  zoom(factor, x, y) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.pixelsPerMm = clamp(this.pixelsPerMm * factor, 1e-7, 8);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /** Frames the members. */
  fit(shown) {
    const axes = [this.right, this.up, this.back];
    const low = [Infinity, Infinity, Infinity], high = scaled(low, -1);
    for (const member of shown) {
      for (let index = 0; index < member.vertices.length / 3; index++) {
        const point = vertexOf(member, index);
        for (let axis = 0; axis < 3; axis++) {
          const along = dot(point, axes[axis]);
          low[axis] = Math.min(low[axis], along);
          high[axis] = Math.max(high[axis], along);
        }
      }
    }
    if (low[0] > high[0]) return;
    this.target = axes.map((axis, at) => scaled(axis, (low[at] + high[at]) / 2)).reduce(plus);
    this.pixelsPerMm = Math.min(0.9 * this.width / (high[0] - low[0]), 0.84 * this.height / (high[1] - low[1]));
    // Supports and reactions are drawn under the timber.
    if (supports.length) this.pan(0, -0.05 * this.height);
  }

  sees(x, y) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  /** Pixels from the top left, and mm towards the viewer. */
  project(point) {
    const from = minus(point, this.target);
    const x = dot(from, this.right) * this.pixelsPerMm, y = dot(from, this.up) * this.pixelsPerMm;
    return [this.width / 2 + x, this.height / 2 - y, dot(from, this.back)];
  }
}
