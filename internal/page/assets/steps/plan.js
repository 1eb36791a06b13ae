// Step 6: plan the antennas, design your own, and take the results away.
import { call, download } from '../api.js';
import { app, attempt, changed, floor, notify, saved, site } from '../app.js';
import { antennas, choice, coverageField, designs, scoreOf, scoring, shownDesign, shownName } from '../designs.js';
import { h } from '../dom.js';
import { edit, whenSaved } from '../editing.js';
import { outline } from '../floorplan.js';
import { coverageLegend, paintCoverage } from '../marks.js';
import { badge, ofTarget, unprovenNotes } from '../verdicts.js';
import { button, counted, fixed, heading, icon, note, numberField, primary, selectField, sentence, warnings } from '../widgets.js';
import { antennaCard, antennaTool, paintDesign } from './plan_antennas.js';
/** @import {Plan, Step} from '../types.js' */

let writing = false;

async function run() {
  await whenSaved(); // an edit of the target may be saved by the same click
  await attempt(() => call('POST', 'planner'));
  choice.name = '';
  changed();
}

async function downloadWorkbook() {
  writing = true;
  changed();
  await whenSaved();
  await attempt(async () => {
    await download(`workbook?${new URLSearchParams({ design: shownName() })}`, `${site().name || 'report'}${app.state?.practice ? ' (practice)' : ''}.xlsx`);
    notify('The workbook is also in the project folder, as report.xlsx');
  });
  writing = false;
  changed();
}

function strip() {
  if (app.state?.planning) return h('progress', { 'aria-label': 'Planning', value: app.state.planning.share });
  const score = scoreOf(), { target } = site();
  if (!antennas().length) return h('p.muted', null, `The target is ${fixed(target.level_dbm, 0)} dBm over ${target.coverage_percent}% of the area.`);
  return h('div.outcome', { 'aria-busy': scoring() },
    h('div', null, h('b', { id: 'coverage' }, score ? `${fixed(score.coverage_percent)}%` : '…'), h('span.muted', { id: 'antennas' }, counted(antennas().length, 'antenna'))),
    score && badge('verdict', score.verdict, `Target ${ofTarget[score.verdict]}`));
}

/** @param {Plan} score */
const figures = (score) => [
  warnings(score.shortfalls), unprovenNotes(score.unproven),
  score.sigma_db > 0 && h('div.spread', null, h('span.muted', null, `With no shadowing (σ ${fixed(score.sigma_db)} dB)`), `${fixed(score.plain_coverage_percent)}%`),
  score.areas.length > 1 && score.areas.map((area) =>
    h('div.spread', null, h('span.muted', null, area.zone ?? area.floor), `${fixed(area.coverage_percent)}%, ${ofTarget[area.verdict]}`)),
  score.warnings.length > 0 && h('details', { 'data-key': 'warnings' }, h('summary', null, counted(score.warnings.length, 'warning')), warnings(score.warnings)),
];

/** @param {'level_dbm' | 'coverage_percent'} key @param {string} label */
const targetField = (key, label) => numberField(key, label, site().target[key], (value) => {
  if (value !== undefined) edit((draft) => { draft.site.target[key] = value; });
});

const designField = () => designs().length > 0 && selectField('showing', 'On show', shownName(),
  [...app.plans?.plan ? [['', 'The plan']] : [], ...designs().map(({ name }) => [name])], (name) => { choice.name = name; changed(); });

function panel() {
  if (app.state?.planning) return h('p.muted', { id: 'planning' }, sentence(app.state.planning.text));
  const score = scoreOf(), stale = !shownName() && app.plans?.plan?.stale;
  const leftOut = site().floors.filter((_, i) => !saved().outlines[i]?.length).map(({ name }) => name);
  return [
    designField(), warnings(app.plans?.warnings),
    leftOut.length > 0 && note('warning', `Left out, for want of walls or an outline: ${leftOut.join(', ')}`),
    stale && note('info', `${stale} changed after this plan was made. Its figures are up to date, but planning again may do better`),
    score && figures(score),
    h('div.row', { 'data-key': 'target' }, targetField('level_dbm', 'Target level (dBm)'), targetField('coverage_percent', 'Of the area (%)')),
    h('a.button', { id: 'zip', href: '/api/zip', download: '' }, icon('download'), 'Whole project as a zip'),
  ];
}

function action() {
  if (app.state?.planning) return button('cancel-plan', 'Stop, and keep the best', () => attempt(() => call('DELETE', 'planner')));
  const fresh = !!shownName() || (!!app.plans?.plan && !app.plans.plan.stale);
  return [(fresh ? button : primary)('run-plan', app.plans?.plan ? 'Plan again' : 'Plan antennas', run),
    (fresh ? primary : button)('workbook', writing ? 'Writing…' : [icon('download'), 'Workbook'], downloadWorkbook, { disabled: writing })];
}

/** @type {Step} */
export const plan = {
  id: 'plan',
  title: 'Plan',
  done: () => app.plans?.plan?.verdict === 'pass' && !app.plans.plan.stale && !shownName(),
  heading: () => heading(app.state?.planning ? 'Planning…' : 'Plan the antennas', app.fit?.model ? 'On the fitted losses.' : 'On the starting losses, as nothing is fitted yet.'),
  strip,
  card() {
    const problem = app.state?.plan_problem || shownDesign()?.problem;
    return !app.state?.planning && (antennaCard() || (problem && note('warning', problem)));
  },
  panel,
  action,
  tool() {
    if (!outline().length) return { hint: `${floor().name} has no area to plan yet` };
    return app.state?.planning ? {} : antennaTool();
  },
  paint(painter) {
    paintCoverage(painter, coverageField());
    paintDesign(painter);
  },
  legend: () => antennas().length > 0 && coverageLegend(),
};
