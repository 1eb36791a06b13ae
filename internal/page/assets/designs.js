// The antennas on show: the planner's, or one of the user's named designs. An edit never overwrites another design:
// the first edit of the plan starts a new one.
import { call } from './api.js';
import { app, changed, events, floor, notify, saved, site } from './app.js';
import { describers, forget, record, restorers } from './history.js';
import { kept } from './kept.js';
import { Latest } from './latest.js';
import { outbox, post, waiting } from './outbox.js';
/** @import {Antenna, Design, Field, Plan} from './types.js' */

/** @typedef {{designs: Record<string, Antenna[] | null>, shown: string}} Version Null is a design that is not there. */

/** The empty name is the plan's. */
export const choice = kept('design', { name: '', band: 0 });

/** Its index among all the bands. */
export const shownBand = () => Math.min(choice.band, app.saved?.site.bands?.length ?? 0);

export const bandNames = () => [{ frequency_mhz: saved().site.frequency_mhz, name: '' }, ...saved().site.bands ?? []].map((band) => band.name || `${band.frequency_mhz} MHz`);

/** What follows a figure to name its band, if there are several. @param {number} [band] */
export const atBand = (band = shownBand()) => (bandNames().length > 1 ? ` at ${bandNames()[band]}` : '');

/** @type {{antennas: Antenna[] | null}} The design while one of its antennas is being dragged. */
export const held = { antennas: null };

/** @returns {Design[]} As they will be once every edit has arrived. */
export function designs() {
  const all = new Map(app.plans?.designs.map((design) => [design.name, design]));
  for (const { design: name, method, body } of waiting()) {
    if (name && method === 'PUT') all.set(name, { name, antennas: body.antennas, problem: '' });
    else if (name) all.delete(name);
  }
  return [...all.values()];
}

/** @param {string} name */
const named = (name) => designs().find((design) => design.name === name);

export const shownDesign = () => named(choice.name) ?? (app.plans?.plan || app.state?.planning ? undefined : designs()[0]);
export const shownName = () => shownDesign()?.name ?? '';

/** Those that the site does not add. @param {string} name @returns {Antenna[]} */
export const ownAntennas = (name = shownName()) =>
  (name ? named(name)?.antennas : app.plans?.plan?.antennas.filter((antenna) => !antenna.installed || antenna.given)) ?? [];

/** Adds the site's installed antennas. One with the same id in the design stands in for it. @param {Antenna[]} own @returns {Antenna[]} */
function withInstalled(own) {
  const installed = site().antennas?.installed ?? [];
  return [
    ...installed.filter(({ id }) => !own.some((antenna) => antenna.id === id))
      .map(({ frequency_mhz: _, ...tx }) => ({ ...tx, eirp_dbm: tx.eirp_dbm ?? 0, installed: true })),
    ...own.map((antenna) => (installed.some(({ id }) => id === antenna.id) ? { ...antenna, installed: true, given: true } : antenna))];
}

/** A plan that retuned an installed system leaves out the antennas that it does not need. @param {string} [name] */
export const antennasOf = (name = shownName()) => withInstalled(ownAntennas(name)).filter(({ id }) => name || !app.plans?.plan?.spare?.includes(id));

export const antennas = () => (held.antennas ? withInstalled(held.antennas) : antennasOf());

/** How a request names a design. @param {string} [name] */
export const asked = (name = shownName()) => (!name && app.plans?.plan ? { plan: true } : { antennas: antennasOf(name) });

/** @param {Version} version @param {Version} from */
function restore(version, from) {
  // What is added goes first, so that a design that is being renamed is never without a file.
  for (const [name, list] of Object.entries(version.designs).sort(([, a], [, b]) => Number(!a) - Number(!b))) {
    const rest = list ? { antennas: list } : { kept_as: Object.keys(version.designs).find((other) => version.designs[other]) };
    post({ kind: 'design', design: name, method: list ? 'PUT' : 'DELETE', path: `designs/${encodeURIComponent(name)}`, body: { was: from.designs[name], ...rest } });
  }
  choice.name = version.shown;
}
restorers.design = restore;

describers.design = (/** @type {Version} */ after, /** @type {Version} */ before, undone) => Object.entries(after.designs).map(([name, list]) => {
  if (!list) return `the deletion of ${name}`;
  return before.designs[name] ? `an edit of ${name}` : `the making of ${name}${undone ? ', which is deleted until you press Redo' : ''}`;
}).join('; ');

/** @param {Version['designs']} contents @param {string} shown afterwards */
export function changeDesigns(contents, shown) {
  const before = { designs: Object.fromEntries(Object.keys(contents).map((name) => [name, named(name)?.antennas ?? null])), shown: shownName() };
  record('design', before, { designs: contents, shown });
  restore({ designs: contents, shown }, before);
}

/** @param {string} name */
export const nameIsTaken = (name) => designs().some((design) => design.name.toLowerCase() === name.toLowerCase());

export function freeName() {
  let number = 1;
  while (nameIsTaken(`Design ${number}`)) number++;
  return `Design ${number}`;
}

/** Makes these the antennas of the design on show. @param {Antenna[]} own */
export function editDesign(own) {
  const name = shownName() || freeName();
  if (!shownName() && app.plans?.plan) notify(`This is now ${name}. The plan stays as it was`);
  changeDesigns({ [name]: own }, name);
}

events.addEventListener('receipt', () => {
  const { letter, refusal, name } = outbox.receipt ?? {};
  if (!letter?.design) return;
  if (refusal) {
    // After a refused new name, the old design's staying is no news.
    if (!(letter.body.kept_as && app.notice?.bad)) notify(`That change was not saved: ${refusal}`, true);
    if (letter.method === 'DELETE') choice.name = letter.design;
  } else if (name && name !== letter.design) {
    notify(`${letter.design} was written or changed elsewhere, so your change is kept as ${name}`, true);
    choice.name = name;
  } else return;
  forget((change) => change.kind === 'design' && /** @type {string} */ (letter.design) in change.after.designs);
  changed();
});

/** What every figure depends on, beside the antennas. */
export const basis = () => [app.state?.revisions.readings, app.state?.revisions.fit];

/** @param {'level' | 'served'} layer */
function followMap(layer) {
  /** @type {Latest<Field>} */
  const fields = new Latest();
  return () => {
    const body = { floor: floor().name, band: shownBand(), layer, antennas: antennas() };
    if (!body.antennas.length || !isStored()) return null;
    return fields.get([body.floor, body.band], [basis(), body.antennas], () => call('POST', 'coverage', body));
  };
}

/** False for the moment in which the server does not know a new floor. */
const isStored = () => saved().site.floors.some(({ name }) => name === floor().name);

export const coverageField = followMap('level'), chanceField = followMap('served');

/** @type {Latest<Plan>} */
const scores = new Latest();

/**
 * The figures of a design as things stand, or null while they are being worked out. Old figures never stand in,
 * as they could show a target as met that no longer is.
 * @param {string} [name] @param {Latest<Plan>} [cache] @returns {Plan | null}
 */
export function scoreOf(name = shownName(), cache = scores) {
  const plan = app.plans?.plan, list = antennasOf(name);
  if (app.draft || held.antennas || !list.length) return null;
  // A change of the test's rules does not make a plan stale, but does change its chance of passing.
  if (!name && plan && !plan.stale && plan.bands.length && !site().acceptance && !plan.pass_chance) return plan;
  return cache.get([basis(), list, !name && app.state?.revisions.plan], [], () => call('POST', 'score', asked(name)));
}

export const scoring = () => scores.busy || !!app.draft || !!held.antennas;
