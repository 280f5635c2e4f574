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
        /** @param {string} offer */
        const fillIn = offer => {
            input.value = offer;
            advise();
        };
        const input = el('input', '', {value: initial, autocapitalize: 'off', spellcheck: false});
        const dialog = el('dialog', '', {'aria-label': title});
        /** @param {Event} event */
        const submit = event => {
            event.preventDefault();
            dialog.close('yes');
        };
        dialog.append(el('form', '', {submit, input: advise}, el('label', '', {}, title, input),
            box('offers', ...offers.map(offer => button(offer, () => fillIn(offer)))),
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
