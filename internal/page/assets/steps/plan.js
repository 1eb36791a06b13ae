// Step 6: plan the antennas, design your own, and take the results away.
import { call, download } from '../api.js';
import { app, attempt, changed, floor, notify, onFloor, saved, site } from '../app.js';
import { antennas, chanceField, choice, coverageField, held, ownAntennas, scoreOf, scoring, shownBand, shownDesign, shownName } from '../designs.js';
import { h } from '../dom.js';
import { whenSaved } from '../editing.js';
import { outline, paintFloor } from '../floorplan.js';
import { kept } from '../kept.js';
import { lengthText } from '../lengths.js';
import { coverageLegend, paintCoverage } from '../marks.js';
import { ink } from '../painter.js';
import { planSettings, targetFields } from '../settings.js';
import { badge, bandsLine, ofTarget, unprovenNotes, worstOf } from '../verdicts.js';
import { button, counted, fixed, fold, heading, icon, legend, note, primary, segments, sentence, warnings } from '../widgets.js';
import { addButton, antennaTool, designCard, paintDesign } from './plan_antennas.js';
import { comparison, designField, designsFold, differenceField, differenceScale, rival, rivalAntennas } from './plan_designs.js';
/** @import {Painter} from '../painter.js' */
/** @import {Coverage, Plan, Step} from '../types.js' */

const shown = kept('plan', { map: /** @type {'level' | 'served'} */ ('level') });
let writing = false;

const lockedAntennas = () => ownAntennas().filter((antenna) => antenna.locked);

async function run() {
  const locked = lockedAntennas();
  await whenSaved(); // an edit of the target may be saved by the same click
  if (await attempt(() => call('POST', 'planner', { locked }))) choice.name = '';
  changed();
}

/** @param {string} path of a POST @param {string} extension @param {string} name of the copy in the project folder */
export async function takeAway(path, extension, name) {
  writing = true;
  changed();
  await whenSaved();
  await attempt(async () => {
    await download(path, `${site().name || 'report'}${app.state?.practice ? ' (practice)' : ''}${extension}`);
    notify(`It is also in the ${app.state?.practice ? 'practice' : 'project'} folder, as ${name}`);
  });
  writing = false;
  changed();
}

/** @param {typeof button} kind @param {string} id @param {string} label @param {() => void} onclick */
export const downloadButton = (kind, id, label, onclick) => kind(id, writing ? 'Writing…' : [icon('download'), label], onclick, { disabled: writing });

/** @param {typeof button} kind */
export const workbookButton = (kind) =>
  downloadButton(kind, 'workbook', 'Workbook', () => takeAway(`workbook?${new URLSearchParams({ design: shownName() })}`, '.xlsx', 'report.xlsx'));

function strip() {
  if (app.state?.planning) return h('progress', { 'aria-label': 'Planning', value: app.state.planning.share });
  const score = scoreOf(), { target } = site(), band = score?.bands[shownBand()];
  const outcome = h('div.outcome', { 'aria-busy': scoring() },
    antennas().length
      ? h('div', null, h('b', { id: 'coverage' }, score ? `${fixed((band ?? score).coverage_percent)}%` : '…'), h('span.muted', { id: 'antennas' }, counted(antennas().length, 'antenna')))
      : h('p.muted', null, `For ${fixed(target.level_dbm, 0)} dBm over ${target.coverage_percent}%`),
    score && badge('verdict', score.verdict, `Target ${ofTarget[score.verdict]}`), outline().length > 0 && addButton());
  // The line keeps its room while the figures are worked out, so that the panel does not jump.
  return h('div', null, outcome, score ? bandsLine(score.bands, band) : antennas().length > 0 && !!site().bands?.length && h('div', { id: 'bands' }, h('span.muted', null, '…')));
}

/** @param {string} label @param {string} text */
const row = (label, text) => h('div.spread', null, h('span.muted', null, label), h('span', null, text));

/** @param {string} label @param {Coverage} part */
const partRow = (label, part) => row(label, `${fixed(part.coverage_percent)}%, ${ofTarget[part.verdict]}`);

/** @param {Plan} score */
function figures(score) {
  const { bands, one_fewer: oneFewer, leakage } = score, detailed = bands.filter((band, i) => i === shownBand() || band === worstOf(bands));
  return [
    warnings(score.shortfalls), unprovenNotes(score.unproven),
    h('div.rows', { id: 'parts' },
      bands.length > 1 && bands.map((band) => partRow(band.name === score.deciding_band ? `${band.name}, deciding` : band.name, band)),
      detailed.map(({ name, areas }) => areas.length > 1 && areas.map((area) => partRow(`${area.zone ?? area.floor}${bands.length > 1 ? `, ${name}` : ''}`, area))),
      score.in_hand_db < 0 ? row('Short by', `${fixed(-score.in_hand_db)} dB`) : row('In hand', `${fixed(score.in_hand_db)} dB`),
      oneFewer && oneFewer.antennas > 0 && row('With one fewer', `${fixed(oneFewer.coverage_percent)}%`),
      score.sigma_db > 0 && row(`Without the σ of ${fixed(score.sigma_db)} dB`, `${fixed(score.plain_coverage_percent)}%`),
      leakage && row(`Strongest, ${lengthText(leakage.distance_m, 0)} outside`, `${fixed(leakage.level_dbm, 0)} dBm`)),
    score.pass_chance && h('p.muted', { id: 'pass-chance' }, `Chance of passing the test: ${score.pass_chance}.`),
    score.warnings.length > 0 && fold('warnings', counted(score.warnings.length, 'warning'), warnings(score.warnings)),
  ];
}

function panel() {
  if (app.state?.planning) return h('p.muted', { id: 'planning' }, sentence(app.state.planning.text));
  const score = scoreOf(), stale = !shownName() && app.plans?.plan?.stale, comparing = rival() !== undefined;
  return [
    designField(), warnings(app.plans?.warnings),
    antennas().length > 0 && !comparing && segments('map', 'Map', shown.map, [['level', 'Level'], ['served', 'Chance of service']], (map) => { shown.map = map; changed(); }),
    stale && note('info', `${stale} changed after this plan was made. Its figures are up to date, but planning again may do better`),
    h('div.stack', { 'data-key': 'figures' }, score && figures(score)),
    targetFields(), h('div.folds', { 'data-key': 'folds' }, designsFold(), planSettings()),
    h('a.button', { id: 'zip', href: '/api/zip', download: '' }, icon('download'), 'Whole project as a zip'),
  ];
}

function action() {
  if (app.state?.planning) return button('cancel-plan', 'Stop, and keep the best', () => attempt(() => call('DELETE', 'planner')));
  const locked = lockedAntennas().length, fresh = shownName() ? !locked : !!app.plans?.plan && !app.plans.plan.stale;
  return [(fresh ? button : primary)('run-plan', locked ? 'Plan the rest' : app.plans?.plan ? 'Plan again' : 'Plan antennas', run), workbookButton(fresh ? primary : button)];
}

/** @param {Painter} painter */
function paint(painter) {
  const rough = !!held.antennas;
  if (rival() !== undefined) {
    paintFloor(painter, { field: differenceField(), scale: differenceScale(), rough });
    for (const antenna of rivalAntennas().filter(onFloor)) painter.circle(antenna, 8, { fill: '#fff', stroke: ink, dash: [3, 3] });
  } else if (shown.map === 'served' && !rough) paintFloor(painter, { field: chanceField(), scale: saved().scales.served });
  else paintCoverage(painter, coverageField());
  paintDesign(painter);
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
    return !app.state?.planning && (designCard() || (problem && note('warning', problem)) || comparison());
  },
  panel,
  action,
  byBand: () => true,
  tool() {
    if (!outline().length) return { hint: `${floor().name} has no area to plan yet` };
    return app.state?.planning ? {} : antennaTool();
  },
  paint,
  legend() {
    if (!antennas().length) return null;
    if (rival() !== undefined) return legend(differenceScale(), h('span', null, h('i.rival'), 'Its antennas'));
    return shown.map === 'served' && !held.antennas ? legend(saved().scales.served) : coverageLegend();
  },
};
