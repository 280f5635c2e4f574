/* An envelope with points to drag. Attack, decay, sustain and release are four points of a free shape. */
import {pairs} from './curves.js';
import {box, button, region} from './dom.js';
import {area, graph, handles, line, shape} from './graph.js';
import {set} from './history.js';
import {fullName} from './labels.js';
import {get, list, number} from './store.js';
import {clamp, format, fromPosition, specOf, toPosition} from './table.js';

/** @typedef {import('./graph.js').Place} Place */

/** A stage is as wide as its knob has travelled, plus a gap that keeps two points apart. */
const GAP = 0.08, HOLD = 0.3, LEAST_WIDTH = 2.6;
const ADSR_SUSTAIN_POINT = 3;
const ADSR = ['attack', 'decay', 'sustain', 'release'];
const STAGES = ['', 'attack', 'decay', 'release'];

/** @param {string} stem - such as `part/1/layer/1/amp_env/` */
const isFree = stem => list(`${stem}points`).length > 0;

/**
 * Each point's time since the one before, and its level.
 * @param {string} stem @returns {Place[]}
 */
function pointsOf(stem) {
    const [attack, decay, sustain, release] = ADSR.map(row => number(stem + row));
    return pairs(isFree(stem) ? list(`${stem}points`) : [0, 0, attack, 1, decay, sustain, release, 0]);
}

/**
 * From 1, or 0 for none.
 * @param {string} stem
 */
const sustainOf = stem => isFree(stem) ? number(`${stem}sustain_point`) : ADSR_SUSTAIN_POINT;

/** @param {string} stem @param {Place[]} points @param {number} sustain */
function setShape(stem, points, sustain) {
    set(`${stem}points`, points.flat());
    set(`${stem}sustain_point`, sustain);
}

/** @param {string} stem @param {number} index @param {number} time @param {number} level */
function movePoint(stem, index, time, level) {
    if (isFree(stem)) {
        set(`${stem}points`, pointsOf(stem).flatMap((point, i) => i === index ? [i && time, level] : point));
        return;
    }
    set(stem + STAGES[index], time);
    if (index + 1 === ADSR_SUSTAIN_POINT)
        set(`${stem}sustain`, level);
}

/**
 * The level at the bottom of the picture.
 * @param {string} stem
 */
export const envelopeFloor = stem => isFree(stem) && !stem.endsWith('amp_env/') ? -1 : 0;

/** @param {string} stem */
function layOut(stem) {
    const time = specOf(`${stem}attack`), points = pointsOf(stem), sustain = sustainOf(stem);
    const lowest = envelopeFloor(stem);
    const widths = points.map(([seconds], i) => i === 0 ? 0 : GAP + toPosition(time, seconds));
    const scale = 1 / Math.max(LEAST_WIDTH, 1.05 * widths.reduce((sum, width) => sum + width, HOLD));
    /** @type {Place[]} */
    const outline = [];
    let x = 0;
    const all = points.map(([seconds, level], i) => {
        const start = x + GAP * scale, y = (level - lowest) / (1 - lowest), own = x += widths[i] * scale;
        outline.push([own, y]);
        if (i + 1 === sustain)
            outline.push([x += HOLD * scale, y]);
        return {
            x: own, y, name: isFree(stem) ? `Point ${i + 1}` : `End of ${STAGES[i]}`,
            text: `${format(time, seconds)}, level ${level.toFixed(2)}`,
            move: (/** @type {number} */ toX, /** @type {number} */ toY) => movePoint(stem, i,
                fromPosition(time, (toX - start) / scale),
                Number((lowest + clamp(toY) * (1 - lowest)).toFixed(3))),
            remove: () => isFree(stem) && points.length > 2 &&
                setShape(stem, points.filter((_, other) => other !== i), sustain - Number(i < sustain)),
        };
    });
    return {outline, zero: -lowest / (1 - lowest), points: isFree(stem) ? all : all.slice(1)};
}

/** @param {string} stem @param {import('./dom.js').Child} [overlay] */
export function envelope(stem, overlay) {
    const read = () => [...ADSR, 'points', 'sustain_point'].map(row => get(stem + row));
    return graph([
        shape('grid', read, () => line([[0, layOut(stem).zero], [1, layOut(stem).zero]])),
        shape('fill', read, () => area(layOut(stem).outline, layOut(stem).zero)),
        shape('line', read, () => line(layOut(stem).outline)),
    ], overlay, handles(read, () => layOut(stem).points, fullName(stem)));
}

/**
 * Halves the longest stage, which leaves the shape as it was.
 * @param {string} stem
 */
function addPoint(stem) {
    const points = pointsOf(stem), sustain = sustainOf(stem);
    const times = points.map(([seconds], i) => i === 0 ? -1 : seconds);
    const index = times.indexOf(Math.max(...times)), [seconds, level] = points[index];
    const before = points[Math.max(0, index - 1)][1];
    points.splice(index, 1, [seconds / 2, (before + level) / 2], [seconds / 2, level]);
    setShape(stem, points, sustain + Number(index < sustain));
}

/** @param {string} stem */
export function envelopeButtons(stem) {
    return region(box('row'), () => [isFree(stem)], () => [
        isFree(stem) && button('ADSR', () => set(`${stem}points`, []),
            {title: 'Back to ADSR', 'aria-label': `${fullName(stem)}: back to ADSR`}),
        button('+ Point', () => addPoint(stem),
            {'data-key': `${stem}+`, 'aria-label': `${fullName(stem)}: add a point`})]);
}
