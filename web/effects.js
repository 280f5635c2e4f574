/* Effect slots, each with only the rows of its type. */
import {card, controls} from './cards.js';
import {box, region} from './dom.js';
import {equalizer} from './equalizer.js';
import {effectRows} from './history.js';
import {text} from './store.js';
import {rowsOf, words} from './table.js';

/** @param {string} slot */
function contents(slot) {
    if (text(`${slot}type`) === 'off')
        return [controls(slot, ['type', 'preset'])];
    const [, kind, index] = /(\w+)\/(\d+)\/$/.exec(slot) || [];
    /* A send feeds only later ones. */
    const rows = effectRows(slot).map(({row}) => row)
        .filter(row => kind !== 'send' || !(Number(row.replace('send', '')) <= Number(index)));
    const isEq = text(`${slot}type`) === 'eq';
    const sectionOf = (/** @type {string} */ row) => row.slice(0, row.lastIndexOf('/') + 1);
    const sections = [...new Set(rows.map(sectionOf))].filter(section => !/^eq\/\d/.test(section));
    const groups = sections.map(section => {
        const own = rows.filter(row => sectionOf(row) === section).map(row => row.slice(section.length));
        return box('', controls(slot + section, section ? own : [...new Set(['type', ...own])]));
    });
    return [...groups, isEq && equalizer(slot)];
}

/** @param {string} stem - such as `send/` @param {string} name */
export function effectCards(stem, name = words(stem)) {
    return Array.from({length: rowsOf(`${stem}1/`)[0].instances}, (_, i) => {
        const slot = `${stem}${i + 1}/`;
        return card(`${name.trim()} ${i + 1}`, 'slot', null,
            region(box('groups'), () => [text(`${slot}type`)], () => contents(slot)));
    });
}
