// A router's wires differ from any estimate. So a campaign may plan with wires that are each worse than expected by their
// own uncertainty, which keeps slack and slew in hand just where they are in doubt.
import { byteColumn } from '../../common/columns.ts';
import { netCount } from '../../design/queries.ts';
import { NetFlag } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import { congestionOf } from '../../wires/congestion.ts';
import { withDoubt, withRouter } from '../../wires/prediction.ts';
import type { Campaign } from './campaign.ts';

/** A wire may come out faster than estimated by this share of what it may be slower. */
const FASTER_SHARE = 0.25;

/** Slower clock wires would only plan for another skew. */
function clockNetsOf({ design, scenarios }: Timer): Uint8Array {
  const isClock = byteColumn(netCount(design));
  for (const { state } of scenarios)
    for (let net = 0; net < isClock.length; net++) if (state.nets.flags[net] & NetFlag.carriesClock) isClock[net] = 1;
  return isClock;
}

function holdSlacksOf(timer: Timer): Map<number, number> {
  const slacks = new Map<number, number>();
  timer.forEachEndpoint('hold', (pin, slack) => slacks.set(pin, slack));
  return slacks;
}

/** A design without a placement has no wires, and an extracted one has real ones, so neither is in doubt. */
export function withCaution(campaign: Campaign, doubt: number, work: () => void): void {
  const { design, timer } = campaign;
  const congestion = doubt > 0 && !design.extraction ? congestionOf(design) : null;
  if (!congestion) return work();
  const isExempt = clockNetsOf(timer);
  let doubted = new Map<number, number>();
  campaign.assumingWires(
    (own) => withDoubt(withRouter(design, own, congestion), doubt, isExempt),
    () => {
      work();
      campaign.returnToBest();
      doubted = holdSlacksOf(timer);
    },
  );
  // Slower wires cost hold slack where a check grows with the slew. Where they add to it, faster ones would cost some.
  for (const [pin, slack] of holdSlacksOf(timer)) {
    const gain = (doubted.get(pin) ?? slack) - slack;
    campaign.holdDoubts.set(pin, Math.max(-gain, FASTER_SHARE * gain));
  }
}
