// What the page knows. The server holds the truth; this follows it by polling, which outlives any break in the link.
import { Refusal, call, explain, setClock } from './api.js';
import { kept, recall } from './kept.js';
/** @import {Building, Fit, PlanReply, Reading, SiteReply, Spot, State} from './types.js' */

export const app = {
  /** @type {State | null} */ state: null,
  /** @type {'up' | 'down' | 'refused'} */ link: 'up',
  /** @type {SiteReply | null} */ saved: null,
  /** @type {Building | null} Edits that are not on disk yet. */ draft: null,
  /** @type {Reading[]} */ readings: [],
  /** @type {Spot[]} */ spots: [],
  /** @type {string[]} */ readingWarnings: [],
  /** @type {Fit | null} */ fit: null,
  /** @type {PlanReply | null} */ plans: null,
  /** @type {{text: string, bad: boolean} | null} */ notice: null,
  floorName: '',
  txId: '',
};
kept('app', app, ({ floorName, txId }) => ({ floorName, txId }));

/** Steps are shown only once there is a project, so these do not check for one. */
export const saved = () => /** @type {SiteReply} */ (app.saved);
export const building = () => app.draft ?? saved();
export const site = () => building().site;
export const floorIndex = () => Math.max(0, site().floors.findIndex((f) => f.name === app.floorName));
export const floor = () => site().floors[floorIndex()];
export const walls = () => building().walls[floorIndex()];
export const transmitters = () => site().transmitters ?? [];

/** @param {{floor?: string}} place */
export const onFloor = (place) => (place.floor || site().floors[0].name) === floor().name;

/** The analyser, unless it is connected for an acceptance test, whose readings are kept apart. */
export const surveyor = () => (app.state?.analyser?.test ? null : app.state?.analyser);

/** The transmitter whose levels are shown. */
export function shownTx() {
  const ids = transmitters().map((tx) => tx.id), here = transmitters().filter(onFloor).map((tx) => tx.id);
  const lastHere = here.length ? app.readings.findLast(({ tx }) => here.includes(tx))?.tx : '';
  return [app.txId, app.state?.analyser?.transmitters[0].id, lastHere, app.readings.at(-1)?.tx, ids[0]].find((id) => id && ids.includes(id)) ?? '';
}

/** Fires 'change' when the page needs drawing, and 'poll' each time the server has answered. */
export const events = new EventTarget();
export const changed = () => void events.dispatchEvent(new Event('change'));

let noticeTimer = 0;

/** A bad notice stays until it is dismissed or replaced. @param {string} text @param {boolean} [bad] */
export function notify(text, bad = false) {
  app.notice = text ? { text, bad } : null;
  clearTimeout(noticeTimer);
  if (text && !bad) noticeTimer = setTimeout(() => notify(''), 5000);
  changed();
}

/** Does something on the server, shows any refusal, and catches up. @param {() => Promise<unknown>} work */
export async function attempt(work) {
  if (app.notice?.bad) notify('');
  const worked = await work().then(() => true, (error) => (notify(explain(error), true), false));
  await sync();
  return worked;
}

/** @param {Reading[]} readings */
function spotsOf(readings) {
  /** @type {Map<string, Spot>} */
  const spots = new Map();
  for (const reading of readings) {
    const { x, y, floor, point } = reading;
    const key = JSON.stringify([floor, x, y, point]);
    if (!spots.has(key)) spots.set(key, { key, x, y, floor, name: point, readings: [] });
    spots.get(key)?.readings.push(reading);
  }
  return [...spots.values()];
}

/** @type {Record<'site' | 'readings' | 'fit' | 'plan', (reply: any) => void>} */
const parts = {
  site: (reply) => { app.saved = reply; },
  readings: (reply) => {
    app.readings = reply?.readings ?? [];
    app.readingWarnings = reply?.warnings ?? [];
    app.spots = spotsOf(app.readings);
  },
  fit: (reply) => { app.fit = reply; },
  plan: (reply) => { app.plans = reply; },
};

async function poll() {
  const sentMs = Date.now();
  /** @type {State} */
  const state = await call('GET', 'state', undefined, 15_000);
  setClock(state.time_ms, sentMs);
  recall(state.folder);
  if (!state.following) await call('POST', 'fit', undefined, 15_000);
  const stale = /** @type {(keyof typeof parts)[]} */ (Object.keys(parts)).filter((part) => state.revisions[part] !== app.state?.revisions[part]);
  const replies = await Promise.all(stale.map((part) => (state.revisions[part] ? call('GET', part, undefined, 60_000) : null)));
  // All at once, so that practice readings are never on show without their banner.
  stale.forEach((part, i) => parts[part](replies[i]));
  app.state = state;
}

let polling = Promise.resolve();

/** Resolves once the page shows what the server held at some time after the call. */
export function sync() {
  polling = polling.then(poll).then(() => {
    app.link = 'up';
    events.dispatchEvent(new Event('poll'));
  }, (error) => {
    if (!(error instanceof Refusal)) app.link = 'down';
    else if (error.status === 401) app.link = 'refused';
    else notify(error.message, true);
  }).then(changed);
  return polling;
}

export async function follow() {
  document.addEventListener('visibilitychange', sync);
  for (;;) {
    await sync();
    const lively = !document.hidden && app.link === 'up' && (app.state?.analyser || app.state?.planning || app.state?.fitting);
    await new Promise((resolve) => setTimeout(resolve, lively ? 200 : 1000));
  }
}
