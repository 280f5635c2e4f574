/* The instrument's files, over HTTP: what it has stored, and fetching them. */
import {notify} from './dialog.js';
import {el, refresh} from './dom.js';
import {currentToken} from './link.js';

/** @typedef {{name: string, bytes: number, running?: boolean}} StoredFile */
/**
 * @typedef {object} Stored
 * @property {number} room @property {number} largest_zip - 0 in a build without zip files
 * @property {StoredFile[]} recordings @property {StoredFile[]} scales @property {StoredFile[]} waves
 */

const KIB = 1024, BLOB_LIFE_MS = 60000;

/** @type {Stored | null} */
let known = null;

export const stored = () => known;

/** @param {string} leaf @param {Record<string, string>} query */
export const fileUrl = (leaf, query = {}) =>
    `files/${leaf}?${new URLSearchParams(query)}&token=${currentToken()}`;

/** @param {number} bytes */
export function sizeText(bytes) {
    const step = [1, 2, 3].find(power => bytes < KIB ** (power + 1)) || 4;
    return `${Number((bytes / KIB ** step).toFixed(1))} ${' KMGT'[step]}iB`;
}

/**
 * Tells the user of a refusal.
 * @param {string} url @returns {Promise<{body: Blob, headers: Headers} | null>}
 */
async function call(url, method = 'GET') {
    try {
        const response = await fetch(url, {method});
        if (response.ok)
            return {body: await response.blob(), headers: response.headers};
        notify(await response.text(), true);
    } catch (error) {
        notify('The connection to Padloom was lost.', true);
    }
    return null;
}

export async function readStored() {
    known = await fetch(fileUrl('')).then(response => response.json()).catch(() => known);
    refresh();
}

/**
 * For what is small enough to hold. The saved file is not marked with an address that has the token in it.
 * @param {string} leaf @param {Record<string, string>} query
 */
export async function download(leaf, query = {}) {
    const answer = await call(fileUrl(leaf, query));
    if (!answer)
        return;
    const href = URL.createObjectURL(answer.body);
    const name = (answer.headers.get('Content-Disposition') || '').split('\'').pop() || leaf;
    el('a', '', {href, download: decodeURIComponent(name)}).click();
    setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFE_MS);
}

/** @param {string} kind @param {string} name */
export async function remove(kind, name) {
    await call(fileUrl(kind, {name}), 'DELETE');
    await readStored();
}
