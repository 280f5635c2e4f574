/* A control for any parameter, made from its row of the table. */
import {showRoutes} from './assigning.js';
import {ask} from './dialog.js';
import {assign, box, button, el, follow, liveText} from './dom.js';
import {enter, set} from './history.js';
import {choiceLabel, fullName, inLowerCase, listHint, rowLabel} from './labels.js';
import {badge} from './learn.js';
import {takesRoutes} from './routes.js';
import {fader, knob, textOf} from './slider.js';
import {get, isFollowing, list, number, text} from './store.js';
import {folderOf, format, keyName, specOf, words} from './table.js';

/** @typedef {import('./slider.js').Model} Model */
/** @typedef {import('./table.js').Spec} Spec */

/** @param {string} path @param {Spec} spec @returns {Model} */
function modelOf(path, spec) {
    const name = spec.row === specOf(path).row ? fullName(path) : spec.row;
    return {
        name, key: path, scale: spec, initial: Number(spec.default),
        get: () => number(path),
        set: value => set(path, value),
        reset: () => set(path, spec.follows ? null : spec.default),
        type: async () => {
            /* A bare number counts in the milliseconds that the readout shows. */
            const isInMs = format(spec, number(path)).endsWith(' ms'), unit = isInMs ? 'ms' : spec.unit;
            const now = String(Number((number(path) * (isInMs ? 1000 : 1)).toPrecision(6)));
            const typed = await ask(unit ? `${name} (${unit})` : name, now, 'Set',
                `${spec.help}. From ${spec.range}.`);
            if (typed)
                enter(path, isInMs && /\d\s*$/.test(typed) ? `${typed} ms` : typed);
        },
    };
}

/**
 * A knob or a fader, and its number.
 * @param {Model} model @param {(model: Model) => HTMLElement} make
 */
export function dial(model, make = knob) {
    const readout = el('span', 'readout', {'aria-hidden': true, click: () => model.type && model.type()});
    return [make(model), liveText(readout, () => textOf(model))];
}

/**
 * @param {string} path @param {(string[] | HTMLElement)[]} items - each a value and its label, or a group
 * @param {(value: string) => void} choose @param {() => string} current
 */
export function menu(path, items, choose = value => set(path, value), current = () => text(path)) {
    const node = el('select', '', {'aria-label': fullName(path), 'data-key': path},
        ...items.map(item => Array.isArray(item) ? el('option', '', {value: item[0]}, item[1]) : item));
    node.addEventListener('change', () => choose(node.value));
    return follow(node, () => [current()], () => node.value = current());
}

/** @param {string} choice */
const spaced = choice => choice.replace(/_/g, ' ');

/**
 * Those of the slot's type; while it has none, all of them by type.
 * @param {string} path @param {string[]} presets @param {string[]} types - of each
 */
function presetMenu(path, presets, types) {
    const typePath = `${folderOf(path)}type`, type = text(typePath);
    /** @param {string} wanted */
    const own = wanted => presets.filter((_, i) => i > 0 && types[i] === wanted);
    const options = (/** @type {string} */ wanted) =>
        own(wanted).map(value => el('option', '', {value}, spaced(value)));
    const items = type !== 'off' ? options(type)
        : [...new Set(types.slice(1))].map(each =>
            el('optgroup', '', {label: words(each)}, ...options(each)));
    /* A type that only the preset gave would go with it. */
    const choose = (/** @type {string} */ preset) => {
        set(path, preset);
        if (preset === presets[0])
            set(typePath, type);
    };
    return menu(path, [[presets[0], presets[0]], ...items], choose,
        () => own(type).includes(text(path)) ? text(path) : presets[0]);
}

/** @param {string} path */
function lamp(path) {
    const isOn = () => get(path) === 'on';
    const node = el('button', 'lamp', {type: 'button', role: 'switch', 'aria-label': fullName(path),
        'data-key': path, click: () => set(path, isOn() ? 'off' : 'on')});
    return follow(node, () => [isOn()], () => assign(node, {'aria-checked': isOn()}));
}

/**
 * As the synth reads it.
 * @param {number} step
 */
export const stepName = step => step >= 0 ? keyName(step) : step === -1 ? '.' : '-';

/** @param {string} path */
function asText(path) {
    const {list: shape, row} = specOf(path);
    if (!shape)
        return text(path);
    return list(path).map((item, i) => {
        const gap = i === 0 ? '' : shape.columns > 1 && i % shape.columns === 0 ? ', ' : ' ';
        return gap + (row === 'seq/notes' ? stepName(item) : Number(item.toPrecision(7)));
    }).join('');
}

/** @param {string} path */
function field(path) {
    const spec = specOf(path);
    const node = el('input', '', {'aria-label': fullName(path), 'data-key': path, spellcheck: false,
        autocapitalize: 'off', placeholder: spec.list ? listHint(path) : ''});
    node.addEventListener('change', () => (spec.list ? enter : set)(path, node.value));
    return follow(node, () => [get(path)], () => node.value = asText(path));
}

/**
 * @param {string} path @param {Spec} spec @param {boolean} isFader
 * @returns {[string, ...HTMLElement[]]} its class, and parts
 */
function partsOf(path, spec, isFader) {
    if (spec.choices && spec.preset_types)
        return ['menu', presetMenu(path, spec.choices, spec.preset_types)];
    if (spec.choices)
        return String(spec.choices) === 'off,on' ? ['switch', lamp(path)]
            : ['menu', menu(path, spec.choices.map(choice => [choice, choiceLabel(path, choice)]))];
    if (spec.type === 'list' || spec.type === 'text')
        return ['field', field(path)];
    return [isFader ? 'slide' : 'dial', ...dial(modelOf(path, spec), isFader ? fader : knob)];
}

/**
 * Is there while a setting of the second spectrum has a value of its own.
 * @param {string} path @param {string} label
 */
export function followButton(path, label) {
    const title = `Let ${inLowerCase(rowLabel(path.replace('morph_', '')))} follow the first spectrum`;
    const node = button(label, () => set(path, null),
        {'aria-label': title, title, 'data-key': `unset ${path}`});
    return follow(node, () => [isFollowing(path)], () => node.hidden = isFollowing(path));
}

/** @param {string} kind @param {string} path @param {string} label @param {HTMLElement[]} parts */
export function labelled(kind, path, label, ...parts) {
    const spec = specOf(path);
    const node = el('div', `control ${kind}`, {'data-help': `${spec.help} — ${path}`},
        el('span', 'label', {'aria-hidden': true}, label), ...parts);
    if (spec.type !== 'list' && spec.type !== 'text') {
        assign(node, {'data-learns': path});
        node.append(liveText(el('span', 'badge'), () => badge(path)));
    }
    if (spec.follows) {
        node.append(followButton(path, '↺'));
        follow(node, () => [isFollowing(path)], () => node.classList.toggle('following', isFollowing(path)));
    }
    if (kind === 'dial' && takesRoutes(path))
        showRoutes(node, parts[0], path);
    return node;
}

/** @param {string} path @param {Spec} spec - may give it another name, range or default */
export function control(path, label = rowLabel(path), isFader = false, spec = specOf(path)) {
    const [kind, ...parts] = partsOf(path, spec, isFader);
    return labelled(kind, path, label, ...parts);
}

/** @param {string} path @param {string} label @param {HTMLElement} meter */
export const meteredFader = (path, label, meter) => box('metered', control(path, label, true), meter);
