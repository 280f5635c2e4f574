/* Whether a patch is edited, and the ways back to the saved one and to an edit that was replaced. */
import {offer} from './dialog.js';
import {action, assign, box, el, follow, liveText} from './dom.js';
import {carryOut, restructure} from './history.js';
import {load} from './library.js';
import {listen} from './link.js';
import {part, patchName} from './selection.js';
import {SETUP, instances, number} from './store.js';

/** @param {number} index */
const isComparing = index => number(`part/${index}/comparing`) > 0;
/** @param {number} index */
export const isEdited = index => number(`part/${index}/modified`) > 0 || isComparing(index);

/**
 * The part that each patch was last replaced in, by its name.
 * @type {Map<string, number>}
 */
const homes = new Map();

/* The mirror still has the old patch. */
listen('/loaded', ([loaded]) => (loaded === SETUP ? instances('part/') : [Number(loaded)])
    .forEach(index => homes.set(patchName(index), index)));

listen('/recovered', values => {
    const [kind, name] = values.map(String), title = name.slice(name.indexOf('/') + 1);
    offer(`Your ${kind === 'setup' ? 'edited setup' : `edit of ${title}`} is kept under Recovered.`,
        'Get it back', () => load({kind, name}, homes.get(title) || part()));
});

export function editTools() {
    const isPossible = () => isEdited(part());
    const compare = action('Compare', isPossible, () => carryOut([[`/part/${part()}/compare`]]),
        {'data-help': 'Plays the saved patch, until you press it again or edit'});
    return box('row edits',
        liveText(el('span', 'mark'), () => isComparing(part()) ? 'As saved' : isPossible() ? 'Edited' : ''),
        follow(compare, () => [isComparing(part())],
            () => assign(compare, {'aria-pressed': isComparing(part())})),
        action('Revert', isPossible, () => restructure(part(), [`/part/${part()}/revert`]),
            {'data-help': 'Goes back to the saved patch. Your edit is kept under Recovered'}));
}
