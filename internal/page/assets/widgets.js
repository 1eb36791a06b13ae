// The controls and the wording that the steps share.
import { element, h, render } from './dom.js';
/** @import {Child} from './dom.js' */
/** @import {Scale} from './types.js' */

const icons = {
  prepare: 'M4 4h16v16H4zM4 12h7v8M15 4v8h5',
  connect: 'M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4',
  walk: 'M12 21s7-6.1 7-11a7 7 0 0 0-14 0c0 4.9 7 11 7 11zM12 7.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5z',
  converge: 'M3 5c6 0 7 7 18 7M3 19c6 0 7-7 18-7',
  look: 'M12 4l9 5-9 5-9-5zM3 14l9 5 9-5',
  plan: 'M12 11v10M8.5 6.5a5 5 0 0 0 0 7M15.5 6.5a5 5 0 0 1 0 7M5.5 3.5a9.2 9.2 0 0 0 0 13M18.5 3.5a9.2 9.2 0 0 1 0 13',
  select: 'M6 3l13 9-6 1.5L10 20z',
  scale: 'M3 8h18v8H3zM7.5 8v3M12 8v4M16.5 8v3',
  walls: 'M4 20V5h9v8h7',
  areas: 'M5 8l8-4 7 6-3 10H6z',
  undo: 'M9 5L4 10l5 5M4 10h10a5 5 0 0 1 0 10h-2',
  redo: 'M15 5l5 5-5 5M20 10H10a5 5 0 0 0 0 10h2',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  whole: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  warning: 'M12 4l9.5 16h-19zM12 10v4.5M12 17.3v.2',
  info: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 11v5M12 8v.2',
  question: 'M8.5 9a3.5 3.5 0 1 1 5.3 3c-1.2.8-1.8 1.4-1.8 3M12 19v.2',
  feed: 'M3 12h6M9 12V6h8M9 12v6h8M19 4a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM19 16a2 2 0 1 0 0 4 2 2 0 0 0 0-4z',
  accept: 'M4 4h16v16H4zM4 12h16M12 4v16',
  floors: 'M5 21V4h14v17M3 21h18M5 9.7h14M5 15.3h14',
  setup: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 5v4M9 15v4',
  box: 'M4 8V4h4M16 4h4v4M20 16v4h-4M8 20H4v-4M11 4h2M11 20h2M4 11v2M20 11v2',
  lock: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3',
  bin: 'M4 7h16M9 7V4h6v3M6.5 7l1 13h9l1-13',
  download: 'M12 4v11M7 10.5l5 5 5-5M5 20h14',
  upload: 'M12 16V5M7 9.5l5-5 5 5M5 20h14',
  next: 'M5 12h14M13 6l6 6-6 6',
  keys: 'M3 6h18v12H3zM7 10h.2M11 10h.2M15 10h2M7 14h10',
  close: 'M6 6l12 12M18 6L6 18',
  fold: 'M6 15l6-6 6 6',
};

/** @typedef {keyof typeof icons} Icon */

/** @param {Icon} name */
export const icon = (name) => h('svg.icon', { viewBox: '0 0 24 24', 'aria-hidden': true }, h('path', { d: icons[name] }));

/** @param {string} id @param {Child} label @param {() => void} onclick @param {Record<string, any>} [props] */
export const button = (id, label, onclick, props) => h('button', { id, type: 'button', onclick: () => onclick(), ...props }, label);

/** @type {typeof button} */
export const primary = (id, label, onclick, props) => button(id, label, onclick, { class: 'primary', ...props });

/** @param {string} id @param {Icon} name @param {string} label @param {() => void} onclick @param {Record<string, any>} [props] */
export const iconButton = (id, name, label, onclick, props) =>
  button(id, icon(name), onclick, { class: 'square', 'aria-label': label, title: label, ...props });

/** A link to another step. @param {string} step @param {string} label @param {boolean} [main] */
export const onward = (step, label, main = true) =>
  h(main ? 'a.button.primary' : 'a.button', { id: `to-${step}`, href: `#${step}` }, label, icon('next'));

/** @param {string} title @param {Child} [about] */
export const heading = (title, about) => h('div.heading', null, h('h2', null, title), about && h('p.muted', null, about));

/** @param {'info' | 'warning' | 'check' | 'question'} kind @param {Child} content */
export const note = (kind, content) =>
  h(`div.note.${kind}`, null, icon(kind), h('div', null, typeof content === 'string' ? sentence(content) : content));

/** @param {string[] | null | undefined} texts */
export const warnings = (texts) => (texts ?? []).map((text) => note('warning', text));

/** @param {string} id @param {string} label @param {string} value @param {(text: string) => void} set */
export const textField = (id, label, value, set) =>
  h('label.field', { 'data-key': id }, label,
    h('input', { id, value, autocomplete: 'off', onchange: (/** @type {any} */ event) => set(event.target.value.trim()) }));

/** Gives NaN unless it is a plain number. 1,500 could be either of two, so it is not. @param {string} typed */
export function parseNumber(typed) {
  const text = typed.trim().replace('−', '-');
  return /^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(text) && !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text) ? Number(text.replace(',', '.')) : NaN;
}

/**
 * It is a text input, as a phone's number pad has no minus sign and may have a comma. Empty gives undefined.
 * @param {string} id @param {Child} label @param {string} value @param {(value: number | undefined) => void} set
 * @param {{parse: (text: string) => number, advice: string}} reader @param {Record<string, any>} [props] of the input
 */
export function parsedField(id, label, value, set, { parse, advice }, props) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => {
    const parsed = target.value.trim() ? parse(target.value) : undefined;
    target.setCustomValidity(Number.isNaN(parsed) ? advice : '');
    if (target.reportValidity()) set(parsed);
  };
  return h('label.field', { 'data-key': id }, h('span', null, label), h('input', { id, value, autocomplete: 'off', onchange, ...props }));
}

/** @param {string} id @param {Child} label @param {number | undefined} value @param {(value: number | undefined) => void} set @param {string} [placeholder] */
export const numberField = (id, label, value, set, placeholder) =>
  parsedField(id, label, String(value ?? ''), set, { parse: parseNumber, advice: 'Write a plain number, such as -12.5' }, { placeholder });

/** @param {string} id @param {string} label @param {string} value @param {string[][]} options value and text @param {(value: string) => void} set */
export const selectField = (id, label, value, options, set) =>
  h('label.field', { 'data-key': id }, label, h('select', { id, value, onchange: (/** @type {any} */ event) => set(event.target.value) },
    options.map(([option, text]) => h('option', { value: option }, text ?? option))));

/** @param {string} id @param {Child} label @param {boolean} checked @param {(checked: boolean) => void} set @param {string} [group] makes it a radio button */
export const tick = (id, label, checked, set, group) =>
  h('label.tick', { 'data-key': id }, h('input', {
    id, type: group ? 'radio' : 'checkbox', name: group, checked, onchange: (/** @type {any} */ event) => set(event.target.checked),
  }), h('span', null, label));

/**
 * @template {string} T
 * @param {string} id @param {string} label @param {T} value @param {[T, string, Icon?][]} options @param {(value: T) => void} set
 */
export const segments = (id, label, value, options, set) =>
  h('div.segments', { id, role: 'group', 'aria-label': label }, options.map(([option, text, picture]) =>
    button(`${id}-${option}`, [picture && icon(picture), text], () => set(option), { 'aria-pressed': option === value })));

/** @param {string} id @param {string} value @param {string} unit @param {string} label */
export const figure = (id, value, unit, label) =>
  h('div.figure', null, h('div', null, h('b', { id }, value), unit && ` ${unit}`), h('span.muted', null, label));

/** @param {number} value @param {number} [digits] */
export const fixed = (value, digits = 1) => value.toFixed(digits).replace(/^-(?=[0.]*$)/, '').replace('-', '−');

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** @type {[RegExp, string][]} Advice for the terminal, and what it comes to on the page. */
const onThePage = [
  [/Floors are matched by their walls, with --find-walls.*/, 'Set its scale and find its walls, or line it up under Floors'],
  [/compare the previews, and if (it is out of place|that is wrong), .*--origin.*/, 'if $1, line it up under Floors'], [/check that in the previews/, 'check that under Floors'],
  [/(,? and|;) run `wallfit fit`( again)?/, ''], [/`wallfit suggest` says where/, 'the numbered circles say where'],
  [/ (with|in) `wallfit serve`(?!.*--)/, ' in Prepare'], [/ with --layer NAME or --layer NAME=ignore/, ' with Select'],
  [/\bfloor "(floor [^"]*)"/gi, '$1'], [/compare the preview with/, 'compare the walls with'],
  [/give its eirp_dbm in site\.yaml/, 'give its EIRP in Prepare'], [/ under target: in site\.yaml/, ' under Margin and power limits'],
  [/: give --width or --scale/, ': set it with Scale'], [/import it with --find-walls and a scale/, 'set its scale'], [/with --page/, 'as you load it'],
];

/** The server's messages are worded for the terminal. @param {string} message */
export function sentence(message) {
  const text = onThePage.reduce((so, [advice, here]) => so.replace(advice, here), message);
  return text.replace(/^[a-z](?=[a-z]*[ :,])/, (letter) => letter.toUpperCase()).replaceAll('`', '') + (/[.?!…]$/.test(text) ? '' : '.');
}

/** @param {Scale} scale @param {Child} [marks] */
export function legend(scale, marks) {
  const every = scale.edges.length > 6 ? 2 : 1;
  return [h('div.title', null, scale.title),
    h('div.ramp', { 'aria-hidden': true }, scale.colours.map((colour, i) => h('i', { style: `background:${colour}` },
      i > 0 && (i - 1) % every === 0 && h('span', null, fixed(scale.edges[i - 1], Number.isInteger(scale.edges[i - 1]) ? 0 : 1))))),
    marks && h('div.keys', null, marks)];
}

/** @param {string} title @param {Child} content @param {string} [yes] the button that agrees @returns {Promise<boolean>} */
export function ask(title, content, yes) {
  const dialog = /** @type {HTMLDialogElement} */ (element('dialog'));
  render(dialog, h('form.stack', { method: 'dialog' }, h('h2', { id: 'dialog-title' }, title), h('div', null, content),
    h('div.row', null, button('dialog-no', yes ? 'Cancel' : 'Close', () => dialog.close('no')),
      yes && h('button.primary', { id: 'dialog-yes', value: 'yes' }, yes))));
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => { dialog.onclose = () => resolve(dialog.returnValue === 'yes'); });
}

/** @param {string} title @param {string} name to start from @returns {Promise<string | undefined>} */
export async function askName(title, name) {
  const field = h('label.field', null, 'Name', h('input', { id: 'dialog-name', value: name, autocomplete: 'off' }));
  return (await ask(title, field, 'OK') && /** @type {HTMLInputElement} */ (element('dialog-name')).value.trim()) || undefined;
}

/** What a simple job does not need. @param {string} id @param {string} title @param {Child} content */
export const fold = (id, title, content) => h('details', { 'data-key': id }, h('summary', { id: `fold-${id}` }, title), h('div.stack', null, content));

/** @param {string} id @param {string[]} head @param {Child[][]} rows */
export const table = (id, head, rows) =>
  h('table', { id }, h('tr', null, head.map((text) => h('th', null, text))), rows.map((cells) => h('tr', null, cells.map((cell) => h('td', null, cell)))));
