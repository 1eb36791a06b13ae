// Floors: adding, copying, ordering and deleting them, and lining one up with the one below.
import { call } from '../api.js';
import { app, attempt, building, changed, floor, floorIndex, notify, onFloor, site, walls } from '../app.js';
import { h } from '../dom.js';
import { edit, whenSaved } from '../editing.js';
import { picture, underlay, unscaledMPerPx } from '../floorplan.js';
import { closestPoint, distance, toMillimetres } from '../geometry.js';
import { lengthField } from '../lengths.js';
import { moveBetween, moveFloor, shiftFloor, walked } from '../moving.js';
import { chosen } from '../painter.js';
import { reachM, showWhole, view } from '../view.js';
import { button, fixed, fold, note, primary, textField, tick } from '../widgets.js';
import { addPanel, linedUp } from './drawing.js';
/** @import {Draft} from '../editing.js' */
/** @import {Place, Point, Site} from '../types.js' */
/** @import {Mode} from './prepare.js' */

/** @param {Site} s @returns {Place[]} All that names its floor. */
const placesOf = (s) => [...s.transmitters ?? [], ...s.antennas?.installed ?? [], ...s.feed ? [s.feed.source] : []];

/** A place that names no floor is on the first, so each gets its name before the list changes. @param {(draft: Draft) => void} change */
const editFloors = (change) => edit((draft) => {
  for (const place of placesOf(draft.site)) place.floor ||= draft.site.floors[0].name;
  change(draft);
});

/** @param {string} name */
function rename(name) {
  editFloors((draft) => {
    for (const place of placesOf(draft.site).filter(onFloor)) place.floor = name;
    draft.floor.name = name;
  });
  app.floorName = name;
}

function copy() {
  const at = floorIndex() + 1;
  let number = at + 1;
  while (site().floors.some(({ name }) => name === `floor ${number}`)) number++;
  editFloors((draft) => {
    draft.site.floors.splice(at, 0, { ...structuredClone(draft.floor), name: `floor ${number}` });
    draft.allWalls.splice(at, 0, draft.walls.slice());
  });
  app.floorName = `floor ${number}`;
}

/** @param {number} step up the building */
function swap(step) {
  const at = floorIndex();
  app.floorName = floor().name;
  editFloors((draft) => {
    for (const list of /** @type {unknown[][]} */ ([draft.site.floors, draft.allWalls])) [list[at], list[at + step]] = [list[at + step], list[at]];
  });
}

function remove() {
  const at = floorIndex();
  if (placesOf(site()).some(onFloor)) return notify('This floor has a transmitter, an installed antenna or the source; move or delete that first', true);
  editFloors((draft) => {
    draft.site.floors.splice(at, 1);
    draft.allWalls.splice(at, 1);
  });
}

/** @type {Point[] | null} In turn on this floor and on the one below, while lining up by hand. */
let pairs = null;

function stopAligning() {
  pairs = null;
  changed();
}

/** @param {ReturnType<typeof moveBetween>} how */
async function align({ move, factor, anticlockwiseDeg }) {
  const under = picture(), { name } = floor();
  let size = under && { width_px: under.image.naturalWidth, height_px: under.image.naturalHeight, shrunk: 1, image: floor().background?.image };
  if (under && anticlockwiseDeg && !await attempt(async () => { size = await call('POST', 'turned-pictures', { floor: name, anticlockwise_deg: anticlockwiseDeg }); })) return;
  if (floor().name !== name) return;
  void moveFloor(move, anticlockwiseDeg, (draft) => {
    if (!under || !size?.image) return;
    const mPerPx = Number(((draft.floor.background?.metres_per_pixel || unscaledMPerPx) * factor * size.shrunk).toPrecision(6));
    const middle = move({ x: (under.low.x + under.high.x) / 2, y: (under.low.y + under.high.y) / 2 });
    const origin = toMillimetres({ x: middle.x - mPerPx * size.width_px / 2, y: middle.y - mPerPx * size.height_px / 2 });
    draft.floor.background = { image: size.image, metres_per_pixel: mPerPx, origin };
  }, `Lined up: turned ${fixed(anticlockwiseDeg, 0)}°, and ${factor === 1 ? 'kept its size' : `scaled by ${fixed(factor, 2)}`}`);
  linedUp();
  showWhole();
}

/** @param {Point} at */
function tapPair(at) {
  if (!pairs) return;
  const own = pairs.length % 2 === 0, corners = (own ? walls() : building().walls[floorIndex() - 1]).flatMap(({ a, b }) => [a, b]);
  const point = closestPoint(corners, at, reachM()) ?? at, leastApartM = 4 * reachM();
  if (pairs.length >= 2 && distance(point, pairs[pairs.length - 2]) < leastApartM) return notify('Choose a point far from the first');
  pairs.push(point);
  if (pairs.length < 4) return;
  const how = moveBetween([pairs[0], pairs[2]], [pairs[1], pairs[3]], !floor().background || !!floor().background?.metres_per_pixel);
  pairs = null;
  void align(how);
}

async function alignByWalls() {
  await whenSaved();
  await attempt(async () => {
    const { name } = floor(), { shift_m: shiftM, sure, text } = await call('POST', 'line-up', { floor: name });
    if (!sure) return notify(`Nothing was moved: ${text}. Line it up by two points`, true);
    app.floorName = name;
    void shiftFloor(shiftM, text);
    linedUp();
    showWhole();
  });
}

function alignByHand() {
  [pairs, underlay.shown, view.folded] = [[], true, true];
  showWhole();
  changed();
}

const lineUp = () => [
  tick('show-below', `Show ${site().floors[floorIndex() - 1].name} underneath`, underlay.shown, (on) => { underlay.shown = on; changed(); }),
  walked() ? note('info', 'This floor has readings, so it stays where it is') : h('div.field', null, 'Line up with it', h('div.row', null,
    button('align-walls', 'By walls', alignByWalls, { disabled: !walls().length || !building().walls[floorIndex() - 1].length }),
    button('align', 'By two points', alignByHand))),
];

const panel = () => [
  h('div.row', null, textField('floor-name', 'This floor', floor().name, rename),
    lengthField('floor-height', 'Floor to floor', floor().height_m, (metres) => edit((draft) => { draft.floor.height_m = metres; }), { placeholder: '3 m' })),
  floorIndex() > 0 && lineUp(),
  button('copy-floor', 'Copy it, one floor up', copy),
  addPanel(floor().name),
  site().floors.length > 1 && fold('order', 'Reorder or delete', h('div.row', null,
    button('floor-up', 'Up', () => swap(1), { disabled: floorIndex() === site().floors.length - 1 }),
    button('floor-down', 'Down', () => swap(-1), { disabled: floorIndex() === 0 }), button('delete-floor', 'Delete', remove, { class: 'danger' }))),
];

const hints = ['Tap a corner of this floor', 'Tap the same corner of the floor below, in blue', 'Tap a second corner, far from the first', 'Tap that corner of the floor below'];

/** @type {Mode} */
export const floorsMode = {
  unfolds: true,
  panel,
  action: () => pairs && primary('cancel-align', 'Stop lining up', stopAligning),
  tool: () => (pairs ? { hint: hints[pairs.length], tap: tapPair, cancel: stopAligning, remove: () => pairs?.pop() } : {}),
  paint(painter) {
    const points = pairs ?? [];
    painter.line(points.slice(0, 2), { stroke: chosen, width: 2, dash: [4, 5] });
    for (const point of points) painter.circle(point, 7, { fill: '#fff', stroke: chosen, width: 2.5 });
  },
};
