/** The operations that change a network's widths and links. Each saves a revision. */
import { editsByHand, type HandChange } from '../../app/clock/edits/by-hand.ts';
import { diffNetwork } from '../../app/design/clock/diff.ts';
import { withWidths } from '../../app/design/clock/rc-graph.ts';
import type { Method, ObjectiveName } from '../../app/clock/sizing/options.ts';
import { chooseObjective, sizeNetwork } from '../../app/clock/sizing/size.ts';
import { retune } from '../../app/clock/topology/links.ts';
import type { WholeSizingOptions } from '../../app/clock/whole-sizing/size-clock.ts';
import { UserError } from '../../app/common/errors.ts';
import { checkWritable } from '../files.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { type ClockChangeResult, type ClockRequest, originOf, requireNetwork } from './clock-project.ts';
import { saveChange, withProject } from './clock-project.ts';
import { linkPins, meansWholeClock, sizeDesignClock, type WholeClockChangeResult } from './whole-clock.ts';

export interface ClockSizeResult extends ClockChangeResult {
  method: Method;
  objective: ObjectiveName;
}

/** A skew below this share of the delay counts as zero. */
const ZERO_SKEW = 1e-5;

export function sizeClock(
  request: ClockRequest & WholeSizingOptions,
  control: JobControl,
): Promise<ClockSizeResult | WholeClockChangeResult> {
  const { project, revision, ...options } = request;
  const { name: objective, method } = chooseObjective(options);
  enterStage(control, 'Opening the project', 0);
  return withProject<ClockSizeResult | WholeClockChangeResult>({ project, revision }, (workspace) => {
    if (meansWholeClock(workspace, request)) return sizeDesignClock(workspace, options, control);
    if (options.keepBuffers || options.maxSlewPs !== undefined)
      throw new UserError('A network has no buffers or slews. Those options go with --clock.');
    checkWritable(project);
    const network = requireNetwork(workspace, request.net);
    const width = sizeNetwork(network, options, (fraction) => enterStage(control, 'Sizing the wires', fraction));
    control.beginCommit();
    const result = saveChange(workspace, {
      net: network.name,
      label: `Clock sized (${method}, ${objective})`,
      origin: originOf('size', { ...options, method, objective }),
      edits: diffNetwork(network, withWidths(network, width)),
    });
    const aimsAtZero = objective === 'zero-skew' || objective === 'variation';
    if (aimsAtZero && result.skewPs > ZERO_SKEW * result.maxDelayPs) {
      result.warnings.push(`These widths cannot level every sink: ${result.skewPs.toPrecision(3)} ps of skew remain.`);
    }
    return { ...result, method, objective };
  });
}

export function retuneClock(request: ClockRequest, control: JobControl): Promise<ClockChangeResult> {
  return withProject(request, (workspace) => {
    const network = requireNetwork(workspace, request.net);
    const [net, edits] = [network.name, diffNetwork(network, retune(network))];
    control.beginCommit();
    return saveChange(workspace, { net, label: 'Clock tree retuned', origin: originOf('retune', { net }), edits });
  });
}

function labelOf(change: HandChange): string {
  const ends = `${change.from} – ${change.to}`;
  if (change.action === 'setWidth') return `Clock wire ${ends} at width ${change.width}`;
  return `Clock link ${ends} ${change.action === 'addLink' ? 'added' : 'removed'}`;
}

export function editClock(
  request: ClockRequest & { change: HandChange },
  control: JobControl,
): Promise<ClockChangeResult | WholeClockChangeResult> {
  const { change } = request;
  return withProject<ClockChangeResult | WholeClockChangeResult>(request, (workspace) => {
    if (meansWholeClock(workspace, request)) {
      if (change.action === 'addLink' && change.layer === undefined)
        return linkPins(workspace, request, change, control);
      throw new UserError(
        "On a design's own clock a link can be added, without a layer. To take one out, go back to the revision before it.",
      );
    }
    const network = requireNetwork(workspace, request.net);
    const edits = editsByHand(network, change);
    control.beginCommit();
    const origin = originOf(change.action === 'setWidth' ? 'width' : 'link', { net: network.name, ...change });
    return saveChange(workspace, { net: network.name, label: labelOf(change), origin, edits });
  });
}
