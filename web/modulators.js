/* The pages for a patch's own LFOs and envelopes. */
import {assignButton, sourceLevel} from './assigning.js';
import {claim, editableRows} from './cards.js';
import {menu} from './controls.js';
import {assign, box, region} from './dom.js';
import {envelope, envelopeButtons, envelopeFloor} from './envelope.js';
import {marker} from './graph.js';
import {set} from './history.js';
import {fullName} from './labels.js';
import {lfoButtons, lfoPicture} from './lfo.js';
import {amountKnobs} from './matrix.js';
import {routesFrom} from './routes.js';
import {part, partFolder} from './selection.js';
import {number} from './store.js';
import {rowsOf, tidy} from './table.js';

/** @type {[beats: number, name: string][]} */
const NOTE_VALUES = [[0, 'No sync'], [32, '8 bars'], [16, '4 bars'], [8, '2 bars'], [4, '1 bar'],
    [3, '1/2 dotted'], [2, '1/2'], [1.5, '1/4 dotted'], [1, '1/4'], [2 / 3, '1/4 triplet'],
    [0.75, '1/8 dotted'], [0.5, '1/8'], [1 / 3, '1/8 triplet'], [0.25, '1/16'], [1 / 6, '1/16 triplet'],
    [0.125, '1/32']];

/** @param {string} path */
function syncMenu(path) {
    const name = () => (NOTE_VALUES.find(([beats]) => tidy(beats) === tidy(number(path))) ||
        [0, `${tidy(number(path))} beats`])[1];
    /** @param {string} wanted */
    const choose = wanted => NOTE_VALUES.forEach(([beats, each]) => each === wanted && set(path, beats));
    return region(box('inline'), () => [name()], () => {
        const names = new Set([...NOTE_VALUES.map(([, each]) => each), name()]);
        const node = menu(path, [...names].map(each => [each, each]), choose, name);
        assign(node, {'aria-label': `${fullName(path)}, as a note value`});
        return [node];
    });
}

/**
 * A dot beside the picture, which is there while a route reads the source.
 * @param {string} source @param {() => number} floor - the level at the bottom
 */
function levelDot(source, floor) {
    const isRunning = () => routesFrom(part(), source).length > 0;
    return region(box('inline'), () => [isRunning()],
        () => [isRunning() && marker(() => [0, (sourceLevel(source) - floor()) / (1 - floor())])]);
}

/**
 * @param {'lfo' | 'env'} kind @param {string} title @param {string} main
 * @param {(stem: string, source: string) => HTMLElement} picture
 * @param {(stem: string) => HTMLElement[]} tools
 */
function modulatorCards(kind, title, main, picture, tools) {
    const root = `${partFolder()}mod_${kind}/`;
    return Array.from({length: rowsOf(`${root}1/`)[0].instances}, (_, i) => {
        const stem = `${root}${i + 1}/`, source = `${kind}${i + 1}`;
        const node = claim(stem, new Set(editableRows(stem).map(({row}) => row)), {
            title: `${title} ${i + 1}`, prefix: '', main, look: 'modulator',
            picture: () => picture(stem, source),
            tool: () => box('row', ...tools(stem),
                assignButton(source)),
        })();
        if (node)
            node.append(amountKnobs(source));
        return node;
    });
}

export const lfoCards = () => modulatorCards('lfo', 'LFO', 'rate depth phase fade_in shape start',
    (stem, source) => lfoPicture(stem, levelDot(source, () => -1)),
    stem => [syncMenu(`${stem}sync`), lfoButtons(stem)]);

export const envelopeCards = () =>
    modulatorCards('env', 'Envelope', 'attack decay sustain release sustain_point loop',
        (stem, source) => envelope(stem, levelDot(source, () => envelopeFloor(stem))),
        stem => [envelopeButtons(stem)]);
