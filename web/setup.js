/* The Mixer view's pages for the tuning, and for the setup as a whole. */
import {card, claim, controls, editableRows, leftovers} from './cards.js';
import {ask, notify} from './dialog.js';
import {box, button, el} from './dom.js';
import {edit} from './history.js';
import {placedName} from './labels.js';
import {bindings} from './learn.js';
import {listen, request} from './link.js';
import {saveAs} from './saving.js';
import {text} from './store.js';
import {rowsOf} from './table.js';

/** What one message can carry. */
const MOST_FILE_BYTES = 65000;

/** @type {string[]} */
const setupNames = [];
listen('/setups/item', ([name]) => setupNames.push(String(name)));

const masterRows = () => editableRows('').map(({row}) => row);

/** @param {'scl' | 'kbm'} kind */
function scalaButton(kind) {
    const chooser = el('input', '',
        {type: 'file', accept: kind === 'scl' ? '.scl,.ascl' : '.kbm', hidden: '',
        'aria-label': `.${kind} file`});
    chooser.addEventListener('change', async () => {
        const [file] = chooser.files || [], paths = masterRows().filter(row => row.startsWith('tuning/'));
        chooser.value = '';
        if (file && file.size > MOST_FILE_BYTES)
            notify(`${file.name} is over 65 kB, too long for the panel. Load it with --${kind}.`, true);
        else if (file)
            await edit(paths, [`/tuning/${kind}`, new Uint8Array(await file.arrayBuffer())]);
    });
    return box('row', button(`Open .${kind}…`, () => chooser.click()), chooser);
}

export function tuningCards() {
    const pool = new Set(masterRows());
    return [
        claim('', pool, {title: 'Scale', prefix: 'tuning/', look: 'wide', tool: () => scalaButton('scl'),
            rest: /^(name|scale|reference_\w+|middle_key|shift)$/})(),
        claim('', pool, {title: 'Keyboard map', prefix: 'tuning/', look: 'wide',
            tool: () => scalaButton('kbm')})()];
}

async function listSetups() {
    setupNames.length = 0;
    await request([['/setups']]);
    return setupNames;
}

async function loadSetup() {
    const name = await ask('Load a setup', text('setup/name'), 'Load', 'It replaces every part and effect.',
        await listSetups());
    if (name && await request([['/setup/load', name]]))
        notify(`Loaded ${name}.`);
}

const saveSetup = async () => saveAs('setup', 'setup/', 'among your setups', await listSetups());

export function setupCards() {
    const pool = new Set(masterRows().filter(row => !row.startsWith('tuning/')));
    const tool = () => box('row', button('Load…', loadSetup), button('Save…', saveSetup));
    return [claim('', pool, {title: 'Setup', prefix: 'setup/', tool})(), ...leftovers('', pool),
        ...[...bindings()].map(([path, folder]) => card(`MIDI: ${placedName(path)}`, 'wide',
            button('Forget', () => edit(rowsOf(folder).map(({row}) => folder + row), ['/unlearn', path]),
                {class: 'quiet', 'aria-label': `Forget ${placedName(path)}`}),
            controls(folder, rowsOf(folder).map(({row}) => row).filter(row => row !== 'target'))))];
}
