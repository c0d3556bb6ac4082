/** The properties that take a timer, and those of paths. */
import { NONE } from '../../common/columns.ts';
import { EARLY, FALL, LATE, RISE } from '../../common/lanes.ts';
import { pinName, pinsOfCell, pinsOfNet } from '../../design/queries.ts';
import { type Attribute, getterOf, spellAttribute } from '../../formats/sdc/attributes.ts';
import type { Kind } from '../../formats/sdc/objects.ts';
import { quoted, TclError } from '../../formats/tcl/errors.ts';
import { Handle, List, soleHandle, textOf, type Value } from '../../formats/tcl/value.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { slewScaleAt } from '../../timing/state.ts';
import type { LiveSession } from '../live-session.ts';
import type { PathEnd } from '../../timing/paths/find.ts';
import { dataPoints, edgeTimes, startOf } from '../../timing/paths/points.ts';
import type { Shell } from '../shell.ts';

/** A path, or a point on one, as it was when it was found. */
class Finding extends Handle {
  private readonly name: string;
  readonly properties: Map<string, Attribute>;

  constructor(name: string, properties: Record<string, Attribute>) {
    super();
    this.name = name;
    this.properties = new Map(Object.entries(properties));
  }

  get text(): string {
    return this.name;
  }
}

export function pathRecord(path: PathEnd, { catalog, clocks, units }: LiveSession): Handle {
  const { scenario, item, pin } = path;
  const object = (kind: Kind, id: number): Value => (id === NONE ? '' : catalog.objects(kind, [id])[0]);
  const clock = (id: number): Value => object('clock', clocks.find(scenario.constraints.clocks[id]?.name));
  const { launch } = edgeTimes(path);
  const points = dataPoints(path).slice(path.first?.isLaunch ? 1 : 0);
  const times = (arrival: number): Record<string, number> => ({
    arrival: (launch + arrival) / units.ps,
    required: (launch + arrival + path.required - path.arrival) / units.ps,
    slack: path.slack / units.ps,
  });
  const findings = points.map(
    (point) =>
      new Finding(pinName(scenario.design, point.pin), { pin: object('pin', point.pin), ...times(point.arrival) }),
  );
  return new Finding(`${findings[0].text}->${pinName(scenario.design, pin)}`, {
    ...{ startpoint: object('pin', startOf(path)), startpoint_clock: clock(item.launch.clock) },
    ...{ endpoint: object('pin', pin), pin: object('pin', pin), endpoint_clock: clock(item.capture.tag.clock) },
    endpoint_clock_pin: object('pin', item.capture.clockOffset === 0 ? NONE : pin + item.capture.clockOffset),
    ...{ ...times(path.arrival), points: new List(findings), path_group: path.group, scenario: scenario.name },
  });
}

type Measure = (scenario: ScenarioTimer, pin: number, lane: number) => number;

const slackAt: Measure = ({ state }, pin, lane) => state.pins.slack[pin * 4 + lane];

const slewAt: Measure = ({ state, design }, pin, lane) => {
  const delays = new DelayCalculator(state);
  delays.crossWire(design.pins.net[pin], pin, lane);
  return delays.pinSlew / slewScaleAt(state, pin);
};

/** Each is the worst over the scenarios. A cell's or a net's is the worst of its pins'. */
function defineTimedProperties(session: LiveSession, shell: Shell): void {
  const { design } = session;
  const define = (name: string, measure: Measure, lanes: number[], sign: number): void =>
    void session.ownAttributes.set(name, ({ kind, id }) => {
      if (!['pin', 'port', 'cell', 'net'].includes(kind)) return undefined;
      const { timer } = shell.subject;
      timer.update();
      const pins = kind === 'cell' ? pinsOfCell(design, id) : kind === 'net' ? pinsOfNet(design, id) : [id];
      let worst = Infinity;
      for (const scenario of timer.scenarios) {
        for (const pin of pins.filter((one) => design.pins.net[one] !== NONE))
          for (const lane of lanes) worst = Math.min(worst, sign * measure(scenario, pin, lane));
      }
      return worst === Infinity && measure === slewAt ? 0 : (sign * worst) / session.units.ps;
    });
  for (const [bound, side] of Object.entries({ max: LATE, min: EARLY })) {
    for (const [suffix, edges] of Object.entries({ '': [RISE, FALL], _rise: [RISE], _fall: [FALL] })) {
      const lanes = edges.map((edge) => side + edge);
      define(`slack_${bound}${suffix}`, slackAt, lanes, 1);
      for (const name of [`slew_${bound}${suffix}`, `actual${suffix}_transition_${bound}`])
        define(name, slewAt, lanes, side === LATE ? -1 : 1);
    }
  }
  session.ownAttributes.set('is_memory', getterOf('is_memory_cell', session));
}

export function defineProperties(session: LiveSession, shell: Shell): void {
  const { commands } = session.tcl;
  defineTimedProperties(session, shell);
  for (const name of ['get_property', 'get_attribute']) {
    const ofObjects = commands.get(name)!;
    commands.set(name, (args, tcl) => {
      const finding = args.length === 2 && soleHandle(args[0]);
      if (!(finding instanceof Finding)) return ofObjects(args, tcl);
      const value = finding.properties.get(textOf(args[1]));
      if (value !== undefined) return spellAttribute(value);
      const known = [...finding.properties.keys()].join(', ');
      throw new TclError(`${name}: a path has no property ${quoted(textOf(args[1]))}: use ${known}`);
    });
  }
}
