// An antenna's type and direction, for test transmitters and designs alike.
import { saved, site } from './app.js';
import { h } from './dom.js';
import { view } from './view.js';
import { numberField, selectField } from './widgets.js';
/** @import {Painter} from './painter.js' */
/** @import {Aim, Point} from './types.js' */

/** @param {Aim} aim */
export const directional = (aim) => saved().directional.includes(aim.type ?? '');

/** Azimuth runs clockwise from up the plan. @param {Point} from @param {number} azimuthDeg @param {number} lengthPx */
export const toward = (from, azimuthDeg, lengthPx) =>
  ({ x: from.x + Math.sin(azimuthDeg * Math.PI / 180) * lengthPx / view.pxPerM, y: from.y + Math.cos(azimuthDeg * Math.PI / 180) * lengthPx / view.pxPerM });

/** In whole degrees. @param {Point} from @param {Point} to */
export const azimuthDeg = (from, to) => Math.round(360 + Math.atan2(to.x - from.x, to.y - from.y) * 180 / Math.PI) % 360;

/** A fan as wide as the beam. @param {Painter} painter @param {Point & Aim} antenna @param {string} colour */
export function paintBeam(painter, antenna, colour) {
  if (!directional(antenna)) return;
  const widthDeg = site().antenna_types?.[antenna.type ?? '']?.beamwidth_deg ?? 60, pieces = 8, radiusPx = 28;
  const rim = Array.from({ length: pieces + 1 }, (_, i) => toward(antenna, (antenna.azimuth_deg ?? 0) + widthDeg * (i / pieces - 0.5), radiusPx));
  painter.line([antenna, ...rim], { fill: `${colour}99`, stroke: '#fff' }, true);
}

/** Nothing, until the site has antenna types. @param {string} id @param {Aim} aim @param {(values: Aim) => void} set */
export function aimFields(id, aim, set) {
  const names = Object.keys(site().antenna_types ?? {});
  /** @param {string} type */
  const setType = (type) => set(directional({ type }) ? { type } : { type: type || undefined, azimuth_deg: undefined, tilt_deg: undefined });
  return names.length > 0 && h('div.row', { 'data-key': 'aim' },
    selectField(`${id}-type`, 'Type', aim.type ?? '', [['', 'None'], ...names.map((name) => [name])], setType),
    directional(aim) && [numberField(`${id}-azimuth`, 'Azimuth (°)', aim.azimuth_deg, (deg) => set({ azimuth_deg: deg }), '0'),
      numberField(`${id}-tilt`, 'Tilt down (°)', aim.tilt_deg, (deg) => set({ tilt_deg: deg }), '0')]);
}
