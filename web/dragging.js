/* Dragging a control. On a page that scrolls, a finger has to show first that it is not scrolling. */

/** @typedef {(start: PointerEvent) => (event: PointerEvent) => void} Begin */

const HOLD_MS = 400;
const STILL_PX = 10;
/** A finger that sets off at least this much more across than up or down is not scrolling. */
const SIDEWAYS_RATIO = 2;

/**
 * `begin` returns what is to be done at each move of that pointer. A finger takes hold by resting, or by
 * setting off sideways; a tap is a drag that does not move.
 * @param {HTMLElement} node @param {Begin} begin
 */
export function onDrag(node, begin) {
    /** @type {Map<number, (event: PointerEvent) => void>} */
    const moves = new Map();
    /** @type {{start: PointerEvent, timer: number} | null} */
    let undecided = null;
    /** @type {PointerEvent | null} */
    let tap = null;

    function decide() {
        if (undecided)
            clearTimeout(undecided.timer);
        undecided = tap = null;
        node.classList.toggle('held', moves.size > 0);
    }
    /** @param {PointerEvent} start */
    function takeHold(start) {
        decide();
        node.focus({preventScroll: true});
        node.classList.toggle('held', start.pointerType !== 'mouse');
        moves.set(start.pointerId, begin(start));
    }
    /** @param {PointerEvent} event */
    function letGo(event) {
        const start = event.type === 'pointerup' && undecided ? undecided.start : null;
        moves.delete(event.pointerId);
        decide();
        tap = start;
    }

    node.classList.add('draggable');
    node.addEventListener('pointerdown', start => {
        if (start.button !== 0)
            return;
        start.stopPropagation();
        node.setPointerCapture(start.pointerId);
        decide();
        if (start.pointerType === 'mouse' || !node.closest('main'))
            takeHold(start);
        else
            undecided = {start, timer: setTimeout(() => node.classList.add('held'), HOLD_MS)};
    });
    node.addEventListener('pointermove', event => {
        if (undecided && undecided.start.pointerId === event.pointerId) {
            const across = Math.abs(event.clientX - undecided.start.clientX);
            const along = Math.abs(event.clientY - undecided.start.clientY);
            /* By the events' own times, as a busy page hears of them late. */
            const hasRested = event.timeStamp - undecided.start.timeStamp >= HOLD_MS;
            if (hasRested || (across > STILL_PX && across > SIDEWAYS_RATIO * along))
                takeHold(undecided.start);
            else if (along > STILL_PX)
                decide();
        }
        const move = moves.get(event.pointerId);
        if (move)
            move(event);
    });
    node.addEventListener('pointerup', letGo);
    node.addEventListener('pointercancel', letGo);
    node.addEventListener('touchmove', event => moves.size > 0 && event.cancelable && event.preventDefault(),
        {passive: false});
    node.addEventListener('contextmenu', event => (undecided || moves.size > 0) && event.preventDefault());
    /* The browser sends no click for the touch that stops a scroll. */
    node.addEventListener('click', () => {
        const start = tap;
        tap = null;
        if (start) {
            node.focus({preventScroll: true});
            begin(start);
        }
    });
}
