/* What this panel is looking at, and the rows of buttons that choose it. */
import {button, el, refresh, region, toggle} from './dom.js';
import {restructure} from './history.js';
import {instances, text} from './store.js';
import {rowsOf} from './table.js';

/**
 * Oscillator 0 stands for the layer as a whole. `key` is the one that spectra are drawn for, and
 * `source` the one that is being assigned.
 */
export const chosen = {
    view: 'Play', editPage: 'Source', mixerPage: 'Parts',
    part: 1, layer: 1, oscillator: 1, key: 48, source: ''};

/**
 * What was chosen may have gone since.
 * @param {string} stem @param {number} index
 */
const inUse = (stem, index) => instances(stem).includes(index) ? index : 1;

export const part = () => inUse('part/', chosen.part);
export const partFolder = () => `part/${part()}/`;
export const layer = () => inUse(`${partFolder()}layer/`, chosen.layer);
export const layerFolder = () => `${partFolder()}layer/${layer()}/`;
export const hasOscillators = () => text(`${layerFolder()}source`) === 'add';
export const oscillator = () =>
    hasOscillators() && chosen.oscillator > 0 ? inUse(`${layerFolder()}add/`, chosen.oscillator) : 0;

/** The layer, or the oscillator within it. */
export const soundFolder = () => oscillator() > 0 ? `${layerFolder()}add/${oscillator()}/` : layerFolder();

/** @param {number} index */
export const patchName = index => text(`part/${index}/patch/name`) || 'Untitled';

/** @param {string} label @param {'view' | 'editPage' | 'mixerPage'} choice @param {string[]} names */
export function tabs(label, choice, names) {
    return el('nav', 'tabs', {'aria-label': label},
        ...names.map(name => toggle(name, () => chosen[choice] === name, () => chosen[choice] = name)));
}

/**
 * The lowest number that is not in use, or 0.
 * @param {string} stem @param {number} most
 */
export function firstFree(stem, most = rowsOf(`${stem}1/`)[0].instances) {
    const used = instances(stem);
    return Array.from({length: most}, (_, i) => i + 1).find(index => !used.includes(index)) || 0;
}

/**
 * A button for each layer or oscillator, and with `add` one that makes another by setting a row of it.
 * @param {'layer' | 'oscillator'} choice @param {string} stem @param {() => number} current
 * @param {{row: string, value: string, most?: number}} [add]
 */
export function chips(choice, stem, current, add) {
    const node = el('div', 'chips', {role: 'group', 'aria-label': `${choice}s`});
    return region(node, () => instances(stem), () => {
        const free = add && firstFree(stem, add.most);
        const indices = choice === 'oscillator' ? [0, ...instances(stem)] : instances(stem);
        return [
            el('span', 'caption', {}, choice === 'layer' ? 'Layer' : 'Osc'),
            ...indices.map(index => toggle(index ? String(index) : 'All', () => current() === index,
                () => chosen[choice] = index,
                {'aria-label': index ? `${choice} ${index}` : 'all oscillators',
                    'data-key': choice + index})),
            add && free ? button('+', async () => {
                await restructure(part(), [`/${stem}${free}/${add.row}`, add.value]);
                chosen[choice] = free;
                refresh();
            }, {'aria-label': `Add ${choice}`, 'data-key': `add ${choice}`}) : null];
    });
}
