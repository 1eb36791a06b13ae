// The scale of a picture, from two points and the length between them.
import { changed, floor, notify, walls } from '../app.js';
import { element, h } from '../dom.js';
import { edit } from '../editing.js';
import { unscaledMPerPx } from '../floorplan.js';
import { closestPoint, distance } from '../geometry.js';
import { kept } from '../kept.js';
import { lengthField, lengthText } from '../lengths.js';
import { moveFloor, walked } from '../moving.js';
import { chosen } from '../painter.js';
import { reachM, showWhole, view } from '../view.js';
import { note, primary, tick } from '../widgets.js';
/** @import {Draft} from '../editing.js' */
/** @import {Point} from '../types.js' */
/** @import {Mode} from './prepare.js' */

const line = kept('scale', { ends: /** @type {Point[]} */ ([]), lengthM: /** @type {number | undefined} */ (undefined) });
let pictureOnly = false;

export const unscaled = () => !!floor().background && !floor().background?.metres_per_pixel;

const wallsStay = () => walls().length > 0 && (pictureOnly || unscaled() || walked());

/** @param {() => void} then */
function apply(then) {
  if (!line.lengthM || line.lengthM <= 0 || distance(line.ends[0], line.ends[1]) === 0) return notify('Type the real length between the two points', true);
  const factor = line.lengthM / distance(line.ends[0], line.ends[1]), everything = !wallsStay() && !walked();
  const about = floor().background?.origin ?? { x: 0, y: 0 };
  /** @param {Point} p */
  const scaled = (p) => ({ x: about.x + (p.x - about.x) * factor, y: about.y + (p.y - about.y) * factor });
  /** @param {Draft} draft */
  const scalePicture = ({ floor: { background } }) => {
    if (background) background.metres_per_pixel = Number(((background.metres_per_pixel || unscaledMPerPx) * factor).toPrecision(6));
  };
  if (everything) void moveFloor(scaled, 0, scalePicture, '');
  else edit(scalePicture);
  line.ends = [];
  line.lengthM = undefined;
  showWhole();
  then();
}

/** @param {'x' | 'y'} axis */
const originField = (axis) => lengthField(`origin-${axis}`, `Picture's corner, ${axis}`, floor().background?.origin?.[axis] ?? 0, (value) =>
  edit(({ floor: { background } }) => {
    if (background) background.origin = { x: 0, y: 0, ...background.origin, [axis]: value ?? 0 };
  }));

const scalable = () => !!floor().background || !walked();

/** It takes the keyboard as it appears, and Enter sets the scale. @param {() => void} then */
function lengthBox(then) {
  /** @param {KeyboardEvent & {target: HTMLInputElement}} event */
  const onkeydown = (event) => {
    if (event.key !== 'Enter') return;
    event.target.dispatchEvent(new Event('change'));
    if (event.target.validity.valid) apply(then);
  };
  return lengthField('length', 'Real length', line.lengthM, (metres) => { line.lengthM = metres; }, { autofocus: true, onkeydown, placeholder: 'such as 80 m or 262 ft' });
}

/** @param {() => void} then what to do once the scale is set @returns {Mode} */
export const scaleMode = (then) => ({
  card: () => (scalable() ? line.ends.length === 2 && lengthBox(then) : note('info', 'This floor has readings, so its scale is fixed')),
  panel: () => [
    line.ends.length < 2 && h('p.muted', null, 'Tap two points far apart whose distance you know, such as the ends of an outer wall.'),
    line.ends.length === 2 && !unscaled() && h('p', null, 'They are now ', h('b', null, lengthText(distance(line.ends[0], line.ends[1]), 2)), ' apart.'),
    floor().background && walls().length > 0 && !unscaled() && [
      !walked() && tick('picture-only', 'Scale only the picture, and leave the walls', pictureOnly, (on) => { pictureOnly = on; }),
      h('div.row', null, originField('x'), originField('y'))],
  ],
  action: () => (line.ends.length === 2 || unscaled()) && scalable() && primary('set-scale', 'Set the scale', () => apply(then), { disabled: line.ends.length < 2 }),
  tool: () => ({
    hint: ['Tap the first point', 'Tap the second point', 'Type the length between them'][line.ends.length],
    tap(at) { line.ends = line.ends.length === 2 ? [at] : [...line.ends, at]; },
    grab(at) {
      const end = closestPoint(line.ends, at, reachM());
      return end ? { move: (to) => Object.assign(end, to), drop: () => element('length')?.focus(), abandon: changed } : null;
    },
    cancel() { line.ends = []; },
    marks: () => line.ends,
  }),
  paint(painter) {
    painter.line(line.ends.length === 1 && view.cursor ? [line.ends[0], view.cursor] : line.ends, { stroke: chosen, width: 2.5 });
    for (const end of line.ends) {
      painter.circle(end, 11, { fill: '#1d5fe022', stroke: chosen, width: 2 });
      painter.circle(end, 2, { fill: chosen });
    }
  },
});
