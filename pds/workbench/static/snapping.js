// Where a wall may come to rest: on a frame, or else on a round number.
import { AXES, metres, store } from "floodline/store.js";

export function gridStep(axis) {
  const [low, high] = store.ship.bounds;
  const breadth = high[1] - low[1];
  return (axis === 0 ? 2 : 1) * (breadth > 8 ? 0.1 : breadth > 3 ? 0.05 : 0.01);
}

export function stops(axis, low = null, high = null) {
  const [least, greatest] = store.ship.bounds.map((corner) => corner[axis]);
  const [from, to] = [Math.max(low ?? least, least), Math.min(high ?? greatest, greatest)];
  const step = gridStep(axis);
  const first = Math.floor(from / step);
  const grid = () => Array.from({ length: Math.ceil((to - from) / step) + 2 }, (_, n) => +((first + n) * step).toFixed(3));
  const places = axis === 0 && store.ship.frames.length ? store.ship.frames.map(([, x]) => x) : grid();
  return places.filter((at) => at > from + 0.004 && at < to - 0.004);
}

export const nearest = (places, at) => places.reduce((best, one) => (Math.abs(one - at) < Math.abs(best - at) ? one : best), places[0] ?? at);

export function placeInWords(axis, at) {
  const frame = axis === 0 && store.ship.frames.find(([, x]) => Math.abs(x - at) < 1e-6);
  return `${frame ? `#${frame[0]}, ` : ""}${AXES[axis]} = ${metres(at)}`;
}
