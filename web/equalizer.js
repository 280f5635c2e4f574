/* An EQ: its response with a point for each band, and the controls of the band that was last touched. */
import {controls} from './cards.js';
import {effectCurve, hertz, hzAt, xOf} from './curves.js';
import {box, el, refresh, region, toggle} from './dom.js';
import {handles} from './graph.js';
import {set} from './history.js';
import {fullName} from './labels.js';
import {get, number, text} from './store.js';
import {clamp, rowsOf, specOf, tidy} from './table.js';

const RANGE_DB = 24;
const BAND_ROWS = ['type', 'frequency', 'gain', 'q', 'stages'];

/**
 * By slot.
 * @type {Map<string, number>}
 */
const chosenBands = new Map();

/** @param {string} slot @param {number} band */
function choose(slot, band) {
    chosenBands.set(slot, band);
    refresh();
}

/**
 * Its height is the gain of a peak or a shelf, and the Q of any other type.
 * @param {string} slot @param {number} band @returns {import('./graph.js').Handle}
 */
function bandPoint(slot, band) {
    const [type, frequency, gain, q] = BAND_ROWS.map(row => `${slot}eq/${band}/${row}`);
    const hasGain = /peak|shelf/.test(text(type));
    const db = hasGain ? number(gain) : 20 * Math.log10(number(q));
    /** @param {string} path @param {number} value */
    const setWithin = (path, value) => set(path, clamp(value, specOf(path).min, specOf(path).max));
    return {
        x: xOf(number(frequency)), y: 0.5 + db / (2 * RANGE_DB), name: `Band ${band}`, label: String(band),
        text: `${hertz(number(frequency))}, ${hasGain ? `${tidy(db)} dB` : `Q ${tidy(number(q))}`}`,
        choose: () => choose(slot, band),
        move: (x, y) => {
            const toDb = (2 * y - 1) * RANGE_DB;
            setWithin(frequency, hzAt(clamp(x)));
            setWithin(hasGain ? gain : q, hasGain ? Math.round(10 * toDb) / 10 : tidy(10 ** (toDb / 20)));
        },
        remove: () => hasGain && set(gain, 0),
    };
}

/** @param {string} slot */
export function equalizer(slot) {
    const bands = rowsOf(slot).filter(({row}) => /^eq\/\d+\/type$/.test(row)).map((_, i) => i + 1);
    const current = () => chosenBands.get(slot) || 1;
    const read = () => bands.flatMap(band => BAND_ROWS.map(row => get(`${slot}eq/${band}/${row}`)));
    const points = () => bands.filter(band => text(`${slot}eq/${band}/type`) !== 'off')
        .map(band => bandPoint(slot, band));
    return box('equalizer', effectCurve(slot, RANGE_DB, handles(read, points, fullName(slot))),
        box('band', el('div', 'chips', {role: 'group', 'aria-label': 'Bands'},
            el('span', 'caption', {}, 'Band'),
            ...bands.map(band => toggle(String(band), () => current() === band, () => choose(slot, band),
                {'aria-label': `${fullName(slot)} band ${band}`, 'data-key': `${slot}band${band}`}))),
        region(box(''), () => [current()], () => [controls(`${slot}eq/${current()}/`, BAND_ROWS)])));
}
