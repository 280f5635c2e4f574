/* Cards: a title, perhaps a picture, and those controls that have an effect just now. */
import {control} from './controls.js';
import {box, el, follow, region} from './dom.js';
import {rowLabel, sectionLabel} from './labels.js';
import {get, isFollowing, text} from './store.js';
import {findSpec, rowsOf, specOf, tidy} from './table.js';

/**
 * @typedef {object} Plan
 * @property {string} title
 * @property {string} prefix - of the rows that it takes
 * @property {string} [main] - the rows on show, in order; the rest fold away. Without it all are on show.
 * @property {RegExp} [rest] - which other rows it takes; without it, all that lie directly under the prefix
 * @property {() => HTMLElement} [picture]
 * @property {() => import('./dom.js').Child} [tool] - goes beside the title
 * @property {string} [look] - classes
 */

/** A row that matches is hidden while the row that the replacement names has a value that matches. */
const GATES = /** @type {[RegExp, string, RegExp][]} */ ([
    [/(warp|shaper|modulation|adjust|resample|multiples|window|portamento)_\w+$/, '$1', /^off$/],
    [/harmonic_(cutoff|slope|gain)$/, 'harmonic_filter', /^(off|drawn)$/],
    [/harmonic_curve$/, 'harmonic_filter', /^(?!drawn)/],
    [/base_frequency$/, 'resample', /^off$/],
    [/wave_shape$/, 'wave', /^(sine|saw|square|triangle|custom)$/],
    [/custom_wave$/, 'wave', /^(?!custom)/],
    [/(wave\/\d\/)custom_wave$/, '$1table', /./],
    [/(wave\/\d\/)position$/, '$1table', /^$/],
    [/(wave\/\d\/)position$/, '$1wave', /^(?!custom)/],
    [/singer$/, 'vowel', /^off$/],
    [/position_(amount|shape)$/, 'positions', /^harmonic$/],
    [/formant\/\w+$/, 'filter/type', /^(?!formant)/],
    [/modulator\/(?!type).*$/, 'modulator/type', /^off$/],
    [/paf\/2\/\w+$/, 'paf/formants', /^1$/],
    [/paf\/3\/\w+$/, 'paf/formants', /^[12]$/],
    [/paf\/4\/\w+$/, 'paf/formants', /^[123]$/],
    [/(mod_lfo\/\d+\/)shape$/, '$1points', /./],
    [/(mod_lfo\/\d+\/)rate$/, '$1sync', /^(?!0$)/],
    [/(_env\/(\d+\/)?)(attack|decay|sustain|release)$/, '$1points', /./],
    [/(_env\/(\d+\/)?)sustain_point$/, '$1points', /^$/],
    [/seq\/(order|octaves)$/, 'seq/mode', /^(?!arpeggio)/],
    [/seq\/root$/, 'seq/mode', /^(?!transposed)/],
]);

/**
 * The folds that the user has opened.
 * @type {Set<string>}
 */
const unfolded = new Set();

/** @param {string} path @returns {() => boolean} */
function relevanceOf(path) {
    const gates = GATES.filter(([rows, gate]) => rows.test(path) && findSpec(path.replace(rows, gate)))
        .map(([rows, gate, closed]) => ({gate: path.replace(rows, gate), closed}));
    return () => !gates.some(({gate, closed}) => closed.test(text(gate)));
}

/**
 * Hides a node while none of its rows has any effect.
 * @param {HTMLElement} node @param {string} stem @param {string[]} tails
 */
function whileRelevant(node, stem, tails) {
    const tests = tails.map(tail => relevanceOf(stem + tail)), isIdle = () => !tests.some(test => test());
    return follow(node, () => [isIdle()], () => node.hidden = isIdle());
}

/** @param {string} stem @param {string[]} tails */
export function controls(stem, tails) {
    const tests = tails.map(tail => relevanceOf(stem + tail));
    const shown = () => tails.filter((_, i) => tests[i]());
    return region(box('controls'), shown,
        () => shown().map(tail => control(stem + tail, rowLabel(stem + tail, tail))));
}

/** @param {string} path */
function isSet(path) {
    const spec = specOf(path), value = get(path);
    if (spec.follows)
        return !isFollowing(path);
    return typeof value === 'number' ? tidy(value) !== tidy(Number(spec.default))
        : String(value) !== String(spec.list ? spec.list.default : spec.default);
}

/**
 * @param {string} label @param {string} title - of the card
 * @param {string[]} openers - it is open while one of these paths is set
 * @param {() => HTMLElement} build - is called when it is first unfolded
 */
function fold(label, title, openers, build) {
    const key = `${label.toLowerCase()} ${title}`, isWanted = () => openers.some(isSet);
    const node = el('details', '', {},
        el('summary', '', {'aria-label': `${label}: ${title}`, 'data-key': key}, label));
    const fill = () => {
        unfolded[node.open && !isWanted() ? 'add' : 'delete'](key);
        if (node.open && node.children.length === 1)
            node.append(build());
    };
    node.addEventListener('toggle', fill);
    return follow(node, () => [isWanted()], () => {
        node.open = isWanted() || unfolded.has(key) || node.contains(document.activeElement);
        fill();
    });
}

/**
 * @param {string} title @param {string} look @param {import('./dom.js').Child} tool
 * @param {import('./dom.js').Child[]} children
 */
export function card(title, look, tool, ...children) {
    return el('section', `card ${look}`, {'aria-label': title},
        el('header', '', {}, el('h2', '', {}, title), tool), ...children);
}

/**
 * The rows of a folder that can be set.
 * @param {string} folder
 */
export const editableRows = folder => rowsOf(folder)
    .filter(spec => !spec.read_only && !/\/format$/.test(spec.row));

/**
 * Takes a plan's rows out of the pool. The card is made only when the result is called.
 * @param {string} folder @param {Set<string>} pool @param {Plan} plan
 * @returns {() => HTMLElement | null}
 */
export function claim(folder, pool, {title, prefix, main, rest = /^[^/]+$/, picture, tool, look = ''}) {
    const first = (main || '').split(' ').filter(tail => pool.delete(prefix + tail));
    const others = [...pool].filter(row => row.startsWith(prefix)).map(row => row.slice(prefix.length))
        .filter(tail => rest.test(tail) && pool.delete(prefix + tail));
    const stem = folder + prefix;
    const advanced = others.filter(tail => specOf(stem + tail).advanced);
    const openers = advanced.map(tail => stem + tail);
    const foldOfAdvanced = () => fold('Advanced', title, openers, () => controls(stem, advanced));
    const otherControls = () => box('', controls(stem, others.filter(tail => !advanced.includes(tail))),
        advanced.length > 0 && whileRelevant(foldOfAdvanced(), stem, advanced));
    return () => first.length + others.length === 0 ? null : whileRelevant(card(
        title, `${look} ${picture ? 'wide' : ''}`, tool && tool(), picture && picture(),
        main ? controls(stem, first) : otherControls(),
        !!main && whileRelevant(fold('More', title, openers, otherControls), stem, others),
    ), stem, [...first, ...others]);
}

/**
 * A card for each section of the rows that no plan took.
 * @param {string} folder @param {Set<string>} pool
 */
export function leftovers(folder, pool) {
    const prefixes = new Set([...pool].map(row => row.slice(0, row.lastIndexOf('/') + 1)));
    return [...prefixes].map(prefix =>
        claim(folder, pool, {title: sectionLabel(prefix) || 'General', prefix})());
}
