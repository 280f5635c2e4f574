/* The parameter table: what a path means, how a knob travels over it, and how its value reads. */

/**
 * A row of `padloom params --json`, with `row` as its path within its folder.
 * @typedef {object} Spec
 * @property {string} row
 * @property {string} full_path
 * @property {string} folder
 * @property {'real' | 'integer' | 'choice' | 'list' | 'text' | 'target'} type
 * @property {string} unit
 * @property {string | number} default
 * @property {number} min
 * @property {number} max
 * @property {'linear' | 'log' | 'quartic' | 'doubling'} curve
 * @property {string[]} [choices]
 * @property {{columns: number, max_items: number, default: number[]}} [list]
 * @property {string[]} [effect_types] - those that use the row, unless all do
 * @property {string[]} [preset_types] - the type of effect that each choice gives
 * @property {string} [follows] - the row whose value it has unless it is set
 * @property {boolean} [routed_in_octaves]
 * @property {string} range
 * @property {number} instances
 * @property {boolean} in_patch
 * @property {boolean} routable
 * @property {boolean} read_only
 * @property {boolean} advanced
 * @property {string} help
 */
/**
 * `taper` makes steps finer near the middle, and `travelPx` is the drag from end to end.
 * @typedef {Pick<Spec, 'type' | 'unit' | 'min' | 'max' | 'curve'> & {taper?: number, travelPx?: number}}
 * Scale
 */

/**
 * By the first folder of their kind, then by row.
 * @type {Map<string, Map<string, Spec>>}
 */
const kinds = new Map();
let folderPattern = /^/;

/** @param {string} json */
export function loadTable(json) {
    for (const spec of /** @type {Spec[]} */ (JSON.parse(json))) {
        spec.row = spec.full_path.slice(spec.folder.length);
        kinds.set(spec.folder, (kinds.get(spec.folder) || new Map()).set(spec.row, spec));
    }
    const longestFirst = [...kinds.keys()].sort((a, b) => b.length - a.length);
    folderPattern = new RegExp(`^(?:${longestFirst.join('|').replace(/1/g, '\\d+')})`);
}

/**
 * `part/2/layer/3/` for `part/2/layer/3/filter/q`.
 * @param {string} path
 */
export const folderOf = path => (folderPattern.exec(path) || [''])[0];

/** @param {string} folder @returns {Map<string, Spec>} */
const kindOf = folder => kinds.get(folder.replace(/\d+/g, '1')) || new Map();

/** @param {string} folder */
export const rowsOf = folder => [...kindOf(folder).values()];

/** @param {string} path */
export function findSpec(path) {
    const folder = folderOf(path);
    return kindOf(folder).get(path.slice(folder.length));
}

/** @param {string} path */
export function specOf(path) {
    const spec = findSpec(path);
    if (!spec)
        throw new Error(`there is no parameter ${path}`);
    return spec;
}

/** @param {number} value */
export const clamp = (value, low = 0, high = 1) => Math.min(high, Math.max(low, value));

/** @param {number} value */
export const tidy = value => Number(value.toPrecision(4));

/**
 * A very wide range around zero gets finer steps near it.
 * @param {Scale} scale
 */
function taperOf(scale) {
    if (scale.taper)
        return scale.taper;
    return scale.min === -scale.max && scale.max >= 1000 ? (scale.unit ? 3 : 5) : 1;
}

/** @param {number} number @param {number} power */
const signedPower = (number, power) => Math.sign(number) * Math.abs(number) ** power;

/** @param {Scale} scale @param {number} value */
export function toPosition(scale, value) {
    if (scale.curve === 'log' || scale.curve === 'doubling')
        return clamp(Math.log(value / scale.min) / Math.log(scale.max / scale.min));
    const share = clamp((value - scale.min) / (scale.max - scale.min || 1));
    if (scale.curve === 'quartic')
        return share ** 0.25;
    return (signedPower(2 * share - 1, 1 / taperOf(scale)) + 1) / 2;
}

/** @param {Scale} scale @param {number} travel */
export function fromPosition(scale, travel) {
    const position = clamp(travel), span = scale.max - scale.min;
    let value = scale.min + span * (signedPower(2 * position - 1, taperOf(scale)) + 1) / 2;
    if (scale.curve === 'log' || scale.curve === 'doubling') {
        value = scale.min * (scale.max / scale.min) ** position;
    } else if (scale.curve === 'quartic') {
        value = scale.min + span * position ** 4;
    } else {
        const quantum = taperOf(scale) > 1 ? 0.01 : 10 ** Math.floor(Math.log10(span / 500));
        value = Math.round(value / quantum) * quantum;
    }
    if (scale.curve === 'doubling')
        value = 2 ** Math.round(Math.log2(value));
    return clamp(scale.type === 'integer' ? Math.round(value) : tidy(value), scale.min, scale.max);
}

const KEY_NAMES = ['C', 'Db', 'D', 'Eb', 'E', 'F', 'Gb', 'G', 'Ab', 'A', 'Bb', 'B'];

/** @param {number} key */
export const keyName = key => `${KEY_NAMES[key % 12]}${Math.floor(key / 12) - 1}`;

/** @type {Record<string, string>} */
const SHORT_UNITS = {cents: ' ct', degrees: '°', octaves: ' oct', semitones: ' st', Hz: ' Hz', dB: ' dB',
    s: ' s', beats: ' beats', BPM: ' BPM', 'dB/octave': ' dB/oct', MiB: ' MiB'};

/** @param {Pick<Scale, 'type' | 'unit'>} scale @param {number} value */
export function format({type, unit}, value) {
    /** @param {number} number */
    const digits = number => Math.abs(number) < 0.001 ? 0 : Number(number.toPrecision(3));
    if (unit === 'key')
        return keyName(value);
    if (type === 'integer')
        return `${value}${unit === 'degrees' ? '' : SHORT_UNITS[unit] || ''}`;
    if (unit === 'Hz' && Math.abs(value) >= 1000)
        return `${digits(value / 1000)} kHz`;
    if (unit === 's' && value !== 0 && Math.abs(value) < 1)
        return `${digits(value * 1000)} ms`;
    return `${digits(value)}${SHORT_UNITS[unit] || ''}`;
}

/**
 * `Key track` for `key_track`.
 * @param {string} name
 */
export const words = name => name.replace(/[_/-]/g, ' ').replace(/([a-z])(\d)/g, '$1 $2')
    .replace(/\b(lfo|cc|nrpn|midi|mpe|eq|paf|fx)\b/g, word => word.toUpperCase())
    .replace(/^./, letter => letter.toUpperCase());
