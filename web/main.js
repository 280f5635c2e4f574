/* The frame around the views: the top bar, the keyboard, and the line of help. */
import {sourceBar} from './assigning.js';
import {notices, notify} from './dialog.js';
import {action, assign, box, button, el, follow, isTyping, liveText, refresh, region} from './dom.js';
import {editView} from './edit.js';
import {isEdited} from './edits.js';
import {canRedo, canUndo, redo, undo} from './history.js';
import {keyboard, panic} from './keyboard.js';
import {learnButton} from './learn.js';
import {isConnected, listen, stayConnected} from './link.js';
import {mixerView} from './mixer.js';
import {playView} from './play.js';
import {savePatch} from './saving.js';
import {chosen, part, patchName, tabs} from './selection.js';
import {place, setlist, songTitle} from './setlist.js';
import {songsView} from './songs.js';
import {isStageLocked, stageView} from './stage.js';
import {statusBar} from './status.js';
import {instances, tally} from './store.js';
import {loadTable} from './table.js';

/** @type {Record<string, () => HTMLElement[]>} */
const VIEWS = {Play: playView, Edit: editView, Mixer: mixerView, Songs: songsView, Stage: stageView};
/** In the address, it keeps the Stage view when the page is loaded again. */
const STAGE_MARK = '#stage';

const help = el('p', 'help', {'aria-hidden': true},
    'Play with the letter keys, from A up. Point at a control for help.');

function partMenu() {
    const names = () => instances('part/')
        .map(index => `${index}  ${isEdited(index) ? '• ' : ''}${patchName(index)}`);
    const menu = el('select', 'part', {'aria-label': 'Part'});
    menu.addEventListener('change', () => {
        chosen.part = parseInt(menu.value);
        refresh();
    });
    return follow(menu, () => [part(), ...names()], () => {
        menu.replaceChildren(...names().map(name => el('option', '', {}, name)));
        menu.selectedIndex = instances('part/').indexOf(part());
    });
}

function topBar() {
    return el('header', 'top', {},
        box('brand', el('img', '', {src: 'icon.svg', alt: ''}), el('span', '', {}, 'Padloom')),
        tabs('Views', 'view', Object.keys(VIEWS)), partMenu(),
        statusBar(),
        box('actions', action('Undo', canUndo, undo), action('Redo', canRedo, redo),
            learnButton(), button('Save', savePatch), button('Panic', panic, {class: 'panic'})));
}

function view() {
    const main = el('main');
    return region(main, () => [chosen.view], () => {
        main.scrollTop = 0;
        history.replaceState(null, '', chosen.view === 'Stage' ? STAGE_MARK : location.pathname);
        return VIEWS[chosen.view]();
    });
}

/** @param {Event} event */
function explain({target}) {
    const subject = target instanceof Element && target.closest('[data-help]');
    if (subject)
        help.textContent = subject.getAttribute('data-help');
}

for (const type of ['pointerover', 'pointerup', 'focusin', 'keyup'])
    addEventListener(type, explain);
addEventListener('keydown', event => {
    if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(event.key) && !isTyping(event)) {
        event.preventDefault();
        (event.shiftKey || event.key === 'y' ? redo : undo)();
    }
});
listen('/error', ([message]) => notify(String(message), true));

function announcement() {
    const song = place() > 0 ? `Song ${place()} of ${setlist().songs.length}: ${songTitle(place())}. ` : '';
    return `${song}Part ${part()}: ${patchName(part())}`;
}

if (location.hash === STAGE_MARK)
    chosen.view = 'Stage';

const offline = el('div', 'offline', {role: 'alert'});
const frame = follow(box('frame'), () => [chosen.view, isStageLocked()],
    node => assign(node, {'data-view': chosen.view, 'data-locked': isStageLocked()}));
document.body.append(
    region(frame, () => [tally.isReady], () => !tally.isReady ? [] : [
        topBar(),
        view(),
        el('footer', '', {},
            region(box(''), () => [chosen.view], () => [chosen.view === 'Edit' && sourceBar()]),
            help, keyboard())]),
    liveText(offline, () => isConnected() ? '' : tally.isReady ? 'Reconnecting to Padloom…' : 'Connecting…'),
    liveText(el('div', 'unseen', {role: 'status'}), () => tally.isReady ? announcement() : ''), notices);
stayConnected(loadTable);
