/* Questions and passing notices. */
import {box, button, el} from './dom.js';

const NOTICE_MS = 5000;

export const notices = el('div', 'notices', {role: 'status'});

/** @param {string} message */
export function notify(message, isError = false) {
    const notice = box(isError ? 'notice error' : 'notice', message);
    notices.replaceChildren(notice);
    setTimeout(() => notice.remove(), NOTICE_MS);
}

/**
 * @param {string} title @param {string} initial @param {string} verb
 * @param {string | ((typed: string) => string)} advice
 * @param {string[]} [offers] - buttons that fill the answer in
 * @returns {Promise<string | null>} null when cancelled
 */
export function ask(title, initial, verb, advice, offers = []) {
    return new Promise(resolve => {
        const note = el('p');
        const advise = () => note.textContent = typeof advice === 'string' ? advice : advice(input.value);
        const input = el('input', '', {value: initial, autocapitalize: 'off', spellcheck: false});
        const dialog = el('dialog', '', {'aria-label': title});
        /** @param {Event} event */
        const submit = event => {
            event.preventDefault();
            dialog.close('yes');
        };
        dialog.append(el('form', '', {submit, input: advise}, el('label', '', {}, title, input),
            box('offers', ...offers.map(offer => button(offer, () => input.value = offer))),
            note,
            box('row', button('Cancel', () => dialog.close()), el('button', 'primary', {}, verb))));
        dialog.addEventListener('close', () => {
            dialog.remove();
            resolve(dialog.returnValue ? input.value : null);
        });
        advise();
        document.body.append(dialog);
        dialog.showModal();
        input.select();
    });
}
