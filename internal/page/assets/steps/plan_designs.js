// Keeping several designs, and comparing two.
import { call } from '../api.js';
import { app, changed, floor, notify, saved } from '../app.js';
import { antennasOf, atBand, bandNames, basis, changeDesigns, choice, coverageField, designs, freeName, nameIsTaken, ownAntennas, scoreOf, shownBand, shownName } from '../designs.js';
import { h } from '../dom.js';
import { kept } from '../kept.js';
import { Latest } from '../latest.js';
import { ofTarget } from '../verdicts.js';
import { view } from '../view.js';
import { askName, button, fixed, fold, selectField, table } from '../widgets.js';
/** @import {Field, Plan, Scale} from '../types.js' */

/** Null for no comparison; the empty name is the plan's. */
const compared = kept('compared', { name: /** @type {string | null} */ (null) });

const titles = () => [...app.plans?.plan ? [['', 'The plan']] : [], ...designs().map(({ name }) => [name, name])];

/** @param {string} name */
const titleOf = (name) => name || 'The plan';

/** The other design, if two are being compared. */
export const rival = () => titles().find(([name]) => name === compared.name && name !== shownName())?.[0];

/** @param {string} title @param {string} suggested @param {boolean} keepOld */
async function saveAs(title, suggested, keepOld) {
  const old = shownName(), name = await askName(title, suggested);
  if (!name || name === old) return;
  if (nameIsTaken(name)) return notify(`There is a design named ${name} already`, true);
  if (/^\.+$/.test(name)) return notify('Name it with letters, digits, spaces and hyphens', true); // a browser takes dots for a path
  changeDesigns({ [name]: ownAntennas(), ...keepOld ? {} : { [old]: null } }, name);
}

function remove() {
  const name = shownName();
  changeDesigns({ [name]: null }, '');
  notify(`${name} is deleted. Undo brings it back`);
}

export const designField = () => designs().length > 0 && selectField('showing', 'On show', shownName(), titles(), (name) => { choice.name = name; changed(); });

/** @type {Latest<Plan>} */
const scores = new Latest();

/** @typedef {[string, (plan: Plan) => string]} Measure */

/** @param {number} band @returns {Measure} */
const coverageIn = (band) => [`Coverage${atBand(band)}`, (plan) => `${fixed((plan.bands[band] ?? plan).coverage_percent)}%`];

/** @returns {Measure[]} */
const measures = () => [
  ['Antennas', (plan) => String(plan.antennas.length)], ...bandNames().map((_, band) => coverageIn(band)),
  ['Target', (plan) => ofTarget[plan.verdict]], ['In hand', (plan) => `${fixed(plan.in_hand_db)} dB`], ['Total power', (plan) => `${Number(plan.total_power_mw.toPrecision(3))} mW`],
];

export function comparison() {
  const other = rival();
  if (other === undefined) return null;
  const both = [scoreOf(), scoreOf(other, scores)];
  return table('comparison', ['', titleOf(shownName()), titleOf(other)], measures().map(([label, text]) => [label, ...both.map((plan) => (plan ? text(plan) : '…'))]));
}

export const designsFold = () => titles().length > 0 && fold('designs', 'Keep and compare designs', [
  h('div.row', null, button('copy-design', 'Copy', () => saveAs('Keep a copy', freeName(), true)),
    shownName() && [button('rename-design', 'Rename', () => saveAs('Rename the design', shownName(), false)), button('delete-design', 'Delete', remove, { class: 'danger' })]),
  titles().length > 1 && selectField('compare', 'Compare with', rival() === undefined ? '' : `=${rival()}`,
    [['', 'Nothing'], ...titles().filter(([name]) => name !== shownName()).map(([name, title]) => [`=${name}`, title])],
    (value) => { [compared.name, view.folded] = [value ? value.slice(1) : null, true]; changed(); }),
]);

/** @type {Latest<Field>} */
const fields = new Latest();
/** @type {{of: unknown[], field: Field | null}} */
let difference = { of: [], field: null };

export const rivalAntennas = () => antennasOf(rival());

/** The level of the design on show, less that of the other. */
export function differenceField() {
  const body = { floor: floor().name, band: shownBand(), antennas: rivalAntennas() }, own = coverageField();
  const other = body.antennas.length > 0 && fields.get([basis(), body], [], () => call('POST', 'coverage', body));
  if (!own || !other || own.values.length !== other.values.length) return null;
  if (difference.of[0] !== own || difference.of[1] !== other) {
    difference = { of: [own, other], field: { ...own, values: own.values.map((dbm, i) => (dbm === null ? null : dbm - (other.values[i] ?? dbm))) } };
  }
  return difference.field;
}

/** @returns {Scale} */
export const differenceScale = () => ({ ...saved().scales.error, title: `Level, less that of ${rival() || 'the plan'} (dB)` });
