// One list of changes to undo, of the building and of designs alike.
import { app, changed, notify } from './app.js';
import { kept } from './kept.js';

/**
 * @typedef {'building' | 'design'} Kind
 * @typedef {{kind: Kind, before: any, after: any, hash: string, floor: string, group?: number}} Change Those of one group are undone as one.
 */

const mostChanges = 200;

/** The newest that fit the browser's storage: each change of a building holds two copies of it. @param {Change[]} changes */
function storable(changes) {
  let roomChars = 1e6, first = changes.length;
  while (first > 0 && (roomChars -= JSON.stringify(changes[first - 1]).length) > 0) first--;
  return changes.slice(first);
}

export const changes = kept('changes', { past: /** @type {Change[]} */ ([]), undone: /** @type {Change[]} */ ([]) },
  ({ past, undone }) => ({ past: storable(past), undone: storable(undone) }));

/** @type {Partial<Record<Kind, (state: any, from: any) => void>>} How to put each kind back. */
export const restorers = {};

/** @type {Partial<Record<Kind, (after: any, before: any, undone: boolean) => string>>} A change, in words. */
export const describers = {};

/** @param {Kind} kind @param {unknown} before @param {unknown} after */
export function record(kind, before, after) {
  changes.past = [...changes.past.slice(1 - mostChanges), { kind, before, after, hash: location.hash, floor: app.floorName }];
  changes.undone = [];
}

/** Makes the last two changes one step to undo. */
export function joinLastTwo() {
  const group = Date.now();
  for (const change of changes.past.slice(-2)) change.group = group;
}

/** @param {(change: Change) => boolean} unwanted */
export function forget(unwanted) {
  changes.past = changes.past.filter((change) => !unwanted(change));
  changes.undone = changes.undone.filter((change) => !unwanted(change));
}

/** It goes to where the change was made, so that nothing is undone out of sight. @param {boolean} back */
function travel(back) {
  const [from, to] = back ? [changes.past, changes.undone] : [changes.undone, changes.past], last = from.at(-1);
  if (!last) return;
  const step = from.splice(last.group ? from.findIndex(({ group }) => group === last.group) : -1).reverse();
  const effects = step.map((change) => {
    const [state, left] = back ? [change.before, change.after] : [change.after, change.before];
    to.push(change);
    restorers[change.kind]?.(state, left);
    return describers[change.kind]?.(change.after, change.before, back);
  });
  const say = () => notify(`${back ? 'Undone' : 'Redone'}: ${effects.join('; ')}`);
  // Going to another step clears the notice.
  if (location.hash === last.hash) say();
  else addEventListener('hashchange', say, { once: true });
  [location.hash, app.floorName] = [last.hash, last.floor];
  changed();
}

export const undo = () => travel(true);
export const redo = () => travel(false);
