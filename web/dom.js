/* Making elements, and keeping them up to date. Text only ever enters the page as text. */

/** @typedef {Record<string, string | number | boolean | ((event: any) => unknown)>} Attributes */
/** @typedef {Node | string | false | null | undefined} Child */

/** @param {Element} node @param {Attributes} attributes - a function listens to the event of its name */
export function assign(node, attributes) {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === 'function')
            node.addEventListener(name, value);
        else
            node.setAttribute(name, String(value));
    }
}

/** @param {Child[]} children */
const present = children => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} classes @param {Attributes} attributes @param {Child[]} children
 */
export function el(tag, classes = '', attributes = {}, ...children) {
    const node = document.createElement(tag);
    assign(node, classes ? {class: classes, ...attributes} : attributes);
    node.append(...present(children));
    return node;
}

/** @param {string} classes @param {Child[]} children */
export const box = (classes, ...children) => el('div', classes, {}, ...children);

/** @param {string} tag @param {Attributes} attributes @param {Element[]} children */
export function svg(tag, attributes, ...children) {
    const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
    assign(node, attributes);
    node.append(...children);
    return node;
}

/** @param {string} label @param {() => unknown} click @param {Attributes} attributes */
export function button(label, click, attributes = {}) {
    return el('button', '', {type: 'button', 'data-key': label, click: () => {
        click();
        refresh();
    }, ...attributes}, label);
}

/** @type {WeakMap<Element, (() => void)[]>} */
const followers = new WeakMap();
let isRefreshDue = false;

/** Brings the page up to date at the next frame. */
export function refresh() {
    if (isRefreshDue)
        return;
    isRefreshDue = true;
    requestAnimationFrame(() => {
        isRefreshDue = false;
        for (const node of document.querySelectorAll('[data-follows]')) {
            for (const check of node.isConnected && followers.get(node) || [])
                check();
        }
    });
}

/**
 * Draws now, and again whenever any of the things that `read` lists has changed. A node may follow
 * several lists.
 * @template {Element} T
 * @param {T} node @param {() => unknown[]} read @param {(node: T) => unknown} draw
 */
export function follow(node, read, draw) {
    let seen = read();
    followers.set(node, [...followers.get(node) || [], () => {
        const before = seen;
        seen = read();
        if (seen.length !== before.length || seen.some((item, i) => !Object.is(item, before[i])))
            draw(node);
    }]);
    node.setAttribute('data-follows', '');
    draw(node);
    return node;
}

/** @template {HTMLElement} T @param {T} node @param {() => string} read */
export const liveText = (node, read) => follow(node, () => [read()], () => node.textContent = read());

/** @param {string} label @param {() => boolean} isOn @param {() => unknown} click @param {Attributes} more */
export function toggle(label, isOn, click, more = {}) {
    const node = button(label, click, more);
    return follow(node, () => [isOn()], () => assign(node, {'aria-pressed': isOn()}));
}

/**
 * A button that is dim, and does nothing, while it is not possible.
 * @param {string} label @param {() => boolean} isPossible @param {() => unknown} click
 * @param {Attributes} more
 */
export function action(label, isPossible, click, more = {}) {
    const node = button(label, () => isPossible() && click(), more);
    return follow(node, () => [isPossible()], () => assign(node, {'aria-disabled': !isPossible()}));
}

/**
 * Like follow(), but makes the children afresh. The focus goes back to the one with the same `data-key`.
 * @template {HTMLElement} T
 * @param {T} node @param {() => unknown[]} read @param {() => Child[]} build
 */
export function region(node, read, build) {
    return follow(node, read, () => {
        const focused = node.contains(document.activeElement) && document.activeElement;
        node.replaceChildren(...present(build()));
        if (!focused)
            return;
        const keyed = /** @type {HTMLElement[]} */ ([...node.querySelectorAll('[data-key]')]);
        const heir = keyed.find(each => each.dataset.key === focused.getAttribute('data-key')) || keyed[0];
        if (heir)
            heir.focus({preventScroll: true});
    });
}

/** @param {HTMLElement} node @param {Record<string, (event: KeyboardEvent) => unknown>} actions - by key */
export function onKeys(node, actions) {
    node.addEventListener('keydown', event => {
        if (event.key in actions && !event.ctrlKey && !event.metaKey && !event.altKey) {
            event.preventDefault();
            event.stopPropagation();
            actions[event.key](event);
        }
    });
}

/** @param {Event} event */
export const isTyping = ({target}) =>
    target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
