/** A failure that the user can mend. Hosts show its message as it is, without a stack. */
export class UserError extends Error {
  override name = 'UserError';
}

/** Bad input. The message reads `file:line: cause`; line 0 stands for the whole file. */
export class InputError extends UserError {
  readonly file: string;
  readonly line: number;
  readonly reason: string;

  constructor(file: string, line: number, reason: string) {
    super(`${file}${line > 0 ? `:${line}` : ''}: ${reason}`);
    this.file = file;
    this.line = line;
    this.reason = reason;
  }
}

/** A line of the import report: something that was accepted, and that the user should know about. */
export interface Notice {
  severity: 'info' | 'warning';
  /** Empty when the notice concerns no one file. */
  file: string;
  line: number;
  message: string;
}
