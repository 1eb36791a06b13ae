// Many readings at once: selected by a box, then moved, reassigned or withdrawn.
import { app, changed, floor, onFloor, shownTx, site, transmitters } from '../app.js';
import { dragBox, paintBox } from '../box.js';
import { h } from '../dom.js';
import { distance, toMillimetres } from '../geometry.js';
import { lengthText } from '../lengths.js';
import { isOnShow, shownTxField } from '../marks.js';
import { post } from '../outbox.js';
import { chosen } from '../painter.js';
import { view } from '../view.js';
import { ask, button, counted, primary, selectField, tick } from '../widgets.js';
import { spotAt } from './spot.js';
/** @import {Painter} from '../painter.js' */
/** @import {Drag, Point, Reading, Tool} from '../types.js' */

/** @type {Set<string> | null} The ids of the readings; null unless the user is correcting in bulk. */
let ids = null;
let everyTx = false;
/** @type {Point | null} While the selection is being dragged. */
let shift = null;

export const correcting = () => !!ids;

const selected = () => app.readings.filter((reading) => ids?.has(reading.id) && onFloor(reading));

/** Only what the plan shows can be selected, unless the user asks for more. @param {Reading} reading */
const selectable = (reading) => onFloor(reading) && (everyTx || isOnShow()(reading));

/** @param {Reading[] | null} readings */
function select(readings) {
  ids = readings && new Set(readings.map(({ id }) => id));
  view.folded = true;
  changed();
}

addEventListener('hashchange', () => { ids = null; });

/** @param {string} question @param {string} yes @param {Record<string, unknown>} what */
async function correct(question, yes, what) {
  const readings = selected().map(({ id }) => id);
  if (readings.length && await ask(question.replace('%', counted(readings.length, 'reading')), 'The survey file keeps the old rows.', yes)) {
    post({ kind: 'correction', path: 'corrections', body: { readings, ...what } });
    select([]);
  }
  shift = null;
  changed();
}

const withdraw = () => correct('Withdraw %?', 'Withdraw', { withdraw: true });

/** @param {Point} at @returns {Drag} */
function grab(at) {
  if (!spotAt(at)?.readings.some(({ id }) => ids?.has(id))) return dragBox(at, (inside) => select([...selected(), ...app.readings.filter((r) => selectable(r) && inside(r))]));
  return {
    move(to) { shift = toMillimetres({ x: to.x - at.x, y: to.y - at.y }); },
    drop: () => void (shift && correct(`Move % by ${lengthText(distance(shift, { x: 0, y: 0 }))}?`, 'Move', { move_by: shift })),
    abandon() { shift = null; },
  };
}

/** @returns {Tool | undefined} */
export const bulkTool = () => (ids ? {
  hint: selected().length ? 'Drag a selected point to move them all' : 'Drag a box round readings, or tap them',
  tap(at) {
    for (const { id } of spotAt(at)?.readings.filter(selectable) ?? []) if (!ids?.delete(id)) ids?.add(id);
  },
  grab,
  cancel: () => select(null),
  remove: () => void withdraw(),
  marks: () => app.spots.filter(onFloor),
} : undefined);

function reassignField() {
  const options = [...transmitters().filter(({ id }) => selected().some(({ tx }) => tx !== id)).map(({ id }) => [`tx:${id}`, `Transmitter ${id}`]),
    ...site().floors.filter(({ name }) => name !== floor().name).map(({ name }) => [`floor:${name}`, /\bfloor\b/i.test(name) ? name : `Floor ${name}`])];
  return selectField('reassign', `${counted(selected().length, 'reading')} selected`, '', [['', 'Reassign to…'], ...options], (value) => {
    const [, key, name] = /^(\w+):(.*)$/.exec(value) ?? [];
    if (key) void correct(`Reassign % to ${name}?`, 'Reassign', { [key]: name });
  });
}

export function bulkCard() {
  if (!ids) return null;
  if (selected().length) return h('div.row.bottom', null, reassignField(), button('withdraw-many', 'Withdraw', withdraw, { class: 'danger narrow' }));
  const suspects = new Set(app.fit?.suspects), suspect = app.readings.filter((reading) => onFloor(reading) && suspects.has(reading.id));
  return [
    h('div.row', null, button('select-all', everyTx ? 'All on this floor' : `All of ${shownTx()}`, () => select(app.readings.filter(selectable))),
      suspect.length > 0 && button('select-suspects', 'The suspects', () => select(suspect))),
    transmitters().length > 1 && h('div.row.bottom', null, !everyTx && shownTxField(), tick('every-tx', 'Every transmitter', everyTx, (on) => { everyTx = on; changed(); }))];
}

export const bulkAction = () => ids && [selected().length > 0 && button('select-none', 'Select none', () => select([])), primary('end-bulk', 'Done', () => select(null))];

export const bulkButton = () => !ids && app.readings.length > 1 && button('bulk', 'Correct many readings', () => select([]));

/** @param {Painter} painter */
export function paintBulk(painter) {
  for (const { x, y } of selected()) painter.circle({ x: x + (shift?.x ?? 0), y: y + (shift?.y ?? 0) }, Math.min(13, 5 + 0.4 * view.pxPerM), { fill: '#1d5fe022', stroke: chosen, width: 2 });
  paintBox(painter);
}
