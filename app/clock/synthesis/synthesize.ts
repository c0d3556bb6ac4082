/** Builds a buffered network for a clock of a placed design. docs/internals/clock-synthesis.md gives the method. */
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { requirePositive } from '../../design/clock/rc-graph.ts';
import { cloneDesign, type Design } from '../../design/design.ts';
import { diffDesigns } from '../../design/diff.ts';
import { applyEdits, type Edit } from '../../design/edits.ts';
import { gapClosers } from '../../design/legalize/legal-edits.ts';
import { refillEdits } from '../../design/legalize/refill.ts';
import { pinName } from '../../design/queries.ts';
import { repeaterOf } from '../../design/signals.ts';
import { Ban, banMessage, freezeMessage, isFrozen } from '../../optimize/rules/bans.ts';
import type { Permissions } from '../../optimize/rules/permissions.ts';
import { legalizerRules } from '../../optimize/rules/placing.ts';
import type { Timer } from '../../timing/timer.ts';
import { addLinks } from '../links/add-links.ts';
import { clockPermissions } from '../model/permissions.ts';
import { chooseClock, type ClockChoice, scenariosOfClock, withProbe } from '../model/probe.ts';
import { activeEdgeAt, sharedTrace } from '../model/trace.ts';
import { greatest } from '../solver/series.ts';
import { Ground } from './ground.ts';
import { capacityOf, type Kit, kitOf, repeatersFor, usualSlewOf } from './kit.ts';
import { meshEdits, planMeshes } from './mesh.ts';
import type { SynthesisOptions, SynthesisTopology } from './options.ts';
import { PlacedTree } from './placed-tree.ts';
import { planTree } from './plan.ts';
import { readTree } from './read-tree.ts';
import { type Slews, worstSlewOf } from './slews.ts';
import { strippingEdits } from './strip.ts';
import { TreeTimer } from './tree-timer.ts';
import { copyOfTree, driversUnder, type TreeNode } from './tree.ts';

export interface Synthesis {
  /** Already applied through the timer. */
  edits: Edit[];
  /** The limit that was worked to. */
  maxSlewPs: number;
  /** How many of the clock's own buffers and inverters still lead to its sinks. */
  keptBuffers: number;
  warnings: string[];
}

/** The share of the slew limit that the tree aims at. The rest is for routing, and for the wire of links or a mesh. */
const SLEW_SHARE: Record<SynthesisTopology, number> = { tree: 0.94, links: 0.88, mesh: 0.92 };
const LINKED_SLEW_SHARE = 0.99;
const MOST_ATTEMPTS = 3;
const MOST_TIGHTENING = 0.8;
const LISTED = 3;

export function checkPlaced({ floorplan }: Design): void {
  if (floorplan.rows.length > 0) return;
  throw new UserError('A clock tree needs a placed design with rows. Import a DEF file that has them.');
}

function slowestScenario(timer: Timer, clock: string, permissions: Permissions): string {
  return scenariosOfClock(timer, { clock })
    .map(({ name, design }) => ({ name, slew: usualSlewOf(repeatersFor(design.library, permissions)) }))
    .reduce((slowest, own) => (own.slew > slowest.slew ? own : slowest)).name;
}

/** What had to be left as it was, and so may be out of balance. */
function protectionWarnings(design: Design, roots: TreeNode[], permissions: Permissions): string[] {
  const found = driversUnder(roots).flatMap(({ domain, children }) => {
    if (domain && isFrozen(permissions, domain.net)) return [freezeMessage(design, permissions, domain.net)];
    return children
      .filter(({ isPinned, domain, pin }) => isPinned && !domain && activeEdgeAt(design, pin) !== NONE)
      .map(({ pin }) => banMessage(design, permissions, design.pins.cell[pin], Ban.reconnect));
  });
  const more = found.length > LISTED ? `, and ${found.length - LISTED} more like that` : '';
  return found.length > 0 ? [`Part of the clock was left as it is: ${found.slice(0, LISTED).join('; ')}${more}.`] : [];
}

const isBuffer = (design: Design, { pin }: TreeNode): boolean =>
  pin !== NONE && repeaterOf(design, design.pins.cell[pin]) !== null;

const leadsToSink = (design: Design, { domain, pin, children }: TreeNode): boolean =>
  domain ? children.some((child) => leadsToSink(design, child)) : activeEdgeAt(design, pin) !== NONE;

interface Task {
  choice: Required<ClockChoice>;
  topology: SynthesisTopology;
  permissions: Permissions;
  kit: Kit;
  given: TreeNode[];
  /** The design in the corner that the tree is balanced in. */
  design: Design;
}

/** The slews that an attempt works to. */
interface Aims {
  tree: number;
  mesh: number;
}

function build(timer: Timer, task: Task, aims: Aims, report: (fraction: number) => void): void {
  const design = cloneDesign(task.design);
  const rules = legalizerRules(design, task.permissions);
  const [ground, treeTimer] = [new Ground(design, rules), new TreeTimer(design, task.kit, aims.tree)];
  const given = task.given.map(copyOfTree);
  const meshes = task.topology === 'mesh' ? planMeshes(treeTimer, ground, given, aims.mesh) : [];
  const plan = planTree(treeTimer, ground, given, (done) => report(0.6 * done));
  const tree = new PlacedTree(design, plan, task.kit.repeaters, rules);
  tree.balance(treeTimer, (done) => report(0.6 + 0.15 * done));
  for (const { domain, grid } of meshes) {
    const nets = [...tree.made].flatMap(([node, { net }]) => (node.meshed && node.domain === domain ? net : []));
    applyEdits(design, meshEdits(design, grid, nets));
  }
  timer.apply(diffDesigns(task.design, design));
  if (task.topology === 'links' && tree.made.size > 1)
    addLinks(timer, { ...task.choice, maxSlewPs: LINKED_SLEW_SHARE * task.kit.maxSlew }, (done) =>
      report(0.75 + 0.25 * done),
    );
}

/** The timer knows of links, meshes, other corners and extracted wires, which the plan does not, so it has the last word. */
function buildWithinLimit(timer: Timer, task: Task, bare: Design, report: (fraction: number) => void): Slews['worst'] {
  const { maxSlew } = task.kit;
  let best: (Slews & { design: Design }) | undefined;
  const aims = { tree: SLEW_SHARE[task.topology] * maxSlew, mesh: SLEW_SHARE[task.topology] * maxSlew };
  const tightening = (found: number): number =>
    found > maxSlew ? Math.max((0.97 * maxSlew) / found, MOST_TIGHTENING) : 1;
  for (let attempt = 1; ; attempt++) {
    build(timer, task, aims, report);
    const slews = worstSlewOf(timer, task.choice.clock, bare);
    if (slews.ofRepeaters <= maxSlew) return slews.worst;
    if (!best || slews.ofRepeaters < best.ofRepeaters) best = { ...slews, design: cloneDesign(timer.design) };
    timer.apply(diffDesigns(timer.design, attempt < MOST_ATTEMPTS ? bare : best.design));
    if (attempt === MOST_ATTEMPTS) return best.worst;
    // A slow mesh needs more drivers, and not a sharper tree above them.
    aims.tree *= tightening(task.topology === 'mesh' ? slews.ofBranches : slews.ofRepeaters);
    aims.mesh *= tightening(slews.ofRepeaters);
  }
}

function prepare(timer: Timer, options: SynthesisOptions, permissions: Permissions): Task {
  const clock = chooseClock(timer, options.clock);
  const choice = { clock, scenario: slowestScenario(timer, clock, permissions) };
  return withProbe(timer, choice, (probe) => {
    const { scenario, family } = probe;
    const { design, constraints } = scenario;
    const kit = kitOf(repeatersFor(design.library, permissions), constraints, family, options.maxSlewPs);
    if (!probe.isIdeal) timer.apply(strippingEdits(timer.design, sharedTrace(probe), permissions));
    const portFF = greatest(kit.repeaters.map((repeater) => capacityOf(repeater, kit.maxSlew)));
    const given = readTree(scenario, sharedTrace(probe), permissions, portFF);
    return { choice, topology: options.topology ?? 'tree', permissions, kit, given, design };
  });
}

/** A clock that is already propagated loses its buffers first. `report` takes the share done, and may throw to cancel. */
export function synthesize(
  timer: Timer,
  options: SynthesisOptions = {},
  report: (fraction: number) => void = () => {},
): Synthesis {
  checkPlaced(timer.design);
  if (options.maxSlewPs !== undefined) requirePositive('The slew limit', options.maxSlewPs);
  const [before, { editCount }] = [cloneDesign(timer.design), timer];
  const permissions = clockPermissions(timer);
  try {
    const task = prepare(timer, options, permissions);
    const { choice, kit, given } = task;
    if (!given.some((root) => leadsToSink(before, root)))
      throw new UserError(`The clock ${choice.clock} reaches no placed register from a placed source.`);
    const warnings = protectionWarnings(before, given, permissions);
    const keptBuffers = driversUnder(given).filter(
      (node) => isBuffer(before, node) && leadsToSink(before, node),
    ).length;
    const worst = buildWithinLimit(
      timer,
      task,
      timer.editCount === editCount ? before : cloneDesign(timer.design),
      report,
    );
    if (worst.slew > kit.maxSlew) {
      const where = `${worst.slew.toFixed(1)} ps at ${pinName(timer.design, worst.pin)}`;
      warnings.push(`The slew limit of ${kit.maxSlew} ps is not met everywhere: ${where}.`);
    }
    const rules = legalizerRules(timer.design, permissions);
    let edits = diffDesigns(before, timer.design);
    for (const finish of [gapClosers, refillEdits]) {
      const more = finish(timer.design, edits, rules);
      timer.apply(more);
      if (more.length > 0) edits = diffDesigns(before, timer.design);
    }
    return { edits, maxSlewPs: kit.maxSlew, keptBuffers, warnings };
  } catch (error) {
    timer.apply(diffDesigns(timer.design, before));
    throw error;
  }
}
