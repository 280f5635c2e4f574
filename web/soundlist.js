/* A list of sounds with its search. There may be thousands, so rows are made as they are scrolled to. */
import {ask, notify, offer, pickOne} from './dialog.js';
import {assign, box, button, el, follow, onKeys, refresh, region, toggle} from './dom.js';
import {BIN, RECOVERED, SHELVES, bankName, library, matching, readLibrary} from './library.js';
import {request, send} from './link.js';
import {clamp} from './table.js';

/** @typedef {import('./library.js').Sound} Sound */
/** @typedef {import('./library.js').Filter} Filter */

const PAGE_ROWS = 100;
const SCROLL_AHEAD_PX = 600;

/** @param {Sound} sound */
export function star({kind, name, title, isFavourite}, label = `Favourite: ${title}`) {
    return button(isFavourite ? '★' : '☆', () => send('/favourite', kind, name, Number(!isFavourite)),
        {class: 'star', 'data-key': 'star', 'aria-label': label, 'aria-pressed': isFavourite});
}

/** @param {Pick<Sound, 'kind' | 'name'>} sound */
async function restore({kind, name}) {
    if (await request([['/restore', kind, name]]))
        notify(`${name} is back among your saved sounds.`);
}

/** @param {Sound} sound */
async function manage({kind, name, title}) {
    const choice = await pickOne(title, ['Rename…', 'Delete']);
    if (choice === 'Delete' && await request([['/delete', kind, name]]))
        offer(`${title} is in the bin.`, 'Restore', () => restore({kind, name: title}));
    if (choice !== 'Rename…')
        return;
    const typed = await ask(`Rename the ${kind}`, title, 'Rename', 'Your setups and set lists are updated.');
    if (typed && await request([['/rename', kind, name, typed.trim()]]))
        notify(`${title} is now ${typed.trim()}.`);
}

/** @param {Sound} sound @param {Filter} filter @param {(sound: Sound) => unknown} choose */
function row(sound, {shelf}, choose) {
    const isDeleted = shelf === BIN, isRecovered = sound.bank === RECOVERED;
    const group = isDeleted ? 'Restore' : shelf.startsWith('category') ? bankName(sound.bank)
        : isRecovered && shelf !== RECOVERED ? 'Recovered' : sound.category;
    return el('div', 'sound', {role: 'listitem'},
        el('button', 'choice', {type: 'button', click: () => (isDeleted ? restore : choose)(sound),
            'data-help': [bankName(sound.bank), sound.comment].filter(Boolean).join(' — ')},
        el('span', 'title', {}, sound.title), el('span', 'group', {}, group)),
        sound.isOwn && button('⋯', () => manage(sound),
            {class: 'more', 'aria-label': `Rename or delete ${sound.title}`}),
        !isDeleted && !isRecovered && star(sound));
}

/** @param {Element | undefined} line @param {number} column */
function focusIn(line, column) {
    const target = line && line.children[clamp(column, 0, line.children.length - 1)];
    if (target instanceof HTMLElement)
        target.focus();
}

/**
 * @param {Filter} filter @param {(sound: Sound) => unknown} choose
 * @param {() => Sound | undefined} current - is marked, and kept in view
 */
function rows(filter, choose, current) {
    const node = el('div', 'sounds', {role: 'list', 'aria-label': 'Sounds'});
    /** @type {Sound[]} */
    let listed = [];
    let shown = '';
    const place = () => listed.findIndex(sound => sound === current());
    /** The row and the column of the focus, or -1. */
    const focused = () => {
        const index = [...node.children].findIndex(line => line.contains(document.activeElement));
        const columns = index < 0 ? [] : [...node.children[index].children];
        return [index, columns.findIndex(each => each === document.activeElement)];
    };
    /** @param {number} count */
    const extendTo = count => {
        node.append(...listed.slice(node.children.length, count).map(sound => row(sound, filter, choose)));
        const marked = place(), stop = marked < node.children.length ? Math.max(0, marked) : 0;
        [...node.children].forEach((line, i) => {
            assign(line.children[0], {'aria-current': i === marked});
            [...line.children].forEach(each => assign(each, {tabindex: i === stop ? 0 : -1}));
        });
    };
    /** @param {number} down */
    const walk = (down, across = 0) => () => {
        const [index, column] = focused();
        focusIn(node.children[clamp(index + down, 0, node.children.length - 1)], down ? 0 : column + across);
    };
    onKeys(node, {ArrowDown: walk(1), ArrowUp: walk(-1), PageDown: walk(10), PageUp: walk(-10),
        ArrowLeft: walk(0, -1), ArrowRight: walk(0, 1)});
    node.addEventListener('scroll', () => {
        if (node.scrollHeight - node.scrollTop - node.clientHeight < SCROLL_AHEAD_PX)
            extendTo(node.children.length + PAGE_ROWS);
    });
    follow(node, () => [library.sounds, library.deleted, filter.search, filter.shelf], () => {
        const isSame = shown === JSON.stringify(filter), [index, column] = focused();
        const count = isSame ? node.children.length : 0, top = isSame ? node.scrollTop : 0;
        [listed, shown] = [matching(filter), JSON.stringify(filter)];
        node.dataset.empty = (!filter.search && filter.shelf in SHELVES && SHELVES[filter.shelf].empty) ||
            'No sound matches.';
        node.replaceChildren();
        extendTo(Math.max(count, PAGE_ROWS));
        node.scrollTop = top;
        focusIn(node.children[index], column);
    });
    return follow(box('scroller', node), () => [(current() || {}).name, node.isConnected], () => {
        extendTo(place() + 1);
        const line = node.children[place()];
        if (line instanceof HTMLElement)
            node.scrollTop = clamp(node.scrollTop, line.offsetTop + line.offsetHeight - node.clientHeight,
                line.offsetTop);
    });
}

/** @param {Filter} filter @param {string} shelf */
function turnTo(filter, shelf) {
    filter.shelf = shelf;
    if (shelf === 'recent')
        readLibrary();
    refresh();
}

/** @param {Filter} filter */
function shelfMenu(filter) {
    const menu = el('select', '', {'aria-label': 'Category or bank', 'data-key': 'shelf'});
    menu.addEventListener('change', () => turnTo(filter, menu.value));
    /** @param {'category' | 'bank'} key */
    const all = key => [...new Set(library.sounds
        .filter(({kind, bank}) => kind === (filter.kind || 'patch') && bank !== RECOVERED)
        .map(sound => sound[key]))];
    /** @param {string} value @param {string} label */
    const option = (value, label) => el('option', '', {value}, label);
    region(menu, () => [library.sounds], () => [
        ...Object.entries(SHELVES).filter(([shelf]) => shelf !== 'setups' || !filter.kind)
            .map(([shelf, {label}]) => option(shelf, label)),
        el('optgroup', '', {label: 'Categories'},
            ...all('category').sort().map(name => option(`category ${name}`, name))),
        el('optgroup', '', {label: 'Banks'},
            ...all('bank').map(name => option(`bank ${name}`, bankName(name))))]);
    return follow(menu, () => [filter.shelf, library.sounds], () => menu.value = filter.shelf);
}

/** @param {Filter} filter */
export const shelfButtons = filter => box('row', ...['favourites', 'recent'].map(shelf =>
    toggle(SHELVES[shelf].label, () => filter.shelf === shelf,
        () => turnTo(filter, filter.shelf === shelf ? 'all' : shelf))));

/**
 * @param {Filter} filter - which it changes @param {(sound: Sound) => unknown} choose
 * @param {() => Sound | undefined} current
 */
export function soundList(filter, choose, current = () => undefined) {
    const search = el('input', '', {type: 'search', 'aria-label': 'Search sounds', value: filter.search,
        focus: readLibrary, input: () => {
            filter.search = search.value;
            refresh();
        }});
    follow(search, () => [library.sounds, library.deleted, filter.shelf],
        () => search.placeholder = `Search ${matching({...filter, search: ''}).length}`);
    return [box('row search', search, shelfMenu(filter)), rows(filter, choose, current)];
}
