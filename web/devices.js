/* The Mixer view's page for the sound card and the keyboards. */
import {card} from './cards.js';
import {notify} from './dialog.js';
import {doctorCard} from './doctor.js';
import {box, button, el, liveText, region, toggle} from './dom.js';
import {isConnected, listen, send} from './link.js';
import {number} from './store.js';

/** Nothing announces a card or a keyboard that is plugged in. */
const LOOK_INTERVAL_MS = 3000;

/** @typedef {{kind: string, name: string, description: string, isChosen: boolean}} Device */

/** @type {Device[] | null} */
let devices = null;
/** @type {Device[]} */
let arriving = [];
/** @type {HTMLElement | null} */
let page = null;

function look() {
    if (page && page.isConnected && isConnected())
        send('/devices');
}

listen('open', () => arriving = []);
listen('/devices/item', ([kind, name, description, isChosen]) => arriving.push(
    {kind: String(kind), name: String(name), description: String(description), isChosen: !!isChosen}));
listen('/devices/end', () => [devices, arriving] = [arriving, []]);
listen('/devices/changed', look);
listen('/devices/failed', ([cause]) => notify(`That did not work: ${cause}.`, true));
setInterval(look, LOOK_INTERVAL_MS);

/** @param {string} kind */
const ofKind = kind => (devices || []).filter(device => device.kind === kind);

/** @param {string} kind @param {import('./osc.js').Argument[]} values */
function choose(kind, ...values) {
    send(`/devices/${kind}`, ...values);
    look();
}

/** @param {string} kind @param {string} label */
function menu(kind, label) {
    return region(box('inline'), () => [JSON.stringify(ofKind(kind))], () => {
        const options = ofKind(kind).map(({name, description, isChosen}) =>
            el('option', '', isChosen ? {value: name, selected: ''} : {value: name}, description));
        const node = el('select', '', {'aria-label': label, 'data-key': kind}, ...options);
        node.addEventListener('change', () => choose(kind, node.value));
        return [options.length > 0 && el('label', 'device', {}, el('span', '', {}, label), node)];
    });
}

function status() {
    const [{name, description} = {name: '', description: ''}] = ofKind('status');
    if (name === 'changing')
        return 'Changing…';
    return name === 'waiting' ? `No sound: ${description}.` : `Playing through ${description}.`;
}

const load = () =>
    `CPU load ${Math.round(100 * number('status/load'))} %. Dropouts so far: ${number('status/xruns')}.`;

function keyboards() {
    const switches = ofKind('keyboard').map(({name, description, isChosen}) =>
        toggle(description, () => isChosen, () => choose('keyboard', name, Number(!isChosen))));
    return switches.length > 0 ? switches : [el('p', '', {}, 'No keyboard is plugged in.')];
}

const cards = () => [
    card('Sound output', 'wide devices', button('Test tone', () => send('/devices/test')),
        menu('output', 'Output'), menu('rate', 'Sample rate'), menu('block', 'Block size'),
        liveText(el('p', '', {'aria-live': 'polite'}), status), liveText(el('p'), load)),
    card('Keyboards', 'wide devices', null,
        region(box('row'), () => [JSON.stringify(ofKind('keyboard'))], keyboards))];

export function deviceCards() {
    send('/devices');
    page = region(box('inline'), () => [devices && devices.length > 0], () => {
        if (!devices)
            return [];
        return devices.length > 0 ? cards() :
            [card('Devices', 'wide', null, el('p', '', {}, 'The host chooses the devices.'))];
    });
    return [page, doctorCard()];
}
