// Moves, turns and scales a whole floor, with all that stands on it.
import { app, onFloor } from './app.js';
import { toMillimetres } from './geometry.js';
/** @import {Draft} from './editing.js' */
/** @import {Point} from './types.js' */

/** Readings are stored in metres and never rewritten, so the walls under them must stay where they are. */
export const walked = () => app.spots.some(onFloor);

/** The picture is left to the caller. @param {Draft} draft @param {(p: Point) => Point} move @param {number} [anticlockwiseDeg] of that move */
export function moveFloor({ site, floor, walls }, move, anticlockwiseDeg = 0) {
  const { outline = [], holes = [], no_go: noGo = [], zones = [], mounting_points: mounts = [] } = floor;
  walls.forEach((wall, i) => { walls[i] = { ...wall, a: toMillimetres(move(wall.a)), b: toMillimetres(move(wall.b)) }; });
  const radios = [...site.transmitters ?? [], ...site.antennas?.installed ?? []].filter(onFloor), source = [site.feed?.source ?? []].flat().filter(onFloor);
  for (const p of [outline, holes, noGo, zones.map((zone) => zone.polygon), mounts, radios, source].flat(3)) Object.assign(p, toMillimetres(move(p)));
  for (const radio of radios.filter(({ type }) => type && anticlockwiseDeg)) radio.azimuth_deg = Math.round((radio.azimuth_deg ?? 0) - anticlockwiseDeg + 720) % 360;
  floor.drawing_origin = undefined; // it no longer says where the drawing lies
}

/**
 * The move that takes two points onto two others. A turn or a change of size too small to be meant is left out.
 * @param {Point[]} from @param {Point[]} to @param {boolean} keepSize unless it clearly differs
 */
export function moveBetween(from, to, keepSize) {
  const leastTurnDeg = 1.5, leastGrowth = 0.03;
  const [was, now] = [from, to].map(([a, b]) => ({
    middle: { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }, length: Math.hypot(b.x - a.x, b.y - a.y), deg: Math.atan2(b.y - a.y, b.x - a.x) * 180 / Math.PI }));
  const turnDeg = now.deg - was.deg, squareDeg = 90 * Math.round(turnDeg / 90), growth = now.length / was.length;
  const anticlockwiseDeg = (Math.abs(turnDeg - squareDeg) < leastTurnDeg ? squareDeg : turnDeg) % 360;
  const factor = keepSize && Math.abs(growth - 1) < leastGrowth ? 1 : growth;
  const cos = factor * Math.cos(anticlockwiseDeg * Math.PI / 180), sin = factor * Math.sin(anticlockwiseDeg * Math.PI / 180);
  /** @param {Point} p */
  const move = (p) => {
    const x = p.x - was.middle.x, y = p.y - was.middle.y;
    return { x: now.middle.x + cos * x - sin * y, y: now.middle.y + sin * x + cos * y };
  };
  return { move, factor, anticlockwiseDeg };
}
