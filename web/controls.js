/* A control for any parameter, made from its row of the table. */
import {ask} from './dialog.js';
import {assign, box, el, follow, liveText} from './dom.js';
import {enter, set} from './history.js';
import {badge} from './learn.js';
import {fader, knob} from './slider.js';
import {get, list, number, text} from './store.js';
import {format, keyName, rowsOf, specOf, words} from './table.js';

/** @param {string} path @returns {import('./slider.js').Model} */
function modelOf(path) {
    const spec = specOf(path), name = words(spec.row);
    return {
        name, key: path, scale: spec, initial: Number(spec.default),
        get: () => number(path),
        set: value => set(path, value),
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

/** @param {string} path @param {(model: import('./slider.js').Model) => HTMLElement} make */
function sliderParts(path, make) {
    const model = modelOf(path);
    const readout = el('span', 'readout', {'aria-hidden': true, click: () => model.type && model.type()});
    return [make(model), liveText(readout, () => format(model.scale, number(path)))];
}

/** @param {string} path @param {string[]} choices */
function menu(path, choices) {
    const node = el('select', '', {'aria-label': words(specOf(path).row), 'data-key': path},
        ...choices.map(value => el('option', '', {value}, value.replace(/[_/]/g, ' '))));
    node.addEventListener('change', () => set(path, node.value));
    return follow(node, () => [get(path)], () => node.value = text(path));
}

/** @param {string} path */
function lamp(path) {
    const isOn = () => get(path) === 'on';
    const node = el('button', 'lamp', {type: 'button', role: 'switch', 'aria-label': words(specOf(path).row),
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
    const node = el('input', '', {'aria-label': words(spec.row), 'data-key': path, spellcheck: false,
        autocapitalize: 'off', placeholder: spec.list ? spec.range : ''});
    node.addEventListener('change', () => (spec.list ? enter : set)(path, node.value));
    return follow(node, () => [get(path)], () => node.value = asText(path));
}

/**
 * @param {string} path
 * @param {boolean} isFader
 * @returns {[string, ...HTMLElement[]]} its class, and parts
 */
function partsOf(path, isFader) {
    const spec = specOf(path);
    if (spec.type === 'target') {
        const targets = rowsOf('part/1/layer/1/').filter(each => each.routable).map(each => each.row);
        return ['menu long', menu(path, ['none', ...targets])];
    }
    if (spec.choices)
        return String(spec.choices) === 'off,on' ? ['switch', lamp(path)]
            : ['menu', menu(path, spec.choices)];
    if (spec.type === 'list' || spec.type === 'text')
        return ['field', field(path)];
    return [isFader ? 'slide' : 'dial', ...sliderParts(path, isFader ? fader : knob)];
}

/** @param {string} path */
export function control(path, label = words(path.slice(path.lastIndexOf('/') + 1)), isFader = false) {
    const [kind, ...parts] = partsOf(path, isFader);
    const node = el('div', `control ${kind}`, {'data-help': `${path} — ${specOf(path).help}`},
        el('span', 'label', {'aria-hidden': true}, label), ...parts);
    if (kind !== 'field') {
        assign(node, {'data-learns': path});
        node.append(liveText(el('span', 'badge'), () => badge(path)));
    }
    return node;
}

/** @param {string} path @param {string} label @param {HTMLElement} meter */
export const meteredFader = (path, label, meter) => box('metered', control(path, label, true), meter);
