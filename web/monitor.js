/* What the synth is doing just now. It sends that for a few seconds after being asked, and the page asks only
 * for what it draws. */
import {listen, send} from './link.js';

const RENEWAL_MS = 1000;
const CONTROLS = ['bend', 'wheel', 'sustain'];

/** @type {Map<string, number>} */
const askedAt = new Map();
/**
 * By address, and for a part by its number too.
 * @type {Map<string, number[]>}
 */
const readings = new Map();
/** @type {number[]} */
const NONE = [];

/** @param {string} command @param {string} name */
function reading(command, name) {
    const now = performance.now(), last = askedAt.get(command);
    if (last === undefined || now - last > RENEWAL_MS) {
        askedAt.set(command, now);
        send(command);
    }
    return readings.get(name) || NONE;
}

for (const name of ['spectrum', 'midi', 'keys', 'wheels'])
    listen(`/monitor/${name}`, (values, address) => readings.set(address, values.map(Number)));
for (const address of ['/monitor/routes', '/monitor/sources'])
    listen(address, ([part, ...values]) => readings.set(address + part, values.map(Number)));
listen('open', () => askedAt.clear());

/** In dB, from 20 Hz to 20 kHz. */
export const outputLevels = () => reading('/monitor/spectrum', '/monitor/spectrum');

/**
 * How far a route is moving its target.
 * @param {number} part @param {number} route - from 1
 */
export const liveChange = (part, route) =>
    reading(`/part/${part}/monitor/routes`, `/monitor/routes${part}`)[route - 1] || 0;

/** @param {number} part @param {number} source - its place among the choices */
export const liveSource = (part, source) =>
    reading(`/part/${part}/monitor/routes`, `/monitor/sources${part}`)[source] || 0;

/** @returns {number | undefined} a count that rises with each MIDI message */
export const messageCount = () => reading('/monitor/midi', '/monitor/midi')[0];

export const keysDown = () => reading('/monitor/midi', '/monitor/keys');

/** @param {number} channel - 0 for all @param {'bend' | 'wheel' | 'sustain'} control */
export const liveControl = (channel, control) =>
    reading('/monitor/midi', '/monitor/wheels')[CONTROLS.length * channel + CONTROLS.indexOf(control)] || 0;
