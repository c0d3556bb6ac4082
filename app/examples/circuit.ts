import { CELL_TYPES, type CellType } from './cell-types.ts';

export interface CircuitCell {
  name: string;
  type: CellType;
  /** Where in a word the cell works, from 0 to 1. The placer starts from it. */
  significance: number;
}

export interface CircuitNet {
  name: string;
  pins: [cell: number, pin: string][];
}

/** A small netlist under construction. Names are as DEF spells them. */
export class Circuit {
  readonly cells: CircuitCell[] = [];
  readonly nets: CircuitNet[] = [];
  /** These two apply to what is added next. */
  prefix = '';
  significance = 0.5;

  net(name = `n${this.nets.length}`): CircuitNet {
    this.nets.push({ name: this.prefix + name, pins: [] });
    return this.nets.at(-1)!;
  }

  add(master: string, connections: Record<string, CircuitNet>, name = `g${this.cells.length}`): void {
    for (const [pin, net] of Object.entries(connections)) net.pins.push([this.cells.length, pin]);
    this.cells.push({ name: this.prefix + name, type: CELL_TYPES.get(master)!, significance: this.significance });
  }

  /** Adds the smallest gate of a family, with its inputs in the library's order, and returns its output. */
  gate(family: string, ...inputs: CircuitNet[]): CircuitNet {
    const { pins } = CELL_TYPES.get(`${family}_X1`)!;
    const output = this.net();
    this.add(`${family}_X1`, Object.fromEntries([...inputs, output].map((net, index) => [pins[index].name, net])));
    return output;
  }

  /** Adds a flip-flop, which has a reset if `controls` holds one, and returns its output. */
  register(name: string, bit: number | null, data: CircuitNet, controls: Controls, output?: CircuitNet): CircuitNet {
    const Q = output ?? this.net(bit === null ? `${name}_q` : `${name}[${bit}]`);
    this.add(
      controls.RN ? 'DFFR_X1' : 'DFF_X1',
      { D: data, ...controls, Q },
      bit === null ? `${name}_reg` : `${name}_reg\\[${bit}\\]`,
    );
    return Q;
  }

  /** Builds something for each bit of a word. */
  across<T, R>(word: T[], build: (item: T, bit: number) => R): R[] {
    return word.map((item, bit) => {
      this.significance = (bit + 0.5) / word.length;
      return build(item, bit);
    });
  }
}

export interface Controls {
  CK: CircuitNet;
  RN?: CircuitNet;
}
