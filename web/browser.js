/* The two places where a sound is chosen: the card in the Play view, and a dialog. */
import {card} from './cards.js';
import {control} from './controls.js';
import {modal} from './dialog.js';
import {box, button, el} from './dom.js';
import {BIN, load, matching, playing} from './library.js';
import {shelfButtons, soundList} from './soundlist.js';

/** @typedef {import('./library.js').Sound} Sound */

/** @type {import('./library.js').Filter} */
const filter = {search: '', shelf: 'all'};

/**
 * Loads the next or the previous of the patches that are listed.
 * @param {number} direction
 */
export function stepPatch(direction) {
    const listed = filter.shelf === BIN ? [] : matching({...filter, kind: 'patch'});
    const index = listed.findIndex(sound => sound === playing());
    if (listed.length > 0)
        load(listed[index < 0 ? 0 : (index + direction + listed.length) % listed.length]);
}

export const browserCard = () => card('Sounds', 'browser', shelfButtons(filter),
    ...soundList(filter, sound => load(sound), playing),
    box('bar', control('master/match_levels', 'Match levels of installed sounds')));

/**
 * @param {string} title @param {string} kind - `patch`, `setup`, or empty for both
 * @param {(sound: Sound) => Promise<string | void>} take - if it has something to say, more can be chosen
 */
export function pickSound(title, kind, take) {
    const own = {search: '', shelf: 'all', kind};
    const note = el('p', '', {role: 'status'}), close = button('Cancel', () => dialog.close());
    /** @param {Sound} sound */
    const choose = async sound => {
        const said = await take(sound);
        if (said)
            [note.textContent, close.textContent, close.className] = [said, 'Done', 'primary'];
        else
            dialog.close();
    };
    const dialog = modal(title, 'picker', el('header', '', {}, el('h2', '', {}, title), shelfButtons(own)),
        ...soundList(own, choose), box('row', note, close));
    /* On a phone, the keyboard would cover the list. */
    const search = !matchMedia('(pointer: coarse)').matches && dialog.querySelector('input');
    if (search)
        search.focus();
}
