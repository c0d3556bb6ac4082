/** Clock networks: quality, accuracy and speed. `node bench/clock.ts SECTION...` runs only some of them. */
import { accuracy } from './clock/accuracy.ts';
import { againstNgspice, againstSta, steadiness, trialCost } from './clock/design-clocks.ts';
import { trees, variation } from './clock/quality.ts';
import { scale, speed } from './clock/speed.ts';

const SECTIONS: Record<string, () => void | Promise<void>> = {
  trees,
  variation,
  accuracy,
  speed,
  scale,
  sta: againstSta,
  ngspice: againstNgspice,
  steadiness,
  yield: trialCost,
};

export async function run(sections = Object.keys(SECTIONS)): Promise<void> {
  for (const name of sections) {
    if (!SECTIONS[name])
      throw new Error(`There is no section ${name}. Choose from ${Object.keys(SECTIONS).join(', ')}.`);
    await SECTIONS[name]();
  }
}

if (import.meta.main) await run(process.argv.length > 2 ? process.argv.slice(2) : undefined);
