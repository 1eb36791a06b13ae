// Adding, moving, aiming, locking and deleting the antennas of a design, and asking how a place is served.
import { aimFields, azimuthDeg, directional, toward } from '../aim.js';
import { call } from '../api.js';
import { app, changed, floor, onFloor, saved, site } from '../app.js';
import { antennas, basis, editDesign, held, ownAntennas, shownBand } from '../designs.js';
import { h } from '../dom.js';
import { closestPoint, distance, toMillimetres } from '../geometry.js';
import { Latest } from '../latest.js';
import { lengthField, lengthText } from '../lengths.js';
import { paintAntennas, paintChosen } from '../marks.js';
import { chosen } from '../painter.js';
import { reachM } from '../view.js';
import { button, counted, figure, fixed, iconButton, selectField } from '../widgets.js';
/** @import {Painter} from '../painter.js' */
/** @import {Antenna, Drag, Place, Point, Service, Tool} from '../types.js' */

const handlePx = 52; // from an antenna to the knob that turns it

let selectedId = '', adding = false;
/** @type {Place | null} The place that was asked about. */
let probe = null;
/** @type {Latest<Service>} */
const services = new Latest();

const selected = () => antennas().find((antenna) => antenna.id === selectedId && onFloor(antenna));

/** @param {Point} at */
const antennaAt = (at) => closestPoint(antennas().filter(onFloor), at, 1.3 * reachM());

/** @param {Antenna} antenna */
const handleOf = (antenna) => toward(antenna, antenna.azimuth_deg ?? 0, handlePx);

/** The design with one antenna changed. An installed one joins the design, and the site keeps its own. @param {Antenna} antenna @param {Partial<Antenna>} values */
function withChange(antenna, values) {
  const { installed: _, given: __, ...next } = { ...antenna, ...values }, own = ownAntennas();
  return own.some(({ id }) => id === antenna.id) ? own.map((other) => (other.id === antenna.id ? next : other)) : [...own, next];
}

/** @param {Antenna} antenna @param {(to: Point) => Partial<Antenna>} change @returns {Drag} */
const dragOf = (antenna, change) => ({
  move(to) { held.antennas = withChange(antenna, change(to)); },
  drop() {
    if (held.antennas) editDesign(held.antennas);
    held.antennas = null;
  },
  abandon() { held.antennas = null; },
});

/** A locked antenna stays put, and an installed one moves only once it is selected. @param {Point} at @returns {Drag | null} */
function grab(at) {
  const turned = selected(), antenna = antennaAt(at);
  if (turned && !turned.locked && directional(turned) && distance(at, handleOf(turned)) <= reachM()) return dragOf(turned, (to) => ({ azimuth_deg: azimuthDeg(turned, to) }));
  if (!antenna || antenna.locked || (antenna.installed && antenna.id !== selectedId)) return null;
  return dragOf(antenna, (to) => toMillimetres({ x: antenna.x + to.x - at.x, y: antenna.y + to.y - at.y }));
}

/** It is like the last one, or else as the planner would make it. @param {Point} at */
function add(at) {
  const last = ownAntennas().at(-1), rules = site().antennas;
  const { eirp_dbm: eirpDBm, z, type, azimuth_deg: azimuth, tilt_deg: tilt } = last ?? /** @type {Antenna} */ ({ eirp_dbm: saved().eirp_steps_dbm.at(-1), z: rules?.height_m, type: rules?.types?.[0] });
  let number = 1;
  while (antennas().some(({ id }) => id === `A${number}`)) number++;
  [selectedId, adding] = [`A${number}`, false];
  editDesign([...ownAntennas(), { id: selectedId, ...toMillimetres(at), z, floor: floor().name, eirp_dbm: eirpDBm, type, azimuth_deg: azimuth, tilt_deg: tilt }]);
}

function remove() {
  if (selected() && !selected()?.locked && ownAntennas().some(({ id }) => id === selectedId)) editDesign(ownAntennas().filter(({ id }) => id !== selectedId));
}

function letGo() {
  [selectedId, probe, adding] = ['', null, false];
  changed();
}

export const addButton = () => iconButton('add-antenna', 'plus', 'Add an antenna', () => {
  const wanted = !adding;
  letGo();
  adding = wanted;
}, { 'aria-pressed': adding });

/** @param {Antenna} antenna */
function antennaCard(antenna) {
  /** @param {Partial<Antenna>} values */
  const set = (values) => editDesign(withChange(antenna, values));
  const powers = [...new Set([...saved().eirp_steps_dbm, antenna.eirp_dbm])].sort((a, b) => a - b);
  return [h('div.row.bottom', { id: 'antenna' },
    selectField('power', `${antenna.id} (dBm)`, String(antenna.eirp_dbm), powers.map((dbm) => [String(dbm), fixed(dbm, Number.isInteger(dbm) ? 0 : 1)]),
      (dbm) => set({ eirp_dbm: Number(dbm) })),
    lengthField('height', 'Height', antenna.z, (z) => set({ z }), { placeholder: 'none' }),
    antenna.given && button('remove-antenna', 'Put back', remove, { class: 'narrow' }),
    !antenna.installed && [
      iconButton('lock', 'lock', 'Lock it, so that planning keeps it', () => set({ locked: !antenna.locked || undefined }), { 'aria-pressed': !!antenna.locked }),
      iconButton('remove-antenna', 'bin', 'Delete the antenna', remove, { class: 'square danger', disabled: !!antenna.locked })]),
  aimFields('antenna', antenna, set)];
}

function service() {
  const body = probe && onFloor(probe) && antennas().length > 0 && !held.antennas && !app.draft && { antennas: antennas(), place: probe, band: shownBand() };
  return body ? services.get([basis(), body], [], () => call('POST', 'service', body)) : null;
}

function probeCard() {
  const served = service();
  if (!served) return null;
  const through = [counted(served.walls.length, 'wall'), served.floors > 0 && counted(served.floors, 'floor')].filter(Boolean).join(' and ');
  return [h('div.row', { id: 'service' }, figure('service-level', fixed(served.level_dbm), 'dBm', `From ${served.antenna}`),
    figure('service-chance', fixed(Math.min(served.served_percent, 99.4), 0), '%', 'Chance of service')),
  h('p.muted', null, `${lengthText(served.distance_m)} away, through ${through}.`)];
}

export function designCard() {
  const antenna = selected();
  return antenna ? antennaCard(antenna) : probeCard();
}

/** @returns {Tool} */
export const antennaTool = () => ({
  hint: adding ? 'Tap where the antenna goes' : antennas().length ? 'Drag an antenna, or tap any place' : undefined,
  tap(at) {
    const hadCard = !!selected();
    if (adding) return add(at);
    selectedId = antennaAt(at)?.id ?? '';
    probe = selectedId || hadCard || (probe && distance(probe, at) < reachM()) ? null : { ...toMillimetres(at), floor: floor().name };
  },
  cancel: letGo,
  grab, remove,
  marks: () => antennas().filter(onFloor),
});

/** @param {Painter} painter */
export function paintDesign(painter) {
  const antenna = selected(), server = antennas().find(({ id }) => id === service()?.antenna);
  if (probe && server) painter.line([probe, server], { stroke: '#fff', width: 2, dash: [4, 5] });
  if (antenna) paintChosen(painter, antenna);
  paintAntennas(painter, antennas());
  if (probe && onFloor(probe) && antennas().length) painter.crosshair(probe);
  if (!antenna || antenna.locked || !directional(antenna)) return;
  painter.line([toward(antenna, antenna.azimuth_deg ?? 0, 16), handleOf(antenna)], { stroke: chosen, width: 2.5 });
  painter.circle(handleOf(antenna), 8, { fill: '#fff', stroke: chosen, width: 3 });
}
