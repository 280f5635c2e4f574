/* The Stage view: the song in letters as large as fit. While it is locked, a touch changes nothing. */
import {action, box, button, el, follow, liveText, refresh, region} from './dom.js';
import {send} from './link.js';
import {macroKnobs} from './macros.js';
import {chosen, part, partFolder, patchName} from './selection.js';
import {place, setlist, songAt, songLine, songTitle} from './setlist.js';
import {midiLight} from './status.js';
import {text} from './store.js';

const UNLOCK_MS = 1000;
const LEAST_PX = 14;
/** What a page turner sends. */
const STEP_KEYS = new Map([['ArrowRight', 'next'], ['ArrowDown', 'next'], ['PageDown', 'next'],
    ['ArrowLeft', 'previous'], ['ArrowUp', 'previous'], ['PageUp', 'previous']]);

let isLocked = true;

export const isStageLocked = () => chosen.view === 'Stage' && isLocked;

/** @param {boolean} locked */
function lock(locked) {
    isLocked = locked;
    refresh();
}

addEventListener('keydown', event => {
    const step = STEP_KEYS.get(event.key), isInMenu = event.target instanceof HTMLSelectElement;
    if (step && chosen.view === 'Stage' && setlist().name && !event.repeat && !isInMenu)
        send(`/setlist/${step}`);
});

/**
 * Words are broken only when they do not fit at the least size.
 * @param {HTMLElement} node @param {number} mostPx
 */
function fit(node, mostPx) {
    let low = LEAST_PX, high = mostPx;
    node.classList.remove('cramped');
    while (low < high) {
        const size = Math.ceil((low + high) / 2);
        node.style.fontSize = `${size}px`;
        const fits = node.scrollWidth <= node.clientWidth && node.scrollHeight <= node.clientHeight;
        [low, high] = fits ? [size, high] : [low, size - 1];
    }
    node.style.fontSize = `${low}px`;
    node.classList.toggle('cramped', low === LEAST_PX);
}

/** @param {HTMLElement} node @param {number} mostPx @param {() => string} read */
function fitted(node, mostPx, read) {
    new ResizeObserver(() => fit(node, mostPx)).observe(node);
    node.classList.add('fitted');
    return follow(node, () => [read()], () => {
        node.textContent = read();
        fit(node, mostPx);
    });
}

/** A key or a screen reader unlocks at once, but a finger has to stay. */
function unlockButton() {
    let timer = 0;
    const letGo = () => {
        clearTimeout(timer);
        node.classList.remove('pressed');
    };
    const node = el('button', 'unlock', {type: 'button', 'data-key': 'lock',
        click: (/** @type {MouseEvent} */ event) => event.detail === 0 && lock(false),
        pointerdown: () => {
            letGo();
            node.classList.add('pressed');
            timer = setTimeout(() => lock(false), UNLOCK_MS);
        },
        pointerup: letGo, pointercancel: letGo, pointerleave: letGo,
        contextmenu: (/** @type {Event} */ event) => event.preventDefault()}, 'Hold to unlock');
    return node;
}

function nextUp() {
    const isLast = () => place() === setlist().songs.length;
    const next = action('', () => !isLast(), () => send('/setlist/next'), {'data-key': 'next song'});
    next.append(el('span', 'caption', {}, 'Next'),
        fitted(el('span'), 96, () => isLast() ? 'End of the list' : songTitle(place() + 1)));
    const node = box('next', action('‹', () => place() > 1, () => send('/setlist/previous'),
        {'aria-label': 'Previous song', 'data-key': 'previous song'}), next);
    return follow(node, () => [setlist().name], () => node.hidden = !setlist().name);
}

function notes() {
    const song = songAt(place());
    if (!song)
        return text(`${partFolder()}patch/comment`);
    return [!song.hasSound && 'Its sound is missing.', songLine(place(), 'notes')].filter(Boolean).join('\n');
}

export function stageView() {
    lock(true);
    const position = () => setlist().name && `${place() || '–'} / ${setlist().songs.length}`;
    return [box('stage',
        el('header', '', {}, liveText(el('b', 'position'), position),
            liveText(el('span', 'list'), () => setlist().name), midiLight(),
            region(box('locks'), () => [isLocked], () => [isLocked ? unlockButton()
                : button('Lock', () => lock(true), {class: 'primary', 'data-key': 'lock'})])),
        fitted(el('h1'), 200, () => songTitle(place()) || patchName(part())),
        fitted(el('p', 'notes'), 72, notes), box('macros', macroKnobs()), nextUp())];
}
