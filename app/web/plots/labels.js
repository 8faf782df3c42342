// Where the contours' labels stand, so that each is on its own line and none covers another.

/** @typedef {[x: number, y: number]} Pixel */
/** @typedef {{x: number, y: number, half: number}} Box */

const [LETTER, HEIGHT] = [7, 16];

/**
 * A pixel for each label, or none where its contour has no room. The first have first choice.
 * @param {{text: string, points: Pixel[]}[]} contours
 * @param {Pixel} size Of the plot.
 * @param {Pixel[]} wells
 * @returns {(Pixel | undefined)[]}
 */
export function placeLabels(contours, [width, height], wells) {
  /** @type {Box[]} */
  const taken = wells.map(([x, y], i) => ({ x, y, half: i ? 16 : 9 }));
  return contours.map(({ text, points }, index) => {
    const half = (LETTER * text.length) / 2 + 3;
    const inView = points.filter(([x, y]) => x > half && x < width - half && y > HEIGHT / 2 && y < height - HEIGHT / 2);
    const xs = inView.map(([x]) => x);
    const [left, right] = [Math.min(...xs), Math.max(...xs)];
    // A label that is as large as its contour would hide it.
    if (right - left < 3 * half) return undefined;
    // Neighbours stand at other distances and on other sides.
    const wanted = left + (right - left) * (0.3 + 0.55 * ((0.45 + 0.38 * index) % 1));
    /** @type {(pixel: Pixel) => number} */
    const cost = ([x, y]) => Math.abs(x - wanted) + (index % 2 ? y : -y);
    const [place] = inView
      .filter(([x, y]) => taken.every((box) => Math.abs(box.x - x) > box.half + half || Math.abs(box.y - y) > HEIGHT))
      .sort((a, b) => cost(a) - cost(b));
    if (place) taken.push({ x: place[0], y: place[1], half });
    return place;
  });
}
