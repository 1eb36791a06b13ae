// Paints what stands on the floor: transmitters, readings, suggestions and antennas.
import { paintBeam } from './aim.js';
import { app, changed, onFloor, saved, shownTx, site, transmitters } from './app.js';
import { held, shownBand } from './designs.js';
import { h } from './dom.js';
import { paintFloor } from './floorplan.js';
import { rectangle, spreadOut } from './geometry.js';
import { waiting } from './outbox.js';
import { accent, alarm, bandOf, chosen, ink } from './painter.js';
import { toScreen, view } from './view.js';
import { fixed, legend, selectField } from './widgets.js';
/** @import {Painter} from './painter.js' */
/** @import {Antenna, Field, Point, Reading, Zone} from './types.js' */

/** @param {Painter} painter @param {Point} at */
export const paintChosen = (painter, at) => painter.circle(at, 16, { fill: '#1d5fe022', stroke: chosen, width: 2.5 });

/** @param {Painter} painter @param {string[]} [inFull] the ids of those that stand out */
export function paintTransmitters(painter, inFull = [shownTx()]) {
  for (const tx of transmitters().filter(onFloor)) {
    const main = inFull.includes(tx.id);
    paintBeam(painter, tx, '#d6246e');
    painter.shape(tx, 4, main ? 11 : 7, { fill: main ? '#d6246e' : '#8a979e', stroke: '#fff', width: 2 });
    if (main || transmitters().length <= 8) painter.label(tx, tx.id, main ? -23 : -19);
  }
}

/** A transmitter with no frequency of its own may have been walked in several bands. */
export const txHasBands = () => !transmitters().find(({ id }) => id === shownTx())?.frequency_mhz;

/** @returns {(reading: Reading) => boolean} */
export function isOnShow() {
  const tx = shownTx(), band = txHasBands() && shownBand();
  return (reading) => reading.tx === tx && (band === false || reading.band === band);
}

/** Where a reading is under way. */
export const taking = () => app.state?.analyser?.taking ?? waiting().find((letter) => letter.kind === 'point')?.at;

/** @param {Painter} painter */
export function paintTaking(painter) {
  const here = taking();
  if (!here || !onFloor(here)) return;
  painter.circle(here, 18, { fill: '#ffffffb0', stroke: '#0b6b6340', width: 4 });
  painter.circle(here, 18, { stroke: accent, width: 4 }, app.state?.analyser?.taking?.share ?? 0);
  painter.circle(here, 3, { fill: accent });
}

/** Each reading is a dot of its own colour: dots never blend or add up. @param {Painter} painter @param {'level' | 'error'} [by] */
export function paintReadings(painter, by = 'level') {
  const onShow = isOnShow(), scale = saved().scales[by], suspects = new Set(app.fit?.suspects);
  const radiusPx = Math.min(8, Math.max(app.spots.length > 150 ? 2.5 : 4, 0.35 * view.pxPerM));
  for (const spot of app.spots) {
    if (!onFloor(spot) || !painter.sees(spot)) continue;
    const reading = spot.readings.findLast(onShow);
    const value = reading && (by === 'level' ? reading.level_dbm : app.fit?.errors_db[reading.id]);
    if (value !== undefined && !reading?.below_floor) painter.circle(spot, radiusPx * 1.25, { fill: '#fff' });
    if (reading?.below_floor) painter.shape(spot, 3, radiusPx + 2, { fill: '#fff', stroke: ink });
    else if (value === undefined) painter.circle(spot, 2.5, { fill: '#8a979e' });
    else painter.circle(spot, radiusPx, { fill: scale.colours[bandOf(scale, value)], stroke: '#16232b80', width: 1 });
    if (spot.readings.some((r) => suspects.has(r.id))) painter.circle(spot, radiusPx + 5, { stroke: alarm, width: 2 });
  }
}

export const suggestions = () => (app.fit?.enough ? [] : app.fit?.next ?? []);

/** Where each suggestion's number goes. Points near a transmitter would hide one another on a small screen. */
export function suggestionMarkers() {
  const here = suggestions().filter(onFloor), clearM = 25 / view.pxPerM, labelM = 23 / view.pxPerM;
  const obstacles = transmitters().filter(onFloor).flatMap(({ x, y }) => [{ x, y }, { x, y: y + labelM }]);
  const inSight = (/** @type {Point} */ p) => toScreen(p).x > 12 && toScreen(p).x < view.widthPx - 12;
  return spreadOut(here, obstacles, clearM, inSight).map((at, i) => ({ at, place: here[i], number: suggestions().indexOf(here[i]) + 1 }));
}

/** It goes over the transmitters. @param {Painter} painter */
export function paintSuggestions(painter) {
  const markers = suggestionMarkers(), moved = app.fit?.move_to;
  for (const { at, place } of markers.filter((marker) => marker.at !== marker.place)) {
    painter.line([place, at], { stroke: accent, width: 1 });
    painter.circle(place, 3, { fill: accent, stroke: '#fff', width: 1 });
  }
  for (const { at, number } of markers) {
    painter.circle(at, 11, { fill: '#ffffffe6', stroke: accent, dash: [3, 3.5] });
    painter.text(at, String(number), accent);
  }
  if (!moved || !onFloor(moved)) return;
  painter.shape(moved, 4, 11, { fill: '#fce7f0', stroke: '#d6246e', width: 2, dash: [3, 3] });
  painter.label(moved, `Move ${moved.id} here`, -23);
}

/** @param {Zone} [zone] */
const neededDBm = (zone) => (zone?.level_dbm ?? site().bands?.[shownBand() - 1]?.level_dbm ?? site().target.level_dbm) + (site().target.margin_db ?? 0);

/** @param {Painter} painter @param {Field | null} field of levels */
export const paintCoverage = (painter, field) => paintFloor(painter, { field, scale: saved().scales.level, neededDBm, rough: !!held.antennas });

export const coverageLegend = () => legend(saved().scales.level, h('span', null, h('i.hatched'), `Under ${fixed(neededDBm(), 0)} dBm`));

/** A locked one is square. @param {Painter} painter @param {Antenna[]} antennas */
export function paintAntennas(painter, antennas) {
  const here = antennas.filter(onFloor), halfM = 9 / view.pxPerM;
  for (const antenna of here) {
    const { x, y } = antenna, style = { fill: antenna.installed ? '#66757d' : ink, stroke: '#fff', width: 2.5 };
    paintBeam(painter, antenna, ink);
    if (antenna.locked) painter.line(rectangle({ x: x - halfM, y: y - halfM }, { x: x + halfM, y: y + halfM }), style, true);
    else painter.circle(antenna, 10, style);
    painter.circle(antenna, 3, { fill: '#fff' });
    if (here.length * 14_000 < view.widthPx * Math.min(view.widthPx, view.heightPx) || view.pxPerM > 6) {
      painter.label(antenna, view.widthPx < 600 ? antenna.id : `${antenna.id} · ${fixed(antenna.eirp_dbm, 0)} dBm`, 23);
    }
  }
}

export const shownTxField = () => transmitters().length > 1 &&
  selectField('shown-tx', 'Transmitter on the plan', shownTx(), transmitters().map((tx) => [tx.id]), (id) => { app.txId = id; changed(); });

/** @param {Reading} reading */
export const levelText = (reading) => `${reading.below_floor ? 'below the floor, ≤ ' : ''}${fixed(reading.level_dbm)} dBm`;

/** @param {'level' | 'error'} by @param {boolean} [withSuggestions] */
export const readingsLegend = (by, withSuggestions = false) => legend(saved().scales[by], [
  h('span', null, h('svg', { viewBox: '0 0 14 14', 'aria-hidden': true }, h('path', { d: 'M1.5 3h11L7 12.5z' })), 'Below floor'),
  !!app.fit?.suspects.length && h('span', null, h('i.suspect'), `${app.fit.suspects.length} suspect`),
  withSuggestions && suggestions().length > 0 && h('span', null, h('i.suggested'), 'Go next'),
]);
