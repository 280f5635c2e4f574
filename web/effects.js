/* Effect slots, each with only the rows of its type. */
import {card, controls} from './cards.js';
import {box, el, region} from './dom.js';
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
    const sectionOf = (/** @type {string} */ row) => row.slice(0, row.lastIndexOf('/') + 1);
    return [...new Set(rows.map(sectionOf))].map(section => {
        const own = rows.filter(row => sectionOf(row) === section).map(row => row.slice(section.length));
        const band = /\/(\d+)\/$/.exec(section);
        return box('', band && el('h3', '', {}, `Band ${band[1]}`),
            controls(slot + section, section ? own : [...new Set(['type', ...own])]));
    });
}

/** @param {string} stem - such as `send/` @param {string} name */
export function effectCards(stem, name = words(stem)) {
    return Array.from({length: rowsOf(`${stem}1/`)[0].instances}, (_, i) => {
        const slot = `${stem}${i + 1}/`;
        return card(`${name.trim()} ${i + 1}`, 'slot', null,
            region(box('groups'), () => [text(`${slot}type`)], () => contents(slot)));
    });
}
