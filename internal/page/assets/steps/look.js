// Step 5: the maps.
import { call } from '../api.js';
import { app, changed, floor, onFloor, saved, shownTx } from '../app.js';
import { antennas, coverageField, shownBand } from '../designs.js';
import { h } from '../dom.js';
import { paintFloor, valueAt } from '../floorplan.js';
import { kept } from '../kept.js';
import { Latest } from '../latest.js';
import { coverageLegend, paintAntennas, paintCoverage, paintReadings, paintTransmitters, readingsLegend, shownTxField, txHasBands } from '../marks.js';
import { view } from '../view.js';
import { fixed, heading, legend, note, onward, segments } from '../widgets.js';
import { paintSpot, selectSpot, selectedSpot, spotAt, spotCard, spotTool } from './spot.js';
/** @import {Field, Point, Scale, Step} from '../types.js' */

const layers = {
  measured: { title: 'Measured', scale: 'level', about: 'Each dot is one reading. Nothing is guessed between them.' },
  predicted: { title: 'Predicted', scale: 'level', about: 'The model’s level. Where it is right, a dot matches the colour round it.' },
  error: { title: 'Error', scale: 'error', about: 'Measured minus what a fit predicts that has not seen this part of the floor. Red is where it promises too much.' },
  uncertainty: { title: 'Uncertainty', scale: 'uncertainty', about: 'How far the true level may be from the prediction: the scatter of the readings, and the doubt in each wall on the way.' },
  coverage: { title: 'Coverage', scale: 'coverage', about: 'The strongest planned antenna, against the target.' },
};

/** @typedef {keyof typeof layers} Layer */

const shown = kept('look', { layer: /** @type {Layer} */ ('predicted') });
/** @type {Point | null} */
let probe = null;
/** @type {Latest<Field>} */
const fields = new Latest();

/** σ differs by less than a band of a fixed scale, so the colours are spread over this floor's own range. @param {Field | null} values @returns {Scale} */
function uncertaintyScale(values) {
  const usual = saved().scales.uncertainty, sigmasDB = Float32Array.from(values?.values.filter((value) => value !== null) ?? []).sort();
  if (!sigmasDB.length) return usual;
  const lowDB = sigmasDB[0], spanDB = sigmasDB[Math.floor(0.98 * (sigmasDB.length - 1))] - lowDB;
  const stepDB = [0.1, 0.2, 0.5, 1, 2].find((step) => step * usual.colours.length >= spanDB) ?? 5;
  return { ...usual, edges: usual.edges.map((_, i) => Number(((Math.floor(lowDB / stepDB) + i + 1) * stepDB).toFixed(1))) };
}

/** @type {WeakMap<Field, Scale>} */
const spreadScales = new WeakMap();

function scale() {
  const values = field();
  if (shown.layer !== 'uncertainty' || !values) return saved().scales[/** @type {'level'} */ (layers[shown.layer].scale)];
  if (!spreadScales.has(values)) spreadScales.set(values, uncertaintyScale(values));
  return /** @type {Scale} */ (spreadScales.get(values));
}

function lack() {
  const { layer } = shown;
  if (layer === 'coverage') return !antennas().length && 'There is no plan yet';
  if (!shownTx()) return 'There is no transmitter yet';
  if (layer === 'measured') return !app.readings.length && 'There are no readings yet';
  if (app.fit?.model) return false;
  return layer === 'predicted' ? 'Not fitted yet: this uses the starting losses, and may be far off' : 'This needs a fit, so take some readings first';
}

function field() {
  const { layer } = shown;
  if (layer === 'coverage') return coverageField();
  if (!shownTx() || !(layer === 'predicted' || (layer === 'uncertainty' && app.fit?.model))) return null;
  const query = new URLSearchParams({ name: layer, floor: floor().name, tx: shownTx(), band: String(shownBand()) }), { site, fit } = app.state?.revisions ?? {};
  return fields.get([String(query)], [site, fit], () => call('GET', `layer?${query}`));
}

const layerChoice = () => segments('layer', 'Layer', shown.layer,
  Object.entries(layers).map(([key, { title }]) => [/** @type {Layer} */ (key), title]), (key) => { shown.layer = key; changed(); });

/** @type {Step} */
export const look = {
  id: 'look',
  title: 'Look',
  done: () => false,
  heading: () => heading('Look at the floor'),
  strip: layerChoice,
  card: () => spotCard() || (lack() && note('info', lack())),
  panel: () => [
    h('p.muted', null, layers[shown.layer].about), shown.layer !== 'coverage' && shownTxField(),
    fields.busy && h('progress', { id: 'layer-busy', 'aria-label': 'Working out the layer' }),
  ],
  byBand: () => shown.layer === 'coverage' || txHasBands(),
  action: () => onward('plan', 'Plan the antennas'),
  tool: () => spotTool() ?? {
    tap(at) {
      selectSpot(shown.layer === 'coverage' ? undefined : spotAt(at));
      probe = selectedSpot() ? null : at;
    },
    marks: () => app.spots.filter(onFloor),
  },
  paint(painter) {
    const values = field(), { layer } = shown;
    if (layer === 'coverage') {
      paintCoverage(painter, values);
      paintAntennas(painter, antennas());
    } else {
      paintFloor(painter, { field: values, scale: scale() });
      if (layer !== 'uncertainty') paintReadings(painter, layer === 'error' ? 'error' : 'level');
      paintTransmitters(painter);
      paintSpot(painter);
    }
    const at = view.input === 'touch' ? probe : view.cursor, value = at && values && valueAt(values, at);
    if (at && value !== null) painter.label(at, `${fixed(value, layer === 'uncertainty' ? 1 : 0)} ${layer === 'uncertainty' ? 'dB' : 'dBm'}`, -26);
  },
  legend() {
    if (shown.layer === 'coverage') return coverageLegend();
    return shown.layer === 'uncertainty' ? legend(scale()) : readingsLegend(shown.layer === 'error' ? 'error' : 'level');
  },
};
