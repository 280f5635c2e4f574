/* The keys on the screen and on the computer's keyboard. They play on the chosen part's channel. */
import {box, button, el, follow, refresh, region, toggle} from './dom.js';
import {listen, send} from './link.js';
import {chosen, partFolder} from './selection.js';
import {fader} from './slider.js';
import {number} from './store.js';
import {clamp, keyName} from './table.js';

/** By their place on the keyboard, whatever its language. */
const CODES = ['KeyA', 'KeyW', 'KeyS', 'KeyE', 'KeyD', 'KeyF', 'KeyT', 'KeyG', 'KeyY', 'KeyH', 'KeyU', 'KeyJ',
    'KeyK', 'KeyO', 'KeyL', 'KeyP', 'Semicolon'];
const BLACK_KEYS = [1, 3, 6, 8, 10];
const OCTAVE_PX = 250, MOST_OCTAVES = 5, TYPED_VELOCITY = 100;
const CONTROL = 0xB0, WHEEL = 1, SUSTAIN = 64;

/**
 * By pointer or by key code.
 * @type {Map<number | string, {channel: number, key: number}>}
 */
const held = new Map();
/** The key that A plays. */
let base = 60;
/** The channel on which the pedal is down, or 0. */
let pedalChannel = 0;
let wheel = 0;

const channel = () => number(`${partFolder()}channel`) || 1;

/** @param {number} key */
const isDown = key => [...held.values()].some(note => note.key === key);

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
}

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
addEventListener('blur', () => [...held.keys()].forEach(lift));
addEventListener('keyup', event => lift(event.code));
addEventListener('keydown', event => {
    const isTyping = event.target instanceof HTMLInputElement || document.querySelector('dialog');
    const isOurs = [...CODES, 'KeyZ', 'KeyX'].includes(event.code);
    if (isTyping || !isOurs || event.ctrlKey || event.metaKey || event.altKey)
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
    const octaves = () => clamp(Math.floor((innerWidth - 130) / OCTAVE_PX), 1, MOST_OCTAVES);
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
    addEventListener('resize', refresh);
    return region(node, () => [base, octaves()], () => {
        const first = base - 12 * Math.floor(octaves() / 2);
        return Array.from({length: 12 * octaves() + 1}, (_, i) => pianoKey(first + i));
    });
}

export function keyboard() {
    const modulation = fader({
        name: 'Modulation wheel', key: 'wheel', initial: 0, get: () => wheel,
        scale: {type: 'integer', unit: '', min: 0, max: 127, curve: 'linear'},
        set: value => {
            send('/midi', CONTROL + channel() - 1, WHEEL, wheel = value);
            refresh();
        }});
    modulation.dataset.help = 'Modulation wheel';
    return box('keyboard', modulation, box('beside',
        toggle('Hold', () => pedalChannel > 0, togglePedal,
            {'data-help': 'The sustain pedal: edit while a chord sounds'}),
        button('−', () => shift(-1), {'aria-label': 'Octave down'}),
        button('+', () => shift(1), {'aria-label': 'Octave up'})), piano());
}
