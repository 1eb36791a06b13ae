// The selected point: what was read there, and moving, retaking or withdrawing it.
import { newId, serverTimeMs } from '../api.js';
import { app, changed, floor, notify, onFloor, site, surveyor } from '../app.js';
import { h } from '../dom.js';
import { closestPoint, toMillimetres } from '../geometry.js';
import { pairText } from '../lengths.js';
import { levelText, paintChosen } from '../marks.js';
import { post, waiting } from '../outbox.js';
import { reachM } from '../view.js';
import { ask, button, counted, fixed, note } from '../widgets.js';
/** @import {Painter} from '../painter.js' */
/** @import {Place, Point, Reading, Spot, Tool} from '../types.js' */

let key = '', moving = false;

export const selectedSpot = () => app.spots.find((spot) => spot.key === key && onFloor(spot));

/** @param {Spot} [spot] */
export function selectSpot(spot) {
  [key, moving] = [spot?.key ?? '', false];
  changed();
}

/** @param {Point} at */
export const spotAt = (at) => closestPoint(app.spots.filter(onFloor), at, reachM() * 0.7);

/** Whether the analyser is reading the same transmitter, in the same band. @param {Reading} reading */
export const isLive = (reading) => !!surveyor()?.transmitters.some(({ id, frequency_mhz: mhz }) => id === reading.tx && Math.abs(reading.frequency_mhz / mhz - 1) <= 0.1);

/** @param {Spot} spot */
export const isReference = (spot) => /^reference/i.test(spot.name);

/** @param {Point} at @returns {Place} */
export const placeOf = (at) => ({ ...toMillimetres(at), floor: floor().name });

/** @param {Place} at @param {number} deviceMs when the user tapped @param {{replaces?: string[], reference?: boolean, test?: string, name?: string}} [more] */
export function take(at, deviceMs, more) {
  const { analyser } = app.state ?? {};
  if (!analyser || analyser.lost) return notify('No reading was taken: the analyser is not connected', true);
  if (app.link !== 'up') return notify('No reading was taken: there is no link to wallfit', true);
  if (analyser.taking || waiting().some((letter) => letter.kind === 'point')) return notify('Still reading the last point');
  notify('');
  post({ kind: 'point', path: `points/${newId()}`, at, body: { ...at, time_ms: serverTimeMs(deviceMs), ...more } });
}

/** @param {string[]} readings their ids @param {string} what */
export async function withdraw(readings, what) {
  if (!await ask(`Withdraw ${what}?`, `The fit will no longer use ${readings.length === 1 ? 'its reading' : `its ${readings.length} readings`}. The survey file keeps the rows.`, 'Withdraw')) return;
  post({ kind: 'correction', path: 'corrections', body: { readings, withdraw: true } });
  selectSpot();
}

/** @param {Spot} spot */
const idsOf = (spot) => spot.readings.map((reading) => reading.id);

export function spotCard() {
  const spot = selectedSpot();
  if (!spot) return null;
  const again = spot.readings.filter(isLive).map((reading) => reading.id);
  const retake = () => {
    take({ x: spot.x, y: spot.y, z: spot.readings[0].z, floor: spot.floor }, Date.now(), { replaces: again, reference: isReference(spot) });
    selectSpot();
  };
  return h('div.stack', { id: 'spot' },
    h('div.spread', null, h('h3', null, spot.name ? `Point ${spot.name}` : 'Point'), h('span.muted', null, pairText(spot.x, ', ', spot.y))),
    spot.readings.map((reading) => {
      const errorDB = app.fit?.errors_db[reading.id];
      return h('div.spread', null, h('span', null, `${reading.tx}${site().bands?.length ? `, ${reading.frequency_mhz} MHz` : ''}  `, h('b', null, levelText(reading))),
        h('span.muted', null, errorDB === undefined ? reading.samples > 0 && counted(reading.samples, 'sample') : `error ${fixed(errorDB)} dB`));
    }),
    spot.readings.some((reading) => app.fit?.suspects.includes(reading.id)) && note('warning', 'Far from what the other readings imply. Check its place, or retake it'),
    h('div.row', null,
      button('move', moving ? 'Cancel' : 'Move', () => { moving = !moving; changed(); }),
      button('retake', 'Retake', retake, { disabled: !surveyor() }),
      button('withdraw', 'Withdraw', () => withdraw(idsOf(spot), 'this point'), { class: 'danger' })));
}

/** While a point is selected, a tap elsewhere only lets it go. @returns {Tool | undefined} */
export function spotTool() {
  const spot = selectedSpot();
  return spot && {
    hint: moving ? 'Tap where this reading was really taken' : 'Tap elsewhere to let go of this point',
    tap(at) {
      if (moving) post({ kind: 'correction', path: 'corrections', body: { readings: idsOf(spot), move_to: { ...placeOf(at), z: spot.readings[0].z } } });
      selectSpot(moving ? undefined : spotAt(at));
    },
    cancel: () => selectSpot(),
    remove: () => void withdraw(idsOf(spot), 'this point'),
    marks: () => app.spots.filter(onFloor),
  };
}

/** @param {Painter} painter */
export function paintSpot(painter) {
  const spot = selectedSpot();
  if (spot) paintChosen(painter, spot);
}
