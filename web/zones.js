/* Splits and layers: making one, the row that shows them, and taking one away. */
import {pickSound} from './browser.js';
import {notify, offer} from './dialog.js';
import {box, button, el, follow, liveText, region, toggle} from './dom.js';
import {restructure, set} from './history.js';
import {lastStruck} from './keyboard.js';
import {reloading} from './library.js';
import {saveSetup} from './saving.js';
import {chosen, firstFree, part, patchName} from './selection.js';
import {instances, number, text} from './store.js';
import {clamp, keyName} from './table.js';

export const MAX_PARTS = 16, TOP_KEY = 127;
const MIDDLE_C = 60;

/** @param {number} index */
const lowOf = index => number(`part/${index}/key_low`);
/** @param {number} index */
const highOf = index => number(`part/${index}/key_high`);
/** @param {number} index */
const channelOf = index => text(`part/${index}/channel`);

/** @param {number} lower @param {number} upper - the parts */
function askForKey(lower, upper) {
    const before = lastStruck();
    const notice = offer('Now play the lowest key of the right hand.', `Keep ${keyName(lowOf(upper))}`,
        () => {});
    follow(notice, () => [lastStruck()], () => {
        const {key} = lastStruck();
        if (lastStruck() === before || key <= lowOf(lower) || key > highOf(upper))
            return;
        moveEnd(upper, false, key);
        notify(`${patchName(lower)} plays below ${keyName(key)}, and ${patchName(upper)} from there up.`);
    });
}

function split() {
    const upper = part(), low = lowOf(upper), high = highOf(upper);
    const key = low < MIDDLE_C && MIDDLE_C <= high ? MIDDLE_C : Math.ceil((low + high) / 2);
    pickSound('Sound for the left hand', 'patch', async ({name}) => {
        const lower = firstFree('part/', MAX_PARTS);
        const paths = [`part/${upper}/key_low`];
        if (await restructure(lower, [`/part/${upper}/split`, name, key], {paths, reloading}))
            askForKey(lower, upper);
    });
}

function layer() {
    pickSound(`Sound to layer with ${patchName(part())}`, 'patch', async ({name}) => {
        await restructure(firstFree('part/', MAX_PARTS), [`/part/${part()}/layer`, name], {reloading});
    });
}

/** @param {import('./dom.js').Attributes} look */
export const zoneButtons = (look = {}) => [
    button('Split', split, {...look, 'data-help': 'Gives the left hand another sound'}),
    button('Layer', layer, {...look, 'data-help': 'Adds a sound that plays along with this one'})];

/**
 * The other side of a split, if the two meet at this end.
 * @param {number} index @param {boolean} isHighEnd
 */
const neighbours = (index, isHighEnd) => instances('part/').filter(each =>
    channelOf(each) === channelOf(index) &&
    (isHighEnd ? lowOf(each) === highOf(index) + 1 : highOf(each) === lowOf(index) - 1));

/**
 * Moves an end of a part's keys, and with it the parts that meet it there. Each keeps at least one key.
 * @param {number} index @param {boolean} isHighEnd @param {number} wanted
 */
export function moveEnd(index, isHighEnd, wanted) {
    const beside = neighbours(index, isHighEnd);
    const key = isHighEnd
        ? clamp(wanted, lowOf(index), Math.min(TOP_KEY, ...beside.map(each => highOf(each) - 1)))
        : clamp(wanted, Math.max(0, ...beside.map(each => lowOf(each) + 1)), highOf(index));
    set(`part/${index}/key_${isHighEnd ? 'high' : 'low'}`, key);
    for (const each of beside)
        set(`part/${each}/key_${isHighEnd ? 'low' : 'high'}`, key + (isHighEnd ? 1 : -1));
}

/**
 * If no other part on its channel has its keys, the parts beside it take them over.
 * @param {number} index
 */
export function removePart(index) {
    const low = lowOf(index), high = highOf(index);
    const others = instances('part/').filter(each => each !== index && channelOf(each) === channelOf(index));
    const isAlone = others.every(each => highOf(each) < low || lowOf(each) > high);
    const above = isAlone ? neighbours(index, true) : [];
    const below = isAlone && above.length === 0 ? neighbours(index, false) : [];
    const changes = /** @type {[string, number][]} */ ([...above.map(each => [`part/${each}/key_low`, low]),
        ...below.map(each => [`part/${each}/key_high`, high])]);
    return restructure(index, ['/remove', `part/${index}`], {reloading, paths: changes.map(([path]) => path),
        further: changes.map(([path, key]) => [`/${path}`, key])});
}

/** @param {number} index */
function reachOf(index) {
    const low = lowOf(index), high = highOf(index);
    const keys = low === 0 ? high === TOP_KEY ? '' : `below ${keyName(high + 1)}`
        : high === TOP_KEY ? `from ${keyName(low)}` : `${keyName(low)} to ${keyName(high)}`;
    const isApart = instances('part/').some(each => channelOf(each) !== channelOf(index));
    return [isApart && `channel ${channelOf(index)}`, keys].filter(Boolean).join(', ');
}

/** @param {number} index */
function zone(index) {
    const choose = toggle('', () => part() === index, () => chosen.part = index,
        {'data-key': `zone ${index}`, 'data-help': 'Chooses the part that the sounds and the knobs change'});
    choose.append(liveText(el('span'), () => patchName(index)), liveText(el('small'), () => reachOf(index)));
    return box('zone', choose, index > 1 && button('×', () => removePart(index),
        {'aria-label': `Remove part ${index}`, 'data-key': `remove zone ${index}`}));
}

/** From the left of the keyboard to the right. It is empty while there is one part. */
export function zones() {
    const ordered = () => instances('part/').sort((a, b) => lowOf(a) - lowOf(b));
    return region(el('div', 'zones', {role: 'group', 'aria-label': 'Parts'}), ordered,
        () => ordered().length < 2 ? [] : [...ordered().map(zone),
            button('Save setup…', saveSetup, {'data-help': 'Saves all the parts together'})]);
}
