/* The Devices page's card for the report of `padloom doctor`. */
import {card} from './cards.js';
import {box, button, el, liveText, region} from './dom.js';
import {listen, send} from './link.js';

/** @typedef {{level: string, topic: string, text: string, remedy: string, command: string}} Finding */

/**
 * The worst first.
 * @type {Record<string, string>}
 */
const MARKS = {fault: 'Fault', advice: 'Advice', ok: 'OK'};

/** @type {Finding[] | null} */
let findings = null;
/** @type {Finding[]} */
let arriving = [];
let isChecking = false;

listen('open', () => [findings, arriving, isChecking] = [null, [], false]);
listen('/doctor/item', values => {
    const [level, topic, text, remedy, command] = values.map(String);
    arriving.push({level, topic, text, remedy, command});
});
listen('/doctor/end', () => [findings, arriving, isChecking] = [arriving, [], false]);

function check() {
    [findings, isChecking] = [null, true];
    send('/doctor');
}

/** @param {string} level */
const ofLevel = level => (findings || []).filter(finding => finding.level === level);

function verdict() {
    if (!findings)
        return isChecking ? 'Checking…' : 'Do you hear nothing, or crackles? A check changes nothing.';
    const count = ofLevel('fault').length;
    if (count === 0)
        return 'Nothing was found that would stop the sound.';
    return count === 1 ? '1 fault stops the sound.' : `${count} faults stop the sound.`;
}

/** @param {Finding} finding */
const row = ({level, topic, text, remedy, command}) =>
    el('li', level, {}, el('b', '', {}, MARKS[level]), el('span', 'topic', {}, topic),
        box('', el('p', '', {}, text), remedy && el('p', 'remedy', {}, remedy),
            command && el('code', '', {}, command)));

export const doctorCard = () => card('Doctor', 'doctor', button('Check', check),
    liveText(el('p', 'verdict', {'aria-live': 'polite'}), verdict),
    region(el('ul'), () => [findings], () => Object.keys(MARKS).flatMap(ofLevel).map(row)));
