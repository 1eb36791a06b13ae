// Drawing the outline, holes and zones.
import { changed, floor, walls } from '../app.js';
import { h } from '../dom.js';
import { edit } from '../editing.js';
import { distance, snap } from '../geometry.js';
import { kept } from '../kept.js';
import { chosen } from '../painter.js';
import { reachM, view } from '../view.js';
import { button, primary, selectField } from '../widgets.js';
/** @import {Floor, Point} from '../types.js' */
/** @import {Mode} from './prepare.js' */

/** @typedef {'outline' | 'holes' | 'no_go' | 'zones'} Kind */

/** @type {Record<Kind, {title: string, about: string}>} */
export const areaKinds = {
  outline: { title: 'Outline', about: 'The area to cover. Without one, it is traced round the walls.' },
  holes: { title: 'Hole', about: 'Needs no coverage and takes no antenna: a courtyard or a shaft.' },
  no_go: { title: 'No-go zone', about: 'Needs coverage, but takes no antenna.' },
  zones: { title: 'Zone with its own target', about: 'Such as a stairwell that needs 99%.' },
};

/** @param {Floor} storey @param {Kind} kind @returns {Point[][]} */
export const polygonsOf = (storey, kind) => (kind === 'zones' ? storey.zones?.map((zone) => zone.polygon) : storey[kind]) ?? [];

const drawn = kept('area', { kind: /** @type {Kind} */ ('outline'), corners: /** @type {Point[]} */ ([]) });

function cancel() {
  drawn.corners = [];
  changed();
}

/** @param {(kind: Kind, index: number) => void} select @returns {Mode} */
export function areasMode(select) {
  function close() {
    const polygon = drawn.corners, index = polygonsOf(floor(), drawn.kind).length;
    let number = index + 1;
    while (floor().zones?.some((zone) => zone.name === `zone ${number}`)) number++;
    edit((draft) => {
      if (drawn.kind === 'zones') (draft.floor.zones ??= []).push({ name: `zone ${number}`, polygon });
      else (draft.floor[drawn.kind] ??= []).push(polygon);
    });
    cancel();
    if (drawn.kind === 'zones') select(drawn.kind, index);
  }
  return {
    card: () => selectField('area-kind', 'Kind of area', drawn.kind, Object.entries(areaKinds).map(([key, { title }]) => [key, title]), (value) => {
      drawn.kind = /** @type {Kind} */ (value);
      changed();
    }),
    panel: () => h('p.muted', null, areaKinds[drawn.kind].about),
    action: () => drawn.corners.length > 0 && [button('cancel-area', 'Cancel', cancel), primary('close-area', 'Close the shape', close, { disabled: drawn.corners.length < 3 })],
    tool: () => ({
      hint: drawn.corners.length < 3 ? 'Tap each corner of the area' : 'Tap the first corner to close the shape',
      tap(at) {
        const last = drawn.corners.at(-1);
        if (drawn.corners.length >= 3 && distance(at, drawn.corners[0]) <= reachM()) close();
        else if (!last || distance(at, last) > reachM() / 2) drawn.corners.push(snap(at, walls(), reachM(), last));
      },
      cancel,
      remove: () => drawn.corners.pop(),
      marks: () => drawn.corners,
    }),
    paint(painter) {
      const to = view.cursor && snap(view.cursor, walls(), reachM(), drawn.corners.at(-1));
      painter.line(to ? [...drawn.corners, to] : drawn.corners, { fill: '#1d5fe018', stroke: chosen, width: 2.5 });
      drawn.corners.forEach((corner, i) => painter.circle(corner, i ? 4 : 7, { fill: '#fff', stroke: chosen, width: 2 }));
    },
  };
}
