// The server's random walk, and where its particles are at any time between its steps.

import { bytesOf } from "../base/packed.js";

/** @import { Tracks } from "../connection/protocol.js" */
/**
 * A particle at one moment. `settled` rises from 0 to 1 as it sits down on a grain, and `fading` as it vanishes by decay.
 * @typedef {{index: number, label: number, place: number[], species: number, sits: boolean, settled: number, fading: number}} Particle
 */

// The share of a cycle in which a particle is drawn on its way to a grain, or back.
const SETTLING = 0.06;

/**
 * A number from 0 to 1 that depends only on its arguments.
 * @type {(label: number, purpose: number) => number}
 */
export function chance(label, purpose) {
  let bits = Math.imul(label + 1, 0x9e3779b1) ^ Math.imul(purpose + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 13), 0x297a2d39);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Walk {
  /** @param {Tracks} tracks */
  constructor(tracks) {
    const { times } = tracks;
    this.tracks = tracks;
    this.times = times;
    this.step = (times[times.length - 1] - times[0]) / (times.length - 1);
    this.labels = new Uint32Array(bytesOf(tracks.label).buffer);
    this.first = bytesOf(tracks.first);
    this.length = bytesOf(tracks.length);
    this.decayed = bytesOf(tracks.decayed);
    this.species = bytesOf(tracks.species);
    this.places = tracks.places.map((packed) => new Uint16Array(bytesOf(packed).buffer));
    this.entries = Float64Array.from(
      new Float32Array(bytesOf(tracks.entry).buffer),
      (share) => share * times[times.length - 1],
    );
    let total = 0;
    this.starts = Uint32Array.from(this.length, (length) => {
      total += length;
      return total - length;
    });
    this.lives = Array.from(this.labels, (_, i) => this.life(i));
  }

  /** @type {(i: number, row: number) => number} */
  speciesAt = (i, row) => this.species[this.starts[i] + row - this.first[i]] ?? 0;

  /** @type {(i: number, row: number, direction?: number) => number} */
  placeAt = (i, row, direction = 0) => {
    const [low, high] = this.tracks.spans[direction];
    return low + (this.places[direction][this.starts[i] + row - this.first[i]] / 65535) * (high - low);
  };

  /** @param {number} t The last row at or before it. Only one of the times is off the even grid. */
  rowAt(t) {
    const { times } = this;
    const row = clamp(Math.floor((t - times[0]) / this.step), 0, times.length - 2);
    return clamp(row - Number(times[row] > t) + Number(times[row + 1] <= t), 0, times.length - 1);
  }

  /** @param {number} i Whether it came through the inlet in the step before it was first seen. */
  hasJustEntered(i) {
    return this.first[i] > 0 && this.entries[i] >= this.times[this.first[i] - 1] - 1e-5 * this.step;
  }

  /**
   * When it appears and when it vanishes. The walk knows the last only to within a step.
   * @param {number} i
   * @returns {[number, number]}
   */
  life(i) {
    const { times, first } = this;
    const last = first[i] + this.length[i] - 1;
    const start = this.hasJustEntered(i) ? Math.min(this.entries[i], times[first[i]]) : times[first[i]];
    if (last === times.length - 1) return [start, Infinity];
    const stride = this.tracks.velocity * this.tracks.moving[this.speciesAt(i, last)] * this.step;
    // One that the flow carries off goes on until it is out of sight.
    const share = !this.decayed[i] && this.placeAt(i, last) > 0 && stride > 0 ? 1 : chance(this.labels[i], 0);
    return [start, times[last] + share * (times[last + 1] - times[last])];
  }

  /** @type {(i: number, t: number) => number} */
  speciesOf = (i, t) => {
    if (!this.species.length) return 0;
    const row = this.rowAt(t);
    const nearest = row + Number(2 * t > this.times[row] + this.times[row + 1]);
    return this.speciesAt(i, clamp(nearest, this.first[i], this.first[i] + this.length[i] - 1));
  };

  /** @type {(i: number, t: number) => number[]} */
  placeOf = (i, t) => {
    const { times, tracks } = this;
    const [row, first] = [this.rowAt(t), this.first[i]];
    const last = first + this.length[i] - 1;
    return this.places.map((_, direction) => {
      if (row >= last) {
        const speed = direction ? 0 : tracks.velocity * tracks.moving[this.speciesAt(i, last)];
        return this.placeAt(i, last, direction) + speed * Math.max(t - times[last], 0);
      }
      if (row < first) {
        const share = this.hasJustEntered(i) ? (t - this.entries[i]) / (times[first] - this.entries[i]) : 1;
        return this.placeAt(i, first, direction) * clamp(share || 0, 0, 1);
      }
      let share = clamp((t - times[row]) / (times[row + 1] - times[row]), 0, 1);
      // In a step that starts or ends in the immobile phase, the other half has all the motion.
      const change = tracks.has_immobile_phase ? this.speciesAt(i, row + 1) - this.speciesAt(i, row) : 0;
      if (change) share = clamp(2 * share - Number(change < 0), 0, 1);
      return (1 - share) * this.placeAt(i, row, direction) + share * this.placeAt(i, row + 1, direction);
    });
  };

  /**
   * A particle stops and goes in a regular `cycle`, since random waits would add a spreading that the model lacks.
   * Returns the time of its track that it has reached, and how far it has settled.
   * @type {(i: number, t: number, moving: number, cycle: number) => [number, number]}
   */
  stopAndGo = (i, t, moving, cycle) => {
    if (!cycle || moving === 1 || !moving) return [t, moving ? 0 : 1];
    // Phases that are evenly spread keep the share that is seen to sit close to the true one.
    const phase = (t / cycle + Math.SQRT2 * this.labels[i]) % 1;
    const settling = Math.min(SETTLING, (1 - moving) / 2);
    const settled = phase < moving ? 0 : clamp(Math.min(phase - moving, 1 - phase) / settling, 1e-9, 1);
    return [t + cycle * (Math.min(phase / moving, 1) - phase - (1 - moving) / 2), settled];
  };

  /**
   * Those that are in the soil at the time `t`, and those that decayed less than `afterglow` before it.
   * With no `cycle`, their places are the walk's own. Those with the lowest labels are a fair `share` of all.
   * @param {number} t
   */
  at(t, cycle = 0, afterglow = 0, share = 1) {
    /** @type {Particle[]} */
    const found = [];
    const row = this.rowAt(t);
    const rowsBack = 1 + Math.ceil(afterglow / this.step);
    for (let index = 0; index < Math.min(share, 1) * this.labels.length; index++) {
      if (row < this.first[index] - 1 || row >= this.first[index] + this.length[index] + rowsBack) continue;
      const [start, end] = this.lives[index];
      if (t < start || t >= end + afterglow * this.decayed[index]) continue;
      const now = Math.min(t, end);
      const species = this.speciesOf(index, now);
      const [reached, settled] = this.stopAndGo(index, now, this.tracks.moving[species], cycle);
      const place = this.placeOf(index, Math.max(reached, start));
      const fading = t < end ? 0 : Math.max((t - end) / afterglow, 1e-9);
      found.push({ index, label: this.labels[index], place, species, sits: settled > 0, settled, fading });
    }
    return found;
  }

  /**
   * For how long a particle has moved and sat by the time `t`, since it entered or since the time axis starts.
   * @type {(i: number, t: number, cycle: number) => {moved: number, sat: number, start: number, end: number}}
   */
  account = (i, t, cycle) => {
    const [start, end] = this.lives[i];
    const now = clamp(t, start, end);
    const [reached] = this.stopAndGo(i, now, this.tracks.moving[this.speciesOf(i, now)], cycle);
    let moved = 0;
    for (let from = start; from < reached; from += this.step / 4) {
      moved += Math.min(this.step / 4, reached - from) * this.tracks.moving[this.speciesOf(i, from)];
    }
    moved = Math.min(moved, now - start);
    return { moved, sat: now - start - moved > 1e-9 * this.step ? now - start - moved : 0, start, end };
  };
}
