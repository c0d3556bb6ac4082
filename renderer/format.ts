const formats = new Map<number, Intl.NumberFormat>();

/** With thousands separators and a true minus sign. */
export function decimal(value: number | null, digits = 0): string {
  if (value === null) return '–';
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: 'negative' } as const;
  const format = formats.get(digits) ?? new Intl.NumberFormat('en-US', options);
  formats.set(digits, format);
  return format.format(value).replace('-', '−');
}

/** Every time is in ps, so that any two can be compared at a glance. */
export const picoseconds = (ps: number | null): string => decimal(ps, Math.abs(ps ?? 0) < 1e4 ? 1 : 0);

export const duration = (ps: number | null): string => (ps === null ? '–' : `${picoseconds(ps)} ps`);

export function fileSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${decimal(bytes / 1e3)} kB` : `${decimal(bytes / 1e6, 1)} MB`;
}

export const counted = (count: number, noun: string): string => `${decimal(count)} ${noun}${count === 1 ? '' : 's'}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A library cell without its library's prefix, which would fill a narrow place and tell nothing. */
export const shortMaster = (name: string): string => name.replace(/^\S+__(?=.)/, '');

export const withShortMasters = (text: string): string =>
  text.replace(/\b(to|Insert) (\S+)/g, (_, word, name) => `${word} ${shortMaster(name)}`);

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

/** For an axis: no more digits than it has. */
export const compact = (value: number): string =>
  value.toLocaleString('en-US', { maximumSignificantDigits: 7 }).replace('-', '−');

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export const when = (iso: string): string => (Number.isNaN(Date.parse(iso)) ? iso : dates.format(Date.parse(iso)));
