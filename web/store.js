/* A mirror of the synth's values. Dumps say what is in use, and feedback keeps the values current. */
import {refresh} from './dom.js';
import {listen, send} from './link.js';
import {findSpec, folderOf, specOf} from './table.js';

/** @typedef {string | number | number[]} Value */
/** @typedef {import('./osc.js').Argument} Argument */

/** Echoes of a control's earlier values would drag it back, so they wait this long after an edit. */
const HOLD_MS = 200;
export const SETUP = 0;

/**
 * What is missing is at its default.
 * @type {Map<string, Value>}
 */
const values = new Map();
/** @type {Set<string>} */
const folders = new Set();
/** @type {Map<string, {timer: number, heard?: Value | null}>} */
const holds = new Map();

/**
 * The parts still to be dumped; the first has been asked for.
 * @type {number[]}
 */
let wanted = [];
/**
 * The dump that is arriving.
 * @type {Map<string, Value> | null}
 */
let arriving = null;
/** @type {(() => void)[]} */
const waiters = [];

/** `edits` counts changes to all but the meters, and `bindings` those to MIDI bindings. */
export const tally = {edits: 0, bindings: 0, isReady: false};

/** @param {string} path @returns {Value} */
export function get(path) {
    const value = values.get(path);
    if (value !== undefined)
        return value;
    const spec = specOf(path);
    if (spec.follows)
        return get(folderOf(path) + spec.follows);
    return spec.list ? spec.list.default : spec.default;
}

/** @param {string} path */
export const number = path => Number(get(path));
/** @param {string} path */
export const text = path => String(get(path));
/** @param {string} path */
export const list = path => /** @type {number[]} */ (get(path));
/** @param {string} path */
export const isKnown = path => values.has(path);

/**
 * Whether it is a setting of the second spectrum that follows the first.
 * @param {string} path
 */
export const isFollowing = path => !!specOf(path).follows && !isKnown(path);

/** @param {string} folder */
export const isVacantRoute = folder =>
    folder.includes('/route/') && get(`${folder}source`) === 'off' && get(`${folder}target`) === 'none';

/** @param {string} parent */
export const foldersUnder = parent => [...folders].filter(folder => folder.startsWith(parent)).sort();

/**
 * The numbers in use after a stem such as `part/1/layer/`.
 * @param {string} stem
 */
export function instances(stem) {
    return foldersUnder(stem).map(folder => Number(folder.slice(stem.length, -1)))
        .filter(index => index > 0).sort((a, b) => a - b);
}

/** @param {string} path @param {Value | null} value - null unsets it */
function put(path, value) {
    if (value === null ? !values.has(path) : values.has(path) && String(values.get(path)) === String(value))
        return;
    if (value === null)
        values.delete(path);
    else
        values.set(path, value);
    tally.edits += Number(!specOf(path).read_only);
    tally.bindings += Number(path.startsWith('bind/'));
    refresh();
}

/** @param {string} path @param {Value | null} value @returns {import('./osc.js').Message} */
export function messageFor(path, value) {
    if (value === null)
        return ['/unset', path];
    return Array.isArray(value) && value.length > 0 ? [`/${path}`, ...value]
        : [`/${path}`, Array.isArray(value) ? '' : value];
}

/** @param {string} path @param {Value | null} value */
export function write(path, value) {
    send(...messageFor(path, value));
    const earlier = holds.get(path);
    if (earlier)
        clearTimeout(earlier.timer);
    put(path, value);
    /** @type {{timer: number, heard?: Value | null}} */
    const hold = {timer: setTimeout(() => {
        holds.delete(path);
        if (hold.heard !== undefined)
            put(path, hold.heard);
    }, HOLD_MS)};
    holds.set(path, hold);
}

function askForDump() {
    if (wanted.length > 0)
        send(wanted[0] === SETUP ? '/dump' : `/part/${wanted[0]}/dump`);
    else
        waiters.splice(0).forEach(wake => wake());
}

/**
 * Reads a part afresh, or with SETUP everything.
 * @param {number} part @returns {Promise<void>}
 */
export function reload(part) {
    if (!wanted.includes(part, 1) && wanted.push(part) === 1)
        askForDump();
    return new Promise(resolve => waiters.push(resolve));
}

/**
 * SETUP for what lies in no part.
 * @param {string} path
 */
export const partOf = path => path.startsWith('part/') ? parseInt(path.slice('part/'.length)) : SETUP;

/** @param {number} part @param {Map<string, Value>} dump */
function takeDump(part, dump) {
    const parts = new Set([...dump.keys()].map(partOf));
    /** @param {string} path */
    const isStale = path => partOf(path) === part || (part === SETUP && !parts.has(partOf(path)));
    const held = new Map([...holds.keys()].filter(isStale).map(path => [path, values.get(path)]));
    [...folders].filter(isStale).forEach(folder => folders.delete(folder));
    for (const path of [...values.keys()].filter(isStale))
        if (!specOf(path).read_only)
            values.delete(path);
    for (const [path, value] of dump) {
        folders.add(folderOf(path));
        values.set(path, value);
    }
    /* What is being dragged is newer than the dump, which counts only if no echo follows. */
    for (const [path, value] of held) {
        const hold = holds.get(path);
        if (hold)
            hold.heard = dump.has(path) ? dump.get(path) : null;
        put(path, value === undefined ? null : value);
    }
    if (part === SETUP)
        wanted.push(...[...parts].filter(each => each !== SETUP && !wanted.includes(each)));
    tally.edits++;
    tally.bindings++;
}

/** @param {Argument[]} heard @param {string} address */
function takeValue(heard, address) {
    const path = address.slice(1), spec = findSpec(path);
    if (!spec)
        return;
    const value = spec.list ? heard.filter(item => item !== '').map(Number) : heard[0];
    const hold = holds.get(path);
    if (arriving)
        arriving.set(path, value);
    else if (hold)
        hold.heard = value;
    else
        put(path, value);
    if (arriving || spec.read_only)
        return;
    /* A new part changes part 1's channel, and a source brings its oscillators. */
    if (!folders.has(folderOf(path)) || spec.row === 'source')
        reload(folders.has(`part/${partOf(path)}/`) ? partOf(path) : SETUP);
}

listen('other', takeValue);
listen('/unset', ([path]) => {
    const hold = holds.get(String(path));
    if (hold)
        hold.heard = null;
    else
        put(String(path), null);
});
listen('/loaded', ([part]) => reload(Number(part)));
/* A refused edit has been shown already, and must be taken back. */
listen('/error', () => new Set([...holds.keys()].map(partOf)).forEach(reload));
listen('/dump/begin', () => arriving = new Map());
listen('/dump/end', () => {
    takeDump(wanted.shift() || SETUP, arriving || new Map());
    arriving = null;
    tally.isReady = tally.isReady || wanted.length === 0;
    askForDump();
});
listen('open', () => {
    wanted = [];
    arriving = null;
    send('/subscribe/brief');
    reload(SETUP);
});
