import type { Design } from '../../design/design.ts';
import { readAs } from '../file-kind.ts';
import type { LinkedLibrary } from '../link/library.ts';
import type { NoticeLog } from '../notices.ts';
import type { SourceFile } from '../source.ts';
import { Flattener } from './flatten.ts';
import { Hierarchy } from './hierarchy.ts';
import type { Module } from './module.ts';
import { parseModules } from './parse.ts';
import { Tokens } from './tokens.ts';

/** Fills an empty design with the flattened netlist of structural Verilog. */
export function readVerilog(
  files: SourceFile[],
  topName: string | undefined,
  design: Design,
  linked: LinkedLibrary,
  log: NoticeLog,
): void {
  const modules = new Map<string, Module>();
  const defined = new Set<string>();
  for (const file of files) {
    for (const module of readAs('Verilog', file, () => parseModules(new Tokens(file, defined, log)))) {
      if (!modules.has(module.name)) modules.set(module.name, module);
      else log.warn(module, 'Modules that are defined again keep their first definition', module.name);
    }
  }
  const hierarchy = new Hierarchy(modules, linked, log);
  const top = hierarchy.findTop(topName);
  hierarchy.measure(top);
  new Flattener(design, hierarchy, log).flatten(top);
}
