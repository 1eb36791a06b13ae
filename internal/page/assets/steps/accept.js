// Step 8: test the installed system, cell by cell, and take the record away.
import { call } from '../api.js';
import { app, changed, site } from '../app.js';
import { antennas, atBand, shownBand } from '../designs.js';
import { h } from '../dom.js';
import { edit } from '../editing.js';
import { kept } from '../kept.js';
import { Latest } from '../latest.js';
import { lengthField } from '../lengths.js';
import { jobSettings, setting } from '../settings.js';
import { badge } from '../verdicts.js';
import { askName, button, counted, fixed, fold, heading, note, numberField, primary, selectField, tick, warnings } from '../widgets.js';
import { cellCard, cellTool, cellsLegend, nextCell, paintCells, readButton, uplinkField } from './accept_cells.js';
import { connectButtons, disconnectButton, gauges, portChoice, receiverFields } from './connect.js';
import { downloadButton, takeAway } from './plan.js';
/** @import {Acceptance, Site, Step} from '../types.js' */

const form = kept('accept', { test: '', bandwidthKHz: /** @type {number | undefined} */ (undefined), peak: false });

/** The analyser, if it is connected for a test. */
export const tester = () => (app.state?.analyser?.test ? app.state.analyser : null);

export const testName = () => tester()?.test || form.test || app.state?.tests.at(-1) || 'first';

/** @type {Latest<Acceptance>} */
const results = new Latest({ quiet: true });

/** The last answer stands in for a moment after each reading, so that the grid does not blink. */
export function result() {
  const test = testName();
  return results.get([test, app.state?.revisions.site], [app.state?.revisions.acceptance], () => call('GET', `acceptance?${new URLSearchParams({ test })}`));
}

export const judging = () => results.busy || !!app.draft;

/** @type {Latest<{diagnosis: {text: string[]} | null}>} */
const diagnoses = new Latest({ quiet: true });

/** @param {Acceptance} now */
function diagnosis(now) {
  const test = testName(), { acceptance, plan } = app.state?.revisions ?? {};
  if (now.verdict === 'pass' || now.verdict === 'incomplete' || (now.verdict === 'fail' && now.route.length > 0 && tester())) return null;
  const text = diagnoses.get([test, acceptance, plan], [], () => call('GET', `acceptance/diagnosis?${new URLSearchParams({ test })}`))?.diagnosis?.text;
  return !!text?.length && h('div', { id: 'diagnosis' }, note('info', text.join(' ')));
}

/** @type {Record<string, string>} */
const verdictTitles = { pass: 'Pass', fail: 'Fail', retest: 'Retest', incomplete: 'Incomplete' };

function strip() {
  const now = result(), levelDBm = (tester()?.transmitters[shownBand()] ?? tester()?.transmitters[0])?.level_dbm;
  if (!now) return h('p.muted', null, results.refusal && !results.busy ? 'There is no grid.' : 'Cutting the grid…');
  const live = typeof levelDBm === 'number' && now.route.length > 0;
  return h('div.outcome', { 'aria-busy': judging() },
    h('div', null, h('b', { id: 'cells-read' }, `${now.points - now.route.length} of ${now.points}`), h('span.muted', null, live ? `${atBand() ? '' : 'read · now '}${fixed(levelDBm, 0)} dBm${atBand()}` : 'points read')),
    badge('test-verdict', judging() && now.verdict === 'pass' ? 'incomplete' : now.verdict, judging() && now.verdict === 'pass' ? '…' : verdictTitles[now.verdict]));
}

/** @param {Site} s */
const rules = (s) => (s.acceptance ??= {});

/** It stays while the grid is cut again, or it would close after each edit. @param {Acceptance | null} now */
const rulesFold = (now) => fold('rules', 'Rules', [
  selectField('preset', 'Fire code', site().acceptance?.preset ?? '', [['', 'None'], ...(results.answer?.presets ?? []).map((name) => [name])], (preset) => edit((draft) => { rules(draft.site).preset = preset; })),
  h('div.row.bottom', null, setting('cells', 'Cells on a floor', rules, 'cells', 'as below'), setting('failures', 'That may fail', rules, 'allowed_failures', 'as below')),
  h('div.row.bottom', null, setting('test-level', 'Level (dBm)', rules, 'level_dbm', 'as below'), setting('least-voice', 'Voice quality', rules, 'voice_quality', 'as below')),
  h('div.row.bottom', null,
    lengthField('largest-cell', 'Largest cell', site().acceptance?.max_cell_m, (metres) => edit((draft) => { rules(draft.site).max_cell_m = metres; }), { placeholder: 'as below' }),
    setting('pass-percent', 'Plan to pass (%)', rules, 'pass_percent', 'no')),
  h('dl.rules', null, now?.rules.map((rule) => [h('dt', null, rule.subject), h('dd', null, rule.text)])),
]);

async function newTest() {
  form.test = await askName('A new test', String(new Date().getFullYear())) ?? form.test;
  changed();
}

const signalFold = () => fold('signal', 'Signal and receiver', [
  numberField('bandwidth', 'Its bandwidth (kHz)', form.bandwidthKHz, (khz) => { form.bandwidthKHz = khz; }, 'a plain carrier'),
  tick('peak', 'It comes in bursts: read the peak', form.peak, (on) => { form.peak = on; }), receiverFields(),
]);

/** @param {typeof button} kind @param {'xlsx' | 'html'} format @param {string} label */
const recordButton = (kind, format, label) => downloadButton(kind, `record-${format}`, label, () =>
  takeAway(`acceptance/record?${new URLSearchParams({ test: testName(), format })}`, `, acceptance ${testName()}.${format}`, `acceptance-${testName()}.${format}`));

/** @param {Acceptance} now */
const findings = (now) => now.cells_judged > 0 && [
  // What a pass leaves in doubt is not folded away.
  now.verdict === 'pass' && now.warnings.length > 0 && h('div.stack', { id: 'test-doubts' }, warnings(now.warnings)),
  h('p', null, h('b', null, `${fixed(now.covered_percent, 0)}% of the cells ${now.route.length ? 'read so far ' : ''}are covered${atBand(now.share_band) && `${atBand(now.share_band)}, the worst band`}. `),
    !now.route.length && h('span.muted', null, `Of the area, that means ${fixed(now.covered_low_percent, 0)} to ${fixed(now.covered_high_percent, 0)}%, with 95% confidence.`)),
  now.verdict === 'pass' && h('p.muted', { id: 'scope' }, now.scope), diagnosis(now), now.verdict !== 'incomplete' || !now.route.length ? warnings(now.reasons.slice(0, 4)) : null,
  now.verdict !== 'pass' && now.warnings.length > 0 && fold('test-warnings', counted(now.warnings.length, 'warning'), warnings(now.warnings)),
  h('div.row', null, nextCell() && recordButton(button, 'xlsx', 'Record'), recordButton(button, 'html', 'As a page')),
];

function panel() {
  const now = result(), analyser = tester();
  return [
    analyser && h('div.wide-only', { 'data-key': 'gauges' }, gauges(analyser, false)),
    uplinkField(),
    h('div.stack', { 'data-key': 'findings' }, now && (findings(now) || warnings(now.warnings))),
    !analyser && h('div.row.bottom', { 'data-key': 'test' },
      selectField('test', 'Test', testName(), [...new Set([...app.state?.tests ?? [], testName()])].map((name) => [name]), (name) => { form.test = name; changed(); }),
      button('new-test', 'New', newTest, { class: 'narrow' })),
    h('div.folds', { 'data-key': 'folds' }, rulesFold(now), !analyser && signalFold(), jobSettings()),
    analyser && nextCell() && disconnectButton(),
  ];
}

function action() {
  const now = result();
  if (!now) return null;
  if (tester()) return readButton() || [disconnectButton(), recordButton(primary, 'xlsx', 'Record')];
  if (!nextCell()) return recordButton(primary, 'xlsx', 'Record');
  return connectButtons(() => ({ acceptance: { test: testName(), bandwidth_hz: 1000 * (form.bandwidthKHz ?? 0), peak: form.peak, antennas: antennas() } }));
}

function card() {
  if (!result()) return !results.busy && results.refusal && note('warning', results.refusal);
  const doubts = tester()?.warnings ?? [], begun = !!result()?.cells_judged;
  return cellCard() || (tester() ? !begun && doubts.length > 0 && warnings(doubts) : !!nextCell() && !app.state?.practice && portChoice());
}

/** @type {Step} */
export const accept = {
  id: 'accept',
  title: 'Accept',
  shown: () => antennas().length > 0 || !!site().acceptance || !!app.state?.tests.length || !!tester(),
  done: () => false,
  heading: () => heading('Test the installed system', `Its readings are kept apart, as “${testName()}”.`),
  strip, card, panel, action,
  byBand: () => true,
  tool: cellTool,
  paint: paintCells,
  legend: cellsLegend,
};
