/* What parameters and their choices are called, where a file's own word would puzzle a player. */
import {findSpec, words} from './table.js';

/** @type {Record<string, string>} */
const SECTIONS = {
    add: 'Osc', amp: 'Amplifier', amp_env: 'Amp envelope', amp_lfo: 'Tremolo', bind: 'Binding', fx: 'Effect',
    formant: 'Formant filter', mod_env: 'Envelope', mod_lfo: 'LFO', offset: 'All patches', paf: 'Formant',
    pitch_lfo: 'Vibrato', play: 'Playing', seq: 'Sequencer', sub: 'Noise bands'};

/**
 * By the end of a path. The longest end counts.
 * @type {Record<string, string>}
 */
const ROWS = {
    bandwidth_scale: 'Bandwidth slope', cc: 'Controller', center: 'Centre',
    center_env: 'Centre by envelope', center_lfo: 'Centre by LFO', correction: 'Keep level of',
    enabled: 'On', invert_center: 'Invert around', key_high: 'Highest key', key_limit: 'Most keys',
    key_low: 'Lowest key', macro_cc: 'Macro controllers', 'master/play': 'Run clock', max_load: 'CPU limit',
    'mpe/lower': 'Lower zone', 'mpe/upper': 'Upper zone', 'offset/body': 'Resonance shift', fm: 'FM',
    'setlist/go': 'Song by number', 'setlist/next': 'Next song', 'setlist/previous': 'Previous song',
    'play/repeat': 'Repeated key', protect_fundamental: 'Keep fundamental', table_memory: 'Memory limit',
    'tuning/map': 'Scale step of each key', map_falls: 'Map descends', map_period: 'Steps per repeat',
    'tuning/scale': 'Steps of the scale', 'unison/count': 'Voices', velocity_high: 'Hardest note',
    velocity_low: 'Softest note'};

/**
 * By the end of a path and the choice, or by the choice alone.
 * @type {Record<string, string>}
 */
const CHOICES = {
    'source pad': 'PADsynth', 'source add': 'oscillators', 'source sub': 'filtered noise',
    'source paf': 'formants', 'source wave': 'two waves', 'output dry': 'no effects',
    alienwah: 'alien wah', bandpass: 'band-pass', bandstop: 'band-stop',
    cauchy: 'pointed', cc: 'controller', cc14: '14-bit controller', db: 'decibels', eq: 'EQ', fx1: 'effect 1',
    fx2: 'effect 2', fx3: 'effect 3', gauss: 'rounded', highpass: 'high-pass', highpass1: 'high-pass 6 dB',
    highshelf: 'high shelf', jack: 'JACK', lowpass: 'low-pass', lowpass1: 'low-pass 6 dB',
    lowshelf: 'low shelf', midi: 'MIDI', nrpn: 'NRPN', sample_hold: 'sample & hold', up_down: 'up and down'};

/**
 * What an empty list stands for, or how to fill it in.
 * @type {Record<string, string>}
 */
const HINTS = {
    anchors: 'Pitches in Hz, such as 110 220 440',
    custom_wave: 'Level and phase of each harmonic, such as 1 0, 0.5 90',
    gates: 'Length of each note in steps, such as 0.5 1',
    harmonic_curve: 'dB for each harmonic, such as 0 -6 -3',
    macro_cc: 'A CC for each macro, such as 21 22 23',
    map: 'Empty gives each key one step. -1 is silent, as in 0 -1 1 -1 2',
    phases: 'Degrees for each harmonic, such as 0 90 180',
    points: 'Seconds and level of each point, such as 0 0, 0.1 1, 2 0',
    range: 'Minimum and maximum, or empty for the whole range',
    ratios: 'Pitch of each partial, such as 1 2.76 5.4',
    resonance: 'Hz and dB of each point, such as 300 0, 800 12',
    scale: 'Empty is equal temperament. Ratios or cents, such as 9/8 386.3 2/1',
    sequence: 'Vowel numbers, such as 1 2 3',
    velocities: 'Empty uses the velocity played. One for each step, such as 100 60 80',
    vowel: 'Hz, dB and Q of each formant, such as 700 0 8, 1200 -6 8',
    widths: 'Width of each band, such as 1 2 0.5'};

/** @param {string} path */
const lastOf = path => path.slice(path.lastIndexOf('/') + 1);

/**
 * Its own key alone, and never one that every object has.
 * @param {Record<string, string>} table @param {string} key
 */
const lookUp = (table, key) => Object.keys(table).includes(key) ? table[key] : '';

/**
 * For the middle of a name. `LFO` and `Q` stay as they are.
 * @param {string} name
 */
export const inLowerCase = name => name.replace(/^.[a-z]/, start => start.toLowerCase());

/** @param {string[]} names */
const joined = names => names.filter(Boolean).map((name, i) => i ? inLowerCase(name) : name).join(' ');

/** @param {string} path @param {string} tail - as much of its end as is to be named */
export function rowLabel(path, tail = lastOf(path)) {
    return lookUp(ROWS, path.split('/').slice(-2).join('/')) || lookUp(ROWS, tail) ||
        words(tail.replace(/_env$/, ' envelope'));
}

/**
 * `Osc 2 filter envelope` for `add/2/filter_env`.
 * @param {string} section
 */
export const sectionLabel = section => joined(section.split('/')
    .map(name => lookUp(SECTIONS, name) || words(name.replace(/_env$/, ' envelope'))));

/**
 * Tells a parameter, or a folder with its last slash, from every other on its page.
 * @param {string} path
 */
export function fullName(path) {
    const spec = findSpec(path), isOfPart = spec && !spec.in_patch;
    const rest = isOfPart ? path : path.replace(/^part\/\d+\/(layer\/\d+\/)?/, '');
    const section = rest.slice(0, rest.lastIndexOf('/') + 1) || (path.includes('/layer/') ? 'layer' : '');
    return joined([section === 'setlist/' ? '' : sectionLabel(section), rowLabel(path)]);
}

/**
 * With its part and layer, for a list that holds several.
 * @param {string} path
 */
export function placedName(path) {
    const [, part, layer] = /^(?:part\/(\d+)\/)?(?:layer\/(\d+)\/)?/.exec(path) || [];
    const name = fullName(path);
    return !part || name.startsWith('Part ') ? name
        : `${name}, part ${part}${Number(layer) > 1 ? `, layer ${layer}` : ''}`;
}

/** @param {string} path @param {string} choice */
export const choiceLabel = (path, choice) =>
    lookUp(CHOICES, `${lastOf(path)} ${choice}`) || lookUp(CHOICES, choice) || choice.replace(/_/g, ' ');

/** @param {string} path - of a list */
export const listHint = path =>
    lookUp(HINTS, lastOf(path).replace(/^morph_|\d$/g, '')) || 'Numbers separated by spaces';
