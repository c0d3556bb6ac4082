import type { GivenActivity } from '../../../timing/constraints/constraints.ts';
import { type Call, defineCommand, NotApplied } from '../call.ts';
import type { Session } from '../session.ts';

function amountOf(call: Call): Pick<GivenActivity, 'transitions' | 'cycleOf'> {
  const { clocks, units } = call.session;
  if (call.has('-activity') === call.has('-density')) throw new NotApplied('it needs either -activity or -density');
  if (call.has('-density')) return { transitions: call.amount('-density') / units.ps, cycleOf: null };
  const cycleOf = call.has('-clock') ? clocks.all[call.single('-clock', 'clock').id].name : '';
  return { transitions: call.amount('-activity'), cycleOf };
}

export function defineActivity(session: Session): void {
  const usage = 'set_power_activity -global -input -input_ports= -pins= -activity= -density= -duty= -clock=';
  defineCommand(session, usage, (call) => {
    const [amount, high] = [amountOf(call), call.has('-duty') ? call.amount('-duty') : 0.5];
    if (high > 1) throw new NotApplied('-duty must be from 0 to 1');
    const targets: GivenActivity['on'][] = [
      ...(call.has('-global') ? (['everything'] as const) : []),
      ...(call.has('-input') ? (['inputs'] as const) : []),
      ...(call.has('-input_ports') ? call.ids('-input_ports', 'port') : []),
      ...(call.has('-pins') ? call.ids('-pins', 'pin') : []),
    ];
    if (targets.length === 0) throw new NotApplied('it needs -global, -input, -input_ports or -pins');
    call.keep(targets.length);
    for (const on of targets) session.constraints.activities.push({ on, ...amount, high });
  });
}
