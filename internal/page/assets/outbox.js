// Readings, corrections and designs wait here until the server has them on disk. They outlive a reload, and each is
// safe to send twice.
import { Refusal, call, newId } from './api.js';
import { app, changed, events, sync } from './app.js';
import { withStorage } from './kept.js';
/** @import {Place} from './types.js' */

/**
 * @typedef {{key: string, kind: 'point' | 'leg' | 'correction' | 'design', method?: string, path: string, body: any, at?: Place, design?: string}} Letter
 * @typedef {{letter: Letter, saved: string[], warnings: string[], refusal: string, name?: string}} Receipt
 */

/** @type {Map<string, Letter>} For a browser that refuses storage. */
const unstored = new Map();
const prefix = () => `wallfit/${app.state?.project}/outbox/`;

/** @type {{receipt: Receipt | null}} The last answer. */
export const outbox = { receipt: null };

/** @returns {Letter[]} oldest first */
export function waiting() {
  const keys = [...withStorage(() => Object.keys(localStorage)) ?? [], ...unstored.keys()];
  return keys.filter((key) => key.startsWith(prefix())).sort()
    .flatMap((key) => unstored.get(key) ?? JSON.parse(localStorage.getItem(key) ?? '[]'));
}

let lastPostedMs = 0;

/** @param {Omit<Letter, 'key'>} contents */
export function post(contents) {
  lastPostedMs = Math.max(lastPostedMs + 1, Date.now());
  const letter = { ...contents, key: `${prefix()}${lastPostedMs}-${newId()}` };
  if (!withStorage(() => (localStorage.setItem(letter.key, JSON.stringify(letter)), true))) unstored.set(letter.key, letter);
  changed();
  void deliver();
}

let delivering = false;

async function deliver() {
  if (delivering) return;
  delivering = true;
  for (let letter; (letter = waiting()[0]);) {
    /** @type {Receipt} */
    const receipt = { letter, saved: [], warnings: [], refusal: '' };
    try {
      Object.assign(receipt, await call(letter.method ?? (letter.kind === 'correction' ? 'POST' : 'PUT'), letter.path, letter.body, 30_000));
    } catch (error) {
      if (!(error instanceof Refusal) || error.status === 401) break; // the next poll tries again
      receipt.refusal = error.message;
    }
    await sync();
    unstored.delete(letter.key);
    withStorage(() => localStorage.removeItem(letter.key));
    outbox.receipt = receipt;
    events.dispatchEvent(new Event('receipt'));
    changed();
  }
  delivering = false;
}

events.addEventListener('poll', deliver);
