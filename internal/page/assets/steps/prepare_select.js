// Choosing, moving and deleting walls, areas and transmitters, and placing transmitters.
import { app, changed, floor, notify, onFloor, site, transmitters, walls } from '../app.js';
import { aimFields } from '../aim.js';
import { dragBox, paintBox } from '../box.js';
import { h } from '../dom.js';
import { dragged, edit } from '../editing.js';
import { closest, closestPoint, distance, edges, nearestOn, snap, toMillimetres } from '../geometry.js';
import { lengthField, lengthText } from '../lengths.js';
import { paintChosen } from '../marks.js';
import { chosen } from '../painter.js';
import { reachM } from '../view.js';
import { ask, button, counted, icon, iconButton, note, numberField, textField, tick } from '../widgets.js';
import { switchOn } from './connect.js';
import { areaKinds, polygonsOf } from './prepare_areas.js';
import { manyCard, manyWalls, paintMany, removeWalls, selectWalls, toggleWall } from './prepare_many.js';
import { materialField } from './prepare_walls.js';
/** @import {Drag, Place, Point, Transmitter, Wall, Zone} from '../types.js' */
/** @import {Kind} from './prepare_areas.js' */
/** @import {Mode} from './prepare.js' */

/** @type {{wall?: Wall, tx?: number, area?: {kind: Kind, index: number}}} */
let selection = {};
let boxing = false; // the next drag draws a box, and does not pan

/** @param {Kind} kind @param {number} index */
export const selectArea = (kind, index) => { selection = { area: { kind, index } }; };

/** @param {Point} p @param {Point} q */
const same = (p, q) => distance(p, q) < 0.002;

/** A wall is known by its ends, as saving may split its neighbours and so renumber it. */
const wallIndex = () => walls().findIndex(({ a, b }) => selection.wall && same(a, selection.wall.a) && same(b, selection.wall.b));
const selectedTx = () => [transmitters()[selection.tx ?? -1]].find((tx) => tx && onFloor(tx));
const selectedPolygon = () => selection.area && polygonsOf(floor(), selection.area.kind)[selection.area.index];

/** @param {Transmitter} tx */
const readingsOf = (tx) => app.readings.filter((reading) => reading.tx === tx.id).length;

/** @param {Point} at */
const txAt = (at) => closestPoint(transmitters().filter(onFloor), at, reachM());

/** @param {Point} at */
function selectAt(at) {
  /** @param {{a: Point, b: Point}} segment */
  const away = (segment) => distance(at, nearestOn(at, segment));
  const tx = txAt(at), wall = closest(walls(), away, reachM());
  if (wall && manyWalls().length) return toggleWall(wall);
  selectWalls([]);
  const sides = /** @type {Kind[]} */ (Object.keys(areaKinds)).flatMap((kind) =>
    polygonsOf(floor(), kind).flatMap((polygon, index) => edges(polygon).map((edge) => ({ ...edge, area: { kind, index } }))));
  const area = closest(sides, away, reachM())?.area;
  // An outline mostly lies on a wall, so a second tap goes through to it.
  if (tx) selection = { tx: transmitters().indexOf(tx) };
  else selection = wall && !(area && wall === walls()[wallIndex()]) ? { wall } : { area };
}

/** @param {Transmitter} tx @returns {Drag} */
function grabTx(tx) {
  const index = transmitters().indexOf(tx), count = readingsOf(tx);
  selection = { tx: index };
  const drag = dragged((draft, to) => Object.assign(draft.site.transmitters?.[index] ?? {}, toMillimetres(to)));
  const confirm = () => ask(`Move ${tx.id}?`, `Its ${counted(count, 'reading')} will count as taken from the new place. If the transmitter itself moved, add another instead.`, 'Move it');
  return count ? { ...drag, drop: () => void confirm().then((yes) => (yes ? drag.drop() : drag.abandon())).then(changed) } : drag;
}

/** Only the selected wall or area moves, so that a pan never shifts one by accident. @param {Point} at @returns {Drag | null} */
function grab(at) {
  const tx = txAt(at), index = wallIndex(), wall = walls()[index], polygon = selectedPolygon(), { area } = selection;
  if (tx) return grabTx(tx);
  const corner = closestPoint(wall ? [wall.a, wall.b] : polygon ?? [], at, reachM());
  if (corner && polygon && area) {
    return dragged((draft, to) => { polygonsOf(draft.floor, area.kind)[area.index][polygon.indexOf(corner)] = snap(to, draft.walls, reachM()); });
  }
  if (!wall || distance(at, nearestOn(at, wall)) > reachM()) return null;
  const others = walls().filter(({ a, b }) => (corner ? !same(a, corner) && !same(b, corner) : a !== wall.a || b !== wall.b));
  return dragged((draft, to) => {
    if (corner) {
      const moved = snap(to, others, reachM(), corner === wall.a ? wall.b : wall.a);
      const follow = (/** @type {Point} */ p) => (same(p, corner) ? moved : p);
      draft.walls.forEach((joined, i) => { draft.walls[i] = { ...joined, a: follow(joined.a), b: follow(joined.b) }; });
    } else {
      const a = snap({ x: wall.a.x + to.x - at.x, y: wall.a.y + to.y - at.y }, others, reachM(), wall.a);
      draft.walls[index] = { ...wall, a, b: toMillimetres({ x: wall.b.x + a.x - wall.a.x, y: wall.b.y + a.y - wall.a.y }) };
    }
    selection = { wall: draft.walls[index] };
  });
}

/** @param {Point} from @returns {Drag} */
const grabBox = (from) => dragBox(from, (inside) => {
  [selection, boxing] = [{}, false];
  selectWalls([...manyWalls(), ...walls().filter(({ a, b }) => inside(a) && inside(b))]);
});

/** @param {Wall} wall */
function selectAllLike(wall) {
  selection = {};
  selectWalls(walls().filter(({ material }) => material === wall.material));
}

function remove() {
  if (manyWalls().length) return removeWalls();
  const tx = selectedTx(), index = wallIndex(), { area } = selection;
  if (tx && readingsOf(tx)) return notify(`${tx.id} has ${counted(readingsOf(tx), 'reading')}, so it stays`, true);
  if (tx) edit((draft) => draft.site.transmitters?.splice(transmitters().indexOf(tx), 1));
  else if (index >= 0) edit((draft) => draft.walls.splice(index, 1));
  else if (area && selectedPolygon()) edit((draft) => draft.floor[area.kind]?.splice(area.index, 1));
  selection = {};
}

/** @param {Transmitter} tx */
function txPanel(tx) {
  const index = transmitters().indexOf(tx), count = readingsOf(tx);
  /** @param {Partial<Transmitter>} values */
  const set = (values) => edit((draft) => Object.assign(draft.site.transmitters?.[index] ?? {}, values));
  return [
    h('div.row.bottom', null, !count && textField('tx-id', 'Name', tx.id, (id) => { set({ id }); switchOn(id); }),
      numberField('tx-eirp', count ? `EIRP of ${tx.id} (dBm)` : 'EIRP (dBm)', tx.eirp_dbm, (dbm) => set({ eirp_dbm: dbm }), 'unknown'),
      !count && iconButton('delete', 'bin', 'Delete the transmitter', remove, { class: 'square danger' })),
    h('div.row', null, numberField('tx-frequency', 'Frequency (MHz)', tx.frequency_mhz, (mhz) => set({ frequency_mhz: mhz }), String(site().frequency_mhz)),
      lengthField('tx-height', 'Height', tx.z, (z) => set({ z }), { placeholder: 'optional' })),
    aimFields('tx', tx, set),
    tx.eirp_dbm === undefined && note('info', 'Give the EIRP if you know it: without one, the walk starts with a reference reading'),
  ];
}

/** @param {Zone} zone @param {number} index */
function zonePanel(zone, index) {
  /** @param {Partial<Zone>} values */
  const set = (values) => edit((draft) => Object.assign(draft.floor.zones?.[index] ?? {}, values));
  const { target } = site();
  return [textField('zone-name', 'Name', zone.name, (name) => set({ name })), h('div.row', null,
    numberField('zone-level', 'Level (dBm)', zone.level_dbm, (dbm) => set({ level_dbm: dbm }), String(target.level_dbm)),
    numberField('zone-share', 'Coverage (%)', zone.coverage_percent, (share) => set({ coverage_percent: share }), String(target.coverage_percent))),
  tick('zone-critical', 'Critical in an acceptance test', !!zone.critical, (critical) => set({ critical }))];
}

function selectionPanel() {
  const tx = selectedTx(), index = wallIndex(), wall = walls()[index], { area } = selection;
  if (tx) return txPanel(tx);
  if (wall) {
    return [h('div.row.bottom', null,
      materialField('wall-material', `Wall of ${lengthText(distance(wall.a, wall.b), 2)}`, wall.material, (material) => edit((draft) => { draft.walls[index] = { ...wall, material }; })),
      iconButton('delete', 'bin', 'Delete the wall', remove, { class: 'square danger' })),
    button('all-like', 'Select all like this', () => selectAllLike(wall))];
  }
  if (!area || !selectedPolygon()) return null;
  const zone = area.kind === 'zones' && floor().zones?.[area.index];
  return [h('h3', null, areaKinds[area.kind].title), zone && zonePanel(zone, area.index), button('delete', 'Delete the area', remove, { class: 'danger' })];
}

function cancel() {
  [selection, boxing] = [{}, false];
  selectWalls([]);
}

/** @type {Mode} */
export const selectMode = {
  card: () => manyCard() || selectionPanel(),
  panel: () => !selectionPanel() && h('p.muted', null, 'Tap a wall, an area’s edge or a transmitter to change it. Then drag it, or one of its corners. A box selects many walls.'),
  extra: () => walls().length > 0 && button('box', [icon('box'), 'Box'], () => { boxing = !boxing; changed(); }, { class: 'narrow', 'aria-pressed': boxing }),
  tool: () => ({
    hint: boxing ? 'Drag a box round the walls' : undefined,
    tap: selectAt, grab: boxing ? grabBox : grab, remove, cancel,
    marks: () => [...transmitters().filter(onFloor), ...walls().map(({ a, b }) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }))],
  }),
  paint(painter) {
    const tx = selectedTx(), wall = walls()[wallIndex()], corners = wall ? [wall.a, wall.b] : selectedPolygon() ?? [];
    if (tx) paintChosen(painter, tx);
    paintMany(painter);
    paintBox(painter);
    painter.line(corners, { stroke: '#1d5fe080', width: 9 }, !wall);
    for (const corner of corners) painter.circle(corner, 6, { fill: '#fff', stroke: chosen, width: 2.5 });
  },
};

/** A new transmitter is mostly the last one, carried to another place. @param {Place} at @param {Transmitter} [like] */
export function addTransmitter(at, like = transmitters().at(-1)) {
  let number = 1;
  while (transmitters().some((tx) => tx.id === `T${number}`)) number++;
  const tx = { ...like, id: `T${number}`, ...toMillimetres(at), floor: site().floors.length > 1 ? at.floor : undefined };
  selection = { tx: transmitters().length };
  edit((draft) => (draft.site.transmitters ??= []).push(tx));
  switchOn(tx.id);
}

/** @param {Point} at */
const place = (at) => (txAt(at) ? selectAt(at) : addTransmitter({ ...at, floor: floor().name }));

/** @type {Mode} */
export const transmittersMode = {
  card: () => selectedTx() && selectionPanel(),
  panel: () => h('p.muted', null, 'Mark each place where the test transmitter will stand. Two or three, far apart, teach more than one.'),
  tool: () => ({ hint: 'Tap where a test transmitter stands', tap: place, grab, remove, cancel, marks: () => transmitters().filter(onFloor) }),
  paint: selectMode.paint,
};
