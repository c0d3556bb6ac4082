/** A growing list of integers outside the JavaScript heap, which Electron caps. */
export class IntList {
  length = 0;
  values = new Int32Array(16);

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }
}

/** The last index whose value is at most `value`, among the first `count` of an ascending list. */
export function lastAtMost(values: ArrayLike<number>, count: number, value: number): number {
  let low = 0;
  for (let high = count - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
