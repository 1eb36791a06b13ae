// Loading a drawing or a picture: to start a project, or to add to one.
import { call } from '../api.js';
import { app, attempt, changed, floor, notify, walls } from '../app.js';
import { h } from '../dom.js';
import { edit, whenSaved } from '../editing.js';
import { kept } from '../kept.js';
import { shiftFloor } from '../moving.js';
import { onPhone, showWhole } from '../view.js';
import { button, counted, heading, icon, note, numberField, primary, textField, tick, warnings } from '../widgets.js';
/** @import {Draft} from '../editing.js' */

/** @typedef {{text: string, option: string, choices: {value: string, about: string}[]}} Question */

const form = {
  /** @type {File | undefined} */ file: undefined,
  /** @type {Question | null} */ question: null,
  /** @type {string[]} */ picked: [],
  /** @type {string[][]} What the user has answered so far. */ answers: [],
  /** @type {number | undefined} */ frequencyMHz: undefined,
  /** @type {number | undefined} Of a PDF. */ page: undefined,
  name: '',
  busy: false,
};

/** @type {{notes: string[], warnings: string[]}} What the last import had to say. */
const imported = kept('imported', { notes: [], warnings: [] });

/** Drops the warnings that lining a floor up has answered. */
export const linedUp = () => { imported.warnings = imported.warnings.filter((text) => !text.includes('lined up')); };

/** A phone's details are folded, and a doubt about the walls must not go unseen. @param {typeof imported} said */
function report(said) {
  Object.assign(imported, { notes: said.notes, warnings: said.warnings });
  if (onPhone() && said.warnings.length) notify(said.warnings[0], true);
}

/** @param {File | undefined} file */
function choose(file) {
  Object.assign(form, { file, question: null, answers: [], page: undefined });
  changed();
}

/** Its own lines give better walls than its picture, and they can be read only as it is loaded. */
const isPDF = () => /\.pdf$/i.test(form.file?.name ?? '');

/** @param {Record<string, string>} options */
async function upload(options) {
  const { file, question } = form;
  if (!file || form.busy) return;
  const answers = [...form.answers, ...question ? form.picked.map((value) => [question.option, value]) : []];
  const query = new URLSearchParams([...Object.entries({ file: file.name, page: String(form.page ?? ''), find_walls: String(isPDF()), ...options }), ...answers]);
  form.busy = true;
  changed();
  await attempt(async () => {
    const reply = await call('POST', `drawings?${query}`, file);
    Object.assign(form, { question: reply.question, answers, picked: [] });
    if (reply.question) return;
    choose(undefined);
    report(reply);
    app.floorName = reply.floor;
    showWhole();
  });
  form.busy = false;
  changed();
}

function picker() {
  /** @param {DragEvent} event */
  const ondrop = (event) => {
    event.preventDefault();
    choose(event.dataTransfer?.files[0]);
  };
  return h('label.drop', { 'data-key': 'drop', ondrop, ondragover: (/** @type {Event} */ event) => event.preventDefault() },
    h('input', { id: 'file', type: 'file', onchange: (/** @type {any} */ event) => { choose(event.target.files[0]); event.target.value = ''; } }),
    icon(form.file ? 'check' : 'upload'), h('b', null, form.file?.name ?? 'Choose a drawing or picture'),
    h('span.muted', null, 'DXF, PDF, PNG, JPEG, Ekahau or a wall table'));
}

/** Coordinates mean nothing to someone who has not got the file open. @param {Question} question @param {string} value @param {number} i */
function choiceTitle({ option }, value, i) {
  if (option === 'origin') return `Position ${i + 1}`;
  return option === 'crop' && value !== 'all' ? `Drawing ${i + 1}` : value;
}

function questionForm() {
  const { question } = form;
  if (!question) return isPDF() && numberField('pdf-page', 'Page of the PDF', form.page, (page) => { form.page = page; }, '1');
  const several = question.option === 'layer';
  return [note('info', question.text), h('div.choices', null, question.choices.map(({ value, about }, i) =>
    tick(`choice-${i}`, [h('b', null, choiceTitle(question, value, i)), h('span.muted', null, about)], form.picked.includes(value), (on) => {
      form.picked = [...several ? form.picked.filter((other) => other !== value) : [], ...on ? [value] : []];
      changed();
    }, several ? undefined : 'choice')))];
}

const unready = () => !form.file || form.busy || (!!form.question && !form.picked.length);

/** The screen of a folder that holds no project yet. */
export function startPanel() {
  const create = () => upload({ name: form.name, frequency_mhz: String(form.frequencyMHz ?? '') });
  return h('div.stack.start', null,
    heading('Start from a floor plan', 'Find the walls, walk the floor with an analyser, and plan antennas on losses that you have measured.'),
    picker(), questionForm(),
    h('div.row', null,
      textField('name', 'Project name', form.name || (app.state?.folder ?? ''), (name) => { form.name = name; }),
      numberField('frequency', 'Frequency (MHz)', form.frequencyMHz, (mhz) => { form.frequencyMHz = mhz; }, 'such as 880')),
    primary('create', form.busy ? 'Reading the file…' : ['Create the project', icon('next')], create, { disabled: unready() }));
}

/** @param {string} floorName the floor on show */
export function addPanel(floorName) {
  return [picker(), questionForm(),
    form.file && !form.busy && h('div.row', null,
      button('add-to-floor', 'Add to this floor', () => upload({ floor: floorName }), { disabled: unready() }),
      button('add-floor', 'Add as a new floor', () => upload({}), { disabled: unready() })),
    form.busy && h('progress', { 'aria-label': 'Reading the file' })];
}

let finding = false;

/** The walls come back as an edit like any other, so Undo brings back those that were there. @param {() => void} then */
async function findWalls(then) {
  const { name } = floor();
  finding = true;
  changed();
  await whenSaved();
  await attempt(async () => {
    const found = await call('POST', 'found-walls', { floor: name });
    app.floorName = name;
    const put = (/** @type {Draft} */ draft) => draft.walls.splice(0, Infinity, ...found.walls), shifted = found.shift_m.x || found.shift_m.y;
    const news = `Found ${counted(found.walls.length, 'wall')}${shifted ? ', and lined the floor up by them' : ''}. Check them against the picture, and give them their materials`;
    if (shifted) {
      void shiftFloor(found.shift_m, news, put);
      showWhole();
    } else {
      edit(put);
      notify(news);
    }
    then();
    report(found);
  });
  finding = false;
  changed();
}

/** @param {typeof button} kind @param {() => void} then */
export const findButton = (kind, then) =>
  kind('find-walls', finding ? 'Finding…' : walls().length ? 'Find the walls afresh' : 'Find the walls', () => findWalls(then), { disabled: finding });

export const importNotes = () => imported.notes.length + imported.warnings.length > 0 && h('div.stack', { 'data-key': 'imported' },
  warnings(imported.warnings),
  imported.notes.length > 0 && h('details', null, h('summary', null, 'How the file was read'), imported.notes.map((text) => note('info', text))));
