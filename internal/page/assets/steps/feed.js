// Step 7: place the source and the risers, and see the cables and parts that the design needs.
import { call } from '../api.js';
import { app, changed, floor, onFloor, site } from '../app.js';
import { antennas, asked, basis, shownBand } from '../designs.js';
import { h } from '../dom.js';
import { dragged, edit } from '../editing.js';
import { paintFloor } from '../floorplan.js';
import { closestPoint, distance, toMillimetres } from '../geometry.js';
import { Latest } from '../latest.js';
import { lengthText, unitM, units } from '../lengths.js';
import { paintAntennas, paintChosen } from '../marks.js';
import { setting } from '../settings.js';
import { badge, bandsLine, ofTarget, unprovenNotes } from '../verdicts.js';
import { reachM } from '../view.js';
import { button, counted, fixed, fold, heading, icon, iconButton, note, onward, selectField, table, warnings } from '../widgets.js';
import { workbookButton } from './plan.js';
import { designField } from './plan_designs.js';
/** @import {Painter} from '../painter.js' */
/** @import {Drag, Feed, Network, Point, Site, Step} from '../types.js' */

const cableColour = '#c2570c', usualPowerDBm = 30;

/** @type {Latest<Network>} */
const networks = new Latest({ quiet: true });
/** @type {'source' | number | null} A number is a riser's index. */
let selected = null;
let addingRiser = false;

const risers = () => site().feed?.risers ?? [];
const lacksRiser = () => !!site().feed && !risers().length && antennas().some((antenna) => (antenna.floor || site().floors[0].name) !== (site().feed?.source.floor || site().floors[0].name));
const ready = () => !!site().feed && antennas().length > 0 && !lacksRiser();

/** Null while it is being worked out, so that old figures never stand for a new design. */
const network = () => (ready() && !app.draft ? networks.get([basis(), antennas()], [], () => call('POST', 'feed', asked())) : null);

/** @param {Site} s */
const feedOf = (s) => /** @type {Feed} */ (s.feed);

/** @param {Point} at */
function placeSource(at) {
  const place = { ...toMillimetres(at), floor: floor().name };
  edit((draft) => { draft.site.feed = { source: { ...place, power_dbm: usualPowerDBm } }; });
  selected = 'source';
}

/** @param {Point} at @returns {typeof selected} */
function thingAt(at) {
  const source = site().feed?.source, riser = closestPoint(risers(), at, reachM());
  if (source && onFloor(source) && distance(source, at) <= 1.3 * reachM() && !(riser && selected === 'source')) return 'source';
  return riser ? risers().indexOf(riser) : null;
}

/** @param {Point} at */
function tap(at) {
  if (!site().feed) return placeSource(at);
  if (!addingRiser && !lacksRiser()) return void (selected = thingAt(at));
  [selected, addingRiser] = [null, false];
  edit((draft) => (feedOf(draft.site).risers ??= []).push(toMillimetres(at)));
}

/** @param {Point} at @returns {Drag | null} */
function grab(at) {
  const thing = thingAt(at);
  return thing === null ? null : dragged(({ site: s }, to) => Object.assign(thing === 'source' ? feedOf(s).source : feedOf(s).risers?.[thing] ?? {}, toMillimetres(to)));
}

function remove() {
  const thing = selected;
  if (thing !== null && site().feed) edit((draft) => (thing === 'source' ? delete draft.site.feed : feedOf(draft.site).risers?.splice(thing, 1)));
  selected = null;
}

const sourceFields = () => h('div.row.bottom', { 'data-key': 'source' },
  setting('source-power', 'Power (dBm)', (s) => feedOf(s).source, 'power_dbm'), setting('carriers', 'Carriers', (s) => feedOf(s).source, 'carriers', '1'),
  iconButton('remove-source', 'bin', 'Delete the source and its risers', () => { selected = 'source'; remove(); }, { class: 'square danger' }));

function card() {
  if (!site().feed) return null;
  const refusal = ready() && !network() && !networks.busy && !app.draft && networks.refusal && note('warning', networks.refusal);
  if (selected === 'source') return [refusal, sourceFields()];
  if (selected !== null && risers()[selected]) return [refusal, button('remove-riser', 'Delete the riser', remove, { class: 'danger' })];
  return refusal;
}

function strip() {
  const result = network();
  if (!ready()) return h('p.muted', null, !antennas().length ? 'Plan the antennas first.' : site().feed ? 'Cable needs a riser to reach another floor.' : 'The source is the amplifier or base station.');
  const band = result?.bands[shownBand()], links = result?.bands.flatMap((each) => [each, ...each.uplink ? [{ ...each.uplink, name: `${each.name} uplink` }] : []]) ?? [];
  const outcome = h('div.outcome', { 'aria-busy': networks.busy },
    h('div', null, h('b', { id: 'cable-length' }, result ? lengthText(result.cable_m, 0) : '…'), h('span.muted', null, result && links.length < 2 ? `of cable, for ${fixed(result.coverage_percent)}%` : 'of cable')),
    result && badge('feed-verdict', result.verdict, `Target ${ofTarget[result.verdict]}`));
  return h('div', null, outcome, result ? bandsLine(links, band) : !!site().bands?.length && h('div', { id: 'bands' }, h('span.muted', null, '…')));
}

/** @param {Network['bill'][0]} line */
const quantityText = ({ quantity, unit }) => (unit === 'm' ? `${Math.ceil(quantity / unitM())} ${units.name}` : String(quantity));

/** @param {Network} result */
const results = (result) => [
  warnings(result.shortfalls), unprovenNotes(result.unproven),
  table('bill', ['Part', 'Quantity', 'Cost'], [...result.bill.map((line) => [line.part, quantityText(line), fixed(line.cost, 0)]), [h('b', null, 'Total'), '', h('b', null, fixed(result.cost, 0))]]),
  result.placeholder_prices && h('p.muted', null, 'The prices are placeholders.'),
  fold('delivered', site().bands?.length ? 'Delivered powers, in the first band' : 'Delivered powers', table('powers', ['dBm', 'Planned', 'EIRP', 'At port'],
    result.antennas.map((antenna) => [antenna.id, fixed(antenna.planned_eirp_dbm), fixed(antenna.eirp_dbm), fixed(antenna.port_dbm)]))),
  result.warnings.length > 0 && fold('feed-warnings', counted(result.warnings.length, 'warning'), warnings(result.warnings)),
];

function panel() {
  const result = network(), { feed } = site(), cables = networks.answer?.cables ?? [];
  return [
    designField(), h('div.stack', { 'data-key': 'results' }, result && results(result)),
    feed && selected !== 'source' && sourceFields(), feed && h('p.muted', null, 'The source’s power is composite: its carriers share it.'),
    feed && cables.length > 0 && selectField('feed-cable', 'Cable', feed.cable ?? '', [['', 'The usual'], ...cables.map((name) => [name])],
      (name) => edit((draft) => { feedOf(draft.site).cable = name; })),
    feed && site().floors.length > 1 && h('div.row', { 'data-key': 'riser' },
      button('add-riser', [icon('plus'), 'Riser'], () => { addingRiser = !addingRiser; changed(); }, { 'aria-pressed': addingRiser }),
      !onFloor(feed.source) && button('source-here', 'Source to this floor', () => edit((draft) => { feedOf(draft.site).source.floor = floor().name; }))),
  ];
}

/** The last network stays, paler, until the next has been worked out. @param {Painter} painter @param {Network} shown @param {boolean} current */
function paintNetwork(painter, shown, current) {
  const colour = current ? cableColour : `${cableColour}50`, runs = shown.network.flatMap((part) => part.route ?? []).filter(onFloor);
  for (const style of [{ stroke: '#fff', width: 5.5 }, { stroke: colour, width: 2.5 }]) for (const { points } of runs) painter.line(points, style);
  for (const part of shown.network.filter((each) => onFloor(each) && ['splitter', 'coupler'].includes(each.kind))) {
    painter.shape(part, part.kind === 'splitter' ? 3 : 4, 7, { fill: colour, stroke: '#fff' });
  }
}

/** @param {Painter} painter */
function paint(painter) {
  const result = network(), source = site().feed?.source, delivered = new Map(result?.antennas.map((antenna) => [antenna.id, antenna.eirp_dbm]));
  paintFloor(painter);
  if (ready() && networks.answer && (result || !networks.refusal)) paintNetwork(painter, networks.answer, !!result);
  paintAntennas(painter, antennas().map((antenna) => ({ ...antenna, eirp_dbm: delivered.get(antenna.id) ?? antenna.eirp_dbm })));
  const chosenOne = selected === 'source' ? source && onFloor(source) && source : risers()[selected ?? -1];
  if (chosenOne) paintChosen(painter, chosenOne);
  for (const riser of risers()) {
    painter.circle(riser, 10, { fill: '#fff', stroke: cableColour, width: 2.5 });
    painter.text(riser, 'R', cableColour);
  }
  if (!source || !onFloor(source)) return;
  painter.shape(source, 6, 12, { fill: cableColour, stroke: '#fff', width: 2 });
  painter.label(source, `Source · ${fixed(source.power_dbm, 0)} dBm`, -24);
}

function hint() {
  if (!site().feed) return 'Tap where the source stands';
  return addingRiser || lacksRiser() ? 'Tap where cable passes between floors' : 'Drag the source or a riser';
}

/** @type {Step} */
export const feed = {
  id: 'feed',
  title: 'Feed',
  shown: () => antennas().length > 0 || !!site().feed,
  done: () => false,
  heading: () => heading('Feed the antennas', 'Cables, splitters and couplers follow the design.'),
  strip, card, panel,
  byBand: () => true,
  action: () => (antennas().length ? [workbookButton(button), onward('accept', 'Accept', !!network())] : onward('plan', 'Plan the antennas')),
  tool: () => (antennas().length ? {
    hint: hint(), tap, grab, remove,
    cancel() { [selected, addingRiser] = [null, false]; },
    marks: () => [...[site().feed?.source ?? []].flat().filter(onFloor), ...risers()],
  } : {}),
  paint,
  legend: () => !!networks.answer && ready() && h('div.keys', null, h('span', null, h('i.wall', { style: `background:${cableColour}` }), 'Cable'),
    h('span', null, h('i.splitter'), 'Splitter'), h('span', null, h('i.coupler'), 'Coupler')),
};
