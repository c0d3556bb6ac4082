import { MAX_NESTING } from './budget.ts';
import { FatalError, TclError } from './errors.ts';
import { closingBrace, countLines, isSpace, readEscape } from './syntax.ts';
import { Block } from './value.ts';

export type Word =
  | string
  | { kind: 'block'; block: Block }
  | { kind: 'variable'; name: string; index: Word | null }
  | { kind: 'script'; commands: Command[] }
  | { kind: 'joined'; parts: Word[] }
  | { kind: 'expanded'; word: Word };

export interface Command {
  words: Word[];
  file: string;
  line: number;
}

/** What ends a run of text and substitutions. */
type Ending = 'space' | '"' | ')' | 'end';

const VARIABLE_NAME = /(?:\w|::+)*/y;

/** Turns text into commands, one at a time, so that a long file is never held as a tree. */
export class Parser {
  readonly text: string;
  at = 0;
  private readonly file: string;
  private readonly isInFile: boolean;
  private line: number;
  private countedTo = 0;
  private brackets = 0;
  private nesting = 0;

  /** Text that a script computed is not in a file: all of it is reported at `line`. */
  constructor(text: string, file: string, line: number, isInFile: boolean) {
    this.text = text;
    this.file = file;
    this.line = line;
    this.isInFile = isInFile;
  }

  /** The next command, or null at the end of the text or of the enclosing brackets. */
  command(): Command | null {
    this.skipToCommand();
    if (this.endsCommand()) return null;
    const command: Command = { words: [], file: this.file, line: this.currentLine() };
    do {
      const isExpanded = this.text.startsWith('{*}', this.at) && !this.endsWord(this.at + 3);
      if (isExpanded) this.at += 3;
      const word = this.word();
      command.words.push(isExpanded ? { kind: 'expanded', word } : word);
      this.skipBlanks();
    } while (!this.endsCommand());
    return command;
  }

  commands(): Command[] {
    const commands: Command[] = [];
    for (let command = this.command(); command; command = this.command()) commands.push(command);
    return commands;
  }

  /** One operand of an expression that starts with a brace, a quote, a dollar or a bracket. */
  operand(): Word {
    const first = this.text[this.at];
    if (first === '{') return this.braced();
    if (first === '"') return this.enclosed('"');
    return first === '$' ? this.variable() : this.bracketed();
  }

  /** Text with substitutions. `active` holds those of `\`, `$` and `[` that have their meaning. */
  run(ending: Ending, active = '\\$['): Word {
    const { text } = this;
    const parts: Word[] = [];
    let literal = '';
    let start = this.at;
    while (this.at < text.length && !(ending === 'space' ? this.endsWord(this.at) : text[this.at] === ending)) {
      const character = text[this.at];
      if ((character !== '\\' && character !== '$' && character !== '[') || !active.includes(character)) {
        this.at++;
        continue;
      }
      literal += text.slice(start, this.at);
      let part: Word;
      if (character === '\\') [part, this.at] = readEscape(text, this.at);
      else part = this.operand();
      if (typeof part === 'string') literal += part;
      else {
        if (literal !== '') parts.push(literal);
        parts.push(part);
        literal = '';
      }
      start = this.at;
    }
    literal += text.slice(start, this.at);
    if (parts.length === 0) return literal;
    if (literal !== '') parts.push(literal);
    return parts.length === 1 ? parts[0] : { kind: 'joined', parts };
  }

  private currentLine(): number {
    if (this.isInFile) this.line += countLines(this.text, this.countedTo, this.at);
    this.countedTo = this.at;
    return this.line;
  }

  private error(message: string, line: number, Kind = TclError): TclError {
    return Object.assign(new Kind(message), { file: this.file, line });
  }

  private skipBlanks(): void {
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (code === 92 && this.text.charCodeAt(this.at + 1) === 10) this.at += 2;
      else if (code !== 10 && isSpace(code)) this.at++;
      else return;
    }
  }

  private skipToCommand(): void {
    const { text } = this;
    for (;;) {
      this.skipBlanks();
      if (text[this.at] === '\n' || text[this.at] === ';') this.at++;
      else if (text[this.at] !== '#') return;
      else while (this.at < text.length && text[this.at] !== '\n') this.at += text[this.at] === '\\' ? 2 : 1;
    }
  }

  private endsCommand(): boolean {
    const code = this.text.charCodeAt(this.at);
    return this.at >= this.text.length || code === 10 || code === 59 || (code === 93 && this.brackets > 0);
  }

  private endsWord(at: number): boolean {
    const code = this.text.charCodeAt(at);
    if (code === 92) return this.text.charCodeAt(at + 1) === 10;
    return at >= this.text.length || isSpace(code) || code === 59 || (code === 93 && this.brackets > 0);
  }

  private word(): Word {
    const first = this.text[this.at];
    if (first !== '{' && first !== '"') return this.run('space');
    const word = this.operand();
    if (this.endsWord(this.at)) return word;
    throw this.error(`extra characters after a closing ${first === '{' ? 'brace' : 'quote'}`, this.currentLine());
  }

  private braced(): Word {
    const line = this.currentLine();
    const close = closingBrace(this.text, this.at);
    if (close < 0) throw this.error('the brace that opens here is never closed', line);
    const block = new Block(this.text.slice(this.at + 1, close), this.file, line);
    this.at = close + 1;
    return this.isInFile ? { kind: 'block', block } : block.text;
  }

  /** Steps over an opening character, and returns its line. */
  private open(): number {
    const line = this.currentLine();
    if (++this.nesting > MAX_NESTING) throw this.error(`nested more than ${MAX_NESTING} deep`, line, FatalError);
    this.at++;
    return line;
  }

  private close(what: string, line: number): void {
    if (this.at >= this.text.length) throw this.error(`the ${what} that opens here is never closed`, line);
    this.nesting--;
    this.at++;
  }

  private enclosed(ending: '"' | ')'): Word {
    const line = this.open();
    const word = this.run(ending);
    this.close(ending === '"' ? 'quote' : 'parenthesis', line);
    return word;
  }

  private bracketed(): Word {
    const line = this.open();
    this.brackets++;
    const commands = this.commands();
    this.brackets--;
    this.close('bracket', line);
    return { kind: 'script', commands };
  }

  private variable(): Word {
    const { text } = this;
    if (text[++this.at] === '{') {
      const close = text.indexOf('}', this.at);
      if (close < 0) throw this.error('the brace that opens here is never closed', this.currentLine());
      const name = text.slice(this.at + 1, close);
      this.at = close + 1;
      return { kind: 'variable', name, index: null };
    }
    VARIABLE_NAME.lastIndex = this.at;
    const name = VARIABLE_NAME.exec(text)![0];
    if (name === '') return '$';
    this.at += name.length;
    return { kind: 'variable', name, index: text[this.at] === '(' ? this.enclosed(')') : null };
  }
}
