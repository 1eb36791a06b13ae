// Which part of the floor is on the screen.
import { element } from './dom.js';
import { bounds } from './geometry.js';
/** @import {Point} from './types.js' */

export const canvas = /** @type {HTMLCanvasElement} */ (element('plan'));

export const view = {
  widthPx: 1,
  heightPx: 1,
  pxPerM: 10,
  corner: { x: 0, y: 0 }, // the top left, on the floor
  untouched: true, // the whole floor stays in sight until the user pans or zooms
  reframe: false,
  moving: false,
  folded: true, // a phone's details
  /** @type {Point | null} The mouse or the crosshair, on the floor. */ cursor: null,
  /** @type {'mouse' | 'touch' | 'keys'} */ input: matchMedia('(pointer: coarse)').matches ? 'touch' : 'mouse',
};

/** The same test as in the style sheets. */
export const onPhone = () => matchMedia('(max-width: 760px) and (orientation: portrait)').matches;

/** @param {Point} p */
export const toScreen = (p) => ({ x: (p.x - view.corner.x) * view.pxPerM, y: (view.corner.y - p.y) * view.pxPerM });

/** @param {Point} p */
export const toFloor = (p) => ({ x: view.corner.x + p.x / view.pxPerM, y: view.corner.y - p.y / view.pxPerM });

export const middlePx = () => ({ x: view.widthPx / 2, y: view.heightPx / 2 });

/** How near a tap must be to hit something. */
export const reachM = () => (view.input === 'touch' ? 20 : 11) / view.pxPerM;

/** @param {number} rightPx @param {number} downPx */
export function pan(rightPx, downPx) {
  view.corner = toFloor({ x: -rightPx, y: -downPx });
  view.untouched = false;
}

/** @param {number} factor @param {Point} [aboutPx] */
export function zoom(factor, aboutPx = middlePx()) {
  const fixed = toFloor(aboutPx);
  view.pxPerM = Math.min(2000, Math.max(0.05, view.pxPerM * factor));
  const now = toScreen(fixed);
  pan(aboutPx.x - now.x, aboutPx.y - now.y);
}

export const showWhole = () => void Object.assign(view, { untouched: true, reframe: true });

/** Brings a place into sight. @param {Point} p */
export function reveal(p) {
  const { x, y } = toScreen(p), marginPx = 48;
  const outside = (/** @type {number} */ at, /** @type {number} */ size) => Math.min(Math.max(at, marginPx), size - marginPx) - at;
  if (outside(x, view.widthPx) || outside(y, view.heightPx)) pan(outside(x, view.widthPx), outside(y, view.heightPx));
}

/** Fills the screen with the points, clear of the hint above and the legend below. @param {Point[]} points */
export function frame(points) {
  const { low, high } = bounds(points.length ? points : [{ x: 0, y: 0 }, { x: 40, y: 25 }]);
  const [sidePx, abovePx, belowPx] = view.widthPx < 600 ? [14, 52, 78] : [70, 72, 108];
  view.pxPerM = Math.max(0.05, Math.min((view.widthPx - 2 * sidePx) / Math.max(high.x - low.x, 2),
    Math.max(60, view.heightPx - abovePx - belowPx) / Math.max(high.y - low.y, 2)));
  // On a phone most of the spare room goes below, where a card may lie over the plan.
  const sparePx = view.heightPx - abovePx - belowPx - (high.y - low.y) * view.pxPerM;
  view.corner = { x: (low.x + high.x - view.widthPx / view.pxPerM) / 2, y: high.y + (abovePx + sparePx * (onPhone() ? 0.3 : 0.5)) / view.pxPerM };
}
