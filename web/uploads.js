/* Sending files to the instrument, chosen or dropped, and telling what became of them. */
import {modal} from './dialog.js';
import {box, button, el} from './dom.js';
import {load} from './library.js';
import {isStageLocked} from './stage.js';
import {fileUrl, readStored, sizeText, stored} from './transfers.js';

/** @typedef {{kind: string, outcome: string, file: string, name: string}} Arrival */
/**
 * @typedef {{files: Arrival[], playing: string, found: string, faults: string[],
 *     warnings: string[]}} Outcome
 */

const MOST_NAMED = 3, MOST_LINES = 100;
const NOUNS = {patch: ['patch', 'patches'], setup: ['setup', 'setups'], setlist: ['set list', 'set lists'],
    scale: ['scale', 'scales'], wave: ['wave', 'waves']};

/** How a recorded note is captured. An empty key is found from the sound. */
export const capturing = {keepsFormants: false, key: ''};

/** @param {string} text @returns {Outcome} */
const refusal = text =>
    ({files: [], playing: '', found: '', faults: text.trim().split('\n'), warnings: []});

/**
 * A browser sends the whole file before it reads the answer, so what cannot fit is not sent.
 * @param {File} file
 */
function objectionTo({name, size}) {
    const {largest_zip: largest, room} = stored() || {largest_zip: 0, room: Infinity};
    if (largest > 0 && size > largest)
        return `${name}: is larger than the limit of ${sizeText(largest)}`;
    return size > room ? `${name}: the disk is too full: there is room for ${sizeText(room)}` : '';
}

/**
 * Only XMLHttpRequest tells how much has been sent.
 * @param {File} file @param {XMLHttpRequest} sender @returns {Promise<Outcome>}
 */
function sendFile(file, sender) {
    return new Promise(resolve => {
        sender.onabort = () => resolve(refusal(`${file.name}: was cancelled`));
        sender.onloadend = () => resolve(sender.status === 200 ? JSON.parse(sender.responseText)
            : refusal(sender.responseText ||
                `${file.name}: was not sent. If it is a folder, zip it.`));
        sender.open('PUT', fileUrl('upload', {name: file.name, ...capturing.key && {key: capturing.key},
            ...capturing.keepsFormants && {formants: 'keep'}}));
        sender.send(file);
    });
}

/** @param {Arrival[]} arrivals */
function tally(arrivals) {
    if (arrivals.length <= MOST_NAMED)
        return arrivals.map(({name}) => name).join(', ');
    return Object.entries(NOUNS).map(([kind, [one, many]]) => {
        const count = arrivals.filter(arrival => arrival.kind === kind).length;
        return count > 0 && `${count} ${count > 1 ? many : one}`;
    }).filter(Boolean).join(', ');
}

/** @param {Outcome[]} outcomes */
function account(outcomes) {
    const arrivals = outcomes.flatMap(({files}) => files);
    const having = (/** @type {string} */ wanted) => arrivals.filter(({outcome}) => outcome === wanted);
    const lines = (/** @type {string} */ look, /** @type {string[]} */ texts) =>
        texts.slice(0, MOST_LINES).map(text => el('li', look, {}, text));
    const added = [...having('added'), ...having('renamed')], present = having('present');
    return [
        el('li', '', {}, added.length > 0 ? `Added ${tally(added)}.` : 'Nothing was added.'),
        present.length > 0 && el('li', '', {}, `Already here: ${tally(present)}.`),
        ...lines('', having('renamed')
            .map(({file, name}) => `${file} is now ${name}, since its name was taken.`)),
        ...lines('', outcomes.flatMap(({found}) => found.split('\n').filter(Boolean))),
        ...lines('fault', outcomes.flatMap(({faults}) => faults)),
        ...lines('warning', outcomes.flatMap(({warnings}) => warnings))];
}

/** @param {Outcome[]} outcomes */
function showOutcomes(outcomes) {
    const backup = outcomes.find(({playing}) => playing);
    const sound = backup ? {kind: 'setup', name: backup.playing} : outcomes.flatMap(({files}) => files)
        .find(({kind, name}) => name && ['patch', 'setup'].includes(kind));
    const dialog = modal('Upload', 'upload', el('h2', '', {}, 'Upload'),
        el('ul', 'account', {role: 'alert'}, ...account(outcomes)),
        box('row', button('Close', () => dialog.close()), sound && button(`Load ${sound.name}`, () => {
            dialog.close();
            load(sound);
        }, {class: 'primary', 'data-key': 'load upload'})));
}

/**
 * A file that has been sent whole can no longer be cancelled, so its outcome is still waited for.
 * @param {File[]} files
 */
export async function upload(files) {
    const sender = new XMLHttpRequest(), bar = el('progress', '', {'aria-label': 'Sent'});
    const doing = el('p', '', {'aria-live': 'polite'});
    const dialog = modal('Upload', 'upload', el('h2', '', {}, 'Upload'), doing, bar,
        box('row', button('Cancel', () => dialog.close())));
    let isSending = false;
    dialog.addEventListener('close', () => isSending && sender.abort());
    sender.upload.onprogress = ({loaded, total}) => bar.value = total > 0 ? loaded / total : 0;
    sender.upload.onload = () => {
        isSending = false;
        doing.textContent = 'Checking…';
        bar.removeAttribute('value');
    };
    await readStored();
    const outcomes = [];
    for (const file of files) {
        const objection = dialog.open ? objectionTo(file) : `${file.name}: was cancelled`;
        doing.textContent = `Sending ${file.name}…`;
        isSending = true;
        outcomes.push(objection ? refusal(objection) : await sendFile(file, sender));
    }
    dialog.close();
    capturing.key = '';
    showOutcomes(outcomes);
    readStored();
}

/** @param {DragEvent} event */
const holdsFiles = ({dataTransfer}) => !!dataTransfer && dataTransfer.types.includes('Files');

/* Left to itself, the browser would open a dropped file in place of the panel. */
addEventListener('dragover', event => holdsFiles(event) && event.preventDefault());
addEventListener('drop', event => {
    if (!event.dataTransfer || !holdsFiles(event))
        return;
    event.preventDefault();
    if (!isStageLocked() && !document.querySelector('dialog[open]'))
        upload([...event.dataTransfer.files]);
});
