/* The instrument's library of patches and setups: what it holds, searching it, and loading from it. */
import {notify} from './dialog.js';
import {refresh} from './dom.js';
import {restructure} from './history.js';
import {listen, request, send} from './link.js';
import {part, patchName} from './selection.js';
import {instances} from './store.js';
import {words} from './table.js';

/**
 * @typedef {object} Sound
 * @property {string} kind - `patch` or `setup`
 * @property {string} name - loads it
 * @property {string} title @property {string} bank @property {string} category @property {string} comment
 * @property {boolean} isFavourite @property {boolean} isOwn
 * @property {number} recency - 1 for the latest, and 0 if it is not recent
 * @property {string} plainTitle @property {string} plainWords - for searching
 */
/**
 * `shelf` is one of SHELVES, or `category NAME` or `bank NAME`. Without a `kind` both kinds are listed.
 * @typedef {{search: string, shelf: string, kind?: string}} Filter
 */

export const RECOVERED = 'recovered', BIN = 'bin';

/** @type {Record<string, {label: string, empty: string, holds: (sound: Sound) => boolean}>} */
export const SHELVES = {
    all: {label: 'All', empty: '', holds: sound => sound.bank !== RECOVERED},
    favourites: {label: 'Favourites', empty: 'Touch the star beside a sound to keep it here.',
        holds: sound => sound.isFavourite},
    recent: {label: 'Recent', empty: 'The sounds that you load appear here.',
        holds: sound => sound.recency > 0},
    own: {label: 'Saved', empty: 'The sounds that you save appear here.', holds: sound => sound.isOwn},
    setups: {label: 'Setups', empty: '', holds: sound => sound.kind === 'setup'},
    [RECOVERED]: {label: 'Recovered', empty: 'Unsaved edits are kept here when you load another sound.',
        holds: sound => sound.bank === RECOVERED},
    [BIN]: {label: 'Bin', empty: 'The bin is empty.', holds: () => true},
};

/** Each list is replaced whole when it changes. */
export const library = {sounds: /** @type {Sound[]} */ ([]), deleted: /** @type {Sound[]} */ ([])};
/** The patch that this panel last loaded into each part, and the title that it turned out to have. */
const loaded = /** @type {Map<number, {name: string, title: string}>} */ (new Map());

/**
 * Without letter case, accents, or a difference between kinds of gap.
 * @param {string} text
 */
const plain = text =>
    text.toUpperCase().toLowerCase().normalize('NFKD').replace(/\p{M}/gu, '').replace(/[-_]/g, ' ');

/** @param {import('./osc.js').Argument[]} values @returns {Sound} */
function soundOf(values) {
    const [kind, name, title = String(values[1]), bank = BIN, category = '', comment = ''] =
        values.map(String);
    const [favourite, recency = 0, own] = values.slice(6).map(Number);
    return {kind, name, title, bank, category, comment, isFavourite: !!favourite, recency, isOwn: !!own,
        plainTitle: plain(title),
        plainWords: plain(` ${name.replace('/', ' ')} ${name} ${category} ${comment}`)};
}

/** @param {string} address @param {'sounds' | 'deleted'} list */
function gather(address, list) {
    /** @type {Sound[]} */
    let arriving = [];
    listen('open', () => arriving = []);
    listen(`${address}/item`, values => arriving.push(soundOf(values)));
    listen(`${address}/end`, () => {
        if (JSON.stringify(arriving) !== JSON.stringify(library[list]))
            library[list] = arriving;
        arriving = [];
    });
}

export function readLibrary() {
    send('/library');
    send('/bin');
}

gather('/library', 'sounds');
gather('/bin', 'deleted');
listen('open', readLibrary);
listen('/library/changed', readLibrary);

/** @param {string} bank */
export const bankName = bank => words(bank).replace(/^(Zyn|Yoshimi)\w* (.*)/, '$2 ($1)');

/**
 * A word is found anywhere in a title, and elsewhere only where a word begins. Titles count first.
 * @param {Filter} filter
 */
export function matching({search, shelf, kind}) {
    const terms = plain(search).split(/\s+/).filter(Boolean);
    const holds = shelf in SHELVES ? SHELVES[shelf].holds : (/** @type {Sound} */ sound) =>
        sound.bank !== RECOVERED && [`category ${sound.category}`, `bank ${sound.bank}`].includes(shelf);
    const rank = (/** @type {Sound} */ sound) => shelf === 'recent' ? sound.recency
        : terms.filter(term => !sound.plainTitle.includes(term)).length;
    return library[shelf === BIN ? 'deleted' : 'sounds']
        .filter(sound => (!kind || sound.kind === kind) && holds(sound) &&
            terms.every(term => sound.plainTitle.includes(term) || sound.plainWords.includes(` ${term}`)))
        .sort((a, b) => rank(a) - rank(b));
}

/** @type {{inputs: unknown[], sound?: Sound}} */
let guess = {inputs: []};

/** A part's patch. If something else loaded it, its title is all there is to go by. */
export function playing(index = part()) {
    const title = patchName(index), own = loaded.get(index), inputs = [title, own, library.sounds];
    if (inputs.some((input, i) => input !== guess.inputs[i])) {
        const patches = library.sounds.filter(sound => sound.kind === 'patch'), wanted = plain(title);
        const namesakes = patches.filter(sound => sound.plainTitle === wanted && sound.bank !== RECOVERED);
        guess = {inputs, sound: (own && own.title === title && patches.find(({name}) => name === own.name)) ||
            namesakes.find(sound => sound.recency === 1) || namesakes[0]};
    }
    return guess.sound;
}

/**
 * What loads a part's patch again, for Undo.
 * @param {number} index @returns {import('./osc.js').Message[]}
 */
export function reloading(index) {
    const sound = instances('part/').includes(index) && playing(index);
    return sound ? [[`/part/${index}/load`, sound.name]] : [];
}

/** @param {Pick<Sound, 'kind' | 'name'>} sound */
export async function load({kind, name}, into = part()) {
    if (kind === 'setup') {
        if (await request([['/setup/load', name]]))
            notify(`Loaded the setup ${name}.`);
    } else if (await restructure(into, [`/part/${into}/load`, name], {reloading})) {
        loaded.set(into, {name, title: patchName(into)});
        refresh();
    }
}
