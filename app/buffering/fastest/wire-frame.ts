/**
 * The wire that a set of candidates has passed through, kept apart so that adding more is O(1). A candidate is stored
 * as it would have been before all of that wire. The change is a shear, which keeps both order and convexity.
 */
export class WireFrame {
  resistance = 0;
  capacitance = 0;
  /** Of the wire alone, with no load at its end. */
  delay = 0;

  addWire(resistance: number, capacitance: number): void {
    this.delay += resistance * (capacitance / 2 + this.capacitance);
    this.resistance += resistance;
    this.capacitance += capacitance;
  }

  clear(): void {
    this.resistance = this.capacitance = this.delay = 0;
  }

  actualLoad(storedLoad: number): number {
    return storedLoad + this.capacitance;
  }

  actualTime(storedLoad: number, storedTime: number): number {
    return storedTime - this.delay - this.resistance * storedLoad;
  }

  storedLoad(load: number): number {
    return load - this.capacitance;
  }

  storedTime(load: number, requiredTime: number): number {
    return requiredTime + this.delay + this.resistance * (load - this.capacitance);
  }
}
