/* A route's amount, on a scale that suits its target. */
import {ask, notify} from './dialog.js';
import {clamp, format, fromPosition} from './table.js';

/** @typedef {import('./table.js').Scale} Scale */

/** A drag of this length is one musical step. */
const STEP_PX = 40;
const TAPERED_TRAVEL_PX = 400;
const MOST_AMOUNT = 9600;

/**
 * That step, and the most that a drag reaches.
 * @type {Record<string, number[]>}
 */
const EVEN_UNITS = {octaves: [1, 10], dB: [6, 48], semitones: [4, 48]};

/**
 * @param {import('./table.js').Spec | undefined} target
 * @param {number} present - is kept within reach
 * @returns {Scale & {travelPx: number}}
 */
export function amountScale(target, present = 0) {
    const {min = 0, max = 1, curve = 'linear', routed_in_octaves: inOctaves = false} = target || {};
    const unit = inOctaves ? 'octaves' : target ? target.unit : '', span = inOctaves ? Infinity : max - min;
    const [step, usual] = EVEN_UNITS[unit] || [0, unit === 'cents' ? 4800 : MOST_AMOUNT];
    const most = Math.max(Math.min(span, usual), Math.abs(present));
    const isWide = curve === 'quartic' || span > 10;
    return {
        type: unit === 'semitones' ? 'integer' : 'real', unit, min: -most, max: most, curve: 'linear',
        taper: step || !isWide ? 1 : most > 1000 ? 3 : 2,
        travelPx: step ? 2 * most / step * STEP_PX : TAPERED_TRAVEL_PX};
}

/**
 * What a new route starts with.
 * @param {import('./table.js').Spec | undefined} target
 */
export function firstAmount(target) {
    const scale = amountScale(target);
    return fromPosition(scale, 0.5 + STEP_PX / scale.travelPx);
}

/** @param {Pick<Scale, 'unit'>} scale @param {number} amount */
export const amountText = ({unit}, amount) => (amount > 0 ? '+' : '') + format({type: 'real', unit}, amount);

/**
 * @param {string} name @param {Scale} scale @param {number} present
 * @param {(amount: number) => void} take
 */
export async function askAmount(name, {unit}, present, take) {
    const typed = await ask(unit ? `${name} (${unit})` : name, String(Number(present.toPrecision(6))), 'Set',
        'How far the source moves this control at its maximum. It may be negative.');
    const amount = Number((typed || '').replace(',', '.'));
    if (typed && Number.isFinite(amount))
        take(clamp(amount, -MOST_AMOUNT, MOST_AMOUNT));
    else if (typed)
        notify(`${typed} is not a number.`, true);
}
