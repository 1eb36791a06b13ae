// One list of changes to undo, of the building and of designs alike.
import { app, changed } from './app.js';
import { kept } from './kept.js';

/**
 * @typedef {'building' | 'design'} Kind
 * @typedef {{kind: Kind, before: any, after: any, hash: string, floor: string}} Change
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

/** @param {Kind} kind @param {unknown} before @param {unknown} after */
export function record(kind, before, after) {
  changes.past = [...changes.past.slice(1 - mostChanges), { kind, before, after, hash: location.hash, floor: app.floorName }];
  changes.undone = [];
}

/** @param {(change: Change) => boolean} unwanted */
export function forget(unwanted) {
  changes.past = changes.past.filter((change) => !unwanted(change));
  changes.undone = changes.undone.filter((change) => !unwanted(change));
}

/** It goes to where the change was made, so that nothing is undone out of sight. @param {boolean} back */
function travel(back) {
  const [from, to] = back ? [changes.past, changes.undone] : [changes.undone, changes.past], change = from.pop();
  if (!change) return;
  to.push(change);
  [location.hash, app.floorName] = [change.hash, change.floor];
  restorers[change.kind]?.(back ? change.before : change.after, back ? change.after : change.before);
  changed();
}

export const undo = () => travel(true);
export const redo = () => travel(false);
