/** The report's figures, scenarios, endpoints and limits. */
import type { Check, ScenarioSummary } from '../../timing/report-types.ts';
import { describeWires, type Figure, FIGURES, figuresFor, gatingNote, LIMIT_UNITS } from '../../view/figures.ts';
import { counted } from '../change-list.ts';
import { histogram } from './histogram.ts';
import { type Content, formatted, type Markup, markup } from './markup.ts';
import type { Measured } from './measure.ts';
import { type Column, COMPARED, compared, legend, table } from './tables.ts';

const LISTED_PINS = 20;
const CHECKS = ['setup', 'hold'] as const;

const scenariosOf = ({ summary }: Measured): Map<string, ScenarioSummary> =>
  new Map(Object.entries(summary.scenarios ?? {}));

/** One sentence on what still fails, and one on what the changes broke. */
export function verdict(before: Measured, after: Measured): Markup {
  const { setup, hold, slewViolations, capViolations, fanoutViolations } = after.summary;
  if (setup.endpoints + hold.endpoints === 0) return markup`<p class="verdict worse">Nothing is timed.</p>`;
  const counts = {
    'setup check': setup.failing,
    'hold check': hold.failing,
    'slew limit': slewViolations,
    'capacitance limit': capViolations,
    'fanout limit': fanoutViolations,
  };
  const failures = Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : []));
  const where = scenariosOf(after).size > 1 ? ` in all ${scenariosOf(after).size} scenarios` : '';
  if (failures.length === 0) return markup`<p class="verdict better">Every check and limit is met${where}.</p>`;
  const broken = CHECKS.flatMap((check) =>
    Object.entries(after.slacks[check]).filter(([name, slack]) => slack < 0 && before.slacks[check][name] >= 0),
  );
  const damage = broken.length > 0 ? ` Of these, ${counted(broken.length, 'check')} passed before.` : '';
  return markup`<p class="verdict worse">Failing: ${failures.join(', ')}.${damage}</p>`;
}

export function figures(before: Measured, after: Measured): Markup {
  const rows = figuresFor(before.summary, after.summary).map(({ group, label, unit, digits, kind, of }, index, all) => [
    group === all[index - 1]?.group ? '' : group,
    unit ? `${label} (${unit})` : label,
    ...compared(of(before.summary), of(after.summary), digits, kind === 'slack'),
  ]);
  const gating = gatingNote(after.summary);
  const wires = Object.entries({ Before: before, After: after }).map(([side, { summary }]) =>
    describeWires(summary) ? markup`<p>${side} – ${describeWires(summary)}</p>` : '',
  );
  const note =
    scenariosOf(after).size > 1 ? markup`<p>Each endpoint and pin counts once, in its worst scenario.</p>` : '';
  return markup`<h2>Figures</h2>${note}${table([[''], [''], ...COMPARED], rows)}${wires}${gating ? markup`<p>${gating}</p>` : ''}`;
}

/** Scenarios are matched by name, since an update may have added or dropped some. */
export function scenarios(before: Measured, after: Measured): Content {
  const [old, now] = [before, after].map(scenariosOf);
  const names = [...new Set([...now.keys(), ...old.keys()])];
  if (names.length < 2) return '';
  const shown = FIGURES.filter(({ kind }) => kind !== 'cost');
  const cell = ({ of, digits, kind }: Figure, summary?: ScenarioSummary): Markup => {
    const value = summary ? of(summary) : null;
    const fails = value !== null && (kind === 'slack' ? value < 0 : value > 0);
    return markup`<span class="${fails ? 'worse' : ''}">${formatted(value, digits)}</span>`;
  };
  const columns = shown.map(({ group, label, unit }): Column => {
    return [`${group === 'Violations' ? '' : `${group} `}${label}${unit && ` (${unit})`}`, 'number'];
  });
  const rows = names.flatMap((name) => [
    [name, 'before', ...shown.map((figure) => cell(figure, old.get(name)))],
    ['', 'after', ...shown.map((figure) => cell(figure, now.get(name)))],
  ]);
  return markup`<h2>Scenarios</h2><div class="pairs">${table([['Scenario', 'name'], [''], ...columns], rows)}</div>`;
}

function worstEndpoints(before: Measured, after: Measured, check: Check): Markup {
  const rows = Object.entries(after.slacks[check])
    .sort((a, b) => a[1] - b[1])
    .slice(0, LISTED_PINS)
    .map(([name, slack]) => [
      name,
      after.worstIn[check].get(name) ?? '',
      ...compared(before.slacks[check][name] ?? null, slack, 1, true),
    ]);
  return markup`<h2>The worst ${check} endpoints that are left (ps)</h2>
${table([['Endpoint', 'name'], ['Scenario', 'name'], ...COMPARED], rows)}`;
}

export function endpoints(before: Measured, after: Measured): Content {
  const checks = CHECKS.filter((check) => after.summary[check].endpoints > 0);
  if (checks.length === 0) return '';
  const histograms = checks.map((check) => {
    const [old, now] = [before, after].map(({ slacks }) => Object.values(slacks[check]));
    return histogram(`Endpoints by ${check} slack`, old, now);
  });
  const key = legend([
    ['before', '#a9b1bb'],
    ['after', '#0b62a4'],
  ]);
  const worst = checks.map((check) => worstEndpoints(before, after, check));
  return markup`<h2>Slack</h2><div class="row">${histograms}</div>${key}${worst}`;
}

export function limits({ limits: all }: Measured): Content {
  if (all.length === 0) return '';
  const columns: Column[] = [['Pin', 'name'], ['Scenario', 'name'], ['Kind'], ['Value', 'number'], ['Limit', 'number']];
  const rows = all
    .slice(0, LISTED_PINS)
    .map(({ pin, scenario, kind, value, limit }) => [
      pin,
      scenario,
      `${kind} (${LIMIT_UNITS[kind]})`,
      formatted(value, 1),
      formatted(limit, 1),
    ]);
  return markup`<h2>The worst limit violations that are left</h2>${table(columns, rows)}`;
}
