// Choosing, moving and deleting the antennas of a design.
import { onFloor, saved } from '../app.js';
import { antennas, editDesign, held, ownAntennas } from '../designs.js';
import { h } from '../dom.js';
import { closestPoint, toMillimetres } from '../geometry.js';
import { paintAntennas, paintChosen } from '../marks.js';
import { reachM } from '../view.js';
import { button, fixed, selectField } from '../widgets.js';
/** @import {Painter} from '../painter.js' */
/** @import {Antenna, Drag, Point, Tool} from '../types.js' */

let selectedId = '';

const selected = () => antennas().find((antenna) => antenna.id === selectedId && onFloor(antenna));

/** @param {Point} at */
const antennaAt = (at) => closestPoint(antennas().filter(onFloor), at, 1.3 * reachM());

/** The design with one antenna changed. An installed one joins the design, and the site keeps its own. @param {Antenna} antenna @param {Partial<Antenna>} values */
function withChange(antenna, values) {
  const { installed: _, given: __, ...next } = { ...antenna, ...values }, own = ownAntennas();
  return own.some(({ id }) => id === antenna.id) ? own.map((other) => (other.id === antenna.id ? next : other)) : [...own, next];
}

/** @param {Point} at @returns {Drag | null} */
function grab(at) {
  const antenna = antennaAt(at);
  if (!antenna || (antenna.installed && antenna.id !== selectedId)) return null;
  return {
    move(to) { held.antennas = withChange(antenna, toMillimetres({ x: antenna.x + to.x - at.x, y: antenna.y + to.y - at.y })); },
    drop() {
      if (held.antennas) editDesign(held.antennas);
      held.antennas = null;
    },
    abandon() { held.antennas = null; },
  };
}

function remove() {
  if (selected() && ownAntennas().some(({ id }) => id === selectedId)) editDesign(ownAntennas().filter(({ id }) => id !== selectedId));
}

export function antennaCard() {
  const antenna = selected();
  return antenna && h('div.row.bottom', { id: 'antenna' },
    selectField('power', `EIRP of ${antenna.id}`, String(antenna.eirp_dbm),
      [...new Set([...saved().eirp_steps_dbm, antenna.eirp_dbm])].map((dbm) => [String(dbm), `${fixed(dbm, Number.isInteger(dbm) ? 0 : 1)} dBm`]),
      (dbm) => editDesign(withChange(antenna, { eirp_dbm: Number(dbm) }))),
    (!antenna.installed || antenna.given) && button('remove-antenna', antenna.installed ? 'Put back' : 'Remove', remove, { class: 'danger' }));
}

/** @returns {Tool} */
export const antennaTool = () => ({
  hint: antennas().length ? 'Drag an antenna to try another place' : undefined,
  tap(at) { selectedId = antennaAt(at)?.id ?? ''; },
  cancel() { selectedId = ''; },
  grab, remove,
  marks: () => antennas().filter(onFloor),
});

/** @param {Painter} painter */
export function paintDesign(painter) {
  const antenna = selected();
  if (antenna) paintChosen(painter, antenna);
  paintAntennas(painter, antennas());
}
