import { InputError } from '../../common/errors.ts';
import { SEMICOLON } from '../text/ascii.ts';
import { Module } from './module.ts';
import { ModuleParser } from './module-parser.ts';
import { END, type Tokens } from './tokens.ts';

/** Every module of a file. One that is not a netlist comes back with its `fault`. */
export function parseModules(tokens: Tokens): Module[] {
  const modules: Module[] = [];
  while (tokens.advance() !== END) {
    const keyword = tokens.keyword();
    tokens.inside = `a ${keyword}`;
    if (keyword === 'module' || keyword === 'macromodule') modules.push(parseModule(tokens));
    else if (keyword === 'primitive') tokens.skipUntil('endprimitive');
    else if (tokens.kind !== SEMICOLON) tokens.expected('a module');
  }
  if (modules.length === 0) tokens.fail('there is no module in this file', 0);
  return modules;
}

function parseModule(tokens: Tokens): Module {
  const { from } = tokens;
  tokens.next();
  const name = tokens.takeName('the name of the module');
  tokens.inside = `the module ${name}`;
  const rewind = tokens.bookmark();
  let parser = new ModuleParser(tokens, new Module(name, tokens.file, from));
  let fault = faultOf(() => parser.parse('all'));
  if (fault && parser.expressions.needsDeclarations) {
    parser = new ModuleParser(tokens, new Module(name, tokens.file, from));
    fault = faultOf(() => {
      for (const pass of ['declarations', 'all'] as const) {
        rewind();
        parser.parse(pass);
      }
    });
  }
  if (fault) {
    // The first fault says more than whatever goes wrong on the way to the module's end.
    if (tokens.kind === END || faultOf(() => skipModule(tokens))) throw fault;
    parser.module.fault = fault;
  }
  return parser.module;
}

function skipModule(tokens: Tokens): void {
  for (; tokens.keyword() !== 'endmodule'; tokens.next())
    if (tokens.keyword() === 'module') tokens.expected('endmodule');
}

function faultOf(action: () => void): InputError | null {
  try {
    action();
    return null;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
