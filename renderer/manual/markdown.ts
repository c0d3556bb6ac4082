/** A page of the manual as HTML. Paths count from docs/. */
import { Marked, type Tokens } from 'marked';

export interface Place {
  page: string;
  anchor: string;
}

export interface Shelf {
  pages: Map<string, string>;
  /** Where the build has put each picture. */
  images: Map<string, string>;
}

const escaped = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** As GitHub makes them, so that a link works in both places. */
const anchorOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');

export const titleOf = (page: string, text: string): string => /^# (.+)/m.exec(text)?.[1].replaceAll('`', '') ?? page;

/** Null for an address outside docs/. A folder stands for its README. */
export function resolve(from: string, address: string): Place | null {
  const root = 'https://manual.invalid/docs/';
  const { href, hash } = new URL(address, root + from);
  if (!href.startsWith(root)) return null;
  const page = decodeURIComponent(href.slice(root.length).replace(/#.*/, '')).replace(/(^|\/)$/, '$1README.md');
  return { page, anchor: decodeURIComponent(hash.slice(1)) };
}

/** A link within the manual carries its place as data. Any other is text, since the manual works offline. */
export function render({ pages, images }: Shelf, page: string): string {
  const uses = new Map<string, number>();
  const marked = new Marked({
    renderer: {
      html: ({ text }) => (text.startsWith('<!--') ? '' : /^<br ?\/?>$/.test(text) ? '<br>' : escaped(text)),
      heading({ tokens, depth }: Tokens.Heading) {
        const anchor = anchorOf(this.parser.parseInline(tokens, this.parser.textRenderer));
        const earlier = uses.get(anchor) ?? 0;
        uses.set(anchor, earlier + 1);
        const id = earlier > 0 ? `${anchor}-${earlier}` : anchor;
        return `<h${depth} data-heading="${id}">${this.parser.parseInline(tokens)}</h${depth}>`;
      },
      link({ href, tokens }: Tokens.Link) {
        const [place, words] = [resolve(page, href), this.parser.parseInline(tokens)];
        if (!place || !pages.has(place.page)) return `<span title="${escaped(href)}">${words}</span>`;
        return `<a href="#manual" data-page="${escaped(place.page)}" data-anchor="${escaped(place.anchor)}">${words}</a>`;
      },
      image({ href, text }: Tokens.Image) {
        const address = images.get(resolve(page, href)?.page ?? '');
        return address ? `<img src="${escaped(address)}" alt="${escaped(text)}">` : escaped(text);
      },
    },
  });
  return marked.parse(pages.get(page) ?? '', { async: false });
}
