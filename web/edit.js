/* The Edit view: one part's patch, a layer at a time. */
import {card, claim, controls, editableRows, leftovers} from './cards.js';
import {control} from './controls.js';
import {box, button, region} from './dom.js';
import {editTools} from './edits.js';
import {effectCards} from './effects.js';
import {restructure} from './history.js';
import {reloading} from './library.js';
import {lengthButtons, pianoRoll} from './lists.js';
import {macroCards} from './macros.js';
import {routeCards} from './matrix.js';
import {envelopeCards, lfoCards} from './modulators.js';
import {chips, chosen, hasOscillators, layer, layerFolder, oscillator, part, partFolder,
    soundFolder, tabs} from './selection.js';
import {soundCards} from './sound.js';
import {instances, text} from './store.js';
import {rowsOf} from './table.js';

const SOUND_PAGES = ['Source', 'Morph', 'Modulator', 'Filter', 'Amp', 'Pitch'];

/** @param {string} folder @param {string} label */
const removeButton = (folder, label) =>
    button(label, () => restructure(part(), ['/remove', folder.slice(0, -1)]), {class: 'quiet'});

function sequencerCards() {
    const folder = partFolder(), notes = `${folder}seq/notes`;
    const pool = new Set(editableRows(folder).map(({row}) => row));
    return [
        claim(folder, pool, {title: 'Steps', prefix: 'seq/', rest: /^(notes|velocities|gates)$/,
            picture: () => pianoRoll(notes), tool: () => lengthButtons(notes)})(),
        claim(folder, pool, {title: 'Sequencer', prefix: 'seq/'})(),
        card('Clock', '', null, controls('master/', ['play', 'tempo', 'clock']))];
}

function patchCards() {
    const folder = partFolder();
    const pool = new Set(editableRows(folder).filter(spec => spec.in_patch).map(({row}) => row));
    const tool = () => button('Start afresh',
        () => restructure(part(), ['/remove', `${folder}patch`], {reloading}), {class: 'quiet'});
    return [claim(folder, pool, {title: 'Patch', prefix: 'patch/', tool})(), ...leftovers(folder, pool)];
}

/** @type {Record<string, () => import('./dom.js').Child[]>} */
const PATCH_PAGES = {
    Effects: () => effectCards(`${partFolder()}fx/`, 'Effect'),
    LFOs: lfoCards,
    Envelopes: envelopeCards,
    Macros: macroCards,
    Routes: routeCards,
    Steps: sequencerCards,
    Patch: patchCards,
};

/** Only an oscillator has a modulator, and only a pad a second spectrum. */
function pageNames() {
    const lacking = [oscillator() === 0 && 'Modulator', text(`${layerFolder()}source`) !== 'pad' && 'Morph'];
    const names = [...SOUND_PAGES.filter(name => !lacking.includes(name)), ...Object.keys(PATCH_PAGES)];
    if (!names.includes(chosen.editPage))
        chosen.editPage = names[0];
    return names;
}

function layerBar() {
    const stem = `${partFolder()}layer/`, folder = layerFolder();
    const most = rowsOf(`${folder}add/1/`)[0].instances / rowsOf(folder)[0].instances;
    return [
        chips('layer', stem, layer, {row: 'source', value: 'pad'}),
        control(`${folder}source`), control(`${folder}mute`),
        instances(stem).length > 1 && removeButton(folder, 'Remove layer'),
        hasOscillators() && chips('oscillator', `${folder}add/`, oscillator,
            {row: 'signal', value: 'wave', most}),
        oscillator() > 1 && removeButton(soundFolder(), 'Remove oscillator')];
}

export function editView() {
    const isOfSound = () => SOUND_PAGES.includes(chosen.editPage);
    const sound = () => [soundFolder(), text(`${layerFolder()}source`)];
    const cards = box('cards');
    return [
        region(box('pages'), pageNames, () => [tabs('Pages', 'editPage', pageNames()), editTools()]),
        region(box('bar'), () => [isOfSound(), ...sound(), instances(`${partFolder()}layer/`).length],
            () => isOfSound() ? layerBar() : []),
        region(cards, () => [chosen.editPage, ...sound()], () => {
            cards.dataset.page = chosen.editPage;
            return isOfSound() ? soundCards(soundFolder(), chosen.editPage) : PATCH_PAGES[chosen.editPage]();
        })];
}
