// Requests to the server, and its clock.

/** The server answered, and said no. Any other error means that it was not reached. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {string} method @param {string} path @param {unknown} [body] @param {number} [patienceMs] */
async function send(method, path, body, patienceMs) {
  const raw = body === undefined || body instanceof Blob;
  const response = await fetch(`/api/${path}`, {
    method,
    body: raw ? body : JSON.stringify(body),
    headers: raw ? {} : { 'Content-Type': 'application/json' },
    signal: patienceMs ? AbortSignal.timeout(patienceMs) : null,
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({}));
  throw new Refusal(response.status, reply.error ?? response.statusText);
}

/** @param {string} method @param {string} path @param {unknown} [body] @param {number} [patienceMs] @returns {Promise<any>} */
export const call = async (method, path, body, patienceMs) => (await send(method, path, body, patienceMs)).json();

/** Saves what a POST answers as a file. @param {string} path @param {string} name */
export async function download(path, name) {
  const href = URL.createObjectURL(await (await send('POST', path)).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {unknown} error */
export const explain = (error) => (error instanceof Refusal ? error.message : 'wallfit did not answer; check the link, and try again');

/** @type {{offsetMs: number, tripMs: number}[]} */
let soundings = [];

/** Takes the server's time from a reply. @param {number} serverMs @param {number} sentMs by this device's clock */
export function setClock(serverMs, sentMs) {
  const tripMs = Date.now() - sentMs;
  const newest = { offsetMs: serverMs - sentMs - tripMs / 2, tripMs };
  // Soundings that cannot both be true mean that one of the clocks was set.
  const agreeing = soundings.filter((s) => Math.abs(s.offsetMs - newest.offsetMs) <= (s.tripMs + tripMs) / 2 + 5);
  soundings = [...agreeing.slice(-30), newest];
}

/** Taps are stamped by the clock that stamps the samples. The quickest round trip tells it best. @param {number} deviceMs */
export const serverTimeMs = (deviceMs) =>
  Math.round(deviceMs + soundings.reduce((best, s) => (s.tripMs < best.tripMs ? s : best)).offsetMs);

/** crypto.randomUUID is missing over plain HTTP. */
export const newId = () => 'p' + [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, '0')).join('');
