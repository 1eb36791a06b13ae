// Step 3: take readings, standing still or on the move.
import { newId, serverTimeMs } from '../api.js';
import { app, changed, events, notify, onFloor, surveyor, transmitters } from '../app.js';
import { h } from '../dom.js';
import { paintFloor } from '../floorplan.js';
import { distance } from '../geometry.js';
import { kept } from '../kept.js';
import { levelText, paintReadings, paintSuggestions, paintTaking, paintTransmitters, readingsLegend, shownTxField, suggestions, taking, txHasBands } from '../marks.js';
import { outbox, post, waiting } from '../outbox.js';
import { chosen } from '../painter.js';
import { reachM } from '../view.js';
import { button, counted, fixed, heading, note, onward, primary, segments, selectField, warnings } from '../widgets.js';
import { bulkAction, bulkButton, bulkCard, bulkTool, correcting, paintBulk } from './bulk.js';
import { gauges, switchCard } from './connect.js';
import { fitGlance } from './converge.js';
import { isLive, isReference, paintSpot, placeOf, selectSpot, spotAt, spotCard, spotTool, take, withdraw } from './spot.js';
/** @import {Analyser, Place, Point, Step, Tool} from '../types.js' */

/** @typedef {{project: string, mode: 'tap' | 'path', wavelengths: number, marks: (Place & {time_ms: number})[]}} Way */

/** @type {Way} A reload in mid-leg loses nothing. */
const walked = kept('way', { project: '', mode: 'tap', wavelengths: 0, marks: [] });

/** Marks made in practice do not carry over to a real walk. @returns {Way} */
const way = () => (walked.project === app.state?.project ? walked : { ...walked, project: app.state?.project ?? '', marks: [] });

/** @param {Partial<Way>} values */
function setWay(values) {
  Object.assign(walked, way(), values);
  changed();
}

const stop = () => setWay({ marks: [] });

/** @param {Point} at @param {number} deviceMs */
function mark(at, deviceMs) {
  const { marks, wavelengths } = way(), from = marks.at(-1), to = { ...placeOf(at), time_ms: serverTimeMs(deviceMs) };
  if (!from || !onFloor(from)) return setWay({ marks: [to] });
  if (distance(from, to) < Math.max(0.5, reachM() / 2)) {
    notify('The leg starts again from now');
    return setWay({ marks: [...marks.slice(0, -1), { ...from, time_ms: to.time_ms }] });
  }
  post({ kind: 'leg', path: `legs/${newId()}`, body: { from, to, wavelengths } });
  setWay({ marks: [...marks, to] });
}

events.addEventListener('poll', () => {
  if (!surveyor() && way().marks.length) stop();
});

events.addEventListener('receipt', () => {
  if (!outbox.receipt || outbox.receipt.letter.design) return;
  const { letter, saved, refusal, warnings: doubts } = outbox.receipt;
  const readings = app.readings.filter((reading) => saved.includes(reading.id));
  if (refusal) notify(`Not saved: ${refusal}`, true);
  else if (doubts.length) notify(doubts[0], true);
  else if (letter.body.test) notify(letter.body.withdraw ? 'Withdrawn' : ''); // the cell shows it
  else if (letter.kind === 'point') notify(`Saved: ${readings.map((reading) => `${reading.tx} ${levelText(reading)}`).join(', ')}`);
  else if (letter.kind === 'leg') notify(`Saved ${counted(readings.length, 'reading')} along the leg`);
  else notify(letter.body.withdraw ? 'Withdrawn' : letter.body.tx || letter.body.floor ? 'Reassigned' : 'Moved');
  if (letter.kind !== 'correction') navigator.userActivation?.hasBeenActive && navigator.vibrate?.(refusal || doubts.length ? [90, 60, 90] : 40);
});

/** @param {Analyser} analyser */
function pathPanel(analyser) {
  const { marks, wavelengths } = way(), last = outbox.receipt?.letter.kind === 'leg' ? outbox.receipt : null;
  const standing = last?.saved.filter((id) => app.readings.some((reading) => reading.id === id)) ?? [];
  return [
    !marks.length && selectField('window', 'Average over', String(wavelengths),
      [['0', 'The usual length for this band'], ...[5, 10, 20, 40].map((n) => [String(n), `${n} wavelengths`])], (n) => setWay({ wavelengths: Number(n) })),
    h('p.muted', null, 'Walk straight and evenly between taps',
      !wavelengths && analyser.top_pace_m_per_s > 0 && `, at under ${fixed(analyser.top_pace_m_per_s)} m/s`, '. After a pause, tap the same place again.'),
    warnings(last?.warnings),
    standing.length > 0 && button('withdraw-leg', 'Withdraw the last leg', () => withdraw(standing, 'the last leg'), { class: 'danger' }),
  ];
}

const reference = kept('reference', { next: false, declined: false });

/** With no EIRP, every plan would be unproven. One reading in plain sight stands in for it. */
function referenceCard() {
  const fixedByReference = new Set(app.spots.filter(isReference).flatMap((spot) => spot.readings.map(({ tx }) => tx)));
  const unknown = transmitters().find(({ id, eirp_dbm: eirpDBm }) => eirpDBm === undefined && !fixedByReference.has(id) && surveyor()?.transmitters.some((live) => live.id === id));
  /** @param {Partial<typeof reference>} values */
  const answer = (values) => () => { Object.assign(reference, values); setWay({ mode: 'tap', marks: [] }); };
  return unknown && !reference.declined && !reference.next && !taking() && [note('info', `${unknown.id} has no EIRP. A reading in plain sight of it will fix that`),
    h('div.row', null, button('no-reference', 'Not now', answer({ declined: true })), primary('reference', 'Take a reference', answer({ next: true })))];
}

function strip() {
  const analyser = surveyor();
  return h('div.live', null, analyser && gauges(analyser, false), h('div.muted', null, h('div', { id: 'count' }, `${counted(app.spots.length, 'point')} saved`),
    waiting().length > 0 && h('div', { id: 'waiting' }, `${waiting().length} not saved yet`)));
}

function panel() {
  const analyser = surveyor();
  return [
    analyser && way().mode === 'path' && pathPanel(analyser), fitGlance(),
    !correcting() && analyser?.transmitters.length !== 1 && shownTxField(), bulkButton(),
    app.readingWarnings.length > 0 && note('warning', app.readingWarnings[0]),
  ];
}

/** @returns {Tool} */
function walkTool() {
  const marks = () => [...suggestions(), ...app.spots].filter(onFloor);
  if (!surveyor()) return { tap: (at) => selectSpot(spotAt(at)), marks };
  if (reference.next) {
    const stopReference = () => { reference.next = false; };
    return { hint: 'Stand 1 to 5 m from it, in plain sight, and tap there', tap: (at, timeMs) => { take(placeOf(at), timeMs, { reference: true }); stopReference(); }, cancel: stopReference };
  }
  if (way().mode === 'path') return { hint: way().marks.length ? 'Tap at each turn, and at the end' : 'Tap where you start, and set off', tap: mark, cancel: stop };
  return {
    hint: taking() ? 'Move the antenna slowly in a wide circle' : 'Tap where you stand',
    tap(at, timeMs) {
      // A point that has only other transmitters' readings is a place to read, not one to correct.
      const spot = spotAt(at);
      if (spot?.readings.some(isLive)) selectSpot(spot);
      else take(placeOf(at), timeMs);
    },
    marks,
  };
}

/** @type {Step} */
export const walk = {
  id: 'walk',
  title: 'Walk',
  done: () => app.readings.length > 0,
  heading: () => heading('Walk the floor', !surveyor() && 'Connect the analyser to take readings, or tap one to correct it.'),
  strip,
  card: () => bulkCard() || spotCard() || switchCard() || referenceCard() || (!!app.fit?.blunders.length && warnings(app.fit.blunders)),
  panel,
  action() {
    if (correcting()) return bulkAction();
    if (!surveyor()) return onward('connect', 'Connect the analyser');
    if (way().marks.length) return primary('end-path', 'Stop at the last tap', stop);
    return [segments('way', 'Way of walking', way().mode, [['tap', 'Points'], ['path', 'Continuous']], (mode) => setWay({ mode, marks: [] })),
      !!app.fit?.model && onward('converge', 'Fit', app.fit.enough)];
  },
  byBand: txHasBands,
  tool: () => bulkTool() ?? spotTool() ?? walkTool(),
  paint(painter) {
    paintFloor(painter);
    const path = surveyor() ? way().marks.filter(onFloor) : [];
    painter.line(path, { stroke: '#1d5fe070', width: 4 });
    paintReadings(painter);
    paintTransmitters(painter);
    paintSuggestions(painter);
    paintSpot(painter);
    paintBulk(painter);
    path.forEach((turn, i) => painter.circle(turn, i === path.length - 1 ? 8 : 3.5, { fill: chosen, stroke: '#fff', width: 2 }));
    paintTaking(painter);
  },
  legend: () => readingsLegend('level', true),
};
