// Changes to the building. Each is shown at once, saved at once, and can be undone.
import { Refusal, call } from './api.js';
import { app, building, changed, events, floorIndex, notify, saved, sync } from './app.js';
import { describers, forget, record, restorers } from './history.js';
import { kept } from './kept.js';
import { waiting } from './outbox.js';
/** @import {Building, Drag, Floor, Point, Site, Wall} from './types.js' */

/** @typedef {{site: Site, floor: Floor, walls: Wall[], allWalls: Wall[][]}} Draft Replace a wall, as the undo list shares it; change the rest in place. */

/** @type {Building | null} */
let unsaved = null;
let saving = false;
const builtOn = kept('site', { revision: '' }); // the site that the edits, and the undo list, start from

/** @param {Building} base @param {(draft: Draft) => void} change @returns {Building} */
function changedCopy(base, change) {
  const copy = { site: structuredClone(base.site), walls: base.walls.map((list) => list.slice()) };
  change({ site: copy.site, floor: copy.site.floors[floorIndex()], walls: copy.walls[floorIndex()], allWalls: copy.walls });
  return copy;
}

/** @param {Building} next */
function commit(next) {
  app.draft = unsaved = next;
  changed();
  void save();
}

/** @param {(draft: Draft) => void} change @param {Building} [base] */
export function edit(change, base = building()) {
  const next = changedCopy(base, change);
  record('building', base, next);
  commit(next);
}

/** Shows a change as it is dragged, and makes it on the drop. @param {(draft: Draft, to: Point) => void} change @returns {Drag} */
export function dragged(change) {
  const base = building();
  /** @type {Point | undefined} */
  let last;
  const abandon = () => { app.draft = unsaved; };
  return {
    move(to) {
      last = to;
      app.draft = changedCopy(base, (draft) => change(draft, to));
    },
    drop: () => (last ? edit((draft) => change(draft, /** @type {Point} */ (last)), base) : abandon()),
    abandon,
  };
}

restorers.building = commit;

/** @type {Record<string, string>} The parts of a site whose keys do not name them well. */
const partNames = { antennas: 'antenna settings', antenna_types: 'antenna types', acceptance: 'test’s rules', report: 'client or engineer', frequency_mhz: 'frequency' };

describers.building = (/** @type {Building} */ state, /** @type {Building} */ from) => {
  const differ = (/** @type {unknown} */ a, /** @type {unknown} */ b) => JSON.stringify(a) !== JSON.stringify(b);
  const [now, was] = /** @type {Record<string, unknown>[]} */ ([state.site, from.site]);
  const parts = Object.keys({ ...now, ...was }).filter((key) => differ(now[key], was[key])).map((key) => partNames[key] ?? key);
  if (differ(state.walls, from.walls)) parts.unshift('walls');
  return `a change to the ${new Intl.ListFormat('en-GB').format(parts) || 'building'}`;
};

export const isSaved = () => !unsaved;

/** Resolves once the server has every edit of the building and of the designs. */
export async function whenSaved() {
  while (unsaved || waiting().some((letter) => letter.design)) await new Promise((resolve) => setTimeout(resolve, 30));
}

async function save() {
  if (saving) return;
  saving = true;
  while (unsaved) {
    const sent = unsaved;
    try {
      Object.assign(builtOn, await call('PUT', 'site', { ...builtOn, site: sent.site, walls: sent.walls }, 30_000));
    } catch (error) {
      if (!(error instanceof Refusal) || error.status === 401) break; // the next poll tries again
      notify(`That change was not saved: ${error.message}`, true);
      forget(({ after }) => after === sent || after === unsaved);
      app.draft = unsaved = null;
    }
    await sync();
    if (unsaved === sent) unsaved = null;
    if (app.draft === sent) app.draft = null;
  }
  saving = false;
  changed();
}

events.addEventListener('poll', () => {
  if (unsaved) return void save();
  if (!app.saved || saved().revision === builtOn.revision) return;
  // The files were changed elsewhere, and undoing would now throw that away.
  builtOn.revision = saved().revision;
  forget(({ kind }) => kind === 'building');
});

addEventListener('beforeunload', (event) => {
  if (unsaved) event.preventDefault();
});
