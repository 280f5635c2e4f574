/* The macros: their knobs in the Play view, and the page that names them. */
import {assignButton} from './assigning.js';
import {card} from './cards.js';
import {control, labelled, menu} from './controls.js';
import {notify} from './dialog.js';
import {assign, box, button, el, region} from './dom.js';
import {set} from './history.js';
import {amountKnobs} from './matrix.js';
import {sourceName} from './names.js';
import {addRoute, routesFrom} from './routes.js';
import {chosen, part, partFolder} from './selection.js';
import {instances, list, number, text} from './store.js';
import {rowsOf, specOf} from './table.js';

const CONTROLLERS = 'master/macro_cc';
const HIGHEST_CONTROLLER = 119;

const macros = () => Array.from({length: rowsOf('part/1/macro/1/')[0].instances}, (_, i) => i + 1);
/** @param {number} index */
const folderOf = index => `${partFolder()}macro/${index}/`;
/** @param {number} index */
const nameOf = index => sourceName(part(), `macro${index}`);
const inUse = () => macros()
    .filter(index => text(`${folderOf(index)}name`) || routesFrom(part(), `macro${index}`).length > 0);

/**
 * Macros that suit the patch. At rest each leaves the sound as it is.
 * @returns {{name: string, rest: number, targets: string[], amount: number}[]}
 */
function suggestions() {
    const root = partFolder(), layers = instances(`${root}layer/`).map(index => `${root}layer/${index}/`);
    /** @param {string} target @param {(layer: string) => boolean} suits */
    const where = (target, suits) => layers.some(suits) ? [target] : [];
    /** @param {string} row */
    const stage = row => where(`amp_env/${row}`,
        layer => !text(`${layer}amp_env/points`) && number(`${layer}amp_env/${row}`) > 0);
    const space = instances(`${root}fx/`).map(index => `fx/${index}/`)
        .filter(slot => /^(reverb|echo)$/.test(text(`${root + slot}type`)))
        .slice(-1).map(slot => `${slot}mix`);
    return [
        {name: 'Tone', rest: 0.5, amount: 6,
            targets: where('filter/cutoff', layer => text(`${layer}filter/type`) !== 'off')},
        {name: 'Spread', rest: 0.5, amount: 4, targets: ['pad', 'sub', 'paf']
            .flatMap(source => where(`${source}/bandwidth`, layer => text(`${layer}source`) === source))},
        {name: 'Vibrato', rest: 0, amount: 50, targets: ['pitch_lfo/depth']},
        {name: 'Space', rest: space.length > 0 ? number(root + space[0]) : 0, amount: 1, targets: space},
        {name: 'Attack', rest: 0.25, amount: 10, targets: stage('attack')},
        {name: 'Release', rest: 0.5, amount: 8, targets: stage('release')},
    ].filter(({targets}) => targets.length > 0);
}

function addSuggestions() {
    suggestions().forEach(({name, rest, targets, amount}, i) => {
        const made = targets.map(target =>
            addRoute(part(), {source: `macro${i + 1}`, target, amount, center: rest}));
        if (!made.some(Boolean)) {
            notify('Every route is in use. Remove one first.', true);
            return;
        }
        set(`${folderOf(i + 1)}name`, name);
        set(`${folderOf(i + 1)}value`, rest);
    });
}

/**
 * A double click takes a macro to where its first route does nothing.
 * @param {number} index @param {string} label
 */
function macroKnob(index, label) {
    const path = `${folderOf(index)}value`, source = `macro${index}`;
    const route = routesFrom(part(), source).find(each => each.source === source);
    const rest = route ? Math.min(1, Math.max(0, number(`${route.folder}center`))) : 0;
    return control(path, label, false, {...specOf(path), row: nameOf(index), default: rest});
}

/** @param {number} index */
const identity = index => [nameOf(index), ...routesFrom(part(), `macro${index}`).slice(0, 1)
    .map(({folder}) => number(`${folder}center`))];

/** @param {() => HTMLElement} [whenNone] */
export function macroKnobs(whenNone) {
    const read = () => [part(), ...inUse(), ...inUse().flatMap(identity)];
    return region(box('controls'), read, () => inUse().length === 0 ? [whenNone && whenNone()]
        : inUse().map(index => macroKnob(index, nameOf(index))));
}

export function macroFront() {
    const edit = button('Edit…', () => Object.assign(chosen, {view: 'Edit', editPage: 'Macros'}),
        {class: 'quiet', 'aria-label': 'Edit the macros'});
    const offer = () => box('empty', button('Add macros', addSuggestions, {class: 'primary'}),
        el('p', '', {}, 'This patch has none. They leave its sound as it is until you turn them.'));
    return card('Macros', 'macros', edit, macroKnobs(offer));
}

/** @param {number} index */
function controllerMenu(index) {
    /** @param {string} wanted */
    const choose = wanted => {
        const numbers = macros().map((each, i) =>
            each === index ? Number(wanted) : list(CONTROLLERS)[i] || 0);
        while (numbers[numbers.length - 1] === 0)
            numbers.pop();
        set(CONTROLLERS, numbers);
    };
    const node = menu(CONTROLLERS, Array.from({length: HIGHEST_CONTROLLER + 1},
        (_, each) => [String(each), each ? `CC ${each}` : 'none']), choose,
    () => String(list(CONTROLLERS)[index - 1] || 0));
    assign(node, {'data-key': `controller ${index}`, 'aria-label': `Controller of macro ${index}`});
    return labelled('menu', CONTROLLERS, 'Controller', node);
}

export const macroCards = () => macros().map(index => card(`Macro ${index}`, 'macro',
    assignButton(`macro${index}`),
    box('controls', region(box('inline'), () => identity(index), () => [macroKnob(index, 'Value')]),
        control(`${folderOf(index)}name`), controllerMenu(index)),
    amountKnobs(`macro${index}`)));
