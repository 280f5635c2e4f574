/* The lights and figures of the top bar. */
import {assign, box, el, follow, liveText, refresh} from './dom.js';
import {messageCount} from './monitor.js';
import {masterMeter} from './slider.js';
import {number} from './store.js';

const FLASH_MS = 150;

/** @param {string} label @param {() => string} read */
const figure = (label, read) =>
    box(`figure ${label.toLowerCase()}`, liveText(el('b'), read), el('span', '', {}, label));

export function midiLight() {
    const node = el('div', 'figure midi', {role: 'img', 'aria-label': 'MIDI light',
        'data-help': 'Lights when a note or a controller arrives'}, el('i'), el('span', '', {}, 'MIDI'));
    let seen = messageCount(), timer = 0;
    follow(node, () => [messageCount()], () => {
        if (seen !== undefined && seen !== messageCount()) {
            clearTimeout(timer);
            timer = setTimeout(() => {
                timer = 0;
                refresh();
            }, FLASH_MS);
        }
        seen = messageCount();
    });
    return follow(node, () => [timer > 0], () => node.classList.toggle('lit', timer > 0));
}

export function statusBar() {
    const count = () => number('status/xruns'), dropouts = figure('dropouts', () => String(count()));
    assign(dropouts, {'data-help': 'Dropouts so far. Try fewer voices, or a larger buffer'});
    return box('status', follow(dropouts, () => [count()], () => dropouts.hidden = count() === 0),
        figure('voices', () => String(number('status/voices'))),
        figure('CPU', () => `${Math.round(100 * number('status/load'))}%`), midiLight(), masterMeter());
}
