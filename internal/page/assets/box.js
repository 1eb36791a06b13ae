// Selecting by dragging a box.
import { changed } from './app.js';
import { bounds, rectangle } from './geometry.js';
import { chosen } from './painter.js';
/** @import {Painter} from './painter.js' */
/** @import {Drag, Point} from './types.js' */

/** @type {Point[]} Two opposite corners, while it is being dragged. */
let corners = [];

/** @param {Point} from @param {(inside: (p: Point) => boolean) => void} select @returns {Drag} */
export const dragBox = (from, select) => ({
  move(to) { corners = [from, to]; },
  drop() {
    const { low, high } = bounds(corners);
    corners = [];
    select(({ x, y }) => x >= low.x && x <= high.x && y >= low.y && y <= high.y);
    changed();
  },
  abandon() { corners = []; },
});

/** @param {Painter} painter */
export function paintBox(painter) {
  if (corners.length) painter.line(rectangle(corners[0], corners[1]), { fill: '#1d5fe018', stroke: chosen, dash: [5, 4] }, true);
}
