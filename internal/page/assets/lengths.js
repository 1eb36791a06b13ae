// Lengths as people type and read them. Everything is stored in metres.
import { kept } from './kept.js';
import { fixed, parseNumber, parsedField } from './widgets.js';

const footM = 0.3048, inchM = 0.0254;

export const units = kept('units', { name: /** @type {'m' | 'ft'} */ ('m') });
export const unitM = () => (units.name === 'ft' ? footM : 1);

/** @type {[RegExp, number][]} */
const spellings = [[/^(m|met(re|er)s?)$/, 1], [/^cm$/, 0.01], [/^mm$/, 0.001], [/^(ft|feet|foot|['′’])$/, footM], [/^(in|inch(es)?|["″”]|'')$/, inchM]];

/** Reads 80, 80 m, 262 ft or 26'-3" as metres, or gives NaN. @param {string} text */
export function parseLength(text) {
  const [, first, firstUnit, second, secondUnit] = /^([-+−]?[\d.,]+)\s*([^\d\s.,-]*)\.?[\s-]*(?:([\d.,]+)\s*(\S*))?$/.exec(text.trim().toLowerCase()) ?? [];
  /** @param {string} unit @param {number} usualM */
  const sizeM = (unit, usualM) => (unit ? spellings.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN : usualM);
  const firstM = parseNumber(first ?? '') * sizeM(firstUnit, unitM());
  if (second === undefined) return Number(firstM.toPrecision(9));
  const feetAndInches = sizeM(firstUnit, NaN) === footM && sizeM(secondUnit, inchM) === inchM;
  return feetAndInches ? Number((firstM + (/^[-−]/.test(first) ? -1 : 1) * parseNumber(second) * inchM).toPrecision(9)) : NaN;
}

/** @param {number} metres @param {number} [digits] */
export const lengthText = (metres, digits = 1) => `${fixed(metres / unitM(), digits)} ${units.name}`;

/** @param {number} firstM @param {string} between @param {number} secondM */
export const pairText = (firstM, between, secondM) => `${fixed(firstM / unitM())}${between}${lengthText(secondM)}`;

/**
 * @param {string} id @param {string} label @param {number | undefined} metres @param {(metres: number | undefined) => void} set
 * @param {Record<string, any>} [props] of the input
 */
export const lengthField = (id, label, metres, set, props) =>
  parsedField(id, `${label} (${units.name})`, metres === undefined ? '' : String(Number((metres / unitM()).toFixed(3))), set,
    { parse: parseLength, advice: 'Write a length, such as 80, 80 m, 262 ft or 26\' 3"' }, props);
