/* The Mixer view's page for uploads, downloads, recordings and backups. */
import {card} from './cards.js';
import {notify, pickOne} from './dialog.js';
import {action, box, button, el, follow, liveText, refresh, region, toggle} from './dom.js';
import {edit, restructure} from './history.js';
import {isConnected, request} from './link.js';
import {layer, layerFolder, part, patchName} from './selection.js';
import {tuningPaths} from './setup.js';
import {download, fileUrl, readStored, remove, sizeText, stored} from './transfers.js';
import {capturing, upload} from './uploads.js';

/** Nothing announces a recording that another remote control starts. */
const LOOK_INTERVAL_MS = 1500;

/** @type {HTMLElement | null} */
let page = null;
let isBackingUp = false;

setInterval(() => page && page.isConnected && isConnected() && readStored(), LOOK_INTERVAL_MS);

/** @param {'recordings' | 'scales' | 'waves'} list */
const filesIn = list => (stored() || {[list]: []})[list];
const isRecording = () => filesIn('recordings').some(({running}) => running);
const hasZip = () => (stored() || {largest_zip: 1}).largest_zip > 0;

/** @param {string} text */
const note = text => el('p', '', {}, text);

/**
 * A phone would grey out the types that it does not know, so the chooser names none.
 * @param {string} label
 */
function uploadButton(label) {
    const chooser = el('input', '', {type: 'file', multiple: '', hidden: '', 'aria-label': label});
    chooser.addEventListener('change', () => {
        const files = [...chooser.files || []];
        chooser.value = '';
        if (files.length > 0)
            upload(files);
    });
    return box('inline', button(label, () => chooser.click()), chooser);
}

/** @param {string} kind @param {string} name */
async function askToDelete(kind, name) {
    if (await pickOne(`Delete ${name} permanently?`, ['Delete']))
        await remove(kind, name);
}

async function record() {
    await request([[isRecording() ? '/record/stop' : '/record/start']]);
    await readStored();
}

/** @param {string} name @param {boolean} isRunning */
function recordingRow(name, isRunning) {
    const size = () => sizeText((filesIn('recordings').find(file => file.name === name) || {bytes: 0}).bytes);
    const link = el('a', '', {href: fileUrl('recording', {name}), download: name,
        'data-key': `download ${name}`, 'aria-label': `Download ${name}`}, 'Download');
    return el('li', 'row', {}, box('name', el('span', '', {}, name), liveText(el('small'), size)),
        isRunning ? el('b', '', {}, '● Recording') : link,
        !isRunning && button('Delete', () => askToDelete('recording', name),
            {class: 'quiet', 'data-key': `delete ${name}`, 'aria-label': `Delete ${name}`}));
}

function recordings() {
    const recorder = liveText(button('', record, {class: 'record', 'data-key': 'Record'}),
        () => isRecording() ? '■ Stop' : '● Record');
    const room = () => `The disk has room for ${sizeText((stored() || {room: 0}).room)}.`;
    const rows = () =>
        filesIn('recordings').map(({name, running}) => recordingRow(name, !!running)).reverse();
    return card('Recordings', 'wide files', recorder,
        region(el('ul'), () => filesIn('recordings').flatMap(({name, running}) => [name, running]), rows),
        liveText(el('p'), () => stored() ? room() : ''));
}

/** @param {string} name */
async function useScale(name) {
    await edit(tuningPaths(), [/\.kbm$/i.test(name) ? '/tuning/kbm' : '/tuning/scl', name]);
}

/** @param {string} name */
async function useWave(name) {
    const folder = layerFolder();
    if (await restructure(part(), [`/${folder}wave/1/file`, name], {further: [[`/${folder}source`, 'wave']]}))
        notify(`Layer ${layer()} plays ${name}.`);
}

/** @param {string} title @param {'scale' | 'wave'} kind @param {(name: string) => unknown} use */
function shelf(title, kind, use) {
    const names = () => filesIn(kind === 'scale' ? 'scales' : 'waves').map(({name}) => name);
    return region(box('inline'), names, () => {
        const menu = el('select', '', {'aria-label': title, 'data-key': kind},
            ...names().map(name => el('option', '', {value: name}, name)));
        /** @param {string} label @param {(name: string) => unknown} act */
        const tool = (label, act) => button(label, () => act(menu.value),
            {'data-key': `${label} ${kind}`, 'aria-label': `${label} ${kind}`});
        return [names().length > 0 && card(title, 'files', null, menu, box('row', tool('Use', use),
            tool('Download', name => download(kind, {name})),
            tool('Delete', name => askToDelete(kind, name))))];
    });
}

async function backUp() {
    isBackingUp = true;
    await download('backup');
    isBackingUp = false;
    refresh();
}

function captureCard() {
    const key = el('input', '', {type: 'number', min: '0', max: '127', placeholder: 'Key',
        'aria-label': 'MIDI key of the note'});
    key.addEventListener('input', () => capturing.key = key.value);
    return card('Capture', 'files', null,
        note('Turns a recording of one note into a patch. Give its MIDI key only if the pitch is misread.'),
        box('row', uploadButton('Choose a recording…'),
            toggle('Keep formants', () => capturing.keepsFormants, () => {
                capturing.keepsFormants = !capturing.keepsFormants;
                refresh();
            }), follow(key, () => [capturing.key], () => key.value = capturing.key)));
}

export function fileCards() {
    readStored();
    page = box('inline', recordings(),
        card('Upload', 'files', null,
            note('Patches, .xiz instruments, setups, .xmz sessions, set lists, scales, waves, wavetables, ' +
                'or a zip of a bank. You can also drop them anywhere on the panel.'),
            box('row', uploadButton('Choose files…'))),
        captureCard(),
        card('Download', 'files', null,
            liveText(el('p'), () => `The patch ${patchName(part())}, or the whole setup, as it is now.`),
            box('row',
                button('Patch', () => download('patch', {part: String(part())}),
                    {'data-key': 'get patch', 'aria-label': 'Download the patch'}),
                button('Setup', () => download('setup'),
                    {'data-key': 'get setup', 'aria-label': 'Download the setup'}))),
        region(box('inline'), () => [hasZip()], () => [hasZip() && card('Backup', 'files', null,
            note('All of your work but the recordings, as one zip. Restoring it replaces nothing.'),
            box('row', liveText(action('Back up', () => !isBackingUp, backUp),
                () => isBackingUp ? 'Packing…' : 'Back up'), uploadButton('Restore…')))]),
        shelf('Scales', 'scale', useScale), shelf('Waves', 'wave', useWave));
    return [page];
}
