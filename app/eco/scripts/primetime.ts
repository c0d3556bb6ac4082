import type { Dialect } from './dialect.ts';
import { tcl } from './tcl.ts';

export const PRIMETIME: Dialect = {
  notes: [
    'Source this in PrimeTime or IC Compiler after linking the design.',
    'It follows public change lists, and has not been run in those tools.',
  ],
  readsDef: false,
  hasBufferCommands: true,
  placement: {
    unit: 'um',
    orientations: null,
    doubt: 'They are set only in a tool that has set_cell_location, as IC Compiler does. The DEF has them too.',
  },
  hierarchyDoubt: 'The script stops at a connection that would need a new port on a module.',
  procedures: tcl`
proc sl_cell {cell} {
  if {[info exists ::sl_cells($cell)]} { return $::sl_cells($cell) }
  sl_plain $cell
}
proc sl_cells {cell} { get_cells -quiet -exact [list [sl_cell $cell]] }
proc sl_pin {cell pin} {
  if {$cell eq ""} {
    set found [get_ports -quiet -exact [list [sl_plain $pin]]]
  } else {
    set found [get_pins -quiet -exact [list [sl_cell $cell]/$pin]]
  }
  if {[sizeof_collection $found] != 1} { error "there is no pin $cell/$pin" }
  return $found
}
proc sl_name {found} {
  if {[sizeof_collection $found] == 1} { get_attribute $found full_name }
}
proc sl_master_of {cell} {
  set found [sl_cells $cell]
  if {[sizeof_collection $found] == 1} { get_attribute $found ref_name }
}
proc sl_net_on {cell pin} {
  sl_name [get_nets -quiet -segments -top_net_of_hierarchical_group -of_objects [sl_pin $cell $pin]]
}
proc sl_net_named {net} { sl_name [get_nets -quiet -exact [list [sl_plain $net]]] }
proc sl_do_resize {cell master} { size_cell [sl_cells $cell] $master }
proc sl_do_remove_buffer {buffer} { remove_buffer [sl_cells $buffer] }
proc sl_do_insert_buffer {buffer master net location loads} {
  foreach {cell pin} $loads { lappend pins [sl_cell $cell]/$pin }
  set names [list -new_net_names [list [sl_plain $net]] -new_cell_names [list [sl_plain $buffer]]]
  sl_name [insert_buffer [get_pins -exact $pins] $master {*}$names]
}
proc sl_do_disconnect {cell pin net} { disconnect_net [get_nets -of_objects [sl_pin $cell $pin]] [sl_pin $cell $pin] }
# A net has a segment in each module that it passes through, and a pin joins the one in its own.
proc sl_do_connect {cell pin net} {
  set chosen [get_nets -exact [list $net]]
  regexp {^(.*/)?} [sl_cell $cell] module
  foreach_in_collection segment [get_nets -exact -segments [list $net]] {
    regexp {^(.*/)?} [sl_name $segment] path
    if {$path eq $module} { set chosen $segment; break }
  }
  connect_net $chosen [sl_pin $cell $pin]
}
proc sl_do_add_cell {cell master} { create_cell [list [sl_plain $cell]] $master }
proc sl_do_remove_cell {cell} { remove_cell [sl_cells $cell] }
proc sl_do_add_net {net} { create_net [list [sl_plain $net]] }
proc sl_do_remove_net {net} { remove_net [get_nets -exact [list $net]] }
proc sl_place {cell x y orientation} {
  if {[info commands set_cell_location] eq ""} { return }
  if {[set_cell_location -coordinates [list $x $y] -orientation $orientation [sl_cells $cell]] eq "0"} {
    error "$cell was not placed"
  }
}
proc sl_leave {} {}
`,
};
