/* The Mixer view: parts, splits, the shared effects, tuning, and the rest of the setup. */
import {card, claim, controls, editableRows, leftovers} from './cards.js';
import {control, meteredFader} from './controls.js';
import {deviceCards} from './devices.js';
import {pairingCard} from './pairing.js';
import {box, button, el, liveText, refresh, region, toggle} from './dom.js';
import {effectCards} from './effects.js';
import {fileCards} from './files.js';
import {area, graph, handles, shape, ticks} from './graph.js';
import {restructure} from './history.js';
import {bindings} from './learn.js';
import {chosen, firstFree, part, partFolder, patchName, tabs} from './selection.js';
import {setupCards, tuningCards} from './setup.js';
import {masterMeter, meter} from './slider.js';
import {instances, number} from './store.js';
import {keyName} from './table.js';
import {MAX_PARTS, TOP_KEY, moveEnd, removePart, zoneButtons} from './zones.js';

const STRIP_ROWS = ['channel', 'enabled', 'volume', 'pan', 'send1', 'send2', 'send3', 'send4'];

/** @param {number} index */
function strip(index) {
    const folder = `part/${index}/`;
    const choose = toggle('', () => part() === index, () => chosen.part = index, {'data-key': folder});
    choose.append(el('b', '', {}, String(index)), liveText(el('span'), () => patchName(index)));
    return el('section', 'card strip', {'aria-label': `Part ${index}`}, choose,
        box('columns', meteredFader(`${folder}volume`, 'Volume', meter(`${folder}peak`)),
            controls(folder, STRIP_ROWS.filter(row => row.startsWith('send')))),
        box('controls', control(`${folder}pan`), control(`${folder}channel`),
            control(`${folder}enabled`, 'On')));
}

function strips() {
    const free = firstFree('part/', MAX_PARTS);
    const add = async () => {
        await restructure(free, [`/part/${free}/load`, 'default']);
        chosen.part = free;
        refresh();
    };
    return box('strips', ...instances('part/').map(strip),
        free > 0 && box('vacancies', ...zoneButtons({class: 'vacancy'}),
            button(`+ Channel ${free}`, add, {class: 'vacancy', 'data-key': 'add part',
                'data-help': 'Adds a part that listens on a MIDI channel of its own'})),
        card('Master', 'master', null, meteredFader('master/volume', 'Volume', masterMeter())));
}

function splits() {
    const parts = instances('part/');
    const paths = parts.flatMap(index => [`part/${index}/key_low`, `part/${index}/key_high`]);
    const read = () => paths.map(number),
        yOf = (/** @type {number} */ row) => 1 - (row + 0.68) / parts.length;
    const bands = () => parts.map((_, row) => {
        const half = 0.16 / parts.length, [low, high] = read().slice(2 * row).map(key => key / TOP_KEY);
        return area([[low, yOf(row) + half], [high, yOf(row) + half]], yOf(row) - half);
    }).join('');
    const ends = () => paths.map((path, i) => ({
        x: number(path) / TOP_KEY, y: yOf(i >> 1), text: keyName(number(path)),
        name: `Part ${parts[i >> 1]}'s ${i % 2 ? 'highest' : 'lowest'} key`,
        move: (/** @type {number} */ x) => moveEnd(parts[i >> 1], i % 2 === 1, Math.round(TOP_KEY * x))}));
    /** @param {number} index @param {number} row */
    const caption = (index, row) =>
        `${index}  ${patchName(index)}:  ${read().slice(2 * row, 2 * row + 2).map(keyName).join(' to ')}`;
    const names = box('layer names',
        ...parts.map((index, row) => liveText(el('span'), () => caption(index, row))));
    const picture = graph([shape('fill', read, bands)],
        ...ticks([12, 36, 60, 84, 108].map(key => [key / TOP_KEY, keyName(key)])), names,
            handles(read, ends));
    picture.style.setProperty('--rows', String(parts.length));
    return card('Splits', 'wide splits', null, picture);
}

/** What the chosen part's strip does not show. */
function partCards() {
    const folder = partFolder();
    const pool = new Set(editableRows(folder).filter(spec => !spec.in_patch).map(({row}) => row)
        .filter(row => !STRIP_ROWS.includes(row) && !row.startsWith('seq/')));
    const remove = () => removePart(part());
    return [
        claim(folder, pool, {title: `Part ${part()}`, prefix: '',
            tool: () => part() > 1 && button('Remove part', remove, {class: 'quiet'})})(),
        claim(folder, pool, {title: `Part ${part()}: MIDI`, prefix: 'midi/',
            main: 'program_change sustain volume'})(),
        ...leftovers(folder, pool)];
}

/** @type {Record<string, () => import('./dom.js').Child[]>} */
const PAGES = {
    Parts: () => [strips(), splits(), region(box('inline'), () => [part()], partCards)],
    Sends: () => effectCards('send/'),
    Inserts: () => effectCards('insert/'),
    Tuning: tuningCards,
    Setup: setupCards,
    Devices: () => [...deviceCards(), pairingCard()],
    Files: fileCards,
};

export function mixerView() {
    const cards = box('cards');
    return [
        box('pages', tabs('Pages', 'mixerPage', Object.keys(PAGES))),
        region(cards, () => [chosen.mixerPage, ...instances('part/'), ...bindings().keys()], () => {
            cards.dataset.page = chosen.mixerPage;
            return PAGES[chosen.mixerPage]();
        })];
}
