/* The Mixer view's pages for the tuning, and for the setup as a whole. */
import {pickSound} from './browser.js';
import {card, claim, controls, editableRows, leftovers} from './cards.js';
import {notify} from './dialog.js';
import {action, box, button, el} from './dom.js';
import {edit} from './history.js';
import {placedName} from './labels.js';
import {bindings} from './learn.js';
import {load} from './library.js';
import {send} from './link.js';
import {saveSetup} from './saving.js';
import {number} from './store.js';
import {rowsOf} from './table.js';

/** What one message can carry. */
const MOST_FILE_BYTES = 65000;

const masterRows = () => editableRows('').map(({row}) => row);
export const tuningPaths = () => masterRows().filter(row => row.startsWith('tuning/'));

/** @param {'scl' | 'kbm'} kind */
function scalaButton(kind) {
    const chooser = el('input', '',
        {type: 'file', accept: kind === 'scl' ? '.scl,.ascl,.tun,.xsz' : '.kbm', hidden: '',
        'aria-label': `.${kind} file`});
    chooser.addEventListener('change', async () => {
        const [file] = chooser.files || [];
        chooser.value = '';
        if (file && file.size > MOST_FILE_BYTES)
            notify(`${file.name} is over 65 kB, too long to open here. Upload it in Files.`, true);
        else if (file)
            await edit(tuningPaths(), [`/tuning/${kind}`, new Uint8Array(await file.arrayBuffer())]);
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

const loadSetup = () => pickSound('Load a setup', 'setup', sound => load(sound));

export function setupCards() {
    const pool = new Set(masterRows().filter(row => !/^(tuning|setlist)\//.test(row)));
    const tool = () => box('row', button('Load…', loadSetup), button('Save…', saveSetup),
        action('Revert', () => number('setup/modified') > 0, () => send('/setup/revert')));
    return [claim('', pool, {title: 'Setup', prefix: 'setup/', tool})(), ...leftovers('', pool),
        ...[...bindings()].map(([path, folder]) => card(`MIDI: ${placedName(path)}`, 'wide',
            button('Forget', () => edit(rowsOf(folder).map(({row}) => folder + row), ['/unlearn', path]),
                {class: 'quiet', 'aria-label': `Forget ${placedName(path)}`}),
            controls(folder, rowsOf(folder).map(({row}) => row).filter(row => row !== 'target'))))];
}
