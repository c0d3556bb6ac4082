/** Ends a command with this status, after it has said all that there is to say. */
export class ExitWith extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`exit status ${status}`);
    this.status = status;
  }
}
