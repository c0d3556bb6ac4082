import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedFiles } from '../../testing/design-files.ts';
import { needProgram, needShared, scratchFolder } from '../../testing/environment.ts';
import { loadDesign } from '../../testing/load-design.ts';
import { keptSlacks, referee, slackErrors } from '../../testing/referee.ts';
import { cloneDesign } from '../design/design.ts';
import { writeDef } from '../formats/def/write.ts';
import { endpointSlacks } from '../timing/reports/summary.ts';
import { Timer } from '../timing/timer.ts';
import { auto } from './auto/auto.ts';

test.for([
  ['gcd', 0.015],
  ['c880', 0.03],
  ['aes', 0.015],
  // Long chains of inverters on resistive wires, along which a bias in the wire delay adds up.
  ['c1355', 0.009, 'normal', { caution: 0, 'edit-price': 0 }],
])(
  'the referee finds %s legal and faster, and agrees with the timer',
  ([name, tolerance, effort = 'quick', settings = {}], context) => {
    needShared(context);
    needProgram(context, 'sta');
    const files = sharedFiles(name);
    const { design, constraints } = loadDesign(files);
    const timer = new Timer(cloneDesign(design), constraints);
    const options = { effort, timeLimitSeconds: Infinity, seed: 1, settings };
    auto.run({ timer, options, onProgress: () => {}, isCancelled: () => false });
    const keep = scratchFolder();
    const def = join(keep, 'result.def');
    writeFileSync(def, Buffer.concat(writeDef(files.def, design, timer.design)));

    const verdict = referee(name, { def, keep });
    expect(verdict.firstFaults).toEqual([]);
    expect(verdict.setup.tnsPs).toBeGreaterThan(referee(name).setup.tnsPs / 2);
    expect([verdict.capViolations, verdict.hold.failing]).toEqual([0, 0]);
    for (const check of ['setup', 'hold']) {
      const { mean, unmatched } = slackErrors(
        endpointSlacks(timer, check),
        keptSlacks(keep)[check],
        constraints.clocks[0].period,
      );
      expect(unmatched).toBe(0);
      expect(mean).toBeLessThan(tolerance);
    }
  },
);
