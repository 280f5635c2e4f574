/* Making routes by picking a source and then touching a control, and showing them on the controls. */
import {amountScale, amountText, askAmount, firstAmount} from './amounts.js';
import {notify} from './dialog.js';
import {assign, box, el, follow, liveText, refresh, region, toggle} from './dom.js';
import {set} from './history.js';
import {liveSource} from './monitor.js';
import {sourceChoices, sourceName, targetName} from './names.js';
import {addRoute, aimAt, layerFor, liveValue, reach, removeRoute, routesFrom, routesTo} from './routes.js';
import {chosen, part} from './selection.js';
import {makeSlider, ring} from './slider.js';
import {number, partOf, tally, text} from './store.js';
import {clamp, specOf, toPosition, words} from './table.js';

/** These always have a button. Other sources get one while they are in use. */
const COMMON = /^(lfo\d|env\d|macro[1-4]|wheel|pressure|velocity|key)$/;

/** The source whose routes the knobs set, in place of their values; or nothing. */
const picked = () => chosen.view === 'Edit' ? chosen.source : '';

let hasExplained = false;

/** @param {string} source */
function pick(source) {
    chosen.source = source;
    if (source && !hasExplained)
        notify('Touch or drag the knobs that it should move. Double-click a knob to undo that.');
    hasExplained = hasExplained || !!source;
    refresh();
}

addEventListener('keydown', event => event.key === 'Escape' && !document.querySelector('dialog') && pick(''));

/**
 * A macro's routes share one resting place, and a new macro is named after its first target.
 * @param {string} path @param {string} source @param {number} amount
 */
function connect(path, source, amount) {
    const index = partOf(path), {target} = aimAt(path), macro = /^macro(\d)$/.exec(source);
    const sibling = macro && routesFrom(index, source).find(route => route.source === source);
    const center = sibling ? number(`${sibling.folder}center`) : 0;
    const name = macro && `part/${index}/macro/${macro[1]}/name`;
    if (!addRoute(index, {source, target, layer: layerFor(path), amount, center}))
        notify('Every route is in use. Remove one first.', true);
    else if (name && !text(name))
        set(name, words(target.slice(target.lastIndexOf('/') + 1)));
}

/**
 * Lies over a knob, and sets the amount of the route to it.
 * @param {string} path @param {string} source
 */
function amountSlider(path, source) {
    const route = () => routesTo(path).find(each => each.source === source);
    const get = (found = route()) => found ? number(`${found.folder}amount`) : 0;
    const put = (/** @type {number} */ amount, found = route()) =>
        found ? set(`${found.folder}amount`, amount) : connect(path, source, amount);
    const begin = () => route() || put(firstAmount(specOf(path)));
    const name = `${sourceName(partOf(path), source)} to ${targetName(aimAt(path).target)}`;
    const scale = amountScale(specOf(path), get());
    const node = makeSlider(box('amount'), {
        name, key: `amount ${path}`, scale, initial: 0, get, set: put,
        text: amount => amountText(scale, amount),
        type: () => route() ? askAmount(name, scale, get(), put) : begin(),
        reset: (found = route()) => found && removeRoute(found.folder),
        tap: begin,
    }, () => scale.travelPx, () => {});
    return [node, liveText(el('span', 'sum', {'aria-hidden': true}),
        () => route() ? amountText(scale, get()) : '')];
}

/**
 * Adds to a knob the range that routes give it, its live position, and the means to assign to it.
 * @param {HTMLElement} control @param {HTMLElement} knob @param {string} path
 */
export function showRoutes(control, knob, path) {
    const spec = specOf(path), help = control.dataset.help;
    const {node, draw} = ring();
    knob.append(node);
    let edits = -1, routes = routesTo(path);
    const live = () => {
        if (edits !== tally.edits)
            [edits, routes] = [tally.edits, routesTo(path)];
        return routes.length > 0 ? toPosition(spec, liveValue(path, routes)).toFixed(3) : '';
    };
    follow(control, () => [live(), routes.length > 0 && edits, picked()], () => {
        const own = routes.filter(route => route.source === picked());
        const [whole, bright] = [routes, picked() ? own : routes]
            .map(some => reach(path, some).map(value => toPosition(spec, value)));
        const sources = routes.map(route => sourceName(route.part, route.source)).join(', ');
        draw(whole, bright, Number(live()));
        control.classList.toggle('routed', routes.length > 0);
        control.classList.toggle('open', !!picked());
        assign(control, {'data-help': sources ? `Moved by ${sources}. ${help}` : help || ''});
        knob.tabIndex = picked() ? -1 : 0;
    });
    control.append(region(box('inline'), () => [picked()],
        () => picked() ? amountSlider(path, picked()) : []));
}

/** @param {string} source @param {string} label @param {import('./dom.js').Attributes} more */
const pickButton = (source, label, more) =>
    toggle(label, () => chosen.source === source, () => pick(chosen.source === source ? '' : source), more);

/** @param {string} source */
export const assignButton = source =>
    pickButton(source, 'Assign', {'data-key': `assign ${source}`, 'aria-label': `Assign ${words(source)}`});

/**
 * From -1 to 1; the key counts in fours of octaves.
 * @param {string} source
 */
export const sourceLevel = source =>
    clamp(liveSource(part(), sourceChoices().indexOf(source)) / (source === 'key' ? 4 : 1), -1, 1);

/** @param {string} source */
function chip(source) {
    const count = () => routesFrom(part(), source).length, level = () => count() ? sourceLevel(source) : 0;
    const origin = /^(lfo\d|key|bend|random)$/.test(source) ? 0.5 : 0;
    const node = pickButton(source, '', {'data-key': `source ${source}`,
        'data-help': 'Pick a source, and then touch or drag the knobs that it should move'});
    const name = () => sourceName(part(), source);
    follow(node, () => [name()], () => assign(node, {'aria-label': `Source ${name()}`}));
    node.append(liveText(el('span'), name),
        liveText(el('b'), () => count() ? String(count()) : ''),
        follow(el('i'), () => [level().toFixed(2)], bar => {
            bar.style.left = `${100 * (origin + Math.min(0, level()) * (1 - origin))}%`;
            bar.style.width = `${100 * Math.abs(level()) * (1 - origin)}%`;
        }));
    return node;
}

/** @param {string[]} sources */
function otherSources(sources) {
    const menu = el('select', '', {'aria-label': 'Other sources', 'data-key': 'other sources'},
        el('option', '', {value: ''}, 'More…'),
        ...sources.map(value => el('option', '', {value}, sourceName(part(), value))));
    menu.addEventListener('change', () => pick(menu.value));
    return menu;
}

export function sourceBar() {
    const rank = (/** @type {string} */ source) => Number(!/\d$/.test(source));
    const all = sourceChoices().slice(1).sort((a, b) => rank(a) - rank(b));
    const shown = () => all.filter(source =>
        COMMON.test(source) || source === chosen.source || routesFrom(part(), source).length > 0);
    const row = el('div', 'sources', {role: 'group', 'aria-label': 'Modulation sources'});
    return box('modulation', el('span', 'caption', {}, 'Assign'),
        region(row, shown, () => [...shown().map(chip),
            otherSources(all.filter(each => !shown().includes(each)))]),
        region(box('inline'), () => [!chosen.source], () => [
            !!chosen.source && toggle('Done', () => true, () => pick(''))]));
}
