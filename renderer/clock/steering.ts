import type { Attachment } from 'svelte/attachments';
import { on } from 'svelte/events';
import type { Viewport } from '../layout/viewport.svelte.ts';

export const CLICK_PIXELS = 5;
export const ZOOM_STEP = 1.5;
const PAN_STEP = 80;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [PAN_STEP, 0],
  ArrowRight: [-PAN_STEP, 0],
  ArrowUp: [0, PAN_STEP],
  ArrowDown: [0, -PAN_STEP],
};

/** Lets the mouse and the keys move a viewport. `onclick` gets a place in the canvas's own pixels. */
export const steering =
  (viewport: Viewport, onclick: (x: number, y: number) => void): Attachment<HTMLCanvasElement> =>
  (canvas) => {
    const placeOf = ({ offsetX, offsetY }: MouseEvent): [number, number] => [
      offsetX * devicePixelRatio,
      offsetY * devicePixelRatio,
    ];
    let held: [number, number] | null = null;
    let hasMoved = false;
    const observer = new ResizeObserver(() => viewport.resize(canvas.clientWidth, canvas.clientHeight));
    observer.observe(canvas);
    const removers = [
      on(canvas, 'pointerdown', (event) => {
        [held, hasMoved] = [placeOf(event), false];
        canvas.setPointerCapture(event.pointerId);
      }),
      on(canvas, 'pointermove', (event) => {
        if (!held) return;
        const [right, down] = placeOf(event).map((value, axis) => value - (held?.[axis] ?? 0));
        hasMoved ||= Math.hypot(right, down) >= CLICK_PIXELS * devicePixelRatio;
        if (!hasMoved) return;
        viewport.pan(right, down);
        held = placeOf(event);
      }),
      on(canvas, 'lostpointercapture', () => (held = null)),
      on(canvas, 'click', (event) => hasMoved || onclick(...placeOf(event))),
      on(
        canvas,
        'wheel',
        (event) => {
          event.preventDefault();
          const notch = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3;
          viewport.zoom(1.25 ** (-event.deltaY / notch), ...placeOf(event));
        },
        { passive: false },
      ),
      on(canvas, 'keydown', ({ key, ctrlKey, metaKey, altKey }) => {
        if (ctrlKey || metaKey || altKey) return;
        if (key in ARROWS) viewport.pan(...ARROWS[key]);
        else if ('+=-'.includes(key)) viewport.zoom(key === '-' ? 1 / ZOOM_STEP : ZOOM_STEP);
        else if (key === 'f') viewport.fit();
      }),
    ];
    return () => {
      observer.disconnect();
      for (const remove of removers) remove();
    };
  };
