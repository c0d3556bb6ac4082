/** CodeMirror, set up for SDC in the workbench's colours. */
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { tcl } from '@codemirror/legacy-modes/mode/tcl';
import { type Diagnostic, lintGutter } from '@codemirror/lint';
import { search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { SdcProblem } from '../../main/api/contract.ts';

const SDC = StreamLanguage.define({
  ...tcl,
  languageData: { commentTokens: { line: '#' } },
  token(stream, state) {
    const startsWord = stream.sol() || /[\s[;]/.test(stream.string[stream.pos - 1]);
    if (startsWord && stream.match(/^(set|get|all|create|current|group|remove|unset)_\w+/)) return 'keyword';
    if (startsWord && stream.match(/^-[a-z_]+/)) return 'attribute';
    return tcl.token(stream, state);
  },
});

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--accent)' },
  { tag: tags.attributeName, color: 'var(--violet)' },
  { tag: tags.number, color: 'var(--good)' },
  { tag: tags.string, color: 'var(--warning)' },
  { tag: tags.comment, color: 'var(--muted)' },
]);

const CONTROL = { border: '1px solid var(--line-strong)', borderRadius: '4px', color: 'inherit', fontSize: '11px' };

/** CodeMirror's own marks are data: images, which the page forbids. */
const marks = (severity: SdcProblem['severity'], colour: string): Record<string, Record<string, string>> => ({
  [`.cm-lintRange-${severity}`]: { backgroundImage: 'none', textDecoration: `underline wavy ${colour}` },
  [`.cm-lint-marker-${severity}`]: { content: 'normal', background: colour, borderRadius: '50%', scale: '0.7' },
});

const THEME = EditorView.theme({
  '&': { height: '100%', background: 'var(--window)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', fontVariantLigatures: 'none', lineHeight: '1.6' },
  '.cm-content': { caretColor: 'var(--text)' },
  '.cm-gutters': { background: 'var(--panel)', color: 'var(--muted)', borderColor: 'var(--line)' },
  '.cm-activeLine': { background: 'var(--raised)' },
  '.cm-panels, .cm-tooltip': { background: 'var(--panel)', color: 'var(--text)', borderColor: 'var(--line-strong)' },
  '.cm-textfield': { ...CONTROL, background: 'var(--window)' },
  '.cm-button': { ...CONTROL, background: 'var(--raised)' },
  '.cm-panel.cm-search [name=close]': { color: 'inherit' },
  ...marks('error', 'var(--bad)'),
  ...marks('warning', 'var(--warning)'),
  ...marks('info', 'var(--muted)'),
  '.cm-searchMatch': { background: 'var(--selected)', outline: '1px solid var(--accent)' },
});

/** Left to itself, Chromium gives what replaces a selection an inline style, which the page forbids. */
const TYPING_OVER = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    const { state } = view;
    if (inputType !== 'insertText' || !data || state.selection.main.empty || state.readOnly) return false;
    view.dispatch(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

export function editorState(doc: string, label: string, isReadOnly: boolean, more: Extension): EditorState {
  return EditorState.create({
    doc,
    extensions: [
      [lineNumbers(), lintGutter(), highlightActiveLine(), history(), bracketMatching(), search({ top: true })],
      keymap.of([...searchKeymap, ...historyKeymap, ...defaultKeymap]),
      [SDC, syntaxHighlighting(COLOURS), THEME, TYPING_OVER, EditorView.lineWrapping],
      EditorState.readOnly.of(isReadOnly),
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
      more,
    ],
  });
}

/** A problem with the whole file is shown at its first line. */
export const lineOf = (doc: Text, line: number): ReturnType<Text['line']> =>
  doc.line(Math.min(Math.max(line, 1), doc.lines));

export const diagnosticsOf = (doc: Text, problems: SdcProblem[]): Diagnostic[] =>
  problems.map(({ line, severity, message }) => {
    const { from, to } = lineOf(doc, line);
    return { from, to, severity, message };
  });

/** In a shadow root, CodeMirror adopts its style sheets. Elsewhere it writes a style tag, which the page forbids. */
export function mountEditor(host: HTMLElement, state: EditorState): EditorView {
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  return new EditorView({ state, parent: root, root });
}
