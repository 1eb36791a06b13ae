// Shows the server's verdicts. Only a pass gets a tick, and the page never decides one itself.
import { h } from './dom.js';
import { icon, note } from './widgets.js';
/** @import {Child} from './dom.js' */
/** @import {Icon} from './widgets.js' */
/** @import {Verdict} from './types.js' */

/** @type {Record<string, Icon | undefined>} */
const signs = { pass: 'check', fail: 'close', unproven: 'question' };

/** @type {Record<Verdict, string>} As the terminal and the workbook word them. */
export const ofTarget = { pass: 'met', fail: 'not met', unproven: 'unproven' };

/** @param {string} id @param {string} verdict @param {Child} text */
export const badge = (id, verdict, text) => h(`span.badge.${verdict}`, { id }, icon(signs[verdict] ?? 'info'), text);

/** @param {string[]} reasons */
export const unprovenNotes = (reasons) => reasons.length > 0 && h('div.stack', { id: 'unproven' }, reasons.map((reason) => note('question', reason)));
