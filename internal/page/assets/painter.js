// Draws marks of a fixed size on the screen, at places on the floor.
import { toFloor, toScreen, view } from './view.js';
/** @import {Point, Scale} from './types.js' */

export const ink = '#16232b', accent = '#0b6b63', chosen = '#1d5fe0', alarm = '#c2410c';

const font = `600 11px ${getComputedStyle(document.body).fontFamily}`;

/** The colour depends on the value alone. @param {Scale} scale @param {number} value */
export function bandOf(scale, value) {
  let band = 0;
  while (band < scale.edges.length && value >= scale.edges[band]) band++;
  return band;
}

/** @typedef {{fill?: string, stroke?: string, width?: number, dash?: number[]}} Style */

export class Painter {
  /** @param {CanvasRenderingContext2D} context */
  constructor(context) {
    this.context = context;
  }

  /** @param {Style} style */
  finish({ fill, stroke, width = 1.5, dash = [] }) {
    const c = this.context;
    if (fill) {
      c.fillStyle = fill;
      c.fill('evenodd');
    }
    if (stroke) {
      Object.assign(c, { strokeStyle: stroke, lineWidth: width, lineJoin: 'round', lineCap: 'round' });
      c.setLineDash(dash);
      c.stroke();
    }
  }

  /** Adds to the current path. @param {Point[]} points @param {boolean} closed */
  trace(points, closed) {
    points.map(toScreen).forEach(({ x, y }, i) => (i ? this.context.lineTo(x, y) : this.context.moveTo(x, y)));
    if (closed) this.context.closePath();
  }

  /** @param {Point[]} points @param {Style} style @param {boolean} [closed] */
  line(points, style, closed = false) {
    this.context.beginPath();
    this.trace(points, closed);
    this.finish(style);
  }

  /** @param {Point} at */
  sees(at) {
    const { x, y } = toScreen(at);
    return x > -30 && y > -30 && x < view.widthPx + 30 && y < view.heightPx + 30;
  }

  /** @param {Point} at @param {number} radiusPx @param {Style} style @param {number} [share] of the full circle */
  circle(at, radiusPx, style, share = 1) {
    const { x, y } = toScreen(at);
    this.context.beginPath();
    this.context.arc(x, y, radiusPx, -Math.PI / 2, (2 * share - 0.5) * Math.PI);
    this.finish(style);
  }

  /** A regular polygon, with a corner downwards. @param {Point} at @param {number} corners @param {number} radiusPx @param {Style} style */
  shape(at, corners, radiusPx, style) {
    const radiusM = radiusPx / view.pxPerM, turn = 2 * Math.PI / corners;
    this.line(Array.from({ length: corners }, (_, i) => ({ x: at.x + radiusM * Math.sin(i * turn), y: at.y - radiusM * Math.cos(i * turn) })), style, true);
  }

  /** @param {Point} at @param {string} text @param {string} colour @param {number} [downPx] */
  text(at, text, colour, downPx = 0) {
    const { x, y } = toScreen(at);
    Object.assign(this.context, { font, textAlign: 'center', textBaseline: 'middle', fillStyle: colour });
    this.context.fillText(text, x, y + downPx + 0.5);
  }

  /** Text on a plate, legible over any colour. @param {Point} at @param {string} text @param {number} [downPx] */
  label(at, text, downPx = 0) {
    const { x: pointX, y } = toScreen(at), c = this.context;
    c.font = font;
    const widthPx = c.measureText(text).width + 12;
    const x = this.sees(at) ? Math.min(Math.max(pointX, widthPx / 2), view.widthPx - widthPx / 2) : pointX;
    c.beginPath();
    c.roundRect(x - widthPx / 2, y + downPx - 9, widthPx, 18, 9);
    this.finish({ fill: '#fffffff2', stroke: '#16232b30', width: 1 });
    this.text(toFloor({ x, y }), text, ink, downPx);
  }

  /** @param {Point} at */
  crosshair(at) {
    const armM = 14 / view.pxPerM;
    for (const style of [{ stroke: '#fff', width: 4 }, { stroke: chosen, width: 1.5 }]) {
      this.line([{ x: at.x - armM, y: at.y }, { x: at.x + armM, y: at.y }], style);
      this.line([{ x: at.x, y: at.y - armM }, { x: at.x, y: at.y + armM }], style);
    }
  }
}
