/** `npm run bench -- SUITE [SECTION...]` runs one suite, or some of its sections. With no suite it runs them all. */
const SUITES: Record<string, string> = {
  flow: 'import, optimize and export on the shared designs, scored by the referee',
  earlier: 'the time of optimize beside that of the built checkout that SLACKLINE_EARLIER names',
  'after-routing': "auto against OpenROAD's recipes after its global router",
  wires: "estimated wires against extracted ones, and against that router's",
  eco: 'the routed blocks against OpenROAD, scored by routed.mjs and, with OPENROAD set, timed',
  timer: 'accuracy and speed against OpenSTA, and growth to a million cells',
  scenarios: 'corners and modes: accuracy and safety on the routed blocks, and their cost',
  power: 'power against OpenSTA, and what the weights of optimize trade',
  robustness: 'auto with other periods, a slow library, and the buffers stripped',
  legality: "OpenROAD's check_placement before and after optimising",
  scaling: 'auto on one and two threads, and on a million cells',
  'real-loop': 'an ECO applied, routed and extracted in OpenROAD, and timed again',
  nets: "the papers' experiments on one net",
  'circuit-papers': "the papers' comparisons of circuit-wide algorithms",
  differentiable: 'the differentiable optimiser against OpenROAD, and its ablations',
  clock: 'clock networks and Monte Carlo',
  'clock-synthesis': "synthesised clocks against OpenROAD's, their speed, and their exports",
  sweep: 'a local sweep against separate commands, and the cost of a task on Slurm',
  sdc: 'reading large constraint files',
  project: 'kills during a save, and a thousand revisions',
  workbench: 'opening, panning, picking and editing',
};

const [chosen, ...sections] = process.argv.slice(2);
if (chosen !== undefined && !Object.hasOwn(SUITES, chosen)) {
  const list = Object.entries(SUITES).map(([name, summary]) => `  ${name.padEnd(16)}${summary}`);
  console.error(['usage: npm run bench -- [SUITE [SECTION...]]', ...list].join('\n'));
  process.exit(2);
}
for (const name of chosen ? [chosen] : Object.keys(SUITES)) {
  const suite: { run(sections?: string[]): Promise<void> } = await import(`./${name}.ts`);
  await suite.run(sections.length > 0 ? sections : undefined);
}
