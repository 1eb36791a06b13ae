// Step 2: find the analyser, check it, and show the live level.
import { call } from '../api.js';
import { app, attempt, changed, site, surveyor, transmitters } from '../app.js';
import { shownBand } from '../designs.js';
import { h } from '../dom.js';
import { whenSaved } from '../editing.js';
import { paintFloor } from '../floorplan.js';
import { kept } from '../kept.js';
import { paintTransmitters } from '../marks.js';
import { onPhone } from '../view.js';
import { button, fixed, heading, note, numberField, onward, primary, tick, warnings } from '../widgets.js';
/** @import {Analyser, Channel, Step, Transmitter} from '../types.js' */

const form = {
  /** @type {{port: string, about: string}[] | null} */ ports: null,
  /** @type {string[] | null} */ tx: null,
  /** @type {number | undefined} */ gainDBi: undefined,
  /** @type {number | undefined} */ cableDB: undefined,
  port: '',
  busy: false,
};
kept('connect', form, ({ tx, gainDBi, cableDB, port }) => ({ tx, gainDBi, cableDB, port }));
let listedMs = 0;

/** Asks again every few seconds while the list is on show, so a unit appears when it is plugged in. */
function ports() {
  if (Date.now() - listedMs > 3000 && app.link === 'up') {
    listedMs = Date.now();
    call('GET', 'ports').then((reply) => { form.ports = reply.ports; }, () => { form.ports ??= []; }).then(changed);
  }
  return form.ports ?? [];
}

const chosenPort = () => (ports().find(({ port }) => port === form.port) ?? ports()[0])?.port;

/** @param {Transmitter} tx */
const frequencyOf = (tx) => tx.frequency_mhz ?? (site().bands?.[shownBand() - 1] ?? site()).frequency_mhz;

/** Only one is ticked at first, the next that has no readings: one that is ticked but off would be stored as below the floor. */
function switchedOn() {
  const ids = transmitters().map((tx) => tx.id), ticked = form.tx?.filter((id) => ids.includes(id));
  if (ticked && (ticked.length || !form.tx?.length)) return ticked;
  const walked = new Set(app.readings.map((reading) => reading.tx));
  return [ids.find((id) => !walked.has(id)) ?? app.readings.at(-1)?.tx].flatMap((id) => id ?? []);
}

/** @param {string} id of the transmitter that has just been placed */
export const switchOn = (id) => { form.tx = [id]; };

/** A transmitter placed while another was being read. Every reading would go to the old one. */
export function switchCard() {
  const live = surveyor()?.transmitters.map(({ id }) => id), placed = live && form.tx && switchedOn().find((id) => !live.includes(id));
  return placed && [note('warning', `${placed} is new, and the analyser still reads ${live.join(' and ')}`),
    h('div.row', null, button('keep-tx', 'Carry on', () => { form.tx = live; changed(); }), primary('switch-tx', `Read ${placed}`, () => start(!!app.state?.practice, forWalk)))];
}

/** @param {Transmitter} tx @param {boolean} on */
function toggle(tx, on) {
  const others = transmitters().filter((other) => switchedOn().includes(other.id) && frequencyOf(other) !== frequencyOf(tx));
  form.tx = [...others, ...on ? [tx] : []].map(({ id }) => id);
  changed();
}

function forWalk() {
  [app.txId, form.tx] = ['', switchedOn()];
  const followsBand = transmitters().some((tx) => form.tx?.includes(tx.id) && !tx.frequency_mhz);
  return { tx: form.tx, band: followsBand ? shownBand() : 0 };
}

/** An analyser that is connected for something else is let go first. @param {boolean} practice @param {() => object} purpose */
async function start(practice, purpose) {
  const body = { practice, port: practice ? '' : chosenPort(), antenna_gain_dbi: form.gainDBi ?? 0, cable_loss_db: form.cableDB ?? 0, ...purpose() };
  form.busy = true;
  changed();
  await whenSaved();
  await attempt(async () => {
    if (app.state?.analyser) await call('DELETE', 'analyser');
    await call('PUT', 'analyser', body);
  });
  form.busy = false;
  changed();
}

export const disconnectButton = () => button('disconnect', app.state?.practice ? 'Leave practice' : 'Disconnect', () => attempt(() => call('DELETE', 'analyser')));

/** @param {() => object} purpose what the request says beside the port @param {boolean} [disabled] */
export function connectButtons(purpose, disabled = false) {
  if (form.busy) return primary('connecting', 'Measuring the noise floor…', () => {}, { disabled: true });
  if (app.state?.practice) return [disconnectButton(), primary('practise', 'Start the test', () => start(true, purpose), { disabled })];
  return [button('practise', 'Practise', () => start(true, purpose), { disabled, class: chosenPort() ? '' : 'primary', title: 'Walk a simulated copy of the building, with no analyser' }),
    primary('connect', 'Connect', () => start(false, purpose), { disabled: disabled || !chosenPort() })];
}

/** @param {Channel} channel @param {boolean} large */
function gauge({ id, level_dbm: levelDBm, floor_dbm: floorDBm }, large) {
  const lowDBm = floorDBm - 12, highDBm = -10;
  const percent = (/** @type {number} */ dbm) => `${Math.min(100, Math.max(0, 100 * (dbm - lowDBm) / (highDBm - lowDBm))).toFixed(1)}%`;
  return h(large ? 'div.gauge.large' : 'div.gauge', { 'data-key': id },
    h('div.reading', null, h('span.muted', null, id), h('span', null, h('b.level', null, levelDBm === null ? '—' : fixed(levelDBm)), ' dBm')),
    h('div.bar', { role: 'meter', 'aria-label': `Level of ${id}`, 'aria-valuemin': Math.round(lowDBm), 'aria-valuemax': highDBm, 'aria-valuenow': Math.round(levelDBm ?? lowDBm) },
      h('i.fill', { style: `width:${percent(levelDBm ?? lowDBm)}` }), h('i.noise', { style: `width:${percent(floorDBm)}` })),
    large && h('div.muted.floor', { style: `padding-left:${percent(floorDBm)}` }, `Noise floor ${fixed(floorDBm, 0)} dBm`));
}

/** @param {Analyser} analyser @param {boolean} large */
export const gauges = (analyser, large) => h(large ? 'div.gauges' : 'div.gauges.small', { 'data-key': 'gauges' }, analyser.transmitters.map((channel) => gauge(channel, large)));

/** @param {Analyser} analyser */
const connectedPanel = (analyser) => [
  gauges(analyser, true),
  analyser.transmitters.map((channel) => !channel.warnings.length && !analyser.lost &&
    note('check', `${channel.id}: when connected, the carrier at ${channel.frequency_mhz} MHz was clear of the noise, and did not overload the input`)),
];

const txChoice = () => [
  h('h3', null, `Switched on: ${switchedOn().join(', ') || 'none'}`),
  h('div.choices', { role: 'group', 'aria-label': 'Transmitters that are switched on' }, transmitters().map((tx, i) =>
    tick(`tx-${i}`, [h('b', null, tx.id), h('span.muted', null, `${frequencyOf(tx)} MHz`)], switchedOn().includes(tx.id), (on) => toggle(tx, on)))),
];

export const portChoice = () => (ports().length
  ? h('select', { id: 'port', 'aria-label': 'Port', value: chosenPort(), onchange: (/** @type {any} */ event) => { form.port = event.target.value; changed(); } },
    ports().map(({ port, about }) => h('option', { value: port }, `${port} · ${about}`)))
  : h('p.muted', null, 'No serial port yet. It shows here once the analyser is plugged in.'));

export const receiverFields = () => h('div.row', null,
  numberField('gain', 'Antenna gain (dBi)', form.gainDBi, (dbi) => { form.gainDBi = dbi; }, '0'),
  numberField('cable-loss', 'Cable loss (dB)', form.cableDB, (db) => { form.cableDB = db; }, '0'));

function action() {
  if (app.state?.analyser) {
    return [disconnectButton(), surveyor() ? onward('walk', 'Walk') : onward('accept', 'Test')];
  }
  if (!transmitters().length) return onward('prepare', 'Place a transmitter');
  return connectButtons(forWalk, !switchedOn().length);
}

/** @type {Step} */
export const connect = {
  id: 'connect',
  title: 'Connect',
  done: () => !!app.state?.analyser && !app.state.analyser.lost && app.state.analyser.transmitters.every((channel) => !channel.warnings.length),
  heading() {
    const { analyser, practice } = app.state ?? {};
    if (analyser) return heading(practice ? 'Practice analyser' : 'Connected', [analyser.instrument, !practice && ` on ${analyser.port}`]);
    return heading('Connect the analyser', transmitters().length ? 'Plug it into the computer that runs wallfit.' : 'First mark where the test transmitter stands.');
  },
  strip: () => (app.state?.analyser ? onPhone() && gauges(app.state.analyser, false) : portChoice()),
  card() {
    const doubts = app.state?.analyser?.transmitters.flatMap((channel) => channel.warnings);
    return doubts ? switchCard() || (doubts.length > 0 && warnings(doubts)) : transmitters().length > 0 && txChoice();
  },
  panel: () => (app.state?.analyser ? connectedPanel(app.state.analyser) : [receiverFields(), onward('accept', 'Or test an installed system', false)]),
  byBand: () => !app.state?.analyser,
  action,
  tool: () => ({}),
  paint(painter) {
    paintFloor(painter);
    paintTransmitters(painter, app.state?.analyser?.transmitters.map(({ id }) => id) ?? switchedOn());
  },
};
