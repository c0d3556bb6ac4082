const formats = new Map<number, Intl.NumberFormat>();

/** With thousands separators and a true minus sign. */
export function decimal(value: number | null, digits = 0): string {
  if (value === null) return '–';
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: 'negative' } as const;
  const format = formats.get(digits) ?? new Intl.NumberFormat('en-US', options);
  formats.set(digits, format);
  return format.format(value).replace('-', '−');
}

/** A time given in ps, in the unit that keeps it short. */
export function duration(ps: number | null): string {
  if (ps === null) return '–';
  const size = Math.abs(ps);
  if (size < 1e4) return `${decimal(ps, 1)} ps`;
  return size < 1e7 ? `${decimal(ps / 1e3, size < 1e5 ? 2 : 1)} ns` : `${decimal(ps / 1e6, 2)} µs`;
}

export function fileSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${decimal(bytes / 1e3)} kB` : `${decimal(bytes / 1e6, 1)} MB`;
}

export const counted = (count: number, noun: string): string => `${decimal(count)} ${noun}${count === 1 ? '' : 's'}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** The host's paths may have either separator. */
export const baseName = (path: string): string => path.replace(/^.*[/\\]/, '');

export const filePlace = (file: string, line: number): string => baseName(file) + (line > 0 ? `:${line}` : '');

/** A difference, with its sign. What rounds to nothing has none. */
export function signed(value: number, digits = 0): string {
  const text = decimal(value, digits);
  return value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

export const signedDuration = (ps: number): string => (ps >= 0.05 ? '+' : '') + duration(ps);

/** The class that colours a difference, where more is better. */
export const verdict = (gain: number, least = 0.05): string =>
  gain >= least ? 'good' : gain <= -least ? 'bad' : 'muted';

/** For an axis: 12k in place of 12,000. */
export const compact = (value: number): string =>
  value
    .toLocaleString('en-US', { notation: Math.abs(value) < 1e4 ? 'standard' : 'compact', maximumSignificantDigits: 5 })
    .replace('-', '−')
    .replace('K', 'k');

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export const when = (iso: string): string => (Number.isNaN(Date.parse(iso)) ? iso : dates.format(Date.parse(iso)));
