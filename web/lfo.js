/* One cycle of an LFO. A drawn shape has points to drag, and a touch on the picture adds one. */
import {pairs} from './curves.js';
import {box, button, region} from './dom.js';
import {onDrag} from './dragging.js';
import {area, graph, handles, line, shape} from './graph.js';
import {set} from './history.js';
import {fullName} from './labels.js';
import {get, list, text} from './store.js';
import {clamp, specOf} from './table.js';

/** @typedef {import('./graph.js').Place} Place */

/** Stands for values that are drawn at random. */
const HELD = [0.5, -0.8, 0.9, -0.2, -0.6, 0.3, -1, 0.6];

/**
 * @param {number} count @param {(phase: number) => number} level
 * @returns {Place[]}
 */
const sampled = (count, level) =>
    Array.from({length: count}, (_, i) => [(i + 1) / count, level((i + 1) / count)]);

/**
 * Each point's place in the cycle and its level. The cycle sets off from the last point's level.
 * @type {Record<string, (detail: number) => Place[]>}
 */
const WAVEFORMS = {
    sine: detail => sampled(detail, phase => Math.sin(2 * Math.PI * phase)),
    triangle: () => [[0.25, 1], [0.75, -1], [1, 0]],
    square: () => [[0, 1], [0.5, 1], [0.5, -1], [1, -1]],
    ramp_up: () => [[0, -1], [1, 1]],
    ramp_down: () => [[0, 1], [1, -1]],
    decay: detail => [[0, 1], ...sampled(detail, phase => 2 * 20 ** -phase - 1)],
    fast_decay: detail => [[0, 1], ...sampled(detail, phase => 2 * 1000 ** -phase - 1)],
    sample_hold: () => HELD.flatMap((level, i) =>
        /** @type {Place[]} */ ([[i / HELD.length, level], [(i + 1) / HELD.length, level]])),
};

/** @param {string} stem */
const isDrawn = stem => list(`${stem}points`).length > 0;

/** @param {string} stem @param {number} detail @returns {Place[]} */
function pointsOf(stem, detail = 64) {
    if (!isDrawn(stem))
        return WAVEFORMS[text(`${stem}shape`)](detail);
    const points = pairs(list(`${stem}points`)), total = points.reduce((sum, [time]) => sum + time, 0);
    let elapsed = 0;
    return points.map(([time, level]) => [total > 0 ? (elapsed += time) / total : 1, level]);
}

/** @param {string} stem @param {Place[]} points */
function setPoints(stem, points) {
    const round = (/** @type {number} */ value) => Math.round(1000 * value) / 1000;
    set(`${stem}points`, points.flatMap(([phase, level], i) =>
        [round(round(phase) - (i ? round(points[i - 1][0]) : 0)), round(level)]));
}

/**
 * A point stays between its neighbours, and the last at the end of the cycle.
 * @param {string} stem @param {number} index @param {number} x @param {number} y
 */
function movePoint(stem, index, x, y) {
    const points = pointsOf(stem);
    if (index >= points.length)
        return;
    const phase = index === points.length - 1 ? 1
        : clamp(x, index ? points[index - 1][0] : 0, points[index + 1][0]);
    points[index] = [phase, 2 * clamp(y) - 1];
    setPoints(stem, points);
}

/**
 * Returns its index, or -1 when there is no room.
 * @param {string} stem @param {number} x @param {number} y
 */
function addPoint(stem, x, y) {
    const points = pointsOf(stem), index = points.findIndex(([phase]) => phase >= Math.min(x, 0.999));
    if (points.length >= (specOf(`${stem}points`).list || {max_items: 0}).max_items)
        return -1;
    points.splice(index, 0, [clamp(x), 2 * clamp(y) - 1]);
    setPoints(stem, points);
    return index;
}

/** @param {string} stem @returns {Place[]} */
function outline(stem) {
    const points = pointsOf(stem);
    return [[0, points[points.length - 1][1]], ...points].map(([phase, level]) => [phase, (level + 1) / 2]);
}

/** @param {string} stem */
function surface(stem) {
    const node = box('layer pad');
    onDrag(node, start => {
        /** @param {PointerEvent} event @returns {Place} */
        const at = event => {
            const {left, bottom, width, height} = node.getBoundingClientRect();
            return [(event.clientX - left) / width, (bottom - event.clientY) / height];
        };
        const index = addPoint(stem, ...at(start));
        return event => index >= 0 && movePoint(stem, index, ...at(event));
    });
    return node;
}

/** @param {string} stem - such as `part/1/mod_lfo/1/` @param {import('./dom.js').Child} overlay */
export function lfoPicture(stem, overlay) {
    const read = () => [get(`${stem}shape`), get(`${stem}points`)];
    const points = () => !isDrawn(stem) ? [] : pointsOf(stem).map(([phase, level], i, all) => ({
        x: phase, y: (level + 1) / 2, name: `Point ${i + 1}`,
        text: `${Math.round(100 * phase)}% of the cycle, level ${level.toFixed(2)}`,
        move: (/** @type {number} */ x, /** @type {number} */ y) => movePoint(stem, i, x, y),
        remove: () => all.length > 2 && i < all.length - 1 &&
            setPoints(stem, all.filter((_, other) => other !== i))}));
    return graph([
        shape('grid', () => [], () => line([[0, 0.5], [1, 0.5]]) +
            [0.25, 0.5, 0.75].map(x => line([[x, 0], [x, 1]])).join('')),
        shape('fill', read, () => area(outline(stem), 0.5)), shape('line', read, () => line(outline(stem))),
    ], overlay, region(box('inline'), () => [isDrawn(stem)], () => [isDrawn(stem) && surface(stem)]),
    handles(read, points, fullName(stem)));
}

/**
 * Halves the longest stretch, which leaves the shape as it was.
 * @param {string} stem
 */
function splitLongest(stem) {
    const places = outline(stem), widths = places.slice(1).map(([x], i) => x - places[i][0]);
    const [[fromX, fromY], [toX, toY]] = places.slice(widths.indexOf(Math.max(...widths)));
    addPoint(stem, (fromX + toX) / 2, (fromY + toY) / 2);
}

/** @param {string} stem */
export function lfoButtons(stem) {
    /** @param {string} key @param {string} name */
    const named = (key, name) => ({'data-key': stem + key, 'aria-label': `${fullName(stem)}: ${name}`});
    return region(box('row'), () => [isDrawn(stem)], () => isDrawn(stem) ? [
        button('Waveform', () => set(`${stem}points`, []), named('draw', 'waveform')),
        button('+ Point', () => splitLongest(stem), named('+', 'add a point'))]
        : [button('Draw', () => setPoints(stem, pointsOf(stem, 8)), named('draw', 'draw'))]);
}
