/* Saving under a name. The synth says which name to offer, and what a save would replace. */
import {ask, notify} from './dialog.js';
import {library} from './library.js';
import {listen, request} from './link.js';
import {partFolder} from './selection.js';

/** The answer to the latest check. */
let plan = {name: '', replaced: '', refusal: ''};
listen('/save/plan', values => {
    const [name, replaced, refusal] = values.map(String);
    plan = {name, replaced, refusal};
});

/**
 * @param {'patch' | 'setup'} kind @param {string} folder - such as `part/1/` or `setup/`
 * @param {string} place - where a new one goes @param {string[]} [offers]
 */
async function saveAs(kind, folder, place, offers) {
    /** @param {string} typed */
    async function advice(typed) {
        const name = typed.trim();
        if (!name || !await request([[`/${folder}save/check`, name]]) || plan.name !== name)
            return '';
        if (plan.refusal)
            return `It cannot be saved: ${plan.refusal}.`;
        return plan.replaced ? `This replaces your ${kind} ${plan.replaced}.` : `It goes ${place}.`;
    }
    const initial = await request([[`/${folder}save/check`]]) ? plan.name : '';
    const name = (await ask(`Save the ${kind} as`, initial, 'Save', advice, offers) || '').trim();
    if (name && await request([[`/${folder}save/as`, name]]))
        notify(`Saved ${name}.`);
}

export const savePatch = () => saveAs('patch', partFolder(), 'in the bank user');

export const saveSetup = () => saveAs('setup', 'setup/', 'among your setups',
    library.sounds.filter(sound => sound.kind === 'setup' && sound.isOwn).map(sound => sound.name));
