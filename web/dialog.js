/* Questions and passing notices. */
import {box, button, el} from './dom.js';

const NOTICE_MS = 5000, OFFER_MS = 20000;

export const notices = el('div', 'notices', {role: 'status'});

/** Nothing outside an open dialog can be seen well, or touched. */
function bringNoticesToFront() {
    const front = [...document.querySelectorAll('dialog[open]')].pop() || document.body;
    if (notices.parentElement !== front)
        front.append(notices);
}

/** @param {HTMLElement} notice @param {number} lifeMs */
function post(notice, lifeMs) {
    bringNoticesToFront();
    notices.replaceChildren(notice);
    setTimeout(() => notice.remove(), lifeMs);
    return notice;
}

/** @param {string} message */
export function notify(message, isError = false) {
    post(box(isError ? 'notice error' : 'notice', message), NOTICE_MS);
}

/**
 * A notice with a button.
 * @param {string} message @param {string} label @param {() => unknown} click
 */
export function offer(message, label, click) {
    const notice = box('notice offer', el('span', '', {}, message), button(label, () => {
        notice.remove();
        click();
    }), button('×', () => notice.remove(), {class: 'quiet', 'aria-label': 'Dismiss'}));
    return post(notice, OFFER_MS);
}

/** @param {string} title @param {string} look @param {import('./dom.js').Child[]} children */
export function modal(title, look, ...children) {
    const dialog = el('dialog', look, {'aria-label': title}, ...children);
    dialog.addEventListener('close', () => {
        dialog.remove();
        bringNoticesToFront();
    });
    document.body.append(dialog);
    dialog.showModal();
    return dialog;
}

/** @param {string} title @param {string[]} choices @returns {Promise<string>} empty when cancelled */
export function pickOne(title, choices) {
    const dialog = modal(title, '', el('form', '', {}, el('label', '', {}, title),
        box('row', button('Cancel', () => dialog.close()),
            ...choices.map(choice => button(choice, () => dialog.close(choice))))));
    return new Promise(resolve => dialog.addEventListener('close', () => resolve(dialog.returnValue)));
}

/**
 * @param {string} title @param {string} initial @param {string} verb
 * @param {string | ((typed: string) => Promise<string>)} advice
 * @param {string[]} [offers] - buttons that fill the answer in
 * @returns {Promise<string | null>} null when cancelled
 */
export function ask(title, initial, verb, advice, offers = []) {
    return new Promise(resolve => {
        const note = el('p', '', {'aria-live': 'polite'});
        /* Advice on an earlier answer is never left standing. */
        const advise = async () => {
            const typed = input.value;
            note.textContent = '';
            const words = typeof advice === 'string' ? advice : await advice(typed);
            if (input.value === typed)
                note.textContent = words;
        };
        /** @param {string} answer */
        const fillIn = answer => {
            input.value = answer;
            advise();
        };
        const input = el('input', '', {value: initial, autocapitalize: 'off', spellcheck: false});
        /** @param {Event} event */
        const submit = event => {
            event.preventDefault();
            dialog.close('yes');
        };
        const dialog = modal(title, '', el('form', '', {submit, input: advise},
            el('label', '', {}, title, input),
            box('offers', ...offers.map(answer => button(answer, () => fillIn(answer)))),
            note,
            box('row', button('Cancel', () => dialog.close()), el('button', 'primary', {}, verb))));
        dialog.addEventListener('close', () => resolve(dialog.returnValue ? input.value : null));
        advise();
        input.select();
    });
}
