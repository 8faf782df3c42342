// The sand: rows of grains, and the winding pores between them. It is a drawing, and not to scale.

import { chance, clamp } from "./walk.js";

/** @import { Look } from "./canvas.js" */
/** @typedef {{x: number, y: number, rx: number, ry: number, seed: number}} Grain */

const CORNERS = 7;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Grain} grain
 */
function outline(pen, { x, y, rx, ry, seed }) {
  const corners = Array.from({ length: CORNERS }, (_, i) => {
    const angle = (2 * Math.PI * (i + chance(seed, 9) + 0.4 * chance(seed, 10 + i))) / CORNERS;
    const size = 1.02 + 0.18 * chance(seed, 20 + i);
    return [x + size * rx * Math.cos(angle), y + size * ry * Math.sin(angle)];
  });
  /** @type {(i: number) => [number, number]} */
  const middle = (i) => {
    const [a, b] = [corners[i % CORNERS], corners[(i + 1) % CORNERS]];
    return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  };
  pen.beginPath();
  pen.moveTo(...middle(0));
  for (let i = 1; i <= CORNERS; i++)
    pen.quadraticCurveTo(corners[i % CORNERS][0], corners[i % CORNERS][1], ...middle(i));
}

/** @type {(values: Float32Array, reach: number) => Float32Array} */
const smoothed = (values, reach) =>
  values.map((_, at) => {
    let sum = 0;
    for (let i = -reach; i <= reach; i++) sum += values[clamp(at + i, 0, values.length - 1)];
    return sum / (2 * reach + 1);
  });

export class Sand {
  /**
   * @param {Look} look
   * @param {number} height In pixels. A higher column has more rows, and larger grains too.
   */
  constructor(look, height) {
    this.look = look;
    this.height = height;
    this.pores = clamp(Math.round((height / 21) ** 0.62 * 1.52), 2, 8);
    this.pitch = height / this.pores;
    this.rows = Array.from({ length: this.pores + 1 }, (_, row) => this.row(row));
    this.picture = this.painted();
  }

  /**
   * Its grains, and at each pixel the nearest grain and the water's edge above and below it.
   * @param {number} row
   */
  row(row) {
    const { pitch, look } = this;
    /** @type {Grain[]} */
    const nearest = [];
    const [above, below] = [new Float32Array(look.width + 1), new Float32Array(look.width + 1)];
    for (let left = -pitch * chance(row, 1), seed = 1000 * row; left <= look.width; seed++) {
      const size = chance(seed, 2);
      const [rx, ry] = [pitch * (0.3 + 0.3 * size), pitch * (0.23 + 0.1 * size + 0.04 * chance(seed, 3))];
      const sway = 0.1 * Math.sin(left / (1.3 * pitch) + 0.7 * row) + 0.12 * (chance(seed, 4) - 0.5);
      const grain = { x: left + rx, y: pitch * (row + sway), rx, ry, seed };
      const right = left + 2 * rx + pitch * (0.08 + 0.2 * chance(seed, 5));
      for (let at = Math.max(0, Math.ceil(left)); at < right && at <= look.width; at++) {
        const half = ry * Math.sqrt(Math.max(0.1, 1 - ((at - grain.x) / rx) ** 2));
        [nearest[at], above[at], below[at]] = [grain, grain.y - half, grain.y + half];
      }
      left = right;
    }
    const reach = Math.round(pitch / 5);
    return { nearest, above: smoothed(above, reach), below: smoothed(below, reach) };
  }

  painted() {
    const { width, grain: fill, rim, ink } = this.look;
    const [picture, ratio] = [document.createElement("canvas"), devicePixelRatio];
    Object.assign(picture, { width: Math.round(width * ratio), height: Math.round(this.height * ratio) });
    const pen = /** @type {CanvasRenderingContext2D} */ (picture.getContext("2d"));
    pen.scale(ratio, ratio);
    Object.assign(pen, { strokeStyle: rim, lineWidth: Math.max(0.8, this.pitch / 36) });
    for (const grain of new Set(this.rows.flatMap(({ nearest }) => nearest))) {
      outline(pen, grain);
      Object.assign(pen, { fillStyle: fill, globalAlpha: 1 }).fill();
      pen.stroke();
      Object.assign(pen, {
        fillStyle: chance(grain.seed, 6) < 0.3 ? ink : rim,
        globalAlpha: 0.16 * chance(grain.seed, 7) ** 2,
      }).fill();
    }
    return picture;
  }

  /**
   * The height at `x` of a line of flow, which runs at the share `across` of its pore's width.
   * @type {(pore: number, x: number, across: number) => number}
   */
  inWater = (pore, x, across) => {
    const at = clamp(Math.round(x), 0, this.look.width);
    const [top, bottom] = [this.rows[pore].below[at], this.rows[pore + 1].above[at]];
    return top + across * (bottom - top);
  };

  /**
   * A spot on the grain beside that line. `depth` runs from the grain's edge to its middle.
   * @type {(pore: number, x: number, isBelow: boolean, depth: number) => [number, number]}
   */
  onGrain = (pore, x, isBelow, depth) => {
    const grain = this.rows[pore + Number(isBelow)].nearest[clamp(Math.round(x), 0, this.look.width)];
    const along = clamp((x - grain.x) / grain.rx, -0.8, 0.8);
    const half = grain.ry * Math.sqrt(1 - along * along) * 0.85 * (1 - depth);
    return [grain.x + along * grain.rx, clamp(grain.y + (isBelow ? -half : half), 2, this.height - 2)];
  };
}
