/** HTML that has been made safe. Everything else that is put into `markup` is taken as text. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | number | Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const markup = (parts: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(parts.reduce((source, part, index) => source + sourceOf(values[index - 1]) + part));

export function formatted(
  value: number | null,
  digits = 0,
  signDisplay: 'negative' | 'exceptZero' = 'negative',
): string {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay };
  return value === null ? '–' : value.toLocaleString('en-US', options).replace('-', '−');
}
