// Step 4: watch the fit settle.
import { app, onFloor, transmitters } from '../app.js';
import { shownBand } from '../designs.js';
import { h } from '../dom.js';
import { paintFloor } from '../floorplan.js';
import { paintReadings, paintSuggestions, paintTransmitters, readingsLegend, shownTxField } from '../marks.js';
import { badge, unprovenNotes } from '../verdicts.js';
import { button, counted, figure, fixed, heading, note, onward, sentence, warnings } from '../widgets.js';
import { bulkAction, bulkButton, bulkCard, bulkTool, correcting, paintBulk } from './bulk.js';
import { addTransmitter } from './prepare_select.js';
import { paintSpot, selectSpot, spotAt, spotCard, spotTool } from './spot.js';
/** @import {Fit, Loss, Step} from '../types.js' */

/** The fit as it is in the band on show. Its history is the first band's. */
function fitInBand() {
  const { fit } = app;
  return fit && { ...fit, ...fit.bands[shownBand()], history: shownBand() ? [] : fit.history };
}

/** A walk that more points would not help is still no proof, if the fit is in doubt. */
const settled = () => !!app.fit?.enough && !app.fit.unproven.length && !app.fit.problem && !app.state?.fitting;

/** @param {Fit} fit */
function advice(fit) {
  const moved = fit.move_to, tx = transmitters().find(({ id }) => id === moved?.id);
  return [
    fit.problem && note('warning', fit.problem),
    fit.suspects.length > 0 && h('div', { id: 'suspects' }, note('warning', `${counted(fit.suspects.length, 'reading')} ringed as suspect: check while you are on site`)),
    fit.advice && note(settled() ? 'check' : 'info', fit.advice),
    moved && tx && !app.state?.practice && button('move-tx', 'Place a transmitter at the mark', () => addTransmitter(moved, tx)),
  ];
}

/** What a walker needs of the fit without leaving the walk. */
export function fitGlance() {
  const fit = fitInBand();
  if (!fit?.model) return fit?.problem && app.readings.length > 0 && h('p.muted', null, sentence(fit.problem));
  return [
    !fit.carried_from_mhz && h('div.spread', null, h('span', null, fit.unproven.length ? 'Held-out error, unproven' : 'Held-out error'), h('b', null, `${fixed(fit.held_out_rmse_db)} dB`)),
    advice(fit),
    fit.warnings.length > 0 && h('p.muted', null, `Converge shows ${counted(fit.warnings.length, 'warning')}.`),
  ];
}

/** The interval now, over the widest that it has been. @param {Loss} loss @param {Loss} first @param {number} topDB */
function lossRow(loss, first, topDB) {
  const percent = (/** @type {number} */ db) => (100 * Math.min(db, topDB) / topDB).toFixed(1);
  const span = (/** @type {Loss} */ { low_db: low, high_db: high }) => `left:${percent(low)}%;right:${(100 - Number(percent(high))).toFixed(1)}%`;
  return h(loss.paths ? 'li.loss' : 'li.loss.unmeasured', { 'data-key': loss.name },
    h('div.spread', null, h('span', null, loss.name), h('span', null, h('b', null, `${fixed(loss.loss_db)} dB`),
      h('span.muted', null, `  ${fixed(loss.low_db)} to ${fixed(loss.high_db)}`))),
    h('div.interval', { 'aria-hidden': true }, h('i.first', { style: span(first) }), h('i.now', { style: span(loss) }),
      h('i.start', { style: `left:${percent(loss.start_db)}%` }), h('i.best', { style: `left:${percent(loss.loss_db)}%` })),
    loss.note && h('div.muted.small', null, loss.note));
}

/** @param {Fit} fit */
function losses(fit) {
  const firsts = fit.materials.map((loss) => fit.history[0]?.materials.find(({ name }) => name === loss.name) ?? loss);
  const topDB = 5 * Math.ceil(Math.max(5, ...[...fit.materials, ...firsts].flatMap((loss) => [loss.high_db, loss.start_db])) / 5);
  return fit.materials.length > 0 && [
    h('div.spread', null, h('h3', null, 'Wall losses'), h('span.muted.small', null, 'Bar: 95% interval. Tick: start.')),
    h('ul.losses', null, fit.materials.map((loss, i) => lossRow(loss, firsts[i], topDB)))];
}

/** @param {Fit} fit */
function trend({ history }) {
  if (history.length < 3) return null;
  const counts = history.map((earlier) => earlier.readings), fewest = Math.min(...counts), most = Math.max(...counts);
  const topDB = Math.max(1, ...history.map((earlier) => earlier.held_out_rmse_db));
  const points = history.map((e) => `${(2 + 296 * (e.readings - fewest) / (most - fewest || 1)).toFixed(1)},${(42 - 38 * e.held_out_rmse_db / topDB).toFixed(1)}`);
  return h('div', null, h('svg.trend', { viewBox: '0 0 300 44', role: 'img', 'aria-label': 'Held-out error as the readings came in' },
    h('polygon', { points: `2,44 ${points.join(' ')} 298,44` }), h('polyline', { points: points.join(' ') })),
  h('div.spread.muted.small', null, h('span', null, 'Held-out error as you walked'), h('span', null, `${fewest} to ${counted(most, 'reading')}`)));
}

function strip() {
  const fit = fitInBand();
  if (!fit?.model) return h('p.muted', null, sentence(app.state?.fitting ? 'Fitting…' : fit?.problem || 'Nothing is fitted yet'));
  if (fit.carried_from_mhz) return h('div.outcome', null, h('p.muted', null, 'This band was not walked.'), badge('fit-verdict', 'unproven', 'Unproven'));
  return h('div.outcome', null, figure('held-out', fixed(fit.held_out_rmse_db), 'dB', 'Held-out error'),
    fit.unproven.length ? badge('fit-verdict', 'unproven', 'Unproven') : figure('unfitted', fixed(fit.start_rmse_db), 'dB', 'Before fitting'));
}

function panel() {
  const fit = fitInBand();
  if (!fit?.model) return null;
  const shown = [...fit.blunders, ...fit.materials.map((loss) => `${loss.name}: ${loss.note}`)];
  return [unprovenNotes(fit.unproven), advice(fit), bulkButton(), losses(fit), trend(fit), !correcting() && shownTxField(),
    warnings(fit.warnings.filter((text) => !shown.includes(text)))];
}

/** @type {Step} */
export const converge = {
  id: 'converge',
  title: 'Converge',
  done: settled,
  heading() {
    const fit = fitInBand();
    if (!fit?.model) return heading('Watch the fit converge', 'The wall losses are refitted after every reading.');
    return heading('The fit', fit.carried_from_mhz ? `Estimated from ${fit.carried_from_mhz} MHz.`
      : [h('span', { id: 'fitted' }, counted(fit.readings, 'reading')), `, ${fit.model} model, exponent ${fixed(fit.exponent, 2)}`, app.state?.fitting && ' · refitting…']);
  },
  byBand: () => true,
  strip,
  card: () => bulkCard() || spotCard() || (!!app.fit?.blunders.length && warnings(app.fit.blunders)),
  panel,
  action: () => bulkAction() || (app.fit?.model ? [!app.fit.enough && onward('walk', 'Walk on'), onward('look', 'Maps', app.fit.enough)] : onward('walk', 'Take readings')),
  tool: () => bulkTool() ?? spotTool() ?? { tap: (at) => selectSpot(spotAt(at)), marks: () => app.spots.filter(onFloor) },
  paint(painter) {
    paintFloor(painter);
    paintReadings(painter, app.fit?.model ? 'error' : 'level');
    paintTransmitters(painter);
    paintSuggestions(painter);
    paintSpot(painter);
    paintBulk(painter);
  },
  legend: () => readingsLegend(app.fit?.model ? 'error' : 'level', true),
};
