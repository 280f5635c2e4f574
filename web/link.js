/* The connection to the synth, which comes back by itself. */
import {ask} from './dialog.js';
import {refresh} from './dom.js';
import {decode, encode} from './osc.js';

/** @typedef {import('./osc.js').Argument} Argument */
/** @typedef {import('./osc.js').Message} Message */

const RETRY_MS = 700;
const HEARTBEAT_MS = 2000;
const MOST_SILENT_BEATS = 4;

/** The answer to this query tells that all that was sent before it has been done. */
const RECEIPT = '/setup/format';

/** @type {WebSocket | null} */
let socket = null;
/** @type {Map<string, ((values: Argument[], path: string) => void)[]>} */
const listeners = new Map();
/** @type {{resolve: (isDone: boolean) => void, hasFailed: boolean}[]} */
const receipts = [];

export const isConnected = () => socket !== null;

/**
 * Besides paths there are `open`, `close`, and `other` for what nobody listens to.
 * @param {string} path @param {(values: Argument[], path: string) => void} listener
 */
export function listen(path, listener) {
    listeners.set(path, [...listeners.get(path) || [], listener]);
}

/** @param {import('./osc.js').Reply} reply */
function tell([path, ...values]) {
    const others = path.startsWith('/') && listeners.get('other');
    for (const listener of listeners.get(path) || others || [])
        listener(values, path);
    refresh();
}

/**
 * Without a connection they are dropped.
 * @param {Message[]} messages
 */
export function sendAll(messages) {
    for (const packet of encode(messages))
        if (socket)
            socket.send(packet);
}

/** @param {Message} message */
export function send(...message) {
    sendAll([message]);
}

/** @param {Message[]} messages @returns {Promise<boolean>} whether nothing was refused */
export function request(messages) {
    sendAll([...messages, [RECEIPT]]);
    return new Promise(resolve => socket ? receipts.push({resolve, hasFailed: false}) : resolve(false));
}

listen('/error', () => receipts.slice(0, 1).forEach(receipt => receipt.hasFailed = true));
listen(RECEIPT, () => receipts.splice(0, 1).forEach(receipt => receipt.resolve(!receipt.hasFailed)));

/** The URL's token is kept, and taken out of sight. */
export function currentToken() {
    const given = new URLSearchParams(location.hash.slice(1)).get('token');
    if (given) {
        localStorage.setItem('token', given);
        history.replaceState(null, '', location.pathname);
    }
    return encodeURIComponent(localStorage.getItem('token') || '');
}

/** @returns {Promise<string | null>} the parameter table, or null if the synth cannot be had */
async function fetchTable() {
    const stopper = new AbortController();
    setTimeout(() => stopper.abort(), HEARTBEAT_MS * MOST_SILENT_BEATS);
    try {
        const response = await fetch(`params.json?token=${currentToken()}`, {signal: stopper.signal});
        if (response.status === 403) {
            const typed = await ask('Token', '', 'Connect',
                'Padloom prints it after #token= when it starts.');
            localStorage.setItem('token', (typed || '').trim());
        }
        return response.ok ? await response.text() : null;
    } catch (error) {
        return null;
    }
}

/** Lasts as long as one connection. A dead network closes nothing, so silence ends it too. */
function converse() {
    return new Promise(resolve => {
        const opening = new WebSocket(`ws://${location.host}/osc?token=${currentToken()}`);
        let silentBeats = 0;
        const heartbeat = setInterval(
            () => ++silentBeats > MOST_SILENT_BEATS ? end() : send('/status/voices'), HEARTBEAT_MS);
        function end() {
            clearInterval(heartbeat);
            opening.onopen = opening.onmessage = opening.onclose = socket = null;
            opening.close();
            receipts.splice(0).forEach(receipt => receipt.resolve(false));
            tell(['close']);
            resolve(null);
        }
        opening.binaryType = 'arraybuffer';
        opening.onclose = end;
        opening.onopen = () => {
            socket = opening;
            tell(['open']);
        };
        opening.onmessage = event => {
            silentBeats = 0;
            decode(new Uint8Array(event.data)).forEach(tell);
        };
    });
}

/**
 * Another version of the program brings its own page.
 * @param {(table: string) => void} takeTable
 */
export async function stayConnected(takeTable) {
    let known = '';
    for (;;) {
        const table = await fetchTable();
        if (table && known && table !== known)
            location.reload();
        if (table && !known)
            takeTable(known = table);
        if (table)
            await converse();
        await new Promise(resolve => setTimeout(resolve, RETRY_MS));
    }
}
