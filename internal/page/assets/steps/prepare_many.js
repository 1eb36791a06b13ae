// Many walls at once: selected by a box or as "all like this", then given a material or deleted.
import { changed, walls } from '../app.js';
import { h } from '../dom.js';
import { edit } from '../editing.js';
import { button, counted } from '../widgets.js';
import { materialField } from './prepare_walls.js';
/** @import {Painter} from '../painter.js' */
/** @import {Wall} from '../types.js' */

/** @type {Set<string>} */
let keys = new Set();

/** A wall is known by its ends, as saving may renumber it. @param {Wall} wall */
const keyOf = ({ a, b }) => [a.x, a.y, b.x, b.y].map((metres) => Math.round(metres * 1000)).join();

/** @param {Wall} wall */
const isSelected = (wall) => keys.has(keyOf(wall));

export const manyWalls = () => (keys.size ? walls().filter(isSelected) : []);

/** @param {Wall[]} some */
export function selectWalls(some) {
  keys = new Set(some.map(keyOf));
  changed();
}

/** @param {Wall} wall */
export const toggleWall = (wall) => void (keys.delete(keyOf(wall)) || keys.add(keyOf(wall)));

export function removeWalls() {
  edit((draft) => draft.walls.splice(0, Infinity, ...draft.walls.filter((wall) => !isSelected(wall))));
  selectWalls([]);
}

export function manyCard() {
  const selected = manyWalls(), materials = new Set(selected.map((wall) => wall.material));
  /** @param {string} material */
  const give = (material) => edit((draft) => draft.walls.forEach((wall, i) => { if (isSelected(wall)) draft.walls[i] = { ...wall, material }; }));
  return selected.length > 0 && h('div.row.bottom', { id: 'many' },
    materialField('wall-material', counted(selected.length, 'wall'), materials.size === 1 ? selected[0].material : '', give),
    button('delete', 'Delete', removeWalls, { class: 'danger narrow' }));
}

/** @param {Painter} painter */
export function paintMany(painter) {
  for (const { a, b } of manyWalls()) painter.line([a, b], { stroke: '#1d5fe080', width: 8 });
}
