/* Lists that are drawn: harmonics as bars, and a sequence as a piano roll. */
import {stepName} from './controls.js';
import {box, button, el, follow, refresh, region} from './dom.js';
import {area, graph, line, pad, shape, ticks} from './graph.js';
import {set} from './history.js';
import {list} from './store.js';
import {clamp, specOf, tidy} from './table.js';

const ZOOMS = [16, 32, 64, 128, 256, 1024];
/** A bar that is drawn lower than this is silent. */
const LOWEST_BAR = 0.04;
const REST = -1, TIE = -2, ROLL_KEYS = 37, MIDDLE_C = 60;

let barCount = innerWidth < 700 ? 16 : 32;

/** @param {number} column @param {number} count @param {number} bottom @param {number} top */
const bar = (column, count, bottom, top, gap = 0.12) =>
    area([[(column + gap) / count, top], [(column + 1 - gap) / count, top]], bottom);

/**
 * Four numbers along the bottom.
 * @param {() => number} count
 */
function columnNumbers(count) {
    return region(box('layer numbers'), () => [count()], () => ticks([0, 1, 2, 3].map(quarter => {
        const column = Math.floor(quarter * count() / 4);
        return [column / count(), String(column + 1)];
    })));
}

/** @param {string} title - of the picture */
export function zoomMenu(title) {
    const menu = el('select', '', {'aria-label': `${title} shown`},
        ...ZOOMS.map(value => el('option', '', {value}, `1–${value}`)));
    menu.addEventListener('change', () => {
        barCount = Number(menu.value);
        refresh();
    });
    return follow(menu, () => [barCount], () => menu.value = String(barCount));
}

/**
 * Heights are square roots, so that quiet harmonics can be seen and set.
 * @param {string} path @param {string} name
 */
export function harmonics(path, name) {
    const read = () => [list(path), barCount];
    const tallest = () => Math.max(1, ...list(path).map(Math.abs));
    /** @param {number} column */
    const height = (column, scale = tallest()) => Math.sqrt(Math.abs(list(path)[column] || 0) / scale);
    const bars = () => {
        const scale = tallest();
        return Array.from({length: barCount},
            (_, i) => bar(i, barCount, 0, Math.max(0.008, height(i, scale))))
            .join('');
    };
    /** @param {Map<number, number>} heights */
    const draw = heights => {
        const length = Math.max(list(path).length, ...[...heights.keys()].map(column => column + 1));
        const amplitudes = Array.from({length}, (_, i) => list(path)[i] || 0), scale = tallest();
        for (const [column, to] of heights)
            amplitudes[column] = to < LOWEST_BAR ? 0
                : tidy(to * to * scale * (amplitudes[column] < 0 ? -1 : 1));
        while (amplitudes.length > 1 && amplitudes[amplitudes.length - 1] === 0)
            amplitudes.pop();
        set(path, amplitudes);
    };
    return graph([shape('solid', read, bars)], columnNumbers(() => barCount), pad({
        name, count: () => barCount, height, draw, read,
        text: column => `Harmonic ${column + 1}: ${tidy(list(path)[column] || 0)}`}));
}

/** @param {string} path */
export function lengthButtons(path) {
    const {list: shapeOfList} = specOf(path);
    const most = shapeOfList ? shapeOfList.max_items : 1;
    return box('row',
        button('− Step', () => list(path).length > 1 && set(path, list(path).slice(0, -1))),
        button('+ Step', () => list(path).length < most && set(path, [...list(path), REST])));
}

/**
 * Three octaves from the lowest key's C, over a bottom row that is a rest.
 * @param {string} path
 */
export function pianoRoll(path) {
    const read = () => [list(path)], count = () => list(path).length, rows = ROLL_KEYS + 1;
    const keys = list(path).filter(step => step >= 0);
    const lowest = 12 * Math.floor(Math.min(MIDDLE_C - 12, ...keys) / 12);
    /**
     * A tie lies on the row of the step before it.
     * @param {number} column @returns {number}
     */
    const rowOf = column => {
        const step = column < 0 ? REST : list(path)[column];
        return step === TIE ? rowOf(column - 1) : step === REST ? 0 : clamp(step - lowest + 1, 1, ROLL_KEYS);
    };
    const notes = () => list(path).map((step, i) => rowOf(i) === 0 ? ''
        : bar(i, count(), rowOf(i) / rows, (rowOf(i) + 1) / rows, step === TIE ? -0.04 : 0.04)).join('');
    const octaves = () => [1, 13, 25, 37].map(row => line([[0, row / rows], [1, row / rows]])).join('');
    /** @param {Map<number, number>} heights */
    const draw = heights => set(path, list(path).map((step, i) => {
        const row = Math.min(ROLL_KEYS, Math.floor((heights.get(i) || 0) * rows));
        return !heights.has(i) ? step : row === 0 ? REST : lowest + row - 1;
    }));
    return graph([shape('grid', () => [], octaves), shape('solid', read, notes)], columnNumbers(count), pad({
        name: 'Notes of the steps', count, draw, read, step: 1 / rows,
        height: column => (rowOf(column) + 0.5) / rows,
        text: column => `Step ${column + 1}: ${stepName(list(path)[column])}`}));
}
