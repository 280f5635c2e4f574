/* OSC packets <-> plain values. */

/** @typedef {string | number} Argument */
/** @typedef {[string, ...(Argument | Uint8Array)[]]} Message */
/** @typedef {[string, ...Argument[]]} Reply */

const BUNDLE_HEAD = Uint8Array.of(...new TextEncoder().encode('#bundle'), 0, 0, 0, 0, 0, 0, 0, 0, 1);
const MOST_PACKET_BYTES = 65504;

/** @param {Uint8Array[]} pieces */
function join(pieces) {
    const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
    let at = 0;
    for (const piece of pieces) {
        whole.set(piece, at);
        at += piece.length;
    }
    return whole;
}

/** @param {string} text */
function textBytes(text) {
    const bytes = new TextEncoder().encode(text);
    return join([bytes, new Uint8Array(4 - bytes.length % 4)]);
}

/** @param {'setFloat32' | 'setInt32'} method @param {number} number */
function numberBytes(method, number) {
    const view = new DataView(new ArrayBuffer(4));
    view[method](0, number);
    return new Uint8Array(view.buffer);
}

/**
 * Every number goes as a float.
 * @param {Argument | Uint8Array} value @returns {[type: string, bytes: Uint8Array]}
 */
function tagged(value) {
    if (value instanceof Uint8Array)
        return ['b', join([numberBytes('setInt32', value.length), value, new Uint8Array(-value.length & 3)])];
    return typeof value === 'string' ? ['s', textBytes(value)] : ['f', numberBytes('setFloat32', value)];
}

/** @param {Message} message */
function messageBytes([path, ...values]) {
    const pairs = values.map(tagged), types = pairs.map(([type]) => type).join('');
    return join([textBytes(path), textBytes(`,${types}`), ...pairs.map(([, bytes]) => bytes)]);
}

/**
 * Packs messages into as few bundles as will hold them.
 * @param {Message[]} messages
 */
export function encode(messages) {
    /** @type {Uint8Array[][]} */
    const bundles = [];
    let room = 0;
    for (const bytes of messages.map(messageBytes)) {
        if (bytes.length + 4 > room) {
            bundles.push([BUNDLE_HEAD]);
            room = MOST_PACKET_BYTES - BUNDLE_HEAD.length;
        }
        bundles[bundles.length - 1].push(numberBytes('setInt32', bytes.length), bytes);
        room -= bytes.length + 4;
    }
    return bundles.map(join);
}

const decoder = new TextDecoder();

/** @param {Uint8Array} bytes @returns {Reply[]} */
export function decode(bytes) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = 0;
    /** @param {number} size */
    const step = size => (at += size) - size;
    const text = () => {
        const end = bytes.indexOf(0, at);
        return decoder.decode(bytes.subarray(step((end - at & ~3) + 4), end));
    };
    const path = text();
    if (path !== '#bundle') {
        const values = [...text().slice(1)].map(
            type => type === 's' ? text() : type === 'i' ? view.getInt32(step(4)) : view.getFloat32(step(4)));
        return [[path, ...values]];
    }
    const messages = [];
    for (at = BUNDLE_HEAD.length; at < bytes.length;) {
        const size = view.getInt32(step(4));
        messages.push(...decode(bytes.subarray(step(size), at)));
    }
    return messages;
}
