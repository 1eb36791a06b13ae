// Moves, turns and scales a whole floor, with all that stands on it.
import { app, floor as shownFloor, notify, onFloor, site as shownSite } from './app.js';
import { changeDesigns, designs, shownName } from './designs.js';
import { edit, whenSaved } from './editing.js';
import { toMillimetres } from './geometry.js';
import { changes, joinLastTwo } from './history.js';
/** @import {Draft} from './editing.js' */
/** @import {Aim, Place, Point} from './types.js' */

/** Readings are stored in metres and never rewritten, so the walls under them must stay where they are. */
export const walked = () => app.spots.some(onFloor);

/** @param {Aim} aim @param {number} anticlockwiseDeg @returns {Aim} What changes of it. */
const turned = ({ type, azimuth_deg: deg = 0 }, anticlockwiseDeg) => (type && anticlockwiseDeg ? { azimuth_deg: Math.round(deg - anticlockwiseDeg + 720) % 360 } : {});

/** The picture is left to the caller. @param {Draft} draft @param {(p: Point) => Point} move @param {number} anticlockwiseDeg of that move */
function moveParts({ site, floor, walls }, move, anticlockwiseDeg) {
  const { outline = [], holes = [], no_go: noGo = [], zones = [], mounting_points: mounts = [] } = floor;
  walls.forEach((wall, i) => { walls[i] = { ...wall, a: toMillimetres(move(wall.a)), b: toMillimetres(move(wall.b)) }; });
  const radios = [...site.transmitters ?? [], ...site.antennas?.installed ?? []].filter(onFloor), source = [site.feed?.source ?? []].flat().filter(onFloor);
  for (const p of [outline, holes, noGo, zones.map((zone) => zone.polygon), mounts, radios, source].flat(3)) Object.assign(p, toMillimetres(move(p)));
  for (const radio of radios) Object.assign(radio, turned(radio, anticlockwiseDeg));
  floor.drawing_origin = undefined; // it no longer says where the drawing lies
}

/**
 * Moves the floor on show, and then its antennas in each design, as one step to undo. It says what stays behind.
 * @param {(p: Point) => Point} move @param {number} anticlockwiseDeg of that move
 * @param {(draft: Draft) => void} first changes the picture, in the same edit @param {string} news to tell the user
 */
export async function moveFloor(move, anticlockwiseDeg, first, news) {
  const { name } = shownFloor(), { floors, feed } = shownSite();
  const here = (/** @type {Place} */ place) => (place.floor || floors[0].name) === name;
  const moved = designs().filter((design) => design.antennas.some(here)).map((design) => [design.name,
    design.antennas.map((antenna) => (here(antenna) ? { ...antenna, ...toMillimetres(move(antenna)), ...turned(antenna, anticlockwiseDeg) } : antenna))]);
  const planStays = !!app.plans?.plan?.antennas.some((antenna) => here(antenna) && !antenna.installed);
  edit((draft) => {
    first(draft);
    moveParts(draft, move, anticlockwiseDeg);
  });
  notify([news, moved.length && 'Its antennas in your designs move with it', planStays && 'The planner’s antennas stay where they were, so plan again',
    feed?.risers?.length && 'Risers stay, as they pass through every floor'].filter(Boolean).join('. '), planStays);
  if (!moved.length) return;
  const change = changes.past.at(-1);
  await whenSaved();
  if (!change || !changes.past.includes(change)) return; // it was refused, or undone already
  const stillLast = changes.past.at(-1) === change;
  changeDesigns(Object.fromEntries(moved), shownName());
  if (stillLast) joinLastTwo();
}

/** @param {Point} shiftM @param {string} news @param {(draft: Draft) => void} [first] */
export function shiftFloor(shiftM, news, first) {
  const move = (/** @type {Point} */ p) => ({ x: p.x + shiftM.x, y: p.y + shiftM.y });
  return moveFloor(move, 0, (draft) => {
    first?.(draft);
    const { background } = draft.floor;
    if (background) background.origin = toMillimetres(move(background.origin ?? { x: 0, y: 0 }));
  }, news);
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
