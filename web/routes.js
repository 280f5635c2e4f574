/* A patch's routes: what they reach, how far they can move it, and making and removing them. */
import {set} from './history.js';
import {send} from './link.js';
import {liveChange} from './monitor.js';
import {instances, isVacantRoute, list, number, partOf, tally, text} from './store.js';
import {clamp, findSpec, rowsOf, specOf} from './table.js';

/**
 * @typedef {object} Route
 * @property {number} part @property {number} index @property {string} folder
 * @property {string} source @property {string} via @property {string} target
 * @property {number} layer - 0 for all
 */
/** @typedef {import('./table.js').Spec} Spec */

/** As in the engine. */
const CURVE_OCTAVES = 3;
/** A piano's ends, in octaves from A4. */
const KEY_RANGE = [-4, 3.25];

/** @type {Map<number, {edits: number, routes: Route[]}>} */
const cache = new Map();

/** @param {number} part */
const routeFolders = part => Array.from({length: rowsOf('part/1/route/1/')[0].instances},
    (_, i) => `part/${part}/route/${i + 1}/`);

/** @param {number} part */
export function routesOf(part) {
    const known = cache.get(part);
    if (known && known.edits === tally.edits)
        return known.routes;
    const routes = routeFolders(part).flatMap((folder, i) => isVacantRoute(folder) ? [] : [{
        part, index: i + 1, folder, source: text(`${folder}source`), via: text(`${folder}via`),
        target: text(`${folder}target`), layer: number(`${folder}layer`)}]);
    cache.set(part, {edits: tally.edits, routes});
    return routes;
}

/** @param {number} part @param {string} source */
export const routesFrom = (part, source) =>
    routesOf(part).filter(route => route.source === source || route.via === source);

/** @param {number} part */
export const freeRoute = part => routeFolders(part).find(isVacantRoute);

/**
 * A path as a route names it. The layer is 0 for what lies in none.
 * @param {string} path
 */
export function aimAt(path) {
    const [, layer = 0, target = ''] = /^part\/\d+\/(?:layer\/(\d+)\/)?(.*)$/.exec(path) || [];
    return {target, layer: Number(layer)};
}

/** @param {string} target */
export const liesInLayer = target => !!findSpec(`part/1/layer/1/${target}`);

/** @param {string} target */
export const targetSpec = target => findSpec(`part/1/layer/1/${target}`) || findSpec(`part/1/${target}`);

/** @param {string} path */
export const takesRoutes = path => specOf(path).routable && specOf(path).in_patch;

/** @param {string} path */
export function routesTo(path) {
    const {target, layer} = aimAt(path);
    return routesOf(partOf(path)).filter(route => route.target === target && route.source !== 'off' &&
        (layer === 0 || route.layer === 0 || route.layer === layer));
}

/** @param {number} part @param {string} source @returns {number[]} its lowest and highest value */
export function sourceRange(part, source) {
    const [, kind, index] = /^(lfo|env)(\d)$/.exec(source) || [];
    const folder = `part/${part}/mod_${kind}/${index}/`;
    if (kind === 'lfo') {
        const depth = routesTo(`${folder}depth`).length > 0 ? 1 : number(`${folder}depth`);
        return [-depth, depth];
    }
    if (kind === 'env')
        return [Math.min(0, ...list(`${folder}points`)), 1];
    return source === 'key' ? KEY_RANGE : [source === 'bend' || source === 'random' ? -1 : 0, 1];
}

/** @param {number} value @param {number} curve */
function curved(value, curve) {
    const size = Math.abs(value), slope = 2 ** (CURVE_OCTAVES * curve);
    return size >= 1 ? value : value / (slope + (1 - slope) * size);
}

/**
 * The share of its amount that a route gives for a value of its source.
 * @param {string} folder @param {number} value
 */
export function response(folder, value) {
    const curve = number(`${folder}curve`);
    return curved(value, curve) - curved(number(`${folder}center`), curve);
}

/** @param {Route} route */
function changeRange({part, folder, source, via}) {
    const corners = sourceRange(part, source).flatMap(value => (via === 'off' ? [1] : sourceRange(part, via))
        .map(scale => number(`${folder}amount`) * response(folder, value) * scale));
    return [Math.min(...corners), Math.max(...corners)];
}

/** @param {string} path @param {number[]} changes */
function moved(path, changes) {
    const spec = specOf(path), change = changes.reduce((sum, each) => sum + each, 0);
    return clamp(spec.routed_in_octaves ? number(path) * 2 ** change : number(path) + change,
        spec.min, spec.max);
}

/**
 * The lowest and the highest value that these routes can give a parameter.
 * @param {string} path @param {Route[]} routes
 */
export const reach = (path, routes) =>
    [0, 1].map(end => moved(path, routes.map(route => changeRange(route)[end])));

/**
 * As the newest note has it.
 * @param {string} path @param {Route[]} routes
 */
export const liveValue = (path, routes) =>
    moved(path, routes.map(({part, index}) => liveChange(part, index)));

/**
 * Returns its folder, unless every route is taken.
 * @param {number} part @param {Record<string, string | number>} rows
 */
export function addRoute(part, rows) {
    const folder = freeRoute(part);
    if (!folder)
        return undefined;
    for (const spec of rowsOf(folder)) {
        const value = spec.row in rows ? rows[spec.row] : spec.default;
        if (String(value) !== text(folder + spec.row))
            set(folder + spec.row, value);
    }
    return folder;
}

/** @param {string} folder */
export function removeRoute(folder) {
    for (const spec of rowsOf(folder))
        set(folder + spec.row, spec.default);
    send('/remove', folder.slice(0, -1));
}

/**
 * The `layer` of a new route to a path.
 * @param {string} path
 */
export const layerFor = path => instances(`part/${partOf(path)}/layer/`).length > 1 ? aimAt(path).layer : 0;
