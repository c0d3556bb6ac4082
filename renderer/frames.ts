/** Ends once the frame that shows the present state is drawn, or after `mostMs` where the window draws none. */
export const frameDrawn = (mostMs = 100): Promise<unknown> =>
  new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, mostMs);
  });
