/** Prints a Markdown table, so that a result can be read in a terminal and pasted into the docs. */
export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  const cells = [header, ...rows.map((row) => row.map(String))];
  const widths = header.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const line = (row: string[]): string => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  const rule = line(widths.map((width) => '-'.repeat(width)));
  console.log([`\n### ${title}\n`, line(header), rule, ...cells.slice(1).map(line)].join('\n'));
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
