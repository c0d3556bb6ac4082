/** A Boolean expression over a cell's pin and state names. */
export type Logic =
  | { op: 'constant'; value: boolean }
  | { op: 'signal'; name: string }
  | { op: 'not'; operand: Logic }
  | { op: 'and' | 'or' | 'xor'; operands: Logic[] };

export function evaluateLogic(logic: Logic, valueOf: (name: string) => boolean): boolean {
  switch (logic.op) {
    case 'constant':
      return logic.value;
    case 'signal':
      return valueOf(logic.name);
    case 'not':
      return !evaluateLogic(logic.operand, valueOf);
    case 'and':
      return logic.operands.every((operand) => evaluateLogic(operand, valueOf));
    case 'or':
      return logic.operands.some((operand) => evaluateLogic(operand, valueOf));
    case 'xor':
      return logic.operands.reduce((parity, operand) => parity !== evaluateLogic(operand, valueOf), false);
  }
}

/** The names that an expression reads, sorted. */
export function signalsOf(logic: Logic): string[] {
  if (logic.op === 'constant') return [];
  if (logic.op === 'signal') return [logic.name];
  if (logic.op === 'not') return signalsOf(logic.operand);
  return [...new Set(logic.operands.flatMap(signalsOf))].sort();
}
