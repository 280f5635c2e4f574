/* A mirror of the set list that is open, which is read again whenever the synth says that it has changed. */
import {listen, send} from './link.js';
import {number} from './store.js';

/** @typedef {{title: string, hasSound: boolean, lines: Map<string, string>}} Song */
/**
 * With no list open, the name is empty.
 * @typedef {{name: string, isEditable: boolean, songs: Song[]}} Setlist
 */

/** @type {Setlist} */
let open = {name: '', isEditable: false, songs: []};
let arriving = open;
/** @type {string[]} */
let names = [];
/** @type {string[]} */
let arrivingNames = [];
let askedVersion = -1;

listen('open', () => {
    askedVersion = -1;
    arrivingNames = [];
});
listen('/setlist/begin', ([name, , isOwn]) =>
    arriving = {name: String(name), isEditable: !!isOwn, songs: []});
listen('/setlist/item', ([, title, hasSound]) =>
    arriving.songs.push({title: String(title), hasSound: !!hasSound, lines: new Map()}));
listen('/setlist/line', ([song, key, value]) =>
    arriving.songs[Number(song) - 1].lines.set(String(key), String(value)));
listen('/setlist/end', () => open = arriving);
listen('/setlists/item', ([name]) => arrivingNames.push(String(name)));
listen('/setlists/end', () => [names, arrivingNames] = [arrivingNames, []]);

export function setlist() {
    if (askedVersion !== number('status/setlist_changes')) {
        askedVersion = number('status/setlist_changes');
        send('/setlist');
    }
    return open;
}

/** Those that the last `/setlists` found. */
export const setlistNames = () => names;

/** From 1, or 0 before the first song. */
export const place = () => Math.min(number('status/song'), setlist().songs.length);

/** @param {number} index - from 1 @returns {Song | undefined} */
export const songAt = index => setlist().songs[index - 1];

/** @param {number} index */
export const songTitle = index => (songAt(index) || {title: ''}).title;

/** @param {number} index @param {string} key */
export function songLine(index, key) {
    const song = songAt(index);
    return (song && song.lines.get(key)) || '';
}
