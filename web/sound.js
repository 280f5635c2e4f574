/* The pages of a layer or an oscillator. Rows that no plan names get cards of their own on the first page. */
import {claim, editableRows, leftovers} from './cards.js';
import {control, followButton} from './controls.js';
import {filterCurve, spectrum} from './curves.js';
import {box, button, el, follow} from './dom.js';
import {envelope, envelopeButtons} from './envelope.js';
import {set} from './history.js';
import {harmonics, zoomMenu} from './lists.js';
import {isFollowing, text} from './store.js';
import {findSpec, rowsOf, specOf} from './table.js';
import {wavetablePlan} from './wavetable.js';

/** @typedef {import('./cards.js').Plan} Plan */

const SHAPING = /^(warp|shaper|harmonic_(?!random)|filter_f|modulation|adjust|shift|resample|base_|multi)/;

/**
 * The folder whose spectrum stands for a layer, if the synth can draw one.
 * @param {string} layer
 */
export function drawnFolder(layer) {
    const source = text(`${layer}source`);
    return source === 'add' ? `${layer}add/1/` : source === 'pad' ? layer : '';
}

/** @param {string} folder @param {string} prefix @param {string} title @returns {Plan[]} */
function harmonicPlans(folder, prefix, title = 'Harmonics') {
    return !findSpec(`${folder}${prefix}harmonics`) ? [] : [{
        title, prefix, main: findSpec(`${folder}${prefix}wave`) && 'wave wave_shape',
        rest: /^(harmonics|phases|custom_wave|file|frame_length)$/, tool: () => zoomMenu(title),
        picture: () => harmonics(`${folder}${prefix}harmonics`, title)}];
}

/** @param {string} folder @param {string} prefix @param {string} title @returns {Plan[]} */
function shapingPlans(folder, prefix, title = 'Wave shaping') {
    return findSpec(`${folder}${prefix}warp`) ? [{title, prefix, main: 'warp shaper harmonic_filter',
        rest: SHAPING}] : [];
}

/** @param {string} folder @param {string} prefix @param {string} title @returns {Plan} */
const envelopePlan = (folder, prefix, title) => ({
    title, prefix, main: 'depth attack decay sustain release sustain_point',
    picture: () => envelope(folder + prefix), tool: () => envelopeButtons(folder + prefix)});

/** @param {string} prefix @param {string} title @returns {Plan} */
const lfoPlan = (prefix, title) => ({title, prefix, main: 'depth rate delay wheel shape'});

/** @param {string} prefix @returns {Plan} */
const spreadPlan = prefix => ({title: 'Spread', prefix, main: 'bandwidth bandwidth_scale profile',
    rest: /^(profile|window|mode|normalize|overlap|stereo|table_size|zones)/});

/** @param {string} prefix @returns {Plan} */
const partialsPlan = prefix => ({title: 'Partials', prefix,
    main: 'stretch positions position_amount position_shape', rest: /^(position|ratios|anchors)/});

/** @param {string} title @param {string} prefix @returns {Plan} */
const resonancePlan = (title, prefix) => ({title, prefix,
    main: 'resonance_depth resonance_shift resonance_width vowel singer',
    rest: /^(resonance|protect_fundamental)$/});

/** @param {string} layer @param {string} source @returns {Plan[]} */
function sourcePlans(layer, source) {
    const prefix = `${source}/`;
    const partials = partialsPlan(prefix);
    /** @type {Record<string, () => Plan[]>} */
    const plans = {
        pad: () => [spreadPlan(prefix), partials],
        sub: () => [
            envelopePlan(layer, 'sub/bandwidth_env/', 'Bandwidth envelope'),
            {title: 'Bands', prefix, main: 'bandwidth bandwidth_scale stages start', rest: /^(st|widths)/},
            partials],
        paf: () => [
            {title: 'All formants', prefix, look: 'wide', rest: /^(?!(center|bandwidth|level)$)\w+$/},
            ...[1, 2, 3, 4].map(n => ({title: `Formant ${n}`, prefix: n > 1 ? `paf/${n}/` : prefix}))],
        wave: () => [
            ...[1, 2].flatMap(n => [wavetablePlan(layer, n),
                ...harmonicPlans(layer, `wave/${n}/`, `Wave ${n}`)]),
            {title: 'Mix', prefix}, {title: 'Modulator', prefix: 'wave/modulator/'},
            {title: 'Shaper', prefix: 'wave/shaper/', main: 'mode wave wave_shape drive amount'},
            ...[1, 2].flatMap(n => shapingPlans(layer, `wave/${n}/`, `Wave ${n} shaping`))],
    };
    return source in plans ? plans[source]() : [];
}

/** @param {string} layer @returns {Plan[]} */
function layerPlans(layer) {
    const source = text(`${layer}source`), prefix = `${source}/`, drawn = drawnFolder(layer);
    const resonance = `${layer}${prefix}resonance`, resonates = !!findSpec(resonance);
    /** @type {Plan[]} */
    const pictured = !drawn ? [] : [{
        ...resonancePlan(resonates ? 'Spectrum and resonance' : 'Spectrum', prefix),
        picture: () => spectrum(drawn, resonates ? resonance : undefined),
        tool: () => resonates && button('Flatten', () => set(resonance, []))}];
    return [...harmonicPlans(layer, prefix), ...pictured, ...sourcePlans(layer, source),
        ...shapingPlans(layer, prefix),
            {title: source === 'add' ? 'All oscillators' : 'Other settings', prefix}];
}

/**
 * The second spectrum has the cards of the first.
 * @param {string} layer @returns {Plan[]}
 */
function morphPlans(layer) {
    const prefix = 'pad/morph_', stem = layer + prefix;
    return [
        {...harmonicPlans(layer, prefix, 'Second harmonics')[0],
            tool: () => box('row', followButton(`${stem}harmonics`, 'As first'), zoomMenu('Harmonics'))},
        {...resonancePlan('Second spectrum', prefix),
            picture: () => spectrum(layer, `${stem}resonance`, true),
            tool: () => box('row', followButton(`${stem}resonance`, 'As first'),
                button('Flatten', () => set(`${stem}resonance`, [])))},
        spreadPlan(prefix), partialsPlan(prefix), ...shapingPlans(layer, prefix),
        {title: 'Other settings', prefix}];
}

/** @param {string} layer */
function morphCard(layer) {
    const own = () => rowsOf(layer).filter(spec => spec.follows && !isFollowing(layer + spec.row));
    const remove = button('Remove second spectrum', () => own().forEach(({row}) => set(layer + row, null)),
        {class: 'quiet'});
    return el('section', 'card morph', {'aria-label': 'Morph'}, control(`${layer}pad/morph`),
        el('p', '', {}, 'Turn Morph up to hear the second spectrum, or assign a source such as ' +
            'Pressure to it. Dim settings follow the first spectrum.'),
        follow(remove, () => [own().length], () => remove.hidden = own().length === 0));
}

/** @param {string} folder @returns {Plan[]} */
function oscillatorPlans(folder) {
    return [
        ...harmonicPlans(folder, ''),
        {title: 'Spectrum', prefix: '', main: 'signal delay resonates', picture: () => spectrum(folder),
            rest: /^(phase(_random|_group)?|harmonic_random|level_(random|comb)|invert|bypass_filter)$/},
        {title: 'Unison', prefix: 'unison/', main: 'count spread vibrato stereo'},
        ...shapingPlans(folder, '')];
}

/** @param {string} folder @returns {Plan[]} */
function modulatorPlans(folder) {
    const prefix = 'modulator/';
    return [
        {title: 'Modulator', prefix, main: 'type ratio index mix from',
            rest: /^(level(_random|_comb)?|key_track|velocity_curve|fixed|steady|phase(_random)?|width)$/},
        ...shapingPlans(folder, prefix, 'Modulator shaping'),
        ...harmonicPlans(folder, prefix, 'Modulator wave'),
        envelopePlan(folder, `${prefix}amp_env/`, 'Modulator amount'),
        envelopePlan(folder, `${prefix}pitch_env/`, 'Modulator pitch')];
}

/** @param {string} folder @param {boolean} isLayer @returns {Record<string, Plan[]>} */
function pagesOf(folder, isLayer) {
    return {
        Morph: isLayer ? morphPlans(folder) : [],
        Source: isLayer ? layerPlans(folder) : oscillatorPlans(folder),
        Modulator: isLayer ? [] : modulatorPlans(folder),
        Filter: [
            {title: 'Filter', prefix: 'filter/', main: 'type cutoff q gain key_track velocity',
                picture: () => filterCurve(folder)},
            envelopePlan(folder, 'filter_env/', 'Filter envelope'), lfoPlan('filter_lfo/', 'Filter LFO'),
            {title: 'Formants', prefix: 'formant/', main: 'position stretch clearness glide sequence'}],
        Amp: [
            envelopePlan(folder, 'amp_env/', 'Amplitude envelope'), {title: 'Amplifier', prefix: 'amp/'},
            lfoPlan('amp_lfo/', 'Tremolo'), {title: 'Punch', prefix: 'punch/'},
            {title: 'Range', prefix: 'range/'},
            {title: 'Output', prefix: '', main: 'output', rest: /^(envelope_step|fade_in)$/}],
        Pitch: [
            envelopePlan(folder, 'pitch_env/', 'Pitch envelope'), {title: 'Pitch', prefix: 'pitch/'},
            lfoPlan('pitch_lfo/', 'Vibrato')],
    };
}

/** @param {string} folder @param {string} page */
export function soundCards(folder, page) {
    const isLayer = !!findSpec(`${folder}source`);
    const others = isLayer && (specOf(`${folder}source`).choices || []).filter(
        source => source !== text(`${folder}source`));
    /* The source and the mute switch stand beside the layer's number, the morph has its own card, and a
     * wavetable is drawn. */
    const pool = new Set(editableRows(folder).map(({row}) => row).filter(
        row => !others || !(['source', 'mute', 'pad/morph'].includes(row) || row.endsWith('/table') ||
            others.some(name => row.startsWith(`${name}/`)))));
    const cards = Object.entries(pagesOf(folder, isLayer)).flatMap(([name, plans]) => {
        const makers = plans.map(plan => claim(folder, pool, plan));
        return name === page ? makers.map(make => make()) : [];
    });
    if (page === 'Morph')
        return [morphCard(folder), ...cards];
    return page === 'Source' ? [...cards, ...leftovers(folder, pool)] : cards;
}
