import type { Orientation } from '../../design/floorplan.ts';

/** One tool's commands. A new dialect is one of these, and a line in the export formats. */
export interface Dialect {
  /** Comments for the head of the script. */
  notes: string[];
  /** Whether the tool has read the DEF, and so knows its names and its fillers, and not only the Verilog. */
  readsDef: boolean;
  hasBufferCommands: boolean;
  /** Whether a cell's pin goes from net to net in one command, and must not be taken off first. */
  movesPins?: boolean;
  /** Whether the script must itself destroy stale wires and connect new cells to the supplies. */
  editsDatabase?: boolean;
  /** Which parts of a net's routing rule the tool can be told. A tool with rules also takes widths and special wiring. */
  rules?: { shields: boolean };
  /** Whether a connection fails where it would need a new port on a module. */
  cannotAddPorts?: boolean;
  /** Null for a tool without placement. */
  placement: { unit: 'dbu' | 'um'; orientations: Record<Orientation, string> | null; doubt?: string } | null;
  /** What goes wrong when a pin is connected across a module's boundary. */
  hierarchyDoubt?: string;
  /** What `CHECKED_STEPS` calls. */
  procedures: string;
}
