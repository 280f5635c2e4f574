/* Knobs, faders and meters. */
import {assign, box, el, follow, onKeys, svg} from './dom.js';
import {onDrag} from './dragging.js';
import {number} from './store.js';
import {clamp, format, fromPosition, toPosition} from './table.js';

/**
 * @typedef {object} Model
 * @property {string} name - for a screen reader, and to find the slider again
 * @property {string} key
 * @property {import('./table.js').Scale} scale
 * @property {number} initial
 * @property {() => number} get
 * @property {(value: number) => void} set
 * @property {() => void} [type] - asks for an exact value
 * @property {() => void} [reset] - in place of setting the initial value
 * @property {() => void} [tap] - for a touch that does not move
 * @property {(value: number) => string} [text]
 */

const KNOB_TRAVEL_PX = 220;
const FINE_SHARE = 0.15;
const SWEEP_DEGREES = 270;
const ARC = 'M 11.03 44.97 A 24 24 0 1 1 44.97 44.97';
const RING = 'M 13.86 42.14 A 20 20 0 1 1 42.14 42.14';
const TAP_PX = 4;
const METER_FLOOR_DB = -60;

/** @param {Model} model */
export const textOf = ({scale, get, text}) => text ? text(get()) : format(scale, get());

/**
 * A whole number always moves by at least one.
 * @param {Model} model @param {number} travel
 */
function nudge({scale, get, set}, travel) {
    const direction = Math.sign(travel);
    let value = fromPosition(scale, toPosition(scale, get()) + travel);
    if (scale.curve === 'doubling')
        value = get() * 2 ** direction;
    else if (scale.type === 'integer' && (value === get() || (scale.max <= 127 && Math.abs(travel) < 0.1)))
        value = get() + direction;
    else if (Math.abs(value - get()) < 1e-6 * Math.abs(value) + 1e-12)
        value = fromPosition(scale, toPosition(scale, get()) + 0.1 * direction);
    set(clamp(value, scale.min, scale.max));
}

/**
 * @param {HTMLElement} node @param {Model} model @param {() => number} travelPx
 * @param {(position: number) => void} draw
 */
export function makeSlider(node, model, travelPx, draw) {
    const {scale, get, set} = model;
    const share = KNOB_TRAVEL_PX / (scale.travelPx || KNOB_TRAVEL_PX);
    /** @param {number} sign @returns {(event: KeyboardEvent) => void} */
    const arrow = sign => event => nudge(model, sign * share * (event.shiftKey ? 0.002 : 0.01));
    const reset = () => model.reset ? model.reset() : set(model.initial);
    let hasMoved = false;
    assign(node, {role: 'slider', tabindex: 0, 'data-key': model.key, 'aria-label': model.name,
        'aria-valuemin': scale.min, 'aria-valuemax': scale.max, dblclick: reset});
    onKeys(node, {
        ArrowUp: arrow(1), ArrowRight: arrow(1), ArrowDown: arrow(-1), ArrowLeft: arrow(-1),
        PageUp: () => nudge(model, 0.1 * share), PageDown: () => nudge(model, -0.1 * share),
        Home: () => set(scale.min), End: () => set(scale.max), Delete: reset, Backspace: reset,
        Enter: () => model.type && model.type(),
    });
    /* A touch never makes the value jump: only the movement counts. */
    onDrag(node, start => {
        let last = start, position = toPosition(scale, get());
        hasMoved = false;
        return event => {
            const moved = event.clientX - last.clientX - (event.clientY - last.clientY);
            hasMoved = hasMoved || !model.tap || Math.abs(moved) > TAP_PX;
            if (!hasMoved)
                return;
            position = clamp(position + moved / travelPx() * (event.shiftKey ? FINE_SHARE : 1));
            last = event;
            if (moved !== 0 && fromPosition(scale, position) !== get())
                set(fromPosition(scale, position));
        };
    });
    node.addEventListener('click', () => !hasMoved && model.tap && model.tap());
    return follow(node, () => [get()], () => {
        assign(node, {'aria-valuenow': Number(get().toPrecision(7)), 'aria-valuetext': textOf(model)});
        draw(toPosition(scale, get()));
    });
}

/** @param {Element} node @param {number} position */
const turn = (node, position) =>
    assign(node, {transform: `rotate(${(position - 0.5) * SWEEP_DEGREES} 28 28)`});

/** @param {Model} model */
export function knob(model) {
    const {scale} = model;
    const origin = scale.min < 0 && scale.min === -scale.max ? 0.5 : 0;
    const arc = svg('path', {class: 'arc', d: ARC, pathLength: 1});
    const pointer = svg('path', {class: 'pointer', d: 'M 28 21 V 13'});
    const face = svg('svg', {viewBox: '0 0 56 52', 'aria-hidden': true},
        svg('path', {class: 'track', d: ARC}),
        arc, svg('circle', {class: 'cap', cx: 28, cy: 28, r: 17.5}), pointer);
    return makeSlider(box('knob', face), model, () => scale.travelPx || KNOB_TRAVEL_PX, position => {
        const length = Math.abs(position - origin);
        assign(arc, {'stroke-dasharray': `0 ${Math.min(origin, position)} ${length} 2`});
        turn(pointer, position);
    });
}

/** Lies over a knob, and shows a range, a part of it that stands out, and a place. */
export function ring() {
    const arcs = ['whole', 'range'].map(name => svg('path', {class: name, d: RING, pathLength: 1}));
    const dot = svg('circle', {class: 'live', cx: 28, cy: 8, r: 3.4});
    /** @param {number[]} whole @param {number[]} bright @param {number} position */
    const draw = (whole, bright, position) => {
        [whole, bright].forEach(([low, high], i) =>
            assign(arcs[i], {'stroke-dasharray': `0 ${low} ${high - low} 2`}));
        turn(dot, position);
    };
    return {node: svg('svg', {class: 'ring', viewBox: '0 0 56 52', 'aria-hidden': true}, ...arcs, dot), draw};
}

/** @param {Model} model */
export function fader(model) {
    const node = el('div', 'fader', {'aria-orientation': 'vertical'}, box('thumb'));
    node.style.setProperty('--home', String(toPosition(model.scale, model.initial)));
    return makeSlider(node, model, () => node.clientHeight,
        position => node.style.setProperty('--at', String(position)));
}

/** @param {string[]} paths - of peak levels */
export function meter(...paths) {
    return el('div', 'meter', {'aria-hidden': true}, ...paths.map(path => {
        const level = () => clamp(1 - 20 * Math.log10(number(path) + 1e-9) / METER_FLOOR_DB).toFixed(2);
        return follow(box(''), () => [level()], bar => bar.style.setProperty('--at', level()));
    }));
}

export const masterMeter = () => meter('status/peak_left', 'status/peak_right');
