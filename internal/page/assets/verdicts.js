// Shows the server's verdicts. Only a pass gets a tick, and the page never decides one itself.
import { h } from './dom.js';
import { fixed, icon, note } from './widgets.js';
/** @import {Child} from './dom.js' */
/** @import {Icon} from './widgets.js' */
/** @import {BandFigures, Verdict} from './types.js' */

/** @type {Record<string, Icon | undefined>} */
const signs = { pass: 'check', fail: 'close', unproven: 'question' };

/** @type {Record<Verdict, string>} As the terminal and the workbook word them. */
export const ofTarget = { pass: 'met', fail: 'not met', unproven: 'unproven' };

/** @param {string} id @param {string} verdict @param {Child} text */
export const badge = (id, verdict, text) => h(`span.badge.${verdict}`, { id }, icon(signs[verdict] ?? 'info'), text);

/** @param {string[]} reasons */
export const unprovenNotes = (reasons) => reasons.length > 0 && h('div.stack', { id: 'unproven' }, reasons.map((reason) => note('question', reason)));

/** The one with least in hand, of those that miss their target if any does. @template {BandFigures} T @param {T[]} bands @returns {T | undefined} */
export const worstOf = (bands) => [...bands].sort((a, b) => Number(a.target_met) - Number(b.target_met) || a.in_hand_db - b.in_hand_db)[0];

/** The band on show, and then the worst, which it must never hide. @param {BandFigures[]} bands @param {BandFigures | undefined} shown */
export const bandsLine = (bands, shown) => bands.length > 1 && h('div', { id: 'bands' }, [...new Set([shown, worstOf(bands)])].map((band) =>
  band && h(band.target_met ? 'span.muted' : 'span.muted.missed', null, `${band.name}: ${fixed(band.coverage_percent)}%${band.target_met ? '' : `, ${ofTarget.fail}`}`)));
