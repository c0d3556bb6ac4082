/** The part of the API's contract that an open project answers. */
import { z } from 'zod';
import { type AlgorithmName, NET_ALGORITHMS } from '../../app/buffering/algorithms.ts';
import { VIOLATION_KINDS } from '../../app/design/reason.ts';
import { CHANGE_ORDERS } from '../../app/eco/change-query.ts';
import { GROUP_KINDS } from '../../app/eco/groups.ts';
import { DRIVER_SIZINGS } from '../../app/optimize/plans/net-problem.ts';
import { ENDPOINT_ORDERS } from '../../app/view/endpoints.ts';
import { TARGET_KINDS } from '../../app/view/targets.ts';

export const NET_ALGORITHM_NAMES = Object.keys(NET_ALGORITHMS) as AlgorithmName[];

const id = z.int().min(0);
const ids = z.array(id);
const text = z.string().regex(/^[^\0]{0,4096}$/);
const coordinate = z
  .number()
  .min(-(2 ** 30))
  .max(2 ** 30);
const ofProject = z.strictObject({ project: text.min(1) });
const atRevision = ofProject.extend({ revision: id });
const slice = { offset: id, limit: id.max(1000) };
const check = z.enum(['setup', 'hold']);
/** Without a scenario, the answer is for the worst of all. */
const inScenario = atRevision.extend({ scenario: text.optional() });
const throughLens = inScenario.extend({ check: check.optional() });
const target = z.strictObject({ kind: z.enum(TARGET_KINDS), id });
const cells = z.union([ids, text]);
const pair = ofProject.extend({ from: id, to: id });

const query = z.strictObject({
  check,
  text,
  clock: text.nullable(),
  range: z.tuple([z.number(), z.number()]).nullable(),
  order: z.enum(ENDPOINT_ORDERS),
  isDescending: z.boolean(),
});

const search = z.strictObject({
  check,
  from: text,
  through: text,
  to: text,
  group: text.nullable(),
  perEndpoint: id.min(1).max(100),
});

const followed = atRevision.extend({
  inScenario: text,
  route: z.strictObject({
    check,
    checkName: text,
    launchClock: text.nullable(),
    captureClock: text.nullable(),
    stages: z.array(z.strictObject({ pin: text, edge: z.enum(['rise', 'fall']) })).min(1),
  }),
});

const scope = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('path'), pins: z.array(text) }),
  z.strictObject({ kind: z.enum(['fanin', 'fanout']), root: target, levels: id }),
]);

const listedChanges = pair.extend({
  revision: id,
  query: z
    .strictObject({
      text,
      kind: z.enum(GROUP_KINDS).nullable(),
      check: z.enum([...VIOLATION_KINDS, 'none']).nullable(),
      order: z.enum(CHANGE_ORDERS),
      isDescending: z.boolean(),
    })
    .optional(),
});

export const SDC_EDITS = z.array(
  z.strictObject({ file: text.min(1), splices: z.array(z.strictObject({ from: id, to: id, insert: z.string() })) }),
);

const edit = z.discriminatedUnion('action', [
  z.strictObject({ action: z.literal('resize'), cells, master: text }),
  z.strictObject({ action: z.literal('move'), cell: id, x: coordinate, y: coordinate }),
  z.strictObject({ action: z.literal('insertBuffer'), net: id, x: coordinate, y: coordinate, master: text.optional() }),
  z.strictObject({ action: z.literal('removeBuffer'), cell: id }),
  z.strictObject({ action: z.literal('addDiode'), pin: id, master: text.optional() }),
  z.strictObject({ action: z.literal('swapPins'), cell: id, pins: z.tuple([id, id]) }),
]);

const netQuestion = {
  net: text,
  algorithm: z.enum([...NET_ALGORITHM_NAMES, 'booster']).optional(),
  cost: z.enum(['area', 'count', 'power']).optional(),
  driverSizing: z.enum(DRIVER_SIZINGS).optional(),
  widths: z.array(z.number().positive()).min(1).max(16).optional(),
  designLimits: z.boolean().optional(),
};

export const SESSION_CALLS = {
  findRun: z.strictObject({ run: text.min(1), pdkRoot: text.min(1).optional() }),
  describeProject: ofProject,
  openProject: ofProject,
  glance: atRevision,
  savedProject: ofProject,
  checkOut: atRevision,
  describeRevision: atRevision.extend({ of: id, label: text.min(1), note: text }),
  layout: throughLens,
  slacks: throughLens,

  endpoints: inScenario.extend({ query, ...slice }),
  endpointRow: inScenario.extend({ query, owner: target }),
  histogram: inScenario.extend({ check }),
  path: inScenario.extend({ check, endpoint: id.optional() }),
  violations: inScenario.extend({ kind: z.enum(['slew', 'capacitance', 'fanout']).nullable(), ...slice }),
  inspect: throughLens.extend({ target }),
  search: atRevision.extend({ text }),
  slews: inScenario,
  congestion: atRevision,
  power: inScenario.extend({ of: ids.min(1).max(2) }),
  labels: atRevision.extend({ cells: ids.max(5000) }),
  routes: atRevision.extend({
    box: z.strictObject({ left: z.number(), bottom: z.number(), right: z.number(), top: z.number() }),
    isToRouteOnly: z.boolean().optional(),
  }),
  metal: atRevision,
  metalOwners: atRevision,
  netsToRoute: atRevision.extend(slice),

  paths: inScenario.extend({ search }),
  listedPath: inScenario.extend({ search, row: id }),
  samePath: followed,
  pathReport: followed.extend({ expandsClocks: z.boolean() }),
  schematic: inScenario.extend({ check, scope }),
  constraintFiles: atRevision,
  checkConstraints: atRevision.extend({ sdcEdits: SDC_EDITS }),

  prepare: atRevision,
  sizes: atRevision.extend({ cells }),
  tryEdit: throughLens.extend({ edit }),
  previewEdit: throughLens.extend({ edit, selected: target.nullable() }),
  edit: throughLens.extend({ edit, selected: target.nullable() }),
  setDontTouch: atRevision.extend({ cells: ids, nets: ids, isSet: z.boolean() }),
  solveNet: atRevision.extend({ ...netQuestion, apply: id.optional() }),
  tryNetPoint: throughLens.extend({ question: z.strictObject(netQuestion), point: id }),

  compare: throughLens.extend({ from: id, to: id }),
  slackShifts: inScenario.extend({ from: id, to: id, check, ...slice }),
  changes: listedChanges.extend(slice),
  changeRows: listedChanges,
  toggleDecaps: atRevision,
  legalize: atRevision,
  applyList: atRevision.extend({ list: text.min(1) }),
  carryChanges: pair.extend({ revision: id, rows: ids.min(1), isRevert: z.boolean() }),
};
