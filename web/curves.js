/* Pictures over frequency. The synth works out spectra and filter curves with the code that plays them. */
import {el, follow, liveText} from './dom.js';
import {area, graph, handles, line, pad, shape, ticks} from './graph.js';
import {set} from './history.js';
import {isConnected, listen, request} from './link.js';
import {outputLevels} from './monitor.js';
import {chosen} from './selection.js';
import {get, list, number, tally} from './store.js';
import {clamp, format, keyName, specOf, tidy} from './table.js';

/** @typedef {import('./graph.js').Place} Place */

const LOW_HZ = 20, SPAN = 1000, A4 = 69;
const SPECTRUM_DB = [-72, 3], FILTER_DB = [-48, 30], RESONANCE_DB = [-36, 36];
const OUTPUT_DB = [-96, -6];
const BANDS = 60, MOST_POINTS = 256;

/** @param {number} hz */
export const xOf = hz => Math.log(hz / LOW_HZ) / Math.log(SPAN);
/** @param {number} x */
export const hzAt = x => tidy(LOW_HZ * SPAN ** x);
/** @param {number} db @param {number[]} range */
const yOf = (db, [low, high]) => (db - low) / (high - low);
/** @param {number} y @param {number[]} range */
const dbAt = (y, [low, high]) => low + y * (high - low);
/** @param {number} hz */
export const hertz = hz => format({type: 'real', unit: 'Hz'}, hz);

const decades = () => ticks([50, 200, 1000, 5000].map(hz => [xOf(hz), hertz(hz)]));
/** @param {number} y */
const rule = y => shape('grid', () => [], () => line([[0, y], [1, y]]));

/** @type {Map<string, {db: number[], version: string, isAsked: boolean}>} */
const curves = new Map();

for (const kind of ['/curve/spectrum', '/curve/morph', '/curve/filter', '/curve/frames', '/curve/effect']) {
    listen(kind, ([folder, ...db]) => {
        const curve = curves.get(kind + folder);
        if (curve)
            curve.db = db.map(Number);
    });
}

/**
 * The latest that has come. One request is on its way at a time, so a drag goes at the synth's pace.
 * @param {string} kind @param {string} folder @param {number[]} key - for the kinds that take one
 */
export function latest(kind, folder, ...key) {
    const name = folder.slice(0, -1), version = `${tally.edits} ${key}`;
    const curve = curves.get(kind + name) || {db: [], version: '', isAsked: false};
    curves.set(kind + name, curve);
    if (curve.version !== version && !curve.isAsked && isConnected()) {
        Object.assign(curve, {version, isAsked: true});
        request([[kind, name, ...key]]).then(() => curve.isAsked = false);
    }
    return curve.db;
}

/** @param {() => number[]} levels @param {number[]} range */
function shapesOf(levels, range, look = '', floor = 0) {
    /** @returns {Place[]} */
    const places = () => levels()
        .map((db, i, all) => [i / (all.length - 1), clamp(yOf(db, range), -0.02, 1.02)]);
    return [shape(`fill ${look}`, () => [levels()], () => area(places(), floor)),
        shape(`line ${look}`, () => [levels()], () => line(places()))];
}

const outputBehind = () => shapesOf(outputLevels, OUTPUT_DB, 'behind output').slice(0, 1);

/** @param {number[]} flat @returns {Place[]} */
export const pairs = flat => flat.flatMap((first, i) => i % 2 ? []
    : [/** @type {Place} */ ([first, flat[i + 1]])]);

/**
 * Straight between the points, and level beyond them.
 * @param {Place[]} points @param {number} x
 */
function resonanceAt(points, x) {
    const next = points.findIndex(([hz]) => xOf(hz) >= x);
    if (next <= 0)
        return points.length === 0 ? 0 : points[next === 0 ? 0 : points.length - 1][1];
    const [[lowHz, lowDb], [highHz, highDb]] = points.slice(next - 1);
    return lowDb + (highDb - lowDb) * (x - xOf(lowHz)) / (xOf(highHz) - xOf(lowHz));
}

/**
 * A stroke replaces the points in the bands that it touches, and pins the curve on either side.
 * @param {string} path
 */
function resonance(path) {
    const read = () => [list(path)], points = () => pairs(list(path));
    const centre = (/** @type {number} */ band) => (band + 0.5) / BANDS;
    const bandOf = (/** @type {Place} */ [hz]) => Math.floor(xOf(hz) * BANDS);
    const dbOf = (/** @type {number} */ band) => resonanceAt(points(), centre(band));
    /** @param {number} band @param {number} db @returns {Place} */
    const point = (band, db) => [hzAt(centre(band)), Math.round(10 * db) / 10];
    /** @param {Map<number, number>} heights */
    const draw = heights => {
        const kept = points().length + heights.size + 2 <= MOST_POINTS ? points()
            : Array.from({length: BANDS}, (_, band) => point(band, dbOf(band)));
        const pins = [Math.min(...heights.keys()) - 1, Math.max(...heights.keys()) + 1]
            .filter(band => !kept.some(each => bandOf(each) === band)).map(band => point(band, dbOf(band)));
        const drawn = [...heights].map(([band, y]) => point(band, dbAt(y, RESONANCE_DB)));
        set(path, [...kept.filter(each => !heights.has(bandOf(each))), ...pins, ...drawn]
            .sort((a, b) => a[0] - b[0]).flat());
    };
    const outline = () => line([0, ...points().map(([hz]) => clamp(xOf(hz))), 1]
        .map(x => [x, clamp(yOf(resonanceAt(points(), x), RESONANCE_DB))]));
    return {curve: shape('drawn', read, outline), surface: pad({
        name: 'Resonance', count: () => BANDS, draw, read, step: 1 / 48, rest: 0.5,
        height: band => clamp(yOf(dbOf(band), RESONANCE_DB)),
        text: band => `${hertz(hzAt(centre(band)))}: ${dbOf(band).toFixed(1)} dB`})};
}

/** @param {string} kind @param {string} folder @param {string} look */
const toneShapes = (kind, folder, look) =>
    shapesOf(() => latest(kind, folder, chosen.key), SPECTRUM_DB, look);

/**
 * @param {string} folder - a pad layer or an oscillator
 * @param {string} [resonancePath] - is drawn over it
 * @param {boolean} isSecond - the second spectrum is drawn in front of the first
 */
export function spectrum(folder, resonancePath, isSecond = false) {
    const shapes = [...toneShapes('/curve/spectrum', folder, isSecond ? 'behind' : ''),
        ...isSecond ? toneShapes('/curve/morph', folder, '') : []];
    const key = liveText(el('span', 'corner'), () => keyName(chosen.key));
    if (!resonancePath)
        return graph(shapes, ...decades(), key);
    const {curve, surface} = resonance(resonancePath);
    return graph([...shapes, curve], ...decades(), key, surface);
}

/**
 * For A4, where key tracking does nothing. The point is the cutoff and the Q.
 * @param {string} folder
 */
export function filterCurve(folder) {
    const [type, cutoff, q] = ['type', 'cutoff', 'q'].map(row => `${folder}filter/${row}`);
    /** @param {string} path @param {number} value */
    const setWithin = (path, value) => set(path, clamp(tidy(value), specOf(path).min, specOf(path).max));
    const point = () => ({
        x: xOf(number(cutoff)), y: yOf(20 * Math.log10(number(q)), FILTER_DB), name: 'Cutoff and Q',
        text: `${hertz(number(cutoff))}, Q ${tidy(number(q))}`,
        move: (/** @type {number} */ x, /** @type {number} */ y) => {
            setWithin(cutoff, hzAt(x));
            setWithin(q, 10 ** (dbAt(y, FILTER_DB) / 20));
        }});
    return graph([...outputBehind(), rule(yOf(0, FILTER_DB)),
        ...shapesOf(() => latest('/curve/filter', folder, A4), FILTER_DB)],
        ...decades(), handles(() => [type, cutoff, q].map(get), () => get(type) === 'off' ? [] : [point()]));
}

/** @param {string} slot @param {number} rangeDb - to either side @param {HTMLElement} overlay */
export function effectCurve(slot, rangeDb, overlay) {
    const shapes = shapesOf(() => latest('/curve/effect', slot), [-rangeDb, rangeDb], '', 0.5);
    return graph([...outputBehind(), ...[0.25, 0.5, 0.75].map(rule), ...shapes], ...decades(),
        el('span', 'corner', {}, `+${rangeDb} dB`), overlay);
}

/**
 * What is sounding. In silence a layer's own spectrum takes its place.
 * @param {string} folder - of that layer, or empty
 */
export function outputSpectrum(folder) {
    const isSilent = () => outputLevels().every(db => db < OUTPUT_DB[0]);
    const node = graph([...folder ? toneShapes('/curve/spectrum', folder, 'behind resting') : [],
        ...shapesOf(outputLevels, OUTPUT_DB, 'output')], ...decades());
    return follow(node, () => [isSilent()], () => node.classList.toggle('silent', isSilent()));
}
