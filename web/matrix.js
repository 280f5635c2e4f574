/* The Routes page, and the knobs for a source's amounts. */
import {amountScale, amountText, askAmount, firstAmount} from './amounts.js';
import {card, controls} from './cards.js';
import {control, dial, labelled, menu} from './controls.js';
import {box, button, el, region} from './dom.js';
import {graph, line, marker, shape} from './graph.js';
import {set} from './history.js';
import {fullName} from './labels.js';
import {liveSource} from './monitor.js';
import {grouped, sourceChoices, sourceName, targetName, targetsOf} from './names.js';
import {addRoute, freeRoute, liesInLayer, removeRoute, response, routesFrom, routesOf, sourceRange,
    targetSpec} from './routes.js';
import {part, partFolder} from './selection.js';
import {foldersUnder, instances, number, text} from './store.js';
import {specOf} from './table.js';

/** @param {string} folder @param {string} label */
function amountKnob(folder, label) {
    const path = `${folder}amount`, scale = amountScale(targetSpec(text(`${folder}target`)), number(path));
    const put = (/** @type {number} */ amount) => set(path, amount);
    return labelled('dial', path, label, ...dial({
        name: label === 'Amount' ? fullName(path) : `${fullName(path)}: ${label}`, key: path,
        scale, initial: 0, get: () => number(path), set: put,
        text: amount => amountText(scale, amount), type: () => askAmount(label, scale, number(path), put)}));
}

/**
 * A knob for each route that a source feeds.
 * @param {string} source
 */
export function amountKnobs(source) {
    const routes = () => routesFrom(part(), source);
    const label = (/** @type {import('./routes.js').Route} */ route) => targetName(route.target) +
        (route.layer && liesInLayer(route.target) ? `, layer ${route.layer}` : '') +
        (route.source === source ? '' : ` by ${sourceName(route.part, route.source)}`);
    return region(box('controls amounts'), () => routes().flatMap(route => [route.folder, label(route)]),
        () => routes().map(route => amountKnob(route.folder, label(route))));
}

/**
 * An amount means nothing in another unit, so it then starts afresh.
 * @param {string} folder @param {string[]} targets
 */
function targetMenu(folder, targets) {
    const path = `${folder}target`, unit = () => amountScale(targetSpec(text(path))).unit;
    const groups = grouped([...new Set([...targets, text(path)])].filter(target => target !== 'none'))
        .map(([label, own]) => el('optgroup', '', {label},
            ...own.map(value => el('option', '', {value}, targetName(value)))));
    return labelled('menu long', path, 'Target', menu(path, [['none', 'none'], ...groups], target => {
        const before = unit();
        set(path, target);
        if (unit() !== before || number(`${folder}amount`) === 0)
            set(`${folder}amount`, firstAmount(targetSpec(target)));
    }));
}

/** @param {string} path @param {string} label */
const sourceMenu = (path, label) => labelled('menu', path, label,
    menu(path, sourceChoices().map(source =>
        [source, source === 'off' ? source : sourceName(part(), source)])));

/** @param {string} path */
function layerMenu(path) {
    const layers = [...new Set([0, ...instances(`${partFolder()}layer/`), number(path)])];
    return labelled('menu short', path, 'Layer',
        menu(path, layers.map(index => [String(index), String(index || 'all')]),
            index => set(path, Number(index))));
}

/**
 * It travels as far as the source does.
 * @param {string} folder
 */
function centreKnob(folder) {
    const path = `${folder}center`, source = text(`${folder}source`);
    const max = Math.max(source === 'key' ? 4 : 1, Math.abs(number(path)));
    const isBipolar = number(path) < 0 || sourceRange(part(), source)[0] < 0;
    return control(path, 'Centre', false, {...specOf(path), min: isBipolar ? -max : 0, max});
}

/**
 * The change for each value of the source, with a dot where it is now.
 * @param {string} folder
 */
function responsePicture(folder) {
    const source = text(`${folder}source`), [low, high] = sourceRange(part(), source);
    const read = () => ['amount', 'curve', 'center'].map(row => number(folder + row));
    /** @param {number} x @returns {import('./graph.js').Place} */
    const at = x => {
        const widest = Math.max(1, ...[low, high].map(end => Math.abs(response(folder, end))));
        const sign = Math.sign(number(`${folder}amount`));
        return [x, 0.5 + 0.5 * sign * response(folder, low + x * (high - low)) / widest];
    };
    const now = () => (liveSource(part(), sourceChoices().indexOf(source)) - low) / (high - low || 1);
    return graph([shape('grid', () => [], () => line([[0, 0.5], [1, 0.5]])),
        shape('line', read, () => line(Array.from({length: 33}, (_, i) => at(i / 32))))],
    source !== 'cc' && marker(() => at(now())));
}

/** @param {import('./routes.js').Route} route @param {string[]} targets */
function routeCard({folder, index}, targets) {
    /** @param {string} row @param {() => import('./dom.js').Child[]} build */
    const after = (row, build) => region(box('inline'), () => [text(folder + row)], build);
    const hasLayers = instances(`${partFolder()}layer/`).length > 1 || number(`${folder}layer`) > 0;
    const remove = button('Remove', () => removeRoute(folder),
        {class: 'quiet', 'data-key': `remove ${folder}`, 'aria-label': `Remove route ${index}`});
    return card(`Route ${index}`, 'route', remove, box('controls',
        sourceMenu(`${folder}source`, 'Source'), sourceMenu(`${folder}via`, 'Via'),
        after('target', () => [
            targetMenu(folder, targets),
            hasLayers && liesInLayer(text(`${folder}target`)) && layerMenu(`${folder}layer`),
            amountKnob(folder, 'Amount')]),
        control(`${folder}curve`), after('source', () => [centreKnob(folder)]),
        region(box('inline'), () => ['source', 'via'].map(row => text(folder + row)),
            () => [['source', 'via'].some(row => text(folder + row) === 'cc') && controls(folder, ['cc'])]),
        after('source', () => [responsePicture(folder)])));
}

export function routeCards() {
    const root = partFolder();
    const read = () => [...routesOf(part()).map(route => route.folder), ...foldersUnder(`${root}layer/`),
        ...instances(`${root}fx/`).map(index => text(`${root}fx/${index}/type`))];
    return [region(box('inline'), read, () => {
        const targets = targetsOf(part());
        return [...routesOf(part()).map(route => routeCard(route, targets)),
            !!freeRoute(part()) &&
                button('+ Route', () => addRoute(part(), {source: 'wheel'}), {class: 'vacancy'})];
    })];
}
