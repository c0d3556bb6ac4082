import { insertBoosters } from '../../../app/buffering/booster/insertion.ts';
import { BoostedWire, type Booster } from '../../../app/buffering/booster/model.ts';
import { BLOCKED } from '../../../app/buffering/problem.ts';
import { UserError } from '../../../app/common/errors.ts';
import type { NetStudy } from './study.ts';
import type { NetFindings, NetRequest } from './types.ts';

const DEFAULT_THRESHOLD = 0.4;
const DEFAULT_MOST = 4;

/** What the request leaves out is taken from the library's strongest buffer, the nearest thing that it has. */
function boosterOf({ problem }: NetStudy, given: Partial<Booster>): Booster {
  const like = problem.repeaters.toSorted((a, b) => +a.inverting - +b.inverting || a.resistance - b.resistance).at(0);
  const { resistance = like?.resistance, inputLoad = like?.inputLoad, intrinsicDelay = like?.intrinsicDelay } = given;
  if (resistance === undefined || inputLoad === undefined || intrinsicDelay === undefined) {
    throw new UserError(
      "The library has no buffer to model a booster on. Give the booster's resistance, load and delay.",
    );
  }
  return { resistance, inputLoad, intrinsicDelay, threshold: given.threshold ?? DEFAULT_THRESHOLD };
}

export function studyBoosters(study: NetStudy, { booster: given = {} }: NetRequest): NetFindings {
  const { tree, drivers } = study.problem;
  const driver = drivers[study.real.currentDriver];
  const booster = boosterOf(study, given);
  const { model = 'tree-link', most = DEFAULT_MOST } = given;
  const wire = new BoostedWire(tree, driver, booster, model);
  const sites = [...tree.site.keys()].filter((node) => tree.site[node] !== BLOCKED);
  const curve = insertBoosters(wire, sites, most).map(({ nodes, delay }) => ({
    ...study.describe(study.unchanged, nodes.length, tree.requiredTime[wire.sink] - delay - driver.intrinsicDelay),
    meetsDesignLimits: null,
    boosters: nodes.map((node) => study.placeOf(node)),
  }));
  const note =
    `A what-if study under the ${model} model. Each booster has ${booster.resistance.toFixed(3)} kΩ and ` +
    `${booster.inputLoad.toFixed(2)} fF, and fires ${booster.intrinsicDelay.toFixed(1)} ps after ${booster.threshold} of the swing.`;
  return { algorithm: 'booster', costKind: 'count', exact: true, thinnedTo: null, violation: 0, notes: [note], curve };
}
