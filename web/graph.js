/* Pictures that are edited by dragging points, or by drawing. Places run from 0 to 1, with y upwards. */
import {assign, box, el, follow, onKeys, svg} from './dom.js';
import {onDrag} from './dragging.js';
import {clamp} from './table.js';

/** @typedef {[x: number, y: number]} Place */

/**
 * @typedef {object} Handle
 * @property {number} x
 * @property {number} y
 * @property {string} name
 * @property {string} text - its value
 * @property {(x: number, y: number) => void} move
 * @property {() => void} [remove]
 * @property {() => void} [choose] - when it gets the focus
 * @property {string} [label] - is written in it
 */

/**
 * Columns whose heights can be drawn.
 * @typedef {object} Sheet
 * @property {string} name
 * @property {() => number} count
 * @property {(column: number) => number} height
 * @property {(column: number) => string} text
 * @property {(heights: Map<number, number>) => void} draw
 * @property {() => unknown[]} read
 * @property {number} [step] - of an arrow key
 * @property {number} [rest] - the height that Delete gives
 */

const SIZE = 1000;

/** @param {Place[]} places */
export const line = places =>
    places.map(([x, y], i) => `${i ? 'L' : 'M'}${(SIZE * x).toFixed(1)} ${(SIZE * (1 - y)).toFixed(1)}`)
        .join('');

/** @param {Place[]} places - from left to right */
export const area = (places, floor = 0) => places.length === 0 ? ''
    : `${line([[places[0][0], floor], ...places, [places[places.length - 1][0], floor]])}Z`;

/** @param {string} classes @param {() => unknown[]} read @param {() => string} outline */
export const shape = (classes, read, outline) =>
    follow(svg('path', {class: classes}), read, path => assign(path, {d: outline()}));

/** @param {HTMLElement} node @param {number} x @param {number} y */
function place(node, x, y = 0) {
    node.style.setProperty('--x', String(clamp(x)));
    node.style.setProperty('--y', String(clamp(y)));
    return node;
}

/** @param {() => Place} where */
export const marker = where =>
    follow(box('marker'), () => where().map(share => share.toFixed(3)), node => place(node, ...where()));

/** @param {[x: number, label: string][]} marks */
export const ticks = marks => marks.map(([x, label]) =>
    place(el('span', 'tick', {'aria-hidden': true}, label), x));

/** @param {Element[]} shapes @param {import('./dom.js').Child[]} overlays */
export function graph(shapes, ...overlays) {
    const canvas = svg('svg', {viewBox: `0 0 ${SIZE} ${SIZE}`, preserveAspectRatio: 'none',
        'aria-hidden': true},
        ...shapes);
    return box('graph', box('plot', canvas, ...overlays));
}

/** @param {HTMLElement} layer @param {() => Handle} current */
function makeHandle(layer, current) {
    const node = el('div', 'handle', {role: 'slider', tabindex: 0, 'aria-valuemin': 0, 'aria-valuemax': 1});
    /** @param {number} across @param {number} up @returns {(event: KeyboardEvent) => void} */
    const arrow = (across, up) => event => {
        const {x, y, move} = current(), step = event.shiftKey ? 0.008 : 0.02;
        move(x + across * step, y + up * step);
    };
    const remove = () => {
        const handle = current();
        if (handle.remove)
            handle.remove();
    };
    assign(node, {dblclick: remove, focus: () => (current().choose || (() => {}))()});
    onKeys(node, {ArrowLeft: arrow(-1, 0), ArrowRight: arrow(1, 0), ArrowUp: arrow(0, 1),
        ArrowDown: arrow(0, -1), Delete: remove, Backspace: remove});
    /* The scale may change as a point moves, so a drag keeps to the one that it began with. */
    onDrag(node, start => {
        const {x, y, move} = current();
        return event => move(x + (event.clientX - start.clientX) / layer.clientWidth,
            y - (event.clientY - start.clientY) / layer.clientHeight);
    });
    return node;
}

/** @param {() => unknown[]} read @param {() => Handle[]} list @param {string} [owner] - of the picture */
export function handles(read, list, owner) {
    return follow(box('layer'), read, layer => {
        const all = list();
        while (layer.children.length > all.length)
            layer.children[all.length].remove();
        all.forEach(({x, y, name, text, label = ''}, i) => {
            const node = layer.children[i] || layer.appendChild(makeHandle(layer, () => list()[i]));
            assign(place(/** @type {HTMLElement} */ (node), x, y),
                {'aria-label': owner ? `${owner}: ${name}` : name, 'aria-valuetext': text,
                'data-label': label, 'aria-valuenow': clamp(x).toFixed(3), 'data-help': `${name}: ${text}`});
        });
    });
}

/**
 * A surface to draw on. The left and right keys choose a column, and up and down set it.
 * @param {Sheet} sheet
 */
export function pad({name, count, height, text, draw, read, step = 0.05, rest = 0}) {
    const caption = el('span', 'value', {'aria-hidden': true});
    const node = el('div', 'layer pad', {role: 'slider', tabindex: 0, 'aria-label': name, 'data-key': name,
        'aria-valuemin': 0, 'aria-valuemax': 1, 'data-help': `${name}: draw, or use the arrow keys`},
    box('cursor'), caption);
    let column = 0;
    /** @param {number} wanted */
    const show = wanted => {
        column = clamp(wanted, 0, count() - 1);
        place(node, column / count()).style.setProperty('--width', String(1 / count()));
        assign(node, {'aria-valuenow': height(column).toFixed(3), 'aria-valuetext': text(column)});
        caption.textContent = text(column);
    };
    /** @param {number} to */
    const raise = to => draw(new Map([[column, clamp(to)]]));
    onKeys(node, {
        ArrowLeft: () => show(column - 1), ArrowRight: () => show(column + 1),
        ArrowUp: () => raise(height(column) + step), ArrowDown: () => raise(height(column) - step),
        Home: () => raise(0), End: () => raise(1), Delete: () => raise(rest), Backspace: () => raise(rest),
    });
    onDrag(node, start => {
        /** @param {PointerEvent} event @returns {Place} */
        const at = event => {
            const {left, bottom, width, height: tall} = node.getBoundingClientRect();
            return [clamp(Math.floor((event.clientX - left) / width * count()), 0, count() - 1),
                clamp((bottom - event.clientY) / tall)];
        };
        let [from, fromY] = at(start);
        /* A quick stroke leaves no column out. */
        const stroke = (/** @type {PointerEvent} */ event) => {
            const [to, toY] = at(event), heights = new Map([[to, toY]]);
            for (let between = Math.min(from, to) + 1; between < Math.max(from, to); between++)
                heights.set(between, fromY + (toY - fromY) * (between - from) / (to - from));
            [from, fromY] = [to, toY];
            draw(heights);
            show(to);
        };
        stroke(start);
        return stroke;
    });
    return follow(node, read, () => show(column));
}
