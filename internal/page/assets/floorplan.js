// Paints the floor itself: picture, coloured layer, areas and walls.
import { app, building, changed, floor, floorIndex, onFloor, saved, transmitters, walls } from './app.js';
import { bounds } from './geometry.js';
import { Painter, accent, alarm, bandOf } from './painter.js';
import { toScreen, view } from './view.js';
/** @import {Field, Point, Scale, Zone} from './types.js' */

/** A picture without a scale is shown as if it had this one. */
export const unscaledMPerPx = 0.05;

/** @type {Map<string, HTMLImageElement>} */
const pictures = new Map();

/** Whether the floor below shows through, in Prepare. */
export const underlay = { shown: true, colour: '#3d8bf280' };

/** Null until it has loaded. */
export function picture() {
  const { background } = floor();
  // A floor that is not saved yet may share its picture with one that is.
  const { name } = saved().site.floors.find((stored) => background && stored.background?.image === background.image) ?? {};
  if (!background || !name) return null;
  const address = `/api/picture?${new URLSearchParams({ floor: name, v: `${app.state?.project}/${background.image}` })}`;
  if (!pictures.has(address)) pictures.set(address, Object.assign(new Image(), { onload: changed, src: address }));
  const image = pictures.get(address);
  if (!image?.naturalWidth) return null;
  const low = background.origin ?? { x: 0, y: 0 }, mPerPx = background.metres_per_pixel || unscaledMPerPx;
  return { image, low, high: { x: low.x + image.naturalWidth * mPerPx, y: low.y + image.naturalHeight * mPerPx } };
}

export const wallsBelow = () => (underlay.shown && building().walls[floorIndex() - 1]) || [];

/** The drawn outline, or else the one traced round the walls. */
export const outline = () => (floor().outline?.length ? floor().outline : saved().outlines[floorIndex()]) ?? [];

/** What the whole floor spans. @param {boolean} withPicture even if there are walls @returns {Point[]} */
export function extent(withPicture) {
  const points = [...[...walls(), ...withPicture ? wallsBelow() : []].flatMap((wall) => [wall.a, wall.b]), ...outline().flat()];
  const under = withPicture || !points.length ? picture() : null;
  return [...points, ...under ? [under.low, under.high] : [], ...transmitters().filter(onFloor), ...app.spots.filter(onFloor)];
}

/** @param {string} name */
export const colourOf = (name) => saved().materials.find((material) => material.name === name)?.colour ?? '#1a1a1a';

/** @param {Field} field @param {Point} at */
export function valueAt(field, at) {
  const column = Math.floor((at.x - field.low.x) / field.cell_m), row = Math.floor((at.y - field.low.y) / field.cell_m);
  return column >= 0 && column < field.columns ? field.values[row * field.columns + column] ?? null : null;
}

/** @type {WeakMap<Field, Map<number, HTMLCanvasElement>>} By the level that is hatched under. */
const coloured = new WeakMap();

/**
 * Values are blended between cells and only then banded.
 * @param {Field} field @param {Scale} scale @param {number} hatchUnder @param {boolean} rough a sixth of the work, for a picture that is about to be replaced
 */
function colour(field, scale, hatchUnder, rough) {
  const known = coloured.get(field)?.get(hatchUnder);
  if (known) return known;
  const { columns, rows, values } = field;
  const fine = Math.max(1, Math.min(8, Math.floor(Math.sqrt((rough ? 110_000 : 650_000) / values.length))));
  const image = new ImageData(columns * fine, rows * fine), pixels = new Uint32Array(image.data.buffer);
  const palette = new Uint32Array(Uint8Array.from(scale.colours.flatMap((hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16)).concat(255))).buffer);
  const stripePx = Math.max(3, Math.round(image.width / 110)), white = 0xffffffff;
  const inside = Float32Array.from(values, (value) => (value === null ? 0 : 1)), levels = Float32Array.from(values, (value) => value ?? 0);
  for (let y = 0; y < image.height; y++) {
    const up = Math.min(rows - 1, Math.max(0, (image.height - y - 0.5) / fine - 0.5)), t = up % 1;
    const lower = Math.floor(up) * columns, upper = Math.ceil(up) * columns;
    for (let x = 0; x < image.width; x++) {
      const along = Math.min(columns - 1, Math.max(0, (x + 0.5) / fine - 0.5)), left = Math.floor(along), right = Math.ceil(along), s = along - left;
      const a = (1 - s) * (1 - t) * inside[lower + left], b = s * (1 - t) * inside[lower + right];
      const c = (1 - s) * t * inside[upper + left], d = s * t * inside[upper + right];
      if (a + b + c + d === 0) continue;
      const value = (a * levels[lower + left] + b * levels[lower + right] + c * levels[upper + left] + d * levels[upper + right]) / (a + b + c + d);
      pixels[y * image.width + x] = value < hatchUnder && (x + y) % stripePx < 0.4 * stripePx ? white : palette[bandOf(scale, value)];
    }
  }
  const sheet = Object.assign(document.createElement('canvas'), { width: image.width, height: image.height });
  sheet.getContext('2d')?.putImageData(image, 0, 0);
  if (!rough) coloured.set(field, (coloured.get(field) ?? new Map()).set(hatchUnder, sheet));
  return sheet;
}

/** @param {Painter} painter @param {CanvasImageSource} image @param {Point} low @param {Point} high */
function stretch({ context }, image, low, high) {
  const from = toScreen({ x: low.x, y: high.y });
  context.drawImage(image, from.x, from.y, (high.x - low.x) * view.pxPerM, (high.y - low.y) * view.pxPerM);
}

/** @param {Painter} painter */
export function clipToFloor(painter) {
  for (const polygons of [outline(), [...outline(), ...floor().holes ?? []]].filter((some) => some.length)) {
    painter.context.beginPath();
    for (const polygon of polygons) painter.trace(polygon, true);
    painter.context.clip('evenodd');
  }
}

/** @param {Painter} painter @param {Field} field @param {Scale} scale @param {Look} look */
function paintField(painter, field, scale, { neededDBm, rough = false }) {
  const { context } = painter, { low, cell_m: cellM } = field, high = { x: low.x + field.columns * cellM, y: low.y + field.rows * cellM };
  context.save();
  clipToFloor(painter);
  stretch(painter, colour(field, scale, neededDBm?.() ?? -Infinity, rough), low, high);
  for (const zone of floor().zones ?? []) {
    if (!neededDBm || neededDBm(zone) === neededDBm()) continue;
    context.save();
    context.beginPath();
    painter.trace(zone.polygon, true);
    context.clip();
    stretch(painter, colour(field, scale, neededDBm(zone), rough), low, high);
    context.restore();
  }
  context.restore();
}

/** @param {Painter} painter @param {boolean} byMaterial */
function paintWalls(painter, byMaterial) {
  const c = painter.context, { corner, pxPerM } = view;
  const right = corner.x + view.widthPx / pxPerM, bottom = corner.y - view.heightPx / pxPerM;
  const seen = walls().filter(({ a, b }) =>
    Math.max(a.x, b.x) >= corner.x && Math.min(a.x, b.x) <= right && Math.min(a.y, b.y) <= corner.y && Math.max(a.y, b.y) >= bottom);
  c.setLineDash([]);
  c.lineCap = 'square';
  for (const name of new Set(seen.map((wall) => wall.material))) {
    const lossDB = saved().materials.find((material) => material.name === name)?.loss_db ?? 5;
    const thicknessM = Math.min(0.3, 0.07 + 0.015 * lossDB);
    c.lineWidth = Math.min(6, Math.max(byMaterial ? 1.5 : 0.7, thicknessM * pxPerM, byMaterial ? 0.12 * pxPerM : 0));
    c.strokeStyle = byMaterial ? colourOf(name) : '#26343d';
    // One stroke each: a single path of thousands of lines is far slower to fill.
    for (const { a, b, material } of seen) {
      if (material !== name) continue;
      c.beginPath();
      c.moveTo((a.x - corner.x) * pxPerM, (corner.y - a.y) * pxPerM);
      c.lineTo((b.x - corner.x) * pxPerM, (corner.y - b.y) * pxPerM);
      c.stroke();
    }
  }
}

/** @typedef {{field?: Field | null, scale?: Scale, neededDBm?: (zone?: Zone) => number, editing?: boolean, rough?: boolean}} Look Cells under neededDBm are hatched. */

/** @param {Painter} painter @param {Look} look */
function paintAfresh(painter, look) {
  const { field, scale, editing = false } = look;
  const { context } = painter, { holes = [], no_go: noGo = [], zones = [] } = floor();
  for (const part of outline()) painter.line(part, { fill: '#fff' }, true);
  for (const hole of holes) painter.line(hole, { fill: '#eef1f2' }, true);
  if (field?.values.length && scale) paintField(painter, field, scale, look); // a floor with no area has no cells
  const under = picture();
  if (under) {
    context.save();
    context.globalAlpha = !walls().length ? 1 : editing ? 0.4 : 0.25;
    if (field) context.globalCompositeOperation = 'multiply';
    stretch(painter, under.image, under.low, under.high);
    context.restore();
  }
  for (const area of noGo) painter.line(area, { fill: field ? undefined : '#c2410c14', stroke: alarm, dash: [2, 5] }, true);
  for (const { polygon } of zones) painter.line(polygon, { fill: field ? undefined : '#7c3aed14', stroke: '#7c3aed', dash: [7, 5] }, true);
  if (editing) for (const { a, b } of wallsBelow()) painter.line([a, b], { stroke: underlay.colour, width: 5 });
  paintWalls(painter, editing);
  if (editing) for (const part of [...floor().outline ?? [], ...holes]) painter.line(part, { stroke: accent, width: 2, dash: [9, 6] }, true);
  for (const { polygon, name } of zones) {
    const { low, high } = bounds(polygon);
    painter.label({ x: (low.x + high.x) / 2, y: (low.y + high.y) / 2 }, name);
  }
}

const sheet = document.createElement('canvas');
/** What the sheet shows, and from where. */
let onSheet = { content: /** @type {unknown[]} */ ([]), corner: view.corner, pxPerM: 0, atMs: 0, costMs: 0 };

/**
 * The floor is kept on a sheet of its own. A live level then costs no repainting of walls, and in a pan or a pinch
 * the sheet slides along, repainted only as often as leaves most of the time free.
 * @param {Painter} painter @param {Look} [look]
 */
export function paintFloor(painter, look = {}) {
  const { width, height } = painter.context.canvas, { corner, pxPerM } = view;
  const content = [building(), saved(), floorIndex(), picture()?.image, look.field, look.neededDBm?.(), underlay.shown, look.editing, look.rough, width, height];
  const same = content.every((part, i) => part === onSheet.content[i]);
  const inPlace = corner.x === onSheet.corner.x && corner.y === onSheet.corner.y && pxPerM === onSheet.pxPerM;
  const atMs = performance.now();
  const fresh = !same || !(inPlace || (view.moving && atMs - onSheet.atMs < Math.max(100, 6 * onSheet.costMs)));
  if (fresh) {
    Object.assign(sheet, { width, height });
    const context = /** @type {CanvasRenderingContext2D} */ (sheet.getContext('2d'));
    context.scale(width / view.widthPx, height / view.heightPx);
    paintAfresh(new Painter(context), look);
    onSheet = { content, corner, pxPerM, atMs, costMs: 0 };
  }
  const from = toScreen(onSheet.corner), grown = pxPerM / onSheet.pxPerM;
  painter.context.imageSmoothingEnabled = false;
  painter.context.drawImage(sheet, from.x, from.y, view.widthPx * grown, view.heightPx * grown);
  if (fresh) onSheet.costMs = performance.now() - atMs;
}
