import { InputError, UserError } from '../../app/common/errors.ts';
import { Cancelled } from './control.ts';

/** An error as data, since its class does not survive the way from a worker or to the renderer. */
export interface Failure {
  message: string;
  /** Where bad input was found. */
  place?: { file: string; line: number; reason: string };
  /** Only for a fault of the program, as opposed to one that the user can mend. */
  stack?: string;
}

export type Outcome<Result> =
  { state: 'done'; result: Result } | { state: 'failed'; failure: Failure } | { state: 'cancelled' };

export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) {
    return { message: error.message, place: { file: error.file, line: error.line, reason: error.reason } };
  }
  if (error instanceof UserError) return { message: error.message };
  const { message, stack = message } = error instanceof Error ? error : new Error(String(error));
  return { message: `Internal error: ${message}`, stack };
}

export async function outcomeOf<Result>(work: () => Result | Promise<Result>): Promise<Outcome<Result>> {
  try {
    return { state: 'done', result: await work() };
  } catch (error) {
    return error instanceof Cancelled ? { state: 'cancelled' } : { state: 'failed', failure: failureOf(error) };
  }
}
