/* MIDI learn: arm it, touch a control, then move a controller. */
import {notify} from './dialog.js';
import {refresh, toggle} from './dom.js';
import {listen, send} from './link.js';
import {instances, number, tally, text} from './store.js';
import {findSpec} from './table.js';

let isArmed = false;
let awaited = '';
/**
 * The binding's folder for each bound path.
 * @type {Map<string, string>}
 */
let bound = new Map();
let boundTally = -1;

/**
 * A file may leave out `part/1/` and `layer/1/`.
 * @param {string} path
 */
function inFull(path) {
    const [, part = 'part/1/', rest = ''] = /^\/?(part\/\d+\/)?(.*)$/.exec(path.toLowerCase()) || [];
    return [rest, part + rest, `${part}layer/1/${rest}`].find(findSpec) || '';
}

export function bindings() {
    if (boundTally !== tally.bindings) {
        boundTally = tally.bindings;
        bound = new Map(instances('bind/')
            .map(index => [inFull(text(`bind/${index}/target`)), `bind/${index}/`]));
        bound.delete('');
    }
    return bound;
}

/**
 * What a control shows of its controller.
 * @param {string} path
 */
export function badge(path) {
    const folder = bindings().get(path);
    if (path === awaited)
        return 'move…';
    return folder ? `${text(`${folder}type`) === 'nrpn' ? 'NRPN' : 'CC'} ${number(`${folder}number`)}` : '';
}

/** @param {boolean} armed */
function arm(armed) {
    isArmed = document.body.classList.toggle('learning', armed);
    refresh();
}

function cancel() {
    if (awaited)
        send('/learn/cancel');
    awaited = '';
    arm(false);
}

/** @param {Event} event */
function pick(event) {
    const control = isArmed && event.target instanceof Element && event.target.closest('[data-learns]');
    if (!control)
        return;
    event.preventDefault();
    event.stopPropagation();
    /* The press is kept from the control, and the click that ends it chooses. */
    if (event.type.endsWith('down') && !(event instanceof KeyboardEvent))
        return;
    awaited = control.getAttribute('data-learns') || '';
    send('/learn', awaited);
    notify('Now move a knob or a fader on your MIDI controller, or press Learn to give up.');
    arm(false);
}

for (const type of ['pointerdown', 'mousedown', 'click'])
    addEventListener(type, pick, true);
addEventListener('keydown', event => {
    if (event.key === 'Escape')
        cancel();
    else if (event.key === 'Enter' || event.key === ' ')
        pick(event);
}, true);

listen('close', () => awaited = '');
listen('other', ([value], path) => {
    if (path === '/status/learning' ? !value : path.startsWith('/bind/') && value === awaited)
        awaited = '';
});

export const learnButton = () => toggle('Learn', () => isArmed || !!awaited, () => {
    if (isArmed || awaited) {
        cancel();
        return;
    }
    arm(true);
    notify('Touch the control that a MIDI controller should move.');
}, {title: 'MIDI learn'});
