// Step 1: make the building match the site.
import { call } from '../api.js';
import { app, attempt, building, changed, floor, floorIndex, saved, site, transmitters, walls } from '../app.js';
import { h } from '../dom.js';
import { isSaved } from '../editing.js';
import { colourOf, paintFloor, underlay, wallsBelow } from '../floorplan.js';
import { bounds } from '../geometry.js';
import { kept } from '../kept.js';
import { pairText } from '../lengths.js';
import { paintTransmitters } from '../marks.js';
import { allSettings } from '../settings.js';
import { view } from '../view.js';
import { button, counted, heading, icon, onward, primary, segments, warnings } from '../widgets.js';
import { findButton, importNotes } from './drawing.js';
import { areasMode } from './prepare_areas.js';
import { floorsMode } from './prepare_floors.js';
import { scaleMode, unscaled } from './prepare_scale.js';
import { selectArea, selectMode, transmittersMode } from './prepare_select.js';
import { wallsMode } from './prepare_walls.js';
/** @import {Child} from '../dom.js' */
/** @import {Painter} from '../painter.js' */
/** @import {Step, Tool} from '../types.js' */

/**
 * @typedef {object} Mode
 * @property {boolean} [unfolds] It is all panel, so a phone opens that.
 * @property {() => Child} [card]
 * @property {() => Child} [panel]
 * @property {() => Child} [action] In place of the step's own.
 * @property {() => Child} [extra] Beside the step's own action.
 * @property {() => Tool} tool
 * @property {(painter: Painter) => void} [paint]
 */

/** @type {Record<string, Mode>} */
const modes = {
  select: selectMode,
  scale: scaleMode(() => choose(firstMode())),
  walls: wallsMode,
  areas: areasMode((kind, index) => {
    choose('select');
    selectArea(kind, index);
  }),
  transmitters: transmittersMode,
  floors: floorsMode,
  setup: { unfolds: true, panel: allSettings, tool: () => ({}) },
};

const picked = kept('prepare', { mode: '', floor: '' });

/** A picture's walls are found and then mended. With no picture they have to be drawn. */
const firstMode = () => (walls().length || floor().background ? 'select' : 'walls');

/** Each floor opens on what it lacks. Nothing is drawn on a picture without a scale. */
function modeName() {
  if (picked.floor !== floor().name) {
    [picked.mode, picked.floor] = [modes[picked.mode]?.unfolds && !unscaled() ? picked.mode : firstMode(), floor().name];
    for (const mode of Object.values(modes)) mode.tool().cancel?.();
  }
  return unscaled() && !modes[picked.mode].unfolds && !walls().length ? 'scale' : picked.mode;
}

/** @param {string} name */
function choose(name) {
  modes[modeName()].tool().cancel?.();
  [picked.mode, view.folded] = [name, !modes[name].unfolds];
  changed();
}

const locked = () => !!app.state?.practice;

function summary() {
  if (!walls().length) return unscaled() ? 'The picture needs a scale first.' : 'No walls yet.';
  const { low, high } = bounds(walls().flatMap((wall) => [wall.a, wall.b]));
  return `${counted(walls().length, 'wall')}, ${pairText(high.x - low.x, ' × ', high.y - low.y)}`;
}

function nextThing() {
  if (!walls().length && floor().background) {
    return !unscaled() && [modeName() !== 'walls' && button('to-walls', 'Trace', () => choose('walls')), findButton(primary, () => choose('select'))];
  }
  if (!walls().length) return modeName() !== 'walls' && primary('to-walls', ['Trace the walls', icon('next')], () => choose('walls'));
  if (transmitters().length) return onward('connect', 'Connect');
  return modeName() !== 'transmitters' && primary('to-transmitters', 'Place a transmitter', () => choose('transmitters'));
}

function action() {
  if (locked()) return primary('leave-practice', 'Leave practice', () => attempt(() => call('DELETE', 'analyser')));
  const mode = modes[modeName()];
  return mode.action?.() || [mode.extra?.(), nextThing()];
}

const panel = () => [
  h('div.stack', { 'data-key': modeName() }, modes[modeName()].panel?.(),
    modeName() === 'walls' && walls().length > 0 && floor().background && findButton(button, () => choose('select')),
    modeName() === 'scale' && floorIndex() > 0 && h('p.muted', null, 'Or, under Floors, line it up with the floor below: that scales it too.')),
  warnings(saved().warnings), importNotes(),
];

const practiceNotes = () => [
  h('p.muted', null, 'The real project keeps the target, bands, antenna settings, designs, feed, test rules, client and engineer.'),
  h('p.muted', null, 'Practice readings, and the fit and plan made on them, stay apart. They start afresh when a floor, wall, material or transmitter is changed.'),
];

/** @param {string} colour @param {string} name */
const wallKey = (colour, name) => h('span', null, h('i.wall', { style: `background:${colour}` }), name);

const legend = () => walls().length + wallsBelow().length > 0 && h('div.keys', null,
  [...new Set(walls().map((wall) => wall.material))].sort().slice(0, 12).map((name) => wallKey(colourOf(name), name)),
  wallsBelow().length > 0 && wallKey(underlay.colour, `${site().floors[floorIndex() - 1].name}, below`));

/** @type {Step} */
export const prepare = {
  id: 'prepare',
  title: 'Prepare',
  done: () => building().walls.some((list) => list.length > 0) && transmitters().length > 0,
  heading: () => heading('Prepare the floor', [summary(), !isSaved() && h('span', { id: 'saving' }, ' · Saving…')]),
  strip: () => (locked() ? h('p.muted', null, 'Leave practice to change the building. Settings and designs made in practice are kept in the real project.')
    : segments('tool', 'Tool', modeName(), [['select', 'Select', 'select'], ['scale', 'Scale', 'scale'], ['walls', 'Walls', 'walls'],
      ['areas', 'Areas', 'areas'], ['transmitters', 'Transmitter', 'plan'], ['floors', 'Floors', 'floors'], ['setup', 'Setup', 'setup']], choose)),
  card: () => !locked() && modes[modeName()].card?.(),
  panel: () => (locked() ? practiceNotes() : panel()),
  action,
  tool: () => (locked() ? {} : modes[modeName()].tool()),
  paint(painter) {
    paintFloor(painter, { editing: true });
    if (!locked()) modes[modeName()].paint?.(painter);
    paintTransmitters(painter, transmitters().map(({ id }) => id));
  },
  legend,
};
