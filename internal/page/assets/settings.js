// The keys of site.yaml that have no place on the plan, each group folded away.
import { call } from './api.js';
import { app, attempt, building, changed, notify, saved, site } from './app.js';
import { h } from './dom.js';
import { edit } from './editing.js';
import { colourOf } from './floorplan.js';
import { lengthField, units } from './lengths.js';
import { askName, button, fixed, fold, icon, iconButton, numberField, segments, textField, tick } from './widgets.js';
/** @import {AntennaType, Band, Site} from './types.js' */

const counts = ['count', 'carriers', 'cells', 'allowed_failures'];

/**
 * A field for one number. Left empty, the key goes and its default holds.
 * @template {Record<string, any>} T
 * @param {string} id @param {string} label @param {(site: Site) => T} owner makes it if need be @param {keyof T & string} key
 * @param {string} [usual] the default; without one, the field cannot be emptied
 */
export const setting = (id, label, owner, key, usual) => numberField(id, label, owner(copyOfSite())[key], (value) => {
  if (value === undefined && usual === undefined) changed();
  else edit((draft) => Object.assign(owner(draft.site), { [key]: value !== undefined && counts.includes(key) ? Math.round(value) : value }));
}, usual);

/** Owners may add an empty section to it, which the site itself must not get. */
const copyOfSite = () => ({ ...site() });

/** @param {Site} s */
const rules = (s) => (s.antennas ??= {});

export const targetFields = () => h('div.row', { 'data-key': 'target' },
  setting('level_dbm', 'Target level (dBm)', (s) => s.target, 'level_dbm'), setting('coverage_percent', 'Of the area (%)', (s) => s.target, 'coverage_percent'));

/** @param {Band} band @param {number} i */
function bandRow(band, i) {
  const own = (/** @type {Site} */ s) => s.bands?.[i] ?? band, { target } = site();
  return h('div.stack.item', { 'data-key': `band-${i}` },
    h('div.row.bottom', null, textField(`band-${i}-name`, 'Name', band.name ?? '', (name) => edit((draft) => { own(draft.site).name = name; })),
      setting(`band-${i}-frequency`, 'MHz', own, 'frequency_mhz'),
      iconButton(`band-${i}-remove`, 'close', `Remove the band at ${band.frequency_mhz} MHz`, () => edit((draft) => draft.site.bands?.splice(i, 1)))),
    h('div.row.bottom', null, setting(`band-${i}-level`, 'Level (dBm)', own, 'level_dbm', String(target.level_dbm)),
      setting(`band-${i}-share`, 'Area (%)', own, 'coverage_percent', String(target.coverage_percent)), setting(`band-${i}-offset`, 'EIRP ± dB', own, 'eirp_offset_db', '0')));
}

/** @param {number | undefined} frequencyMHz */
const addBand = (frequencyMHz) => frequencyMHz && edit((draft) => (draft.site.bands ??= []).push({ frequency_mhz: frequencyMHz }));

const bands = () => fold('bands', 'Bands', [
  setting('first-band', 'First band (MHz)', (s) => s, 'frequency_mhz'), site().bands?.map(bandRow),
  numberField(`add-band-${site().bands?.length ?? 0}`, 'Add a band (MHz)', undefined, addBand, 'such as 1842'),
]);

function leakageFields() {
  const { leakage } = site().target, usualM = 10;
  /** @param {number | undefined} levelDBm @param {number} [distanceM] */
  const set = (levelDBm, distanceM = usualM) => edit((draft) => {
    draft.site.target.leakage = levelDBm === undefined ? undefined : { level_dbm: levelDBm, distance_m: distanceM };
  });
  return h('div.row.bottom', null, numberField('leakage', 'Most outside (dBm)', leakage?.level_dbm, (dbm) => set(dbm, leakage?.distance_m), 'no limit'),
    leakage && lengthField('leakage-distance', 'That far out', leakage.distance_m, (metres) => set(leakage.level_dbm, metres)));
}

const limits = () => fold('limits', 'Margin and power limits', [
  h('div.row.bottom', null, setting('margin', 'Fixed margin (dB)', (s) => s.target, 'margin_db', 'none'), setting('sigma', 'Or σ (dB)', (s) => s.target, 'sigma_db', 'the fit’s')),
  h('div.row.bottom', null, setting('min-eirp', 'Least EIRP (dBm)', rules, 'min_eirp_dbm', '0'), setting('max-eirp', 'Most (dBm)', rules, 'max_eirp_dbm', '21'),
    setting('step-db', 'Step (dB)', rules, 'step_db', '3')),
  h('div.row.bottom', null, setting('antenna-count', 'Antennas', rules, 'count', 'the fewest'),
    lengthField('antenna-height', 'Their height', site().antennas?.height_m, (metres) => edit((draft) => { rules(draft.site).height_m = metres; }), { placeholder: 'none' })),
  leakageFields(),
]);

/** @param {Site} s @param {string} name @param {boolean} allowed */
function allowType(s, name, allowed) {
  rules(s).types = [...rules(s).types?.filter((other) => other !== name) ?? [], ...allowed ? [name] : []];
}

/** @param {string} stem @param {AntennaType} type */
function addType(stem, type) {
  let name = stem;
  for (let n = 2; Object.hasOwn(site().antenna_types ?? {}, name); n++) name = `${stem} ${n}`;
  edit((draft) => { draft.site.antenna_types = { ...draft.site.antenna_types, [name]: type }; });
}

/** @param {[string, AntennaType]} entry @param {number} i */
function typeRow([name, type], i) {
  const own = (/** @type {Site} */ s) => s.antenna_types?.[name] ?? type;
  const remove = () => edit((draft) => {
    delete draft.site.antenna_types?.[name];
    allowType(draft.site, name, false);
  });
  return h('div.stack.item', { 'data-key': `type-${name}` }, h('h3', null, name),
    h('div.row.bottom', null, setting(`type-${i}-gain`, 'Gain (dBi)', own, 'gain_dbi', type.pattern && 'the file’s'),
      !type.pattern && setting(`type-${i}-beam`, 'Beamwidth (°)', own, 'beamwidth_deg', 'all round'), iconButton(`type-${i}-remove`, 'close', `Remove ${name}`, remove)),
    tick(`type-${i}-allowed`, 'The planner may choose it', !!site().antennas?.types?.includes(name), (on) => edit((draft) => allowType(draft.site, name, on))));
}

/** @param {{target: HTMLInputElement}} event */
async function uploadPattern({ target }) {
  const file = target.files?.[0];
  if (!file) return;
  await attempt(async () => addType(file.name.replace(/\.\w+$/, ''), await call('POST', `patterns?${new URLSearchParams({ file: file.name })}`, file)));
  target.value = '';
}

const types = () => fold('types', 'Antenna types', [
  Object.entries(site().antenna_types ?? {}).map(typeRow),
  h('div.row', { 'data-key': 'add-type' }, button('add-ceiling', [icon('plus'), 'Ceiling'], () => addType('ceiling', { gain_dbi: 2 })),
    button('add-panel', [icon('plus'), 'Panel'], () => addType('panel', { gain_dbi: 7, beamwidth_deg: 70 }))),
  !app.state?.practice && h('label.button.file', { 'data-key': 'pattern' }, h('input', { id: 'pattern-file', type: 'file', onchange: uploadPattern }), icon('upload'), 'From a pattern file'),
]);

/** @param {string} name @param {number} i */
function materialRow(name, i) {
  const given = site().materials?.[name], startDB = saved().materials.find((material) => material.name === name)?.loss_db;
  /** @param {{loss_db?: number, pinned?: boolean}} values */
  const set = (values) => edit((draft) => { draft.site.materials = { ...draft.site.materials, [name]: { ...given, ...values } }; });
  return h('div.row.bottom', { 'data-key': `material-${name}` },
    numberField(`loss-${i}`, [h('i.swatch', { style: `background:${colourOf(name)}` }), `${name} (dB)`], given?.loss_db, (db) => set({ loss_db: db }), startDB === undefined ? '' : fixed(startDB)),
    tick(`pin-${i}`, 'Never refit', !!given?.pinned, (on) => set({ pinned: on })));
}

async function addMaterial() {
  const name = (await askName('A new material', ''))?.toLowerCase(), usualDB = 5;
  if (!name) return;
  if (site().materials?.[name]) return notify(`${name} is listed already`);
  const lossDB = saved().materials.some((material) => material.name === name) ? undefined : usualDB;
  edit((draft) => { draft.site.materials = { ...draft.site.materials, [name]: { loss_db: lossDB } }; });
}

const materialsInUse = () => [...new Set([...building().walls.flat().map((wall) => wall.material), ...Object.keys(site().materials ?? {})])].sort();

const materials = () => fold('materials', 'Materials and their losses', [
  h('p.muted', null, 'The loss of one crossing, before any fit.'), materialsInUse().map(materialRow),
  site().floors.length > 1 && setting('floor-loss', 'Through a floor (dB)', (s) => (s.model ??= {}), 'floor_loss_db', 'the usual'),
  button('add-material', [icon('plus'), 'Material'], addMaterial),
]);

/** @param {'client' | 'engineer'} key @param {string} label */
const reportField = (key, label) => textField(key, label, site().report?.[key] ?? '', (text) => edit((draft) => { draft.site.report = { ...draft.site.report, [key]: text }; }));

export const jobSettings = () => fold('job', 'Client and engineer', h('div.row', null, reportField('client', 'Client'), reportField('engineer', 'Engineer')));

/** What is asked of a plan. */
export const planSettings = () => h('div.folds', { 'data-key': 'settings' }, bands(), limits(), types());

export const allSettings = () => [
  h('div.row.bottom', null, textField('project-name', 'Project', site().name, (name) => edit((draft) => { draft.site.name = name; })),
    segments('units', 'Lengths in', units.name, [['m', 'Metres'], ['ft', 'Feet']], (name) => { units.name = name; changed(); })),
  targetFields(), h('div.folds', null, materials(), bands(), limits(), types(), jobSettings()),
];
