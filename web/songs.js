/* The Songs view, which edits the set list. The synth saves each change as it is made. */
import {pickSound} from './browser.js';
import {card} from './cards.js';
import {ask, offer} from './dialog.js';
import {action, assign, box, button, el, follow, liveText, region, toggle} from './dom.js';
import {badge, isAwaited, learnOrGiveUp} from './learn.js';
import {request, send} from './link.js';
import {place, setlist, setlistNames, songAt, songLine, songTitle} from './setlist.js';

const OWN_KEYS = ['name', 'notes', 'tempo', 'transpose', 'patch', 'setup'];

const count = () => setlist().songs.length;

async function newList() {
    const name = await ask('Name the new set list', '', 'Create', 'It is saved as you change it.');
    if (name && await request([['/setlist/new', name.trim()]]))
        addSongs(0);
}

function listMenu() {
    const menu = el('select', '', {'aria-label': 'Set list', 'data-key': 'set list'});
    const show = () => menu.value = setlist().name;
    menu.addEventListener('change', async () => {
        if (!await request([menu.value ? ['/setlist/load', menu.value] : ['/setlist/close']]))
            show();
    });
    follow(menu, () => [setlist().name], () => send('/setlists'));
    return follow(menu, () => [setlist().name, setlistNames()], () => {
        menu.replaceChildren(...[...new Set(['', ...setlistNames(), setlist().name])]
            .map(value => el('option', '', {value}, value || 'No set list')));
        show();
    });
}

/** @param {number} before - how many it has */
function addSongs(before) {
    let total = before;
    pickSound('Add songs, in order', '', async ({kind, name, title}) => {
        if (await request([['/setlist/add', kind, name]]))
            return `Song ${++total} is ${title}.`;
    });
}

/** @param {number} index */
const soundKey = index => songLine(index, 'setup') ? 'setup' : 'patch';

/** @param {number} index */
async function remove(index) {
    const {lines, title} = /** @type {import('./setlist.js').Song} */ (songAt(index));
    const kind = soundKey(index), list = setlist().name;
    async function putBack() {
        const last = count() + 1;
        if (setlist().name !== list || !await request([['/setlist/add', kind, lines.get(kind) || '']]))
            return;
        for (const [key, value] of lines)
            send('/setlist/set', last, key, value);
        send('/setlist/move', last, Math.min(index, last));
    }
    if (await request([['/setlist/remove', index]]))
        offer(`${title} is off the list.`, 'Put it back', putBack);
}

/**
 * @param {number} index @param {string} key @param {string} label
 * @param {import('./dom.js').Attributes} more
 */
function field(index, key, label, more) {
    const node = el(key === 'notes' ? 'textarea' : 'input', '', {'data-key': `song ${key}`, ...more});
    const show = () => node.value = songLine(index, key);
    node.addEventListener('change', async () => {
        if (!await request([['/setlist/set', index, key, node.value.trim()]]))
            show();
    });
    return el('label', key, {}, el('span', 'label', {}, label),
        follow(node, () => [songLine(index, key)], show));
}

/**
 * What else its file sets.
 * @param {number} index
 */
function overrides(index) {
    const keys = () => [...(songAt(index) || {lines: new Map()}).lines.keys()]
        .filter(key => !OWN_KEYS.includes(key));
    return region(box('inline'), keys, () => keys().map(key => field(index, key, key, {})));
}

/** @param {number} index */
function songEditor(index) {
    const changeSound = () => pickSound(`Sound for ${songTitle(index)}`, '', async ({kind, name}) => {
        await request([['/setlist/set', index, kind, name]]);
    });
    return box('editor',
        field(index, 'name', 'Name', {placeholder: 'Same as its sound'}),
        field(index, 'tempo', 'Tempo', {placeholder: 'BPM', inputmode: 'decimal'}),
        field(index, 'transpose', 'Transpose', {placeholder: 'Semitones'}),
        field(index, 'notes', 'Notes to show on stage', {rows: 3}), overrides(index),
        box('row', button('Change sound…', changeSound),
            action('Up', () => index > 1, () => send('/setlist/move', index, index - 1)),
            action('Down', () => index < count(), () => send('/setlist/move', index, index + 1)),
            button('Remove', () => remove(index), {class: 'quiet'})));
}

/** @param {number} index */
function songRow(index) {
    const isMissing = () => !(songAt(index) || {hasSound: true}).hasSound;
    const sound = () => songLine(index, soundKey(index)).replace(/^(factory|user)\//, '');
    const go = el('button', 'choice', {type: 'button', 'data-key': `song ${index}`,
        click: () => index !== place() && send('/setlist/go', index)},
    el('b', '', {}, String(index)), liveText(el('span', 'title'), () => songTitle(index)),
    liveText(el('span', 'group'), () => isMissing() ? `${sound()} is missing`
        : sound() === songTitle(index) ? '' : sound()));
    follow(go, () => [place() === index, isMissing()], () => {
        assign(go, {'aria-current': place() === index});
        go.classList.toggle('missing', isMissing());
    });
    const isOpen = () => place() === index && setlist().isEditable;
    return el('li', 'song', {}, go, region(box(''), () => [isOpen()], () => [isOpen() && songEditor(index)]));
}

function songsCard() {
    const advice = () => !setlist().name ? 'A set list puts your sounds in the order of a gig. Press New.'
        : !setlist().isEditable ? 'This list was given as a file, so edit it there.'
            : count() > 0 ? 'Touch a song to play it and edit it.' : '';
    const add = button('+ Songs', () => addSongs(count()), {class: 'vacancy'});
    return card('Songs', 'songs wide', box('row', listMenu(), button('New…', newList)),
        liveText(el('p'), advice),
        region(el('ol'), () => [count()], () => setlist().songs.map((_, i) => songRow(i + 1))),
        follow(add, () => [setlist().isEditable], () => add.hidden = !setlist().isEditable));
}

/** @param {string} path @param {string} label */
function pedal(path, label) {
    return box('row pedal', el('span', '', {}, label), liveText(el('b'), () => badge(path) || 'none'),
        toggle('Learn', () => isAwaited(path), () => learnOrGiveUp(path),
            {'data-key': `learn ${path}`, 'aria-label': `Learn: ${label}`}));
}

export const songsView = () => [box('cards setlist', songsCard(),
    card('Pedals and buttons', '', null,
        pedal('setlist/next', 'Next song'), pedal('setlist/previous', 'Previous song'),
        pedal('setlist/go', 'Song by number'),
        el('p', '', {}, 'Press Learn, and then a pedal, a button or a key. ' +
            'For songs by number, send any program change.')))];
