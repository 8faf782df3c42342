// Arrays as the server packs them. A line is pairs of float32 in base 64, each a share of an axis.

/** @param {string} packed */
export function bytesOf(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/**
 * @param {string} packed
 * @param {[number, number]} first What the shares 0 and 1 stand for in the first of each pair.
 * @param {[number, number]} second
 */
export function unpacked(packed, first, second) {
  const shares = new Float32Array(bytesOf(packed).buffer);
  return [first, second].map(([start, end], column) =>
    new Float64Array(shares.length / 2).map((_, i) => start + shares[2 * i + column] * (end - start)),
  );
}
