/* What sources and targets are called, and the targets that a patch has. */
import {effectRows} from './history.js';
import {fullName, sectionLabel} from './labels.js';
import {instances, text} from './store.js';
import {rowsOf, specOf, words} from './table.js';

export const sourceChoices = () => specOf('part/1/route/1/source').choices || [];

/** @param {number} part @param {string} source */
export function sourceName(part, source) {
    const macro = /^macro(\d)$/.exec(source);
    return (macro && text(`part/${part}/macro/${macro[1]}/name`)) || words(source);
}

/** @param {string} target */
const sectionName = target => sectionLabel(target.slice(0, target.lastIndexOf('/')));

/**
 * `Filter envelope depth` for `filter_env/depth`.
 * @param {string} target
 */
export const targetName = target => target === 'none' ? 'none' : fullName(target);

/**
 * The stems of the targets that a patch has just now, with the rows of each.
 * @param {number} part @returns {[string, import('./table.js').Spec[]][]}
 */
function stemsOf(part) {
    const root = `part/${part}/`, first = `${root}layer/1/`;
    const layers = instances(`${root}layer/`).map(index => `${root}layer/${index}/`);
    const idle = (specOf(`${first}source`).choices || [])
        .filter(source => !layers.some(layer => text(`${layer}source`) === source));
    /** @param {string} stem */
    const each = stem =>
        Array.from({length: rowsOf(`${root + stem}1/`)[0].instances}, (_, i) => `${stem}${i + 1}/`);
    const oscillators = [...new Set(layers.flatMap(layer => instances(`${layer}add/`)))].sort();
    return /** @type {[string, import('./table.js').Spec[]][]} */ ([
        ['', rowsOf(first).filter(({row}) => !idle.includes(row.split('/')[0]))],
        ...oscillators.map(index => [`add/${index}/`, rowsOf(`${first}add/1/`)]),
        ...each('fx/').filter(slot => text(`${root + slot}type`) !== 'off')
            .map(slot => [slot, effectRows(root + slot)]),
        ...[...each('mod_lfo/'), ...each('mod_env/')].map(stem => [stem, rowsOf(root + stem)]),
        ['', rowsOf(root)]]);
}

/** @param {number} part */
export const targetsOf = part => stemsOf(part).flatMap(([stem, specs]) =>
    specs.filter(spec => spec.routable && spec.in_patch && !spec.advanced).map(({row}) => stem + row));

/**
 * By the names of their sections, in alphabetical order.
 * @param {string[]} targets
 */
export function grouped(targets) {
    /** @type {Map<string, string[]>} */
    const groups = new Map();
    for (const target of targets)
        groups.set(sectionName(target), [...groups.get(sectionName(target)) || [], target]);
    return [...groups].sort(([a], [b]) => a.localeCompare(b));
}
