import { expect, test } from 'vitest';
import { render } from './markdown.ts';

const pageOf = (text: string) =>
  render(
    {
      pages: new Map([
        ['README.md', ''],
        ['guide/a.md', text],
        ['reference/b c.md', ''],
      ]),
      images: new Map([['images/p.png', 'p-123.png']]),
    },
    'guide/a.md',
  );

test.for([
  ['[x](../reference/b%20c.md#top)', 'data-page="reference/b c.md" data-anchor="top"'],
  ['[x](#here)', 'data-page="guide/a.md" data-anchor="here"'],
  ['[x](../)', 'data-page="README.md"'],
  ['[x](../../README.md)', '<span title="../../README.md">x</span>'],
  ['[x](https://example.org/)', '<span title="https://example.org/">x</span>'],
  ['![A "p"](../images/p.png)', '<img src="p-123.png" alt="A &#34;p&#34;">'],
  ['## The `--fix` flag, again', 'data-heading="the---fix-flag-again"'],
  ['## A\n## A', 'data-heading="a-1"'],
  ['a <name> b', 'a &#60;name&#62; b'],
])('%s', ([text, html]) => expect(pageOf(text)).toContain(html));
