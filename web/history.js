/* Edits that can be undone. A step holds the messages that put things back, and can note them afresh. */
import {refresh} from './dom.js';
import {isConnected, listen, request} from './link.js';
import {SETUP, foldersUnder, get, isFollowing, isKnown, isVacantRoute, messageFor, reload, text,
    write} from './store.js';
import {folderOf, rowsOf, specOf} from './table.js';

/** @typedef {import('./osc.js').Message} Message */
/** @typedef {{messages: Message[], note: () => Message[], gesture?: number, paths?: Set<string>}} Step */

const MOST_STEPS = 200;
const LOAD_ECHO_MS = 300;

/** @type {Step[]} */
const done = [];
/** @type {Step[]} */
const undone = [];
/** All that one drag, or one run of arrow keys, changes is one step. */
let gesture = 0;
/** Steps are taken in turn, each from a mirror that has caught up with the last. */
let turn = Promise.resolve();
let ownLoads = 0;

addEventListener('pointerdown', () => gesture++, true);
addEventListener('focusin', () => gesture++, true);
addEventListener('keydown', event => gesture += Number(!event.key.startsWith('Arrow')), true);

export const canUndo = () => done.length > 0;
export const canRedo = () => undone.length > 0;

function forget() {
    done.length = undone.length = 0;
}

/* Old values mean nothing to a patch that somebody else has loaded. */
listen('/loaded', () => ownLoads > 0 || forget());
listen('open', forget);

/** @param {Step} step */
function record(step) {
    done.splice(0, done.push(step) - MOST_STEPS);
    undone.length = 0;
    refresh();
    return step;
}

/**
 * The rows of an effect slot that its type uses.
 * @param {string} slot
 */
export function effectRows(slot) {
    const type = text(`${slot}type`);
    return rowsOf(slot).filter(spec => !spec.effect_types || spec.effect_types.includes(type));
}

/**
 * The messages that bring back the present values. Setting a vacant route's would bring it into use.
 * @param {Iterable<string>} paths @returns {Message[]}
 */
function valuesOf(paths) {
    const vacant = [...new Set([...paths].map(folderOf))].filter(isVacantRoute);
    return [...[...paths].map(path => messageFor(path, isFollowing(path) ? null : get(path))),
        ...vacant.map(folder => /** @type {Message} */ (['/remove', folder.slice(0, -1)]))];
}

/**
 * Text that only the synth can read, and may refuse.
 * @param {string} path @param {string} typed
 */
export function enter(path, typed) {
    return edit([path], [`/${path}`, typed]);
}

/**
 * Sends a message that changes these values, unless it is refused.
 * @param {string[]} paths @param {Message} message
 */
export async function edit(paths, message) {
    const step = {messages: valuesOf(paths), note: () => valuesOf(paths)};
    if (await request([message]))
        record(step);
}

/** @param {string} path @param {import('./store.js').Value | null} value - null unsets it */
export function set(path, value) {
    if (!isConnected())
        return;
    const folder = folderOf(path), last = done[done.length - 1];
    const isOpen = last && last.gesture === gesture && undone.length === 0;
    const paths = (isOpen && last.paths) || new Set();
    const step = isOpen ? last : record({messages: [], note: () => valuesOf(paths), gesture, paths});
    /* A preset also changes the rest of its slot, and a route comes and goes as a whole. */
    const isWhole = specOf(path).row === 'preset' || folder.includes('/route/');
    const touched = !isWhole ? [path]
        : (folder.includes('/route/') ? rowsOf : effectRows)(folder).map(({row}) => folder + row);
    const fresh = touched.filter(each => !paths.has(each));
    step.messages.push(...valuesOf(fresh));
    fresh.forEach(each => paths.add(each));
    write(path, value);
}

/**
 * The messages that rebuild a part's patch; for a part that can be removed, the part too.
 * @param {number} part
 */
function snapshot(part) {
    const folders = foldersUnder(`part/${part}/`);
    const paths = folders.flatMap(folder => {
        /* A preset moves the defaults, so an effect needs all of its values. */
        const rows = folder.includes('/fx/') ? effectRows(folder)
            : rowsOf(folder).filter(({row}) => isKnown(folder + row));
        return rows.filter(spec => !spec.read_only && (spec.in_patch || part > 1))
            .map(({row}) => folder + row);
    });
    /** @type {Message} */
    const clearing = folders.length > 0 ? [`/part/${part}/clear`] : ['/remove', `part/${part}`];
    return [clearing, ...valuesOf(paths)];
}

/**
 * For a change of this panel's own that loads something, and so would end the history.
 * @param {Message[]} messages
 */
export async function carryOut(messages) {
    ownLoads++;
    const isDone = await request(messages);
    await reload(SETUP);
    setTimeout(() => ownLoads--, LOAD_ECHO_MS);
    return isDone;
}

/**
 * Loads, adds or removes something in a part.
 * @param {number} part @param {Message} message
 * @param {object} more
 * @param {string[]} [more.paths] - of the values elsewhere that change too
 * @param {Message[]} [more.further] - are sent after it
 * @param {(part: number) => Message[]} [more.reloading] - brings back the saved patch, if that changes
 * @returns {Promise<boolean>} whether it was done
 */
export function restructure(part, message, {paths = [], further = [], reloading = () => []} = {}) {
    const note = () => [...reloading(part), ...snapshot(part), ...valuesOf(paths)];
    const result = turn.then(async () => {
        const step = {messages: note(), note};
        const isDone = isConnected() && await carryOut([message, ...further]);
        if (isDone)
            record(step);
        return isDone;
    });
    turn = result.then(() => {});
    return result;
}

/** @param {Step[]} from @param {Step[]} to */
function retrace(from, to) {
    turn = turn.then(async () => {
        const step = isConnected() && from.pop();
        if (!step)
            return;
        to.push({messages: step.note(), note: step.note});
        await carryOut(step.messages);
    });
}

export const undo = () => retrace(done, undone);
export const redo = () => retrace(undone, done);
