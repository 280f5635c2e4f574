/* MIDI learn: arm it, touch a control, then move a controller. */
import {notify} from './dialog.js';
import {refresh, toggle} from './dom.js';
import {placedName} from './labels.js';
import {listen, send} from './link.js';
import {instances, number, tally, text} from './store.js';
import {findSpec, keyName} from './table.js';

/** @type {Record<string, string>} */
const TYPES = {cc: 'CC', cc14: 'CC', nrpn: 'NRPN', note: 'Key', program: 'Program'};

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
        return 'waiting…';
    if (!folder)
        return '';
    const type = text(`${folder}type`), which = number(`${folder}number`);
    return type === 'program' && which === 0 ? 'Programs'
        : `${TYPES[type]} ${type === 'note' ? keyName(which) : which}`;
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

/** @param {string} path */
function learn(path) {
    send('/learn', awaited = path);
    notify(`Now ${path.startsWith('setlist/') ? 'press a pedal or a button' : 'move a knob or a fader'} ` +
        'on your MIDI controller, or press Learn to give up.');
    arm(false);
}

/** @param {string} path */
export const isAwaited = path => path === awaited;

/** @param {string} path */
export const learnOrGiveUp = path => isAwaited(path) ? cancel() : learn(path);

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
    learn(control.getAttribute('data-learns') || '');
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
/**
 * A macro goes by the name that its patch gives it.
 * @param {string} path
 */
const nameOf = path => (/macro\/\d+\/value$/.test(path) && text(path.replace(/value$/, 'name'))) ||
    placedName(path);

listen('/learned', values => {
    const [path, controller, taken] = values.map(String);
    const losers = taken.split(/, */).filter(Boolean).map(each => nameOf(inFull(each) || each));
    awaited = '';
    notify(`Learned: ${controller} now controls ${nameOf(path)}.` +
        (losers.length > 0 ? ` It was taken from ${losers.join(' and ')}.` : ''));
});
listen('other', ([value], path) => {
    if (path === '/status/learning' && !value && awaited) {
        notify(`Nothing was learned for ${nameOf(awaited)}.`);
        awaited = '';
    }
});

export const learnButton = () => toggle('Learn', () => isArmed || !!awaited, () => {
    if (isArmed || awaited) {
        cancel();
        return;
    }
    arm(true);
    notify('Touch the control that a MIDI controller should move.');
}, {title: 'MIDI learn'});
