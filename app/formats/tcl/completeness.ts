import { TclError } from './errors.ts';
import { Parser } from './parser.ts';

/** Whether text that is being typed can be run, or has a brace, a bracket or a quote that is still open. */
export function isComplete(text: string): boolean {
  if (/(^|[^\\])(\\\\)*\\$/.test(text.slice(-200))) return false;
  try {
    new Parser(text, '', 1, false).commands();
    return true;
  } catch (error) {
    return !(error instanceof TclError && error.message.endsWith('is never closed'));
  }
}
