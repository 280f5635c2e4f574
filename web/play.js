/* The Play view: patches, and the few controls that matter on stage. */
import {browserCard, stepPatch} from './browser.js';
import {card} from './cards.js';
import {control, meteredFader} from './controls.js';
import {outputSpectrum} from './curves.js';
import {box, button, el, liveText, region} from './dom.js';
import {editTools} from './edits.js';
import {RECOVERED, playing} from './library.js';
import {macroFront} from './macros.js';
import {layerFolder, part, partFolder, patchName} from './selection.js';
import {masterMeter} from './slider.js';
import {drawnFolder} from './sound.js';
import {star} from './soundlist.js';
import {instances, text} from './store.js';
import {words} from './table.js';
import {zoneButtons, zones} from './zones.js';

function favourite() {
    const sound = playing();
    return [sound && sound.bank !== RECOVERED && star(sound, 'Favourite')];
}

function nowPlaying() {
    const drawn = () => drawnFolder(layerFolder());
    return el('section', 'card playing', {'aria-label': 'Now playing'},
        box('headline',
            liveText(el('h1'), () => patchName(part())),
            region(box('inline'), () => [playing()], favourite),
            button('‹', () => stepPatch(-1), {'aria-label': 'Previous patch'}),
            button('›', () => stepPatch(1), {'aria-label': 'Next patch'}),
            liveText(el('p'), () => text(`${partFolder()}patch/comment`))),
        box('tools', ...zoneButtons(), zones(), editTools()),
        region(box('picture'), () => [drawn()], () => [outputSpectrum(drawn())]));
}

/** @returns {[path: string, label: string][]} */
function partRows() {
    const folder = partFolder();
    const slots = instances(`${folder}fx/`).map(index => `${folder}fx/${index}/`)
        .filter(slot => text(`${slot}type`) !== 'off');
    return [...slots.map(slot =>
        /** @type {[string, string]} */ ([`${slot}mix`, words(text(`${slot}type`))])),
        [`${folder}patch/volume`, 'Level'],
        [`${folder}transpose`, 'Transpose'], ['master/tempo', 'Tempo'], [`${folder}play/mode`, 'Keys'],
        [`${folder}seq/mode`, 'Steps']];
}

/** @param {() => [path: string, label: string][]} rows */
const knobs = rows => region(box('controls'), () => rows().flat(),
    () => rows().map(([path, label]) => control(path, label)));

export function playView() {
    return [box('play', nowPlaying(), macroFront(),
        card('Whole patch', 'keys', null, knobs(partRows)),
        card('Master', 'master', null, meteredFader('master/volume', 'Volume', masterMeter())),
        browserCard())];
}
