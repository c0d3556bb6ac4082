/** What a flow sets around its SDC files, as scripts for the same reader. */
import { type SourceFile, sourceFromText, textOf } from '../../app/formats/source.ts';
import { quoteElement } from '../../app/formats/tcl/list-text.ts';
import type { FlowSettings, ImportSettings } from './records.ts';

const word = (text: string): string => quoteElement(text, false);

const scriptOf = (lines: string[]): SourceFile[] =>
  lines.length > 0 ? [sourceFromText("the flow's settings", `${lines.join('\n')}\n`)] : [];

function protections({ dontUse, dontTouch, dontTouchRegexp }: FlowSettings): string[] {
  const queries = [...dontTouch.map(word), ...(dontTouchRegexp ? [`-regexp ${word(`.*(${dontTouchRegexp}).*`)}`] : [])];
  return [
    ...dontUse.map((pattern) => `set_dont_use [get_lib_cells -quiet ${word(pattern)}]`),
    ...queries.flatMap((query) => ['nets', 'cells'].map((kind) => `set_dont_touch [get_${kind} -quiet ${query}]`)),
  ];
}

export function withFlowScripts(sdc: SourceFile[], { env = {}, flow }: ImportSettings): SourceFile[] {
  const values = Object.entries(env).map(([name, value]) => `set ${word(`::env(${name})`)} ${word(value)}`);
  // A finished run has its clock trees, and the flows time through them unless the SDC says otherwise.
  const propagates = flow && !sdc.some((file) => /^[^#\n]*propagated_clock/m.test(textOf(file)));
  return [
    ...scriptOf([...values, ...(flow ? protections(flow) : [])]),
    ...sdc,
    ...scriptOf(propagates ? ['set_propagated_clock [get_clocks -quiet -filter {is_virtual == false} *]'] : []),
  ];
}
