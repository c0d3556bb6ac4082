import { STEPS_PER_COMMAND } from '../budget.ts';
import { quoted, TclError, usageError } from '../errors.ts';
import { matchesGlob } from '../glob.ts';
import type { Interpreter, Native } from '../interpreter.ts';
import { bytesOf, fromBoolean, List, textOf, type Value } from '../value.ts';
import { isSet, type Variable } from '../variables.ts';
import { defineEnsemble, scriptOf } from './support.ts';

interface Procedure {
  parameters: { name: string; fallback: Value | undefined }[];
  body: Value;
}

const procedures = new WeakMap<Native, Procedure>();
const isLevel = (value: Value): boolean => /^#?\d+$/.test(textOf(value));

function createProcedure(tcl: Interpreter, name: string, parameterList: Value, body: Value): Native {
  const namespace = name.slice(0, name.includes('::') ? name.lastIndexOf('::') + 2 : 0);
  const parameters = tcl.items(parameterList).map((parameter) => {
    const fields = tcl.items(parameter);
    if (fields.length < 1 || fields.length > 2) throw new TclError(`${quoted(textOf(parameter))} is not a parameter`);
    return { name: textOf(fields[0]), fallback: fields.at(1) };
  });
  const restAt = parameters.at(-1)?.name === 'args' ? parameters.length - 1 : -1;
  const call = (args: Value[]): Value => {
    const values = parameters.map(({ fallback }, index) =>
      index === restAt ? new List(args.slice(index)) : (args[index] ?? fallback),
    );
    if (values.some((value) => value === undefined) || (restAt < 0 && args.length > parameters.length)) {
      throw usageError([name, ...parameters.map((parameter) => parameter.name)].join(' '));
    }
    tcl.budget.spend(2 * STEPS_PER_COMMAND + 4 * parameters.length);
    return tcl.variables.inNewFrame(namespace, true, () => {
      parameters.forEach((parameter, index) => tcl.variables.set(parameter.name, values[index]!));
      return tcl.repeating(() => tcl.returning(() => tcl.evaluate(body)));
    });
  };
  procedures.set(call, { parameters, body });
  return call;
}

export function defineProcedures(tcl: Interpreter): void {
  const { variables, commands } = tcl;
  const qualified = (name: Value): string =>
    textOf(name).startsWith('::') ? textOf(name).slice(2) : variables.frame.namespace + textOf(name);
  const lastPart = (name: Value): string => textOf(name).split('::').at(-1)!;
  const namespaces = new Set<string>();

  tcl.define('proc name parameters body', ([name, parameters, body]) => {
    tcl.budget.hold(256 + bytesOf(name) + bytesOf(parameters) + bytesOf(body));
    commands.set(qualified(name), createProcedure(tcl, qualified(name), parameters, body));
    return '';
  });
  tcl.define('apply function ...', ([lambda, ...args]) => {
    const [parameters, body] = tcl.items(lambda);
    if (body === undefined) throw new TclError(`${quoted(textOf(lambda))} is not a function`);
    return createProcedure(tcl, 'apply', parameters, body)(args, tcl);
  });
  tcl.define('rename oldName newName', ([from, to]) => {
    const command = commands.get(qualified(from));
    if (!command) throw new TclError(`there is no command ${quoted(textOf(from))} to rename`);
    commands.delete(qualified(from));
    if (textOf(to) !== '') commands.set(qualified(to), command);
    return '';
  });
  tcl.define('global ...', (names) => {
    for (const name of variables.frame.locals ? names : []) {
      variables.link(lastPart(name), variables.findOrCreate(textOf(name), variables.globalFrame));
    }
    return '';
  });
  tcl.define('variable name ...', (args) => {
    for (let at = 0; at < args.length; at += 2) {
      const name = `::${qualified(args[at])}`;
      const variable = variables.findOrCreate(name);
      if (at + 1 < args.length) variables.set(name, args[at + 1]);
      if (variables.frame.locals) variables.link(lastPart(name), variable);
    }
    return '';
  });
  tcl.define('upvar ?level? otherName localName ...', (args) => {
    const frame = variables.frameAt(args.length % 2 === 1 ? textOf(args.shift()!) : '1');
    for (let at = 0; at < args.length; at += 2) {
      variables.link(textOf(args[at + 1]), variables.findOrCreate(textOf(args[at]), frame));
    }
    return '';
  });
  tcl.define('uplevel ?level? script ...', (args) => {
    const frame = variables.frameAt(args.length > 1 && isLevel(args[0]) ? textOf(args.shift()!) : '1');
    return variables.inFrame(frame, () => tcl.repeating(() => tcl.evaluate(scriptOf(tcl, args))));
  });
  defineEnsemble(tcl, 'namespace', {
    'eval name script ...': ([name, ...script]) => {
      const namespace = qualified(name);
      namespaces.add(namespace);
      return variables.inNewFrame(namespace && `${namespace}::`, false, () =>
        tcl.repeating(() => tcl.evaluate(scriptOf(tcl, script))),
      );
    },
    current: () => `::${variables.frame.namespace.slice(0, -2)}`,
    'exists name': ([name]) => fromBoolean(namespaces.has(qualified(name))),
    'export ...': () => '',
    'import ...': (patterns) => {
      for (const pattern of patterns) {
        for (const name of matching([...commands.keys()], textOf(pattern)).items) {
          commands.set(qualified(lastPart(name)), commands.get(textOf(name))!);
        }
      }
      return '';
    },
    'tail name': ([name]) => lastPart(name),
  });

  const matching = (names: string[], pattern: Value = '*'): List => {
    tcl.budget.spend(names.length * 4);
    return new List(names.filter((name) => matchesGlob(textOf(pattern).replace(/^::/, ''), name, tcl.budget)));
  };
  const namesIn = (table: Map<string, Variable> | null): string[] =>
    [...(table ?? [])].filter(([, variable]) => isSet(variable)).map(([name]) => name);
  const procedureOf = (name: Value): Procedure => {
    const command = tcl.findCommand(textOf(name));
    const procedure = command && procedures.get(command);
    if (!procedure) throw new TclError(`${quoted(textOf(name))} is not a procedure`);
    return procedure;
  };
  defineEnsemble(tcl, 'info', {
    'args procedure': ([name]) => new List(procedureOf(name).parameters.map((parameter) => parameter.name)),
    'body procedure': ([name]) => procedureOf(name).body,
    'commands ?pattern?': ([pattern]) => matching([...commands.keys()], pattern),
    'exists variable': ([name]) => {
      const exists = isSet(variables.find(textOf(name)));
      if (!exists && /^(::)?env\(/.test(textOf(name))) {
        tcl.host.note(`${quoted(textOf(name))} counts as unset, because the environment is not read`);
      }
      return fromBoolean(exists);
    },
    'globals ?pattern?': ([pattern]) => matching(namesIn(variables.globals), pattern),
    level: () => String(variables.frame.level),
    'locals ?pattern?': ([pattern]) => matching(namesIn(variables.frame.locals), pattern),
    nameofexecutable: () => 'slackline',
    patchlevel: () => '8.6.0',
    'procs ?pattern?': ([pattern]) =>
      matching(
        [...commands.keys()].filter((name) => procedures.has(commands.get(name)!)),
        pattern,
      ),
    script: () => tcl.file,
    tclversion: () => '8.6',
    'vars ?pattern?': ([pattern]) => matching(namesIn(variables.frame.locals ?? variables.globals), pattern),
  });
}
