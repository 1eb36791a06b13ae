/** @import {Point, Wall} from './types.js' */

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @param {Point} p */
export const toMillimetres = (p) => ({ x: Math.round(p.x * 1000) / 1000, y: Math.round(p.y * 1000) / 1000 });

/** @param {Point} p @param {{a: Point, b: Point}} segment @returns {Point} */
export function nearestOn(p, { a, b }) {
  const dx = b.x - a.x, dy = b.y - a.y;
  const share = Math.min(1, Math.max(0, ((p.x - a.x) * dx + (p.y - a.y) * dy) / (dx * dx + dy * dy) || 0));
  return { x: a.x + share * dx, y: a.y + share * dy };
}

/** @template T @param {Iterable<T>} things @param {(thing: T) => number} distanceOf @param {number} reachM @returns {T | undefined} */
export function closest(things, distanceOf, reachM) {
  let best;
  for (const thing of things) {
    const away = distanceOf(thing);
    if (away <= reachM) [best, reachM] = [thing, away];
  }
  return best;
}

/** @template {Point} T @param {Iterable<T>} points @param {Point} at @param {number} reachM */
export const closestPoint = (points, at, reachM) => closest(points, (p) => distance(p, at), reachM);

/** @param {Point[]} polygon */
export const edges = (polygon) => polygon.map((a, i) => ({ a, b: polygon[(i + 1) % polygon.length] }));

/**
 * Snaps to a wall's end, else to a wall, and keeps a nearly level or upright line from the last corner exactly so.
 * @param {Point} at @param {Wall[]} walls @param {number} reachM @param {Point} [from] @returns {Point}
 */
export function snap(at, walls, reachM, from) {
  const end = closestPoint(walls.flatMap((wall) => [wall.a, wall.b]), at, reachM);
  if (end) return { ...end };
  const squared = { ...at };
  if (from && Math.abs(at.x - from.x) < Math.min(reachM, Math.abs(at.y - from.y) / 8)) squared.x = from.x;
  if (from && Math.abs(at.y - from.y) < Math.min(reachM, Math.abs(at.x - from.x) / 8)) squared.y = from.y;
  const wall = closest(walls, (w) => distance(squared, nearestOn(squared, w)), reachM);
  // Not rounded on a wall: a door has to lie exactly along it to replace that stretch.
  return wall ? nearestOn(squared, wall) : toMillimetres(squared);
}

/** @param {Point[]} points @returns {{low: Point, high: Point}} */
export function bounds(points) {
  const low = { x: Infinity, y: Infinity }, high = { x: -Infinity, y: -Infinity };
  for (const { x, y } of points) {
    low.x = Math.min(low.x, x);
    low.y = Math.min(low.y, y);
    high.x = Math.max(high.x, x);
    high.y = Math.max(high.y, y);
  }
  return { low, high };
}

/**
 * Finds a place for each marker as near its point as is clear of the others and of the obstacles.
 * @param {Point[]} points @param {Point[]} obstacles @param {number} clear the least distance
 * @param {(p: Point) => boolean} inSight @returns {Point[]}
 */
export function spreadOut(points, obstacles, clear, inSight) {
  const taken = [...obstacles], goldenAngle = 2.39996, mostTurns = 200;
  return points.map((point) => {
    let place = point;
    const unfit = () => taken.some((other) => distance(other, place) < clear) || (inSight(point) && !inSight(place));
    for (let turn = 1; turn < mostTurns && unfit(); turn++) {
      const radius = clear * Math.sqrt(0.5 + turn / 10);
      place = { x: point.x + radius * Math.sin(turn * goldenAngle), y: point.y - radius * Math.cos(turn * goldenAngle) };
    }
    taken.push(place);
    return place;
  });
}

/** @param {Point} from @param {Point} to the opposite corner */
export const rectangle = (from, to) => [from, { x: to.x, y: from.y }, to, { x: from.x, y: to.y }];
