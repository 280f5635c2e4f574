/* The patch browser, and saving. There may be thousands, so rows are made as they are scrolled to. */
import {card} from './cards.js';
import {assign, box, el, follow, onKeys, refresh, region} from './dom.js';
import {restructure} from './history.js';
import {listen, send} from './link.js';
import {saveAs} from './saving.js';
import {part, partFolder, patchName} from './selection.js';
import {clamp, words} from './table.js';

/**
 * @typedef {object} Patch
 * @property {[string, number, string]} item - its bank, program and name
 * @property {string} address - the same, for comparing
 * @property {string} title @property {string} group @property {string} words
 */

const USER_BANK = 'user';
const PAGE_ROWS = 100;
const SCROLL_AHEAD_PX = 600;

/** @type {Patch[]} */
let patches = [];
/** @type {Patch[]} */
let arriving = [];
const filter = {search: '', group: ''};
/** The patch that this panel last loaded, and the name that it turned out to have. */
let loaded = {address: '', name: ''};

/** @param {string} text */
const searchable = text => text.normalize().toLowerCase();

/**
 * Enough to guess which row is playing, when something else loaded it.
 * @param {string} name
 */
const plain = name => searchable(name).replace(/[-_ ]/g, '');

listen('open', () => {
    arriving = [];
    send('/catalog');
});
listen('/catalog/item', values => {
    const [bank, program, name, title, comment] = values.map(String);
    const category = /^(\w+):/.exec(comment);
    arriving.push({
        item: [bank, Number(program), name], address: `${bank}/${program}/${name}`,
        title: title || (bank === USER_BANK ? name : name.replace(/[-_]/g, ' ').trim()) || program,
        group: category ? category[1] : words(bank).replace(/^(Zyn|Yoshimi)\w* (.*)/, '$2 ($1)'),
        words: searchable(`${bank} ${name} ${title} ${comment}`)});
});
listen('/catalog/end', () => {
    const isNew = String(arriving.map(patch => patch.address)) !== String(patches.map(patch =>
        patch.address));
    patches = isNew ? arriving : patches;
    arriving = [];
});

function matches() {
    const terms = searchable(filter.search).split(/\s+/);
    return patches.filter(patch => (!filter.group || patch.group === filter.group) &&
        terms.every(term => patch.words.includes(term)));
}

/** @param {Patch} patch */
const isPlaying = (patch, name = patchName(part())) =>
    loaded.name === name ? patch.address === loaded.address : plain(patch.title) === plain(name);

/** @param {Patch} patch */
async function load({item, address}) {
    const into = part();
    await restructure(into, [`/part/${into}/load/item`, ...item]);
    loaded = {address, name: patchName(into)};
    refresh();
}

/**
 * Loads the next or the previous of the patches that are listed.
 * @param {number} direction
 */
export function stepPatch(direction) {
    const listed = matches(), name = patchName(part());
    const index = listed.findIndex(patch => isPlaying(patch, name));
    if (listed.length > 0)
        load(listed[index < 0 ? 0 : (index + direction + listed.length) % listed.length]);
}

export async function savePatch() {
    if (await saveAs('patch', partFolder(), `in the bank ${USER_BANK}`))
        send('/catalog');
}

function patchList() {
    const node = el('div', 'patches', {role: 'listbox', 'aria-label': 'Patches'});
    /** @type {Patch[]} */
    let listed = [];
    const rows = () => /** @type {HTMLElement[]} */ ([...node.children]);
    const mark = () => {
        const name = patchName(part());
        const flags = listed.slice(0, node.children.length).map(patch => isPlaying(patch, name));
        const stop = Math.max(0, flags.indexOf(true));
        rows().forEach((row, i) => assign(row, {'aria-selected': flags[i], tabindex: i === stop ? 0 : -1}));
    };
    const extend = () => {
        node.append(...listed.slice(node.children.length, node.children.length + PAGE_ROWS).map(patch =>
            el('button', '', {type: 'button', role: 'option', click: () => load(patch)},
                el('span', 'title', {}, patch.title), el('span', 'group', {}, patch.group))));
        mark();
    };
    /** @param {number} distance */
    const walk = distance => () => {
        const all = rows(), index = all.findIndex(row => row === document.activeElement) + distance;
        all[clamp(index, 0, all.length - 1)].focus();
    };
    onKeys(node, {ArrowDown: walk(1), ArrowUp: walk(-1), PageDown: walk(10), PageUp: walk(-10)});
    node.addEventListener('scroll', () => {
        if (node.scrollHeight - node.scrollTop - node.clientHeight < SCROLL_AHEAD_PX)
            extend();
    });
    follow(node, () => [patches, filter.search, filter.group], () => {
        listed = matches();
        node.replaceChildren();
        node.scrollTop = 0;
        extend();
    });
    const reveal = () => {
        const name = patchName(part()), index = listed.findIndex(patch => isPlaying(patch, name));
        while (index >= node.children.length)
            extend();
        mark();
        const row = rows()[index];
        if (row)
            node.scrollTop = clamp(node.scrollTop, row.offsetTop + row.offsetHeight - node.clientHeight,
                row.offsetTop);
    };
    const read = () => [patchName(part()), loaded, patches, node.isConnected];
    return follow(box('scroller', node), read, reveal);
}

/** @param {'search' | 'group'} name @param {HTMLInputElement | HTMLSelectElement} node */
function filterBy(name, node) {
    node.value = filter[name];
    node.addEventListener('input', () => {
        filter[name] = node.value;
        refresh();
    });
    return node;
}

export function browserCard() {
    const groupMenu = () => filterBy('group', el('select', '', {'aria-label': 'Category or bank'},
        el('option', '', {value: ''}, 'All'),
        ...[...new Set(patches.map(patch => patch.group))].map(value => el('option', '', {value}, value))));
    const search = el('input', '', {type: 'search', placeholder: 'Search', 'aria-label': 'Search patches',
        focus: () => send('/catalog')});
    const count = follow(el('span', 'caption'), () => [patches, filter.search, filter.group],
        node => node.textContent = String(matches().length));
    return card('Patches', 'browser', count,
        box('row', filterBy('search', search), region(box(''), () => [patches], () => [groupMenu()])),
        patchList());
}
