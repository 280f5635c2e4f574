/* The Play view: patches, and the few controls that matter on stage. */
import {browserCard, stepPatch} from './browser.js';
import {card} from './cards.js';
import {control, meteredFader} from './controls.js';
import {spectrum} from './curves.js';
import {box, button, el, liveText, region} from './dom.js';
import {envelope} from './envelope.js';
import {chips, layer, layerFolder, part, partFolder, patchName} from './selection.js';
import {masterMeter} from './slider.js';
import {drawnFolder} from './sound.js';
import {instances, text} from './store.js';
import {findSpec, words} from './table.js';

function nowPlaying() {
    const drawn = () => drawnFolder(layerFolder());
    return el('section', 'card playing', {'aria-label': 'Now playing'},
        box('headline',
            box('names', liveText(el('h1'), () => patchName(part())),
                liveText(el('p'), () => text(`${partFolder()}patch/comment`))),
            button('‹', () => stepPatch(-1), {'aria-label': 'Previous patch'}),
            button('›', () => stepPatch(1), {'aria-label': 'Next patch'})),
        region(box('picture'), () => [drawn(), layerFolder()],
            () => [drawn() ? spectrum(drawn()) : envelope(`${layerFolder()}amp_env/`)]));
}

/** @returns {[path: string, label: string][]} */
function toneRows() {
    const folder = layerFolder(), source = text(`${folder}source`);
    const hasFilter = text(`${folder}filter/type`) !== 'off', hasStages = !text(`${folder}amp_env/points`);
    return /** @type {[string, string, boolean][]} */ ([
        [`${source}/bandwidth`, 'Spread', true], [`${source}/detune`, 'Detune', true],
        [`${source}/center`, 'Centre', true], [`${source}/mix`, 'Wave mix', true],
        ['filter/cutoff', 'Cutoff', hasFilter], ['filter/q', 'Q', hasFilter],
        ['filter/type', 'Filter', !hasFilter],
        ['amp_env/attack', 'Attack', hasStages], ['amp_env/release', 'Release', hasStages],
        ['amp/volume', 'Layer level', instances(`${partFolder()}layer/`).length > 1],
    ]).filter(([row, , isShown]) => isShown && findSpec(folder + row))
        .map(([row, label]) => [folder + row, label]);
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
    const stem = () => `${partFolder()}layer/`;
    const layers = region(box(''), () => [stem(), instances(stem()).length > 1],
        () => [instances(stem()).length > 1 && chips('layer', stem(), layer)]);
    return [box('stage', nowPlaying(),
        card('Tone', 'tone', layers, knobs(toneRows)),
        card('Whole patch', 'keys', null, knobs(partRows)),
        card('Master', 'master', null, meteredFader('master/volume', 'Volume', masterMeter())),
        browserCard())];
}
