// The cells of an acceptance test: their colours, the next one to walk to, and what is said of each.
import { app, changed, events, floor, onFloor } from '../app.js';
import { atBand, bandNames, shownBand } from '../designs.js';
import { h } from '../dom.js';
import { clipToFloor, paintFloor } from '../floorplan.js';
import { closestPoint } from '../geometry.js';
import { paintChosen, paintTaking, taking } from '../marks.js';
import { outbox, post, waiting } from '../outbox.js';
import { chosen, ink } from '../painter.js';
import { view } from '../view.js';
import { ask, fixed, fold, iconButton, numberField, primary, segments } from '../widgets.js';
import { judging, result, testName, tester } from './accept.js';
import { take } from './spot.js';
/** @import {Painter} from '../painter.js' */
/** @import {Cell, Tool} from '../types.js' */

/** Blue and red, which colour-blind readers can tell apart. @type {Record<Cell['state'], {colour: string, title: string}>} */
const states = {
  pass: { colour: '#67a9cf', title: 'Pass' }, fail: { colour: '#e0533d', title: 'Fail' },
  'no voice': { colour: '#f5c94c', title: 'Needs voice' }, unread: { colour: '#ffffff', title: 'Not read' },
};

// Delivered audio quality, as TIA TSB-88 grades it.
const voiceGrades = ['1', '2', '3', '3.4', '4', '4.5', '5'];

let selectedName = '', lastReadName = '';

/** @param {number} [band] @returns {(Cell & {floor: string})[]} */
const allCells = (band = shownBand()) => result()?.floors.filter((grid) => grid.band === band).flatMap((grid) => grid.cells.map((cell) => ({ ...cell, floor: grid.floor }))) ?? [];

const cellsHere = () => allCells().filter(onFloor);

/** Each point in the band where it does worst: failed if it has, else with least in hand. */
function worstByPoint() {
  /** @type {Map<string, Cell & {band: number}>} */
  const worst = new Map();
  const inHandDB = (/** @type {Cell} */ cell) => (cell.readings ? (cell.level_dbm ?? -Infinity) - cell.needed_dbm : Infinity);
  for (const cell of result()?.floors.flatMap(({ band, cells }) => cells.map((each) => ({ ...each, band }))) ?? []) {
    const known = worst.get(cell.point);
    if (!known || (!!cell.why === !!known.why ? inHandDB(cell) < inHandDB(known) : cell.why)) worst.set(cell.point, cell);
  }
  return worst;
}

/** A cell that fails in another band is drawn as failed. @returns {Cell[]} */
function cellsToPaint() {
  const worst = worstByPoint();
  return cellsHere().map((cell) => (worst.get(cell.point)?.state === 'fail' ? { ...cell, state: 'fail' } : cell));
}

/** @param {string} name */
const cellNamed = (name) => cellsHere().find((cell) => cell.point === name);

/** The first point of the route that has not been read, on this floor if there is one. */
export function nextCell() {
  const cells = new Map(result()?.floors.flatMap((grid) => grid.cells.map((cell) => [cell.point, { ...cell, floor: grid.floor }])));
  const route = result()?.route.flatMap((name) => cells.get(name) ?? []) ?? [];
  return route.find(onFloor) ?? route[0];
}

events.addEventListener('receipt', () => {
  const { letter, refusal } = outbox.receipt ?? {};
  if (letter?.kind === 'point' && letter.body.test && !refusal) [selectedName, lastReadName] = ['', letter.body.name];
});

export function readButton() {
  const cell = cellNamed(selectedName) ?? nextCell();
  if (!cell) return null;
  if (!onFloor(cell)) return primary('next-floor', `Next floor: ${cell.floor}`, () => { app.floorName = cell.floor; changed(); });
  const read = () => take({ x: cell.x, y: cell.y, floor: cell.floor }, Date.now(), { test: testName(), name: cell.point });
  return primary('read-cell', taking() ? 'Reading…' : `I am at ${cell.label}: read it${cell.readings ? ' again' : ''}`, read, { disabled: !!taking() || judging() });
}

/** @param {string[]} readings @param {Record<string, unknown>} what */
const amend = (readings, what) => post({ kind: 'correction', path: 'acceptance/scores', body: { test: testName(), readings, ...what } });

/** @param {Cell} cell */
async function withdraw(cell) {
  const inEveryBand = result()?.floors.flatMap((grid) => grid.cells.filter(({ point }) => point === cell.point).flatMap((same) => same.reading_ids)) ?? [];
  if (await ask(`Withdraw point ${cell.label}?`, 'The test’s file keeps its rows.', 'Withdraw')) amend([...new Set(inEveryBand)], { withdraw: true });
}

const cellInHand = () => cellNamed(selectedName) ?? cellNamed(lastReadName);

export function uplinkField() {
  const cell = cellInHand();
  return cell && cell.readings > 0 && fold('uplink', 'Uplink', numberField('uplink', `From point ${cell.label}, at the source (dBm)`, cell.uplink_dbm ?? undefined,
    (dbm) => dbm !== undefined && amend(cell.reading_ids, { uplink_dbm: dbm })));
}

/** @param {Cell} cell @param {number} [band] */
const levelText = (cell, band) => `${cell.level_dbm === null ? 'not heard' : `${fixed(cell.level_dbm)} dBm`}${atBand(band)}`;

/** @param {Cell} cell */
const standing = (cell) => (cell.why ? `Fails: ${cell.why}` : `${fixed(cell.needed_dbm, 0)} dBm is needed`);

export function cellCard() {
  const cell = cellInHand();
  if (!cell?.readings) return null;
  const worst = worstByPoint().get(cell.point);
  // Scoring gives the readings new ids, so a second score has to wait for them.
  const score = (/** @type {string} */ grade) => !judging() && !waiting().length && amend(cell.reading_ids, { voice_quality: Number(grade) });
  return [
    h('div.outcome', { id: 'cell' },
      h('div', null, h('h3', null, `Point ${cell.label}: ${levelText(cell)}`), h('span.muted', null, standing(cell)),
        worst && worst.band !== shownBand() && h(worst.why ? 'span' : 'span.muted', null, `Worst: ${levelText(worst, worst.band)}. ${standing(worst)}`)),
      iconButton('withdraw-cell', 'bin', 'Withdraw its readings', () => withdraw(cell), { class: 'square danger' })),
    h('div.field', null, result()?.voice_required ? 'Voice quality' : 'Voice quality, if you tested it',
      segments('voice', 'Voice quality', String(cell.voice_quality), voiceGrades.map((grade) => [grade, grade]), score)),
  ];
}

/** @returns {Tool} */
export function cellTool() {
  const next = tester() && (cellNamed(selectedName) ?? nextCell());
  return {
    hint: taking() ? tester()?.advice : next && onFloor(next) ? `Walk to point ${next.label}` : undefined,
    tap(at) {
      const cell = closestPoint(cellsHere(), at, 60 / view.pxPerM);
      [selectedName, lastReadName] = [cell && cell.point !== selectedName ? cell.point : '', ''];
    },
    cancel() { selectedName = lastReadName = ''; },
    marks: cellsHere,
  };
}

/** @param {Painter} painter */
export function paintCells(painter) {
  const cells = cellsToPaint(), { context } = painter, selected = cellNamed(selectedName), next = selected ?? nextCell();
  paintFloor(painter);
  context.save();
  clipToFloor(painter);
  context.globalCompositeOperation = 'multiply';
  for (const { polygon, state, critical } of cells) {
    painter.line(polygon, { fill: state === 'unread' ? undefined : `${states[state].colour}b0`, stroke: critical ? '#7c3aed' : '#7fa6c4', dash: [5, 3] }, true);
  }
  context.restore();
  const radiusPx = cells.length * 2600 < view.widthPx * view.heightPx * Math.min(1, view.pxPerM / 8) ? 10 : 7;
  for (const cell of cells) {
    painter.circle(cell, radiusPx, { fill: states[cell.state].colour, stroke: cell.critical ? '#7c3aed' : ink, width: 1 });
    if (radiusPx === 10) painter.text(cell, cell.label, cell.state === 'fail' ? '#fff' : ink);
  }
  if (selected) paintChosen(painter, selected);
  else if (next && onFloor(next) && tester()) {
    painter.circle(next, 13, { fill: chosen, stroke: '#fff', width: 2.5 });
    painter.text(next, next.label, '#fff');
  }
  paintTaking(painter);
}

export const cellsLegend = () => cellsHere().length > 0 && h('div.keys', { 'data-key': floor().name }, Object.entries(states)
  .filter(([state]) => state !== 'no voice' || result()?.voice_required)
  .map(([state, { colour, title }]) => h('span', null, h('i.cell', { style: `background:${colour}` }), title, state === 'fail' && bandNames().length > 1 && ' in any band')));
