/* The keys on the screen and on the computer's keyboard. They play on the chosen part's channel, and show
 * what any other keyboard plays. */
import {assign, box, button, el, follow, isTyping, refresh, region, toggle} from './dom.js';
import {listen, send} from './link.js';
import {keysDown, liveControl} from './monitor.js';
import {chosen, partFolder} from './selection.js';
import {fader} from './slider.js';
import {number} from './store.js';
import {clamp, keyName} from './table.js';

/** By their place on the keyboard, whatever its language. */
const CODES = ['KeyA', 'KeyW', 'KeyS', 'KeyE', 'KeyD', 'KeyF', 'KeyT', 'KeyG', 'KeyY', 'KeyH', 'KeyU', 'KeyJ',
    'KeyK', 'KeyO', 'KeyL', 'KeyP', 'Semicolon'];
const BLACK_KEYS = [1, 3, 6, 8, 10];
const OCTAVE_PX = 250, MOST_OCTAVES = 5, TYPED_VELOCITY = 100;
const CONTROL = 0xB0, BEND = 0xE0, WHEEL = 1, SUSTAIN = 64, BEND_CENTRE = 8192;
const LOW_SCREEN_PX = 480, BESIDE_PX = 170;

/**
 * By pointer or by key code.
 * @type {Map<number | string, {channel: number, key: number}>}
 */
const held = new Map();
/** A new object for each key that goes down, here or on any other keyboard. */
let struck = {key: 0};
/** @type {import('./osc.js').Argument[]} */
let heardKeys = [];
/** The key that A plays. */
let base = 60;
/** The channel on which the pedal is down, or 0. */
let pedalChannel = 0;
let isFolded = (localStorage.getItem('keys') || (innerHeight < LOW_SCREEN_PX ? 'folded' : '')) === 'folded';

const channel = () => number(`${partFolder()}channel`) || 1;

/** @param {number} key */
const isDown = key => keysDown().includes(key) || [...held.values()].some(note => note.key === key);

/** @param {'bend' | 'wheel' | 'sustain'} control */
const heard = control => liveControl(number(`${partFolder()}channel`) || 0, control);

/** @param {number | string} holder */
function lift(holder) {
    const note = held.get(holder);
    held.delete(holder);
    if (note && ![...held.values()].some(other => other.key === note.key && other.channel === note.channel))
        send('/note_off', note.channel, note.key);
    refresh();
}

/** @param {number | string} holder @param {number} key @param {number} velocity */
function strike(holder, key, velocity) {
    lift(holder);
    held.set(holder, {channel: channel(), key});
    send('/note_on', channel(), key, velocity);
    chosen.key = key;
    struck = {key};
}

export const lastStruck = () => struck;

listen('/monitor/keys', keys => {
    const key = keys.find(each => !heardKeys.includes(each));
    struck = key === undefined ? struck : {key: Number(key)};
    heardKeys = keys;
});

function togglePedal() {
    const isHigh = Boolean(pedalChannel) === Boolean(number('master/reverse_pedal'));
    send('/midi', CONTROL + (pedalChannel || channel()) - 1, SUSTAIN, isHigh ? 127 : 0);
    pedalChannel = pedalChannel ? 0 : channel();
}

/** For when the synth has lifted everything by itself. */
function letGo() {
    held.clear();
    pedalChannel = 0;
    refresh();
}

export function panic() {
    send('/panic');
    letGo();
}

/** @param {number} octaves */
function shift(octaves) {
    base = clamp(base + 12 * octaves, 24, 84);
    refresh();
}

listen('close', letGo);
addEventListener('resize', refresh);
addEventListener('blur', () => [...held.keys()].forEach(lift));
addEventListener('keyup', event => lift(event.code));
addEventListener('keydown', event => {
    const isBusy = isTyping(event) || document.querySelector('dialog');
    const isOurs = [...CODES, 'KeyZ', 'KeyX'].includes(event.code);
    if (isBusy || !isOurs || event.ctrlKey || event.metaKey || event.altKey)
        return;
    event.preventDefault();
    if (event.repeat)
        return;
    if (CODES.includes(event.code))
        strike(event.code, base + CODES.indexOf(event.code), TYPED_VELOCITY);
    else
        shift(event.code === 'KeyZ' ? -1 : 1);
});

/**
 * A key is louder towards its front, and a finger may slide along.
 * @param {PointerEvent} event
 */
function touch(event) {
    const target = document.elementFromPoint(event.clientX, event.clientY);
    const note = held.get(event.pointerId);
    if (!(target instanceof HTMLElement) || !target.dataset.note)
        return;
    const key = Number(target.dataset.note), {top, height} = target.getBoundingClientRect();
    if (!note || note.key !== key)
        strike(event.pointerId, key, Math.round(40 + 87 * clamp((event.clientY - top) / height)));
}

/** @param {number} key */
function pianoKey(key) {
    const node = el('div', BLACK_KEYS.includes(key % 12) ? 'black' : 'white', {'data-note': key},
        key % 12 === 0 && keyName(key));
    node.classList.toggle('home', key === base);
    return follow(node, () => [isDown(key)], () => node.classList.toggle('down', isDown(key)));
}

function piano() {
    const octaves = () => clamp(Math.floor((innerWidth - BESIDE_PX) / OCTAVE_PX), 1, MOST_OCTAVES);
    const node = el('div', 'piano',
        {role: 'img', 'aria-label': 'Keyboard: A to ; play, Z and X change octave',
        'data-help': 'The computer’s keys A to ; play, from the marked C; Z and X change the octave'});
    node.addEventListener('pointerdown', event => {
        node.setPointerCapture(event.pointerId);
        touch(event);
    });
    node.addEventListener('pointermove', event => held.has(event.pointerId) && touch(event));
    node.addEventListener('lostpointercapture', event => lift(event.pointerId));
    node.addEventListener('contextmenu', event => event.preventDefault());
    return region(node, () => [base, octaves()], () => {
        const first = base - 12 * Math.floor(octaves() / 2);
        return Array.from({length: 12 * octaves() + 1}, (_, i) => pianoKey(first + i));
    });
}

/**
 * @param {string} name @param {import('./table.js').Scale} scale
 * @param {() => number} get @param {(value: number) => void} set
 */
function wheel(name, scale, get, set) {
    const node = fader({name, key: name, initial: 0, scale, get, set});
    node.dataset.help = name;
    return node;
}

/** It springs back when it is let go. */
function bendWheel() {
    let isBent = false;
    /** @param {number} share */
    const bend = share => {
        const value = BEND_CENTRE + Math.round(share * (BEND_CENTRE - Number(share > 0)));
        send('/midi', BEND + channel() - 1, value & 127, value >> 7);
        isBent = share !== 0;
    };
    const node = wheel('Pitch wheel', {type: 'real', unit: '', min: -1, max: 1, curve: 'linear'},
        () => heard('bend'), bend);
    const release = () => isBent && bend(0);
    assign(node, {lostpointercapture: release, keyup: release, blur: release});
    return node;
}

/** It keeps a place of its own, as the synth's wheel stays still while its controller is bound. */
function modulationWheel() {
    let place = 0;
    const node = wheel('Modulation wheel', {type: 'integer', unit: '', min: 0, max: 127, curve: 'linear'},
        () => place, value => {
            send('/midi', CONTROL + channel() - 1, WHEEL, place = value);
            refresh();
        });
    return follow(node, () => [heard('wheel')], () => {
        place = Math.round(127 * heard('wheel'));
        refresh();
    });
}

function holdButton() {
    const node = toggle('Hold', () => pedalChannel > 0, togglePedal,
        {'data-help': 'The sustain pedal: edit while a chord sounds'});
    return follow(node, () => [heard('sustain')], () => node.classList.toggle('down', heard('sustain') > 0));
}

/** @param {string} label */
const foldButton = label => button(label, () => {
    isFolded = !isFolded;
    localStorage.setItem('keys', isFolded ? 'folded' : 'shown');
}, {'data-key': 'fold keys', 'aria-label': isFolded ? 'Show the keys' : 'Hide the keys',
    'data-help': 'Hides or shows the keyboard'});

export const keyboard = () => region(box(''), () => [isFolded], () => [isFolded
    ? box('folded', foldButton('▴ Keys'))
    : box('keyboard', bendWheel(), modulationWheel(), box('beside', holdButton(), foldButton('▾'),
        button('−', () => shift(-1), {'aria-label': 'Octave down'}),
        button('+', () => shift(1), {'aria-label': 'Octave up'})), piano())]);
