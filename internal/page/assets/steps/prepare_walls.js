// Tracing walls.
import { changed, saved, walls } from '../app.js';
import { h } from '../dom.js';
import { edit } from '../editing.js';
import { colourOf } from '../floorplan.js';
import { distance, edges, rectangle, snap } from '../geometry.js';
import { lengthText, pairText } from '../lengths.js';
import { chosen } from '../painter.js';
import { reachM, view } from '../view.js';
import { button, fixed, segments, selectField } from '../widgets.js';
/** @import {Point} from '../types.js' */
/** @import {Mode} from './prepare.js' */

/** @type {Point[]} The corners of the run of walls being traced. */
let corners = [];
let material = '';
let shape = /** @type {'line' | 'rectangle'} */ ('line');

/** @param {string} id @param {string} label @param {string} value empty for several @param {(name: string) => void} set */
export const materialField = (id, label, value, set) => selectField(id, label, value,
  [...value ? [] : [['', 'Several materials']], ...saved().materials.map(({ name, loss_db: lossDB }) => [name, `${name} · ${fixed(lossDB)} dB`])], set);

const inUse = () => material || walls().at(-1)?.material || 'brick';

/** After an undo, the run goes on from the last corner that is left. */
function lastCorner() {
  /** @param {Point} p */
  const stands = (p) => walls().some(({ a, b }) => Math.min(distance(a, p), distance(b, p)) < 0.01);
  while (corners.length > 1 && !stands(corners[corners.length - 1])) corners.pop();
  return corners.at(-1);
}

function finish() {
  corners = [];
  changed();
}

/** @param {Point} at */
function tapRectangle(at) {
  const [from] = corners, to = snap(at, walls(), reachM());
  if (!from) return void corners.push(to);
  const sides = edges(rectangle(from, to)).map((side) => ({ ...side, material: inUse() }));
  if (sides.every(({ a, b }) => distance(a, b) > reachM() / 2)) edit((draft) => draft.walls.push(...sides));
  finish();
}

/** @param {Point} at */
function tap(at) {
  if (shape === 'rectangle') return tapRectangle(at);
  const from = lastCorner(), to = snap(at, walls(), reachM(), from);
  if (from && distance(from, to) < Math.max(0.01, reachM() / 2)) return finish();
  const wall = from && { a: from, b: to, material: inUse() };
  if (wall) edit((draft) => draft.walls.push(wall));
  corners = corners.length > 1 && distance(corners[0], to) < 0.01 ? [] : [...corners, to];
}

/** @type {Mode} */
export const wallsMode = {
  card: () => h('div.row.bottom', null, materialField('material', 'Material', inUse(), (name) => { material = name; changed(); }),
    segments('shape', 'Shape', shape, [['line', 'Line'], ['rectangle', 'Rectangle']], (name) => { shape = name; finish(); })),
  panel: () => h('p.muted', null, 'Tap each corner along the middle of the wall. For a door or a window, trace it over the wall.'),
  action: () => corners.length > 0 && button('end-run', 'End this run of walls', finish),
  tool: () => ({
    hint: (shape === 'line' ? ['Tap where a wall starts', 'Tap the next corner, or this one to end'] : ['Tap a corner of the room', 'Tap the opposite corner'])[Math.min(1, corners.length)],
    tap,
    cancel: finish,
    marks: () => walls().flatMap((wall) => [wall.a, wall.b]),
  }),
  paint(painter) {
    const from = lastCorner(), to = view.cursor && snap(view.cursor, walls(), reachM(), shape === 'line' ? from : undefined);
    if (from && to) {
      painter.line(shape === 'line' ? [from, to] : [...rectangle(from, to), from], { stroke: colourOf(inUse()), width: 3, dash: [6, 6] });
      painter.label(to, shape === 'line' ? lengthText(distance(from, to), 2) : pairText(Math.abs(to.x - from.x), ' × ', Math.abs(to.y - from.y)), -24);
    }
    if (to) painter.circle(to, 5, { fill: '#fff', stroke: chosen, width: 2 });
    if (from) painter.circle(from, 6, { fill: chosen, stroke: '#fff', width: 2 });
  },
};
