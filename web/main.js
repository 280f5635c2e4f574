/* The frame around the views: the top bar, the keyboard, and the line of help. */
import {sourceBar} from './assigning.js';
import {savePatch} from './browser.js';
import {notices, notify} from './dialog.js';
import {box, button, el, follow, isTyping, liveText, refresh, region} from './dom.js';
import {editView} from './edit.js';
import {canRedo, canUndo, redo, undo} from './history.js';
import {keyboard, panic} from './keyboard.js';
import {learnButton} from './learn.js';
import {isConnected, listen, stayConnected} from './link.js';
import {mixerView} from './mixer.js';
import {playView} from './play.js';
import {chosen, part, patchName, tabs} from './selection.js';
import {statusBar} from './status.js';
import {instances, tally} from './store.js';
import {loadTable} from './table.js';

/** @type {Record<string, () => HTMLElement[]>} */
const VIEWS = {Play: playView, Edit: editView, Mixer: mixerView};

const help = el('p', 'help', {'aria-hidden': true},
    'Play with the letter keys, from A up. Point at a control for help.');

function partMenu() {
    const names = () => instances('part/').map(index => `${index}  ${patchName(index)}`);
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

/** @param {string} label @param {() => boolean} isPossible @param {() => void} action */
function historyButton(label, isPossible, action) {
    return follow(button(label, action), () => [isPossible()],
        node => node.setAttribute('aria-disabled', String(!isPossible())));
}

function topBar() {
    return el('header', 'top', {},
        box('brand', el('img', '', {src: 'icon.svg', alt: ''}), el('span', '', {}, 'Padloom')),
        tabs('Views', 'view', Object.keys(VIEWS)), partMenu(),
        statusBar(),
        box('actions', historyButton('Undo', canUndo, undo), historyButton('Redo', canRedo, redo),
            learnButton(), button('Save', savePatch), button('Panic', panic, {class: 'panic'})));
}

function view() {
    const main = el('main');
    return region(main, () => [chosen.view], () => {
        main.scrollTop = 0;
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

const announcement = () => tally.isReady ? `Part ${part()}: ${patchName(part())}` : '';

const offline = el('div', 'offline', {role: 'alert'});
document.body.append(
    region(box('frame'), () => [tally.isReady], () => !tally.isReady ? [] : [
        topBar(),
        view(),
        el('footer', '', {},
            region(box(''), () => [chosen.view], () => [chosen.view === 'Edit' && sourceBar()]),
            help, keyboard())]),
    liveText(offline, () => isConnected() ? '' : tally.isReady ? 'Reconnecting to Padloom…' : 'Connecting…'),
    liveText(el('div', 'unseen', {role: 'status'}), announcement), notices);
stayConnected(loadTable);
