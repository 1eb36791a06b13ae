// Step 1: make the building match the site.
import { call } from '../api.js';
import { app, attempt, building, changed, floor, saved, transmitters, walls } from '../app.js';
import { h } from '../dom.js';
import { isSaved } from '../editing.js';
import { colourOf, paintFloor } from '../floorplan.js';
import { bounds } from '../geometry.js';
import { pairText } from '../lengths.js';
import { paintTransmitters } from '../marks.js';
import { counted, heading, icon, onward, primary, segments, warnings } from '../widgets.js';
import { addPanel, importNotes } from './drawing.js';
import { areasMode } from './prepare_areas.js';
import { scaleMode, unscaled } from './prepare_scale.js';
import { selectArea, selectMode, transmittersMode } from './prepare_select.js';
import { wallsMode } from './prepare_walls.js';
/** @import {Child} from '../dom.js' */
/** @import {Painter} from '../painter.js' */
/** @import {Step, Tool} from '../types.js' */

/** @typedef {{card?: () => Child, panel?: () => Child, action?: () => Child, tool: () => Tool, paint?: (painter: Painter) => void}} Mode */

/** @type {Record<string, Mode>} */
const modes = {
  select: selectMode,
  scale: scaleMode(() => choose(walls().length ? 'select' : 'walls')),
  walls: wallsMode,
  areas: areasMode((kind, index) => {
    choose('select');
    selectArea(kind, index);
  }),
  transmitters: transmittersMode,
  drawing: { card: () => addPanel(floor().name), tool: () => ({}) },
};

let picked = '', pickedOn = '';

/** Each floor opens on what it lacks. Nothing is drawn on a picture without a scale. */
function modeName() {
  if (pickedOn !== floor().name) {
    for (const mode of Object.values(modes)) mode.tool().cancel?.();
    [picked, pickedOn] = [walls().length ? 'select' : 'walls', floor().name];
  }
  return unscaled() && picked !== 'drawing' && !walls().length ? 'scale' : picked;
}

/** @param {string} name */
function choose(name) {
  modes[modeName()].tool().cancel?.();
  picked = name;
  changed();
}

const locked = () => !!app.state?.practice;

function summary() {
  if (!walls().length) return unscaled() ? 'The picture needs a scale first.' : 'No walls yet.';
  const { low, high } = bounds(walls().flatMap((wall) => [wall.a, wall.b]));
  return `${counted(walls().length, 'wall')}, ${pairText(high.x - low.x, ' × ', high.y - low.y)}`;
}

function action() {
  if (locked()) return primary('leave-practice', 'Leave practice', () => attempt(() => call('DELETE', 'analyser')));
  const own = modes[modeName()].action?.();
  if (own) return own;
  if (!walls().length) return modeName() !== 'walls' && primary('to-walls', ['Trace the walls', icon('next')], () => choose('walls'));
  if (transmitters().length) return onward('connect', 'Connect the analyser');
  return modeName() !== 'transmitters' && primary('to-transmitters', ['Place a transmitter', icon('next')], () => choose('transmitters'));
}

/** @type {Step} */
export const prepare = {
  id: 'prepare',
  title: 'Prepare',
  done: () => building().walls.some((list) => list.length > 0) && transmitters().length > 0,
  heading: () => heading('Prepare the floor', [summary(), !isSaved() && h('span', { id: 'saving' }, ' · Saving…')]),
  strip: () => (locked() ? h('p.muted', null, 'Practice runs on a copy of the building. Leave it to change the real one.')
    : segments('tool', 'Tool', modeName(), [['select', 'Select', 'select'], ['scale', 'Scale', 'scale'], ['walls', 'Walls', 'walls'],
      ['areas', 'Areas', 'areas'], ['transmitters', 'Transmitter', 'plan'], ['drawing', 'Drawing', 'picture']], choose)),
  card: () => !locked() && modes[modeName()].card?.(),
  panel: () => !locked() && [h('div.stack', { 'data-key': modeName() }, modes[modeName()].panel?.()), warnings(saved().warnings), importNotes()],
  action,
  tool: () => (locked() ? {} : modes[modeName()].tool()),
  paint(painter) {
    paintFloor(painter, { editing: true });
    if (!locked()) modes[modeName()].paint?.(painter);
    paintTransmitters(painter, transmitters().map(({ id }) => id));
  },
  legend: () => walls().length > 0 && h('div.keys', null, [...new Set(walls().map((wall) => wall.material))].sort().slice(0, 12).map((name) =>
    h('span', null, h('i.wall', { style: `background:${colourOf(name)}` }), name))),
};
