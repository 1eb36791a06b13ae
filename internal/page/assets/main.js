// The frame round the steps: header, banners, the plan and its controls.
import { app, changed, events, floor, follow, notify, site } from './app.js';
import { bandNames, choice, shownBand } from './designs.js';
import { element, h, render } from './dom.js';
import { extent, picture, underlay } from './floorplan.js';
import { followKeys, followPointers } from './gestures.js';
import { changes, redo, undo } from './history.js';
import { unitM, units } from './lengths.js';
import { waiting } from './outbox.js';
import { Painter } from './painter.js';
import { accept, result, tester } from './steps/accept.js';
import { connect } from './steps/connect.js';
import { converge } from './steps/converge.js';
import { startPanel } from './steps/drawing.js';
import { feed } from './steps/feed.js';
import { look } from './steps/look.js';
import { plan } from './steps/plan.js';
import { prepare } from './steps/prepare.js';
import { unscaled } from './steps/prepare_scale.js';
import { walk } from './steps/walk.js';
import { canvas, frame, onPhone, showWhole, toFloor, view, zoom } from './view.js';
import { ask, button, counted, heading, icon, iconButton, note, sentence } from './widgets.js';
/** @import {Icon} from './widgets.js' */

const steps = [prepare, connect, walk, converge, look, plan, feed, accept];
const painter = new Painter(/** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d')));
let framed = '', topPx = 0;

/** The address names the step. Without one, the page opens where the work stands. */
function step() {
  const named = steps.find(({ id }) => location.hash === `#${id}`);
  if (named || !app.saved) return named ?? prepare;
  const first = tester() ? accept : app.state?.analyser ? walk : app.readings.length ? look : prepare;
  history.replaceState(null, '', `#${first.id}`);
  return first;
}

const tool = () => (app.saved ? step().tool() : {});

const keyHelp = () => ask('Keyboard', h('dl.shortcuts', null, [
  ['1 to 8', 'Go to a step'], ['P', 'Go to the plan'], ['Arrows', 'Move the crosshair; Shift is faster, Alt finer'], ['Enter', 'Tap at the crosshair'],
  ['Space', 'Pick up or put down'], ['N', 'Next point, wall or antenna'], ['Delete', 'Delete or withdraw'], ['Escape', 'End or let go'],
  ['+ − 0', 'Zoom in, out, or to the whole floor'], ['Ctrl Z, Ctrl Y', 'Undo and redo'],
].map(([key, does]) => [h('dt', null, key), h('dd', null, does)])));

function status() {
  const analyser = app.state?.analyser;
  if (app.link !== 'up') return ['bad', 'No link'];
  if (!analyser) return ['idle', 'No analyser'];
  return analyser.lost ? ['bad', 'Cable out'] : app.state?.practice ? ['practice', 'Practice'] : ['good', 'Live'];
}

/** @param {string} id @param {string} label @param {string} value @param {string[][]} options @param {(value: string) => void} set */
const switcher = (id, label, value, options, set) => options.length > 1 && h('select', {
  id, 'aria-label': label, value, onchange: (/** @type {any} */ event) => { set(event.target.value); changed(); },
}, options.map(([option, text]) => h('option', { value: option }, text)));

function switchers() {
  return [switcher('floor', 'Floor', floor().name, site().floors.map(({ name }) => [name, name]), (name) => { app.floorName = name; }),
    step().byBand?.() && switcher('band', 'Band', String(shownBand()), bandNames().map((name, i) => [String(i), name]), (i) => { choice.band = Number(i); })];
}

function header() {
  const [kind, text] = status();
  return [h('img', { src: '/assets/icon.svg', alt: '', class: app.saved ? 'wide-only' : undefined, width: 28, height: 28 }), h('h1', null, (app.saved && site().name) || 'wallfit'),
    app.saved && switchers(),
    changes.past.length + changes.undone.length > 0 && [
      iconButton('undo', 'undo', 'Undo', undo, { class: 'square quiet', disabled: !changes.past.length }),
      (changes.undone.length > 0 || !onPhone()) && iconButton('redo', 'redo', 'Redo', redo, { class: 'square quiet', disabled: !changes.undone.length })],
    app.saved && h(`a.pill.${kind}`, { id: 'status', href: '#connect', 'aria-label': text }, h('i'), h('span.wide-only', null, text)),
    app.saved && iconButton('help', 'keys', 'Keyboard shortcuts', keyHelp, { class: 'square quiet wide-only' })];
}

function banners() {
  /** @param {string} id @param {string} kind @param {string} lead @param {string} text */
  const banner = (id, kind, lead, text) => h(`div.banner.${kind}`, { id }, h('b', null, lead), ` ${text}`);
  const lost = app.link === 'up' && app.state?.analyser?.lost, held = waiting().length;
  return [
    app.state?.practice && banner('practice', 'practice', 'Practice.', 'Simulated levels, kept apart from real ones.'),
    !app.state?.practice && (app.readings.some((reading) => reading.simulated) || (app.saved && step() === accept && result()?.simulated))
      && banner('simulated', 'practice', 'Simulated readings.', 'Nobody measured these levels.'),
    app.link === 'down' && banner('link-down', 'bad', 'No link to wallfit.', `Saved points are safe${held ? `, and ${counted(held, 'change')} will be sent` : ''}. Trying again…`),
    app.link === 'refused' && banner('link-refused', 'bad', 'This link has expired.', 'Scan the code that wallfit serve shows now.'),
    lost && banner('cable', 'bad', 'The analyser is not answering.', 'Check its cable; the walk carries on once it is back.'),
  ];
}

/** What an action does is seen on the plan. @param {{target: Element}} event */
function foldOnAction({ target }) {
  if (target.closest('#fold')) return;
  view.folded = true;
  changed();
}

function panel() {
  if (!app.state) return null;
  if (app.state.problem) return h('div.stack.start', { id: 'problem' }, heading('The project cannot be read', 'This page carries on once the file is put right.'), note('warning', app.state.problem));
  if (!app.saved) return startPanel();
  const now = step(), action = now.action(), card = now.card?.();
  const strip = h('div.strip', { 'data-key': `strip-${now.id}` }, now.strip()), more = h('div.stack.more', { 'data-key': 'more' }, now.panel());
  const cardBox = card && h('div.stack.card', { id: 'card' }, card);
  if (!onPhone()) return [h('div.stack.details', { 'data-key': now.id }, now.heading(), strip, cardBox, more), action && h('div.row.action', { 'data-key': 'action' }, action)];
  return [
    h(card || !view.folded ? 'div.stack.sheet' : 'div.stack.sheet.empty', { 'data-key': now.id }, cardBox, h('div.more', { 'data-key': 'heading' }, now.heading()), more), strip,
    h('div.row.action', { 'data-key': 'action', onclick: foldOnAction },
      iconButton('fold', 'fold', 'Details', () => { view.folded = !view.folded; changed(); }, { 'aria-expanded': !view.folded }), action)];
}

function wholeFloor() {
  showWhole();
  changed();
}

function overlay() {
  const { hint } = tool(), legend = step().legend?.();
  /** @param {number} factor */
  const by = (factor) => () => { zoom(factor); changed(); };
  return [
    hint && !app.notice && h('div.hint', { id: 'hint' }, hint),
    legend && h('div.legend', { id: 'legend', role: 'group', 'aria-label': 'Legend' }, legend),
    h('div.zoom', { 'data-key': 'zoom' }, !onPhone() && [iconButton('zoom-in', 'plus', 'Zoom in', by(1.6)), iconButton('zoom-out', 'minus', 'Zoom out', by(1 / 1.6))],
      iconButton('zoom-whole', 'whole', 'Show the whole floor', wholeFloor))];
}

function paintScaleBar() {
  const widest = (onPhone() ? 60 : 90) / view.pxPerM / unitM(), power = 10 ** Math.floor(Math.log10(widest));
  const length = power * ([5, 2].find((n) => n * power <= widest) ?? 1), lengthM = length * unitM();
  const end = toFloor({ x: view.widthPx - (onPhone() ? 62 : 72), y: view.heightPx - 22 });
  painter.line([{ x: end.x - lengthM, y: end.y }, end], { stroke: '#56666f', width: 2 });
  painter.text({ x: end.x - lengthM / 2, y: end.y }, `${Number(length.toPrecision(1))} ${units.name}`, '#56666f', -11);
}

function paint() {
  const { width, height, top } = canvas.getBoundingClientRect(), density = Math.min(2, devicePixelRatio);
  if (!app.saved || !width || !height) return;
  Object.assign(view, { widthPx: width, heightPx: height });
  const size = { width: Math.round(width * density), height: Math.round(height * density) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  // The floor holds still under a finger: neither a banner nor a new wall shifts it.
  if (top !== topPx) view.corner = toFloor({ x: 0, y: top - topPx });
  topPx = top;
  const points = extent(step() === prepare);
  const subject = JSON.stringify([floor().name, floor().background, !!picture(), step().id, underlay.shown, width, innerHeight, app.state?.practice]);
  if (view.untouched && (subject !== framed || view.reframe)) frame(points);
  [framed, view.reframe] = [subject, false];
  painter.context.setTransform(size.width / width, 0, 0, size.height / height, 0, 0);
  painter.context.clearRect(0, 0, width, height);
  step().paint(painter);
  if (!unscaled()) paintScaleBar();
  if (view.input === 'keys' && view.cursor && document.activeElement === canvas) painter.crosshair(view.cursor);
}

function draw() {
  document.body.className = [app.saved ? 'project' : 'empty', view.folded && 'folded'].filter(Boolean).join(' ');
  document.title = `${app.state?.practice ? 'Practice · ' : ''}${app.saved ? `${site().name} · ` : ''}wallfit`;
  render(element('header'), header());
  render(element('banners'), banners());
  render(element('steps'), app.saved && steps.filter((each) => each === step() || (each.shown?.() ?? true)).map((each) =>
    h('a', { id: `step-${each.id}`, href: `#${each.id}`, 'aria-current': each === step() ? 'step' : undefined, class: each.done() ? 'done' : undefined },
      icon(/** @type {Icon} */ (each.id)), h('span', null, each.title))));
  render(element('panel'), panel());
  const card = /** @type {HTMLElement | null} */ (document.querySelector('.folded .sheet'));
  element('stage').style.setProperty('--covered', `${card?.offsetHeight ?? 0}px`);
  render(element('overlay'), app.saved && overlay());
  render(element('notice'), app.notice && button('dismiss', [icon(app.notice.bad ? 'warning' : 'info'), sentence(app.notice.text), app.notice.bad && icon('close')], () => notify(''), { class: app.notice.bad ? 'bad' : '' }));
}

let frameDue = 0, drawDue = false;

function repaint() {
  frameDue ||= requestAnimationFrame(() => {
    frameDue = 0;
    paint();
  });
}

events.addEventListener('change', () => {
  repaint();
  if (drawDue) return;
  drawDue = true;
  queueMicrotask(() => {
    drawDue = false;
    draw();
  });
});

document.addEventListener('keydown', (event) => {
  const target = /** @type {HTMLElement} */ (event.target), key = event.key.toLowerCase();
  if (!app.saved || target.closest('dialog') || event.altKey) return;
  // A list has no undo of its own, so Ctrl-Z still works after choosing from one.
  if (target.matches('input:not([type=checkbox], [type=radio], [type=file])') || (target.matches('select') && !event.ctrlKey && !event.metaKey)) return;
  if (event.ctrlKey || event.metaKey) {
    if (!'zy'.includes(key)) return;
    (key === 'y' || event.shiftKey ? redo : undo)();
  } else if (steps[Number(key) - 1]) location.hash = steps[Number(key) - 1].id;
  else if (key === '+' || key === '=') zoom(1.4);
  else if (key === '-') zoom(1 / 1.4);
  else if (key === '0') showWhole();
  else if (key === 'p') canvas.focus();
  else if (key === '?') void keyHelp();
  else if (key === 'escape') { notify(''); tool().cancel?.(); }
  else if (key === 'delete' || key === 'backspace') tool().remove?.();
  else return;
  event.preventDefault();
  changed();
});

addEventListener('hashchange', () => {
  view.folded = true;
  notify('');
});
addEventListener('resize', changed);
canvas.addEventListener('pointerdown', () => { view.folded = true; });
new ResizeObserver(paint).observe(canvas);
followPointers(tool, repaint);
followKeys(tool);
// The token is in a cookie by now, and should not linger in the address bar or a screenshot.
if (location.search) history.replaceState(null, '', location.pathname + location.hash);
void follow();
