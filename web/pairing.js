/* Brings the panel to a phone: its address as a QR code, and a place on the home screen. */
import {card} from './cards.js';
import {modal} from './dialog.js';
import {assign, box, button, el, region, refresh, svg} from './dom.js';
import {currentToken, listen} from './link.js';

/** @type {{url: string, rows: string[]}} */
let pairing = {url: '', rows: []};

const manifest = el('link', '', {rel: 'manifest'});

/* Both hold the token, so neither can be had before it is known to be right. */
listen('open', async () => {
    assign(manifest, {href: `manifest.json?token=${currentToken()}`});
    document.head.append(manifest);
    pairing = await fetch(`pairing.json?token=${currentToken()}`).then(answer => answer.json())
        .catch(() => pairing);
    refresh();
});

/** @param {string[]} rows */
function drawCode(rows) {
    const side = rows.length;
    const squares = rows.flatMap((row, y) =>
        [...row].map((bit, x) => bit === '1' ? `M${x} ${y}h1v1h-1z` : ''));
    return svg('svg', {class: 'qr', viewBox: `0 0 ${side} ${side}`, role: 'img', 'aria-label': 'QR code'},
        svg('rect', {width: side, height: side, fill: 'white'}),
        svg('path', {d: squares.join(''), fill: 'black', 'shape-rendering': 'crispEdges'}));
}

function showAddress() {
    const dialog = modal('Open on a phone', 'pairing', el('form', '', {},
        pairing.rows.length > 0 && drawCode(pairing.rows), el('p', '', {}, pairing.url),
        box('row', button('Close', () => dialog.close()))));
}

/** It is empty while only this machine can reach the panel. */
export const pairingCard = () => region(box('inline'), () => [pairing.url], () => [
    pairing.url && card('Open on a phone', 'wide', button('Show address', showAddress),
        el('p', '', {}, 'Scan the code with a phone on this network. Whoever sees it can play and edit.'))]);
