/* The card of a wave's wavetable: its frames one behind another, and the position among them. */
import {latest} from './curves.js';
import {button, el, liveText} from './dom.js';
import {graph, line, shape} from './graph.js';
import {set} from './history.js';
import {number, text} from './store.js';
import {clamp} from './table.js';

/** As in the synth's answer. */
const FRAME_POINTS = 96;
/** The shares of the picture by which the last frame is shifted, and of a sine's peak. */
const SHIFT_X = 0.3, SHIFT_Y = 0.55, PEAK = 0.16;

/** @param {number[]} points @param {number} depth - from 0 to 1 */
const outline = (points, depth) => line(points.map((point, i) => [
    SHIFT_X * depth + (1 - SHIFT_X) * i / (FRAME_POINTS - 1),
    clamp((1 - SHIFT_Y) / 2 + SHIFT_Y * depth + PEAK * point)]));

/** @param {string} stem - of the wave's rows */
function picture(stem) {
    const points = () => text(`${stem}table`) ? latest('/curve/frames', `${stem}table/`) : [];
    const version = () => String(points());
    const frames = () => Array.from({length: points().length / FRAME_POINTS},
        (_, i) => points().slice(i * FRAME_POINTS, (i + 1) * FRAME_POINTS));
    const position = () => number(`${stem}position`);
    const playing = () => {
        const all = frames(), place = position() * (all.length - 1);
        const near = Math.min(Math.floor(place), all.length - 2);
        return all.length < 2 ? '' : outline(
            all[near].map((point, i) => point + (all[near + 1][i] - point) * (place - near)), position());
    };
    return graph([
        shape('line behind', () => [version()],
            () => frames().map((frame, i, all) => outline(frame, i / (all.length - 1))).join('')),
        shape('drawn', () => [version(), position()], playing),
    ], liveText(el('span', 'corner'), () => text(`${stem}table`).split(',')[0]));
}

/** @param {string} layer @param {number} n @returns {import('./cards.js').Plan} */
export function wavetablePlan(layer, n) {
    const prefix = `wave/${n}/`;
    return {title: `Wavetable ${n}`, prefix, rest: /^position$/, picture: () => picture(layer + prefix),
        tool: () => button('Remove', () => set(`${layer}${prefix}table`, ''),
            {'data-key': `remove wavetable ${n}`, 'aria-label': `Remove wavetable ${n}`})};
}
