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
  cannotAddPorts: true,
  hierarchyDoubt: 'If one would need a new port on a module, the script refuses before it changes anything.',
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
proc sl_has_master {master} { sizeof_collection [get_lib_cells -quiet */$master] }
proc sl_is_module {path} {
  set found [get_cells -quiet -exact [list $path]]
  expr {[sizeof_collection $found] == 1 && [sl_ask {get_attribute $found is_hierarchical} true] ne "false"}
}
proc sl_home {cell} { sl_module_of [sl_cell $cell] }
proc sl_common_home {cells} {
  set common [sl_home [lindex $cells 0]]
  foreach cell $cells {
    while {![sl_is_within $cell $common]} { set common [sl_module_of [string range $common 0 end-1]] }
  }
  return $common
}
proc sl_is_within {cell module} { expr {$module eq "" || [string first $module [sl_cell $cell]] == 0} }
# The module directly inside another that holds a cell, or "" for a cell of that module itself.
proc sl_child_holding {cell parent} {
  set child ""
  for {set at [sl_home $cell]} {$at ne $parent} {set at [sl_module_of [string range $at 0 end-1]]} { set child $at }
  return $child
}
# A net has a segment in each module that it passes through, and a pin can join only the one in its own.
proc sl_segments_in {module net} {
  set found {}
  foreach_in_collection segment [get_nets -exact -segments [list $net]] {
    if {[sl_module_of [sl_name $segment]] eq $module} { lappend found [sl_name $segment] }
  }
  return $found
}
proc sl_check_reach {cell pin args} {
  foreach net $args {
    if {[llength [sl_segments_in [sl_home $cell] [sl_net $net]]]} { return }
  }
  error "$cell/$pin would need a new port on a module to reach [lindex $args 0]"
}
proc sl_check_home {cell pin net} {
  if {[sl_home $cell] ne [sl_module_of [sl_plain $net]]} { error "$cell/$pin would need a new port on a module to reach $net" }
}
proc sl_check_split {buffer count args} {
  set moving [lrange $args 0 $count-1]
  set common [sl_common_home $moving]
  foreach cell $moving {
    set child [sl_child_holding $cell $common]
    foreach other [lrange $args $count end] {
      if {$child ne "" && [sl_is_within $other $child]} { error "$child would need a new port to let in the buffer's net" }
    }
  }
}
proc sl_do_resize {cell master} { size_cell [sl_cells $cell] $master }
proc sl_do_remove_buffer {buffer} { remove_buffer [sl_cells $buffer] }
# The buffer goes in the module that the loads share, so those further down are named by their modules' pins.
proc sl_do_insert_buffer {buffer master net location loads} {
  foreach {cell pin} $loads { lappend cells $cell }
  set common [sl_common_home $cells]
  foreach {cell pin} $loads {
    set child [sl_child_holding $cell $common]
    if {$child eq ""} { lappend pins [sl_cell $cell]/$pin } else { set children($child) [sl_net_on $cell $pin] }
  }
  foreach {child whole} [array get children] {
    foreach_in_collection port [get_pins -of_objects [get_nets -exact [sl_segments_in $common $whole]]] {
      if {[string first $child [sl_name $port]] == 0} { lappend pins [sl_name $port] }
    }
  }
  foreach option {-new_net_names -new_cell_names} name [list $net $buffer] {
    lappend names $option [list [sl_leaf_name [sl_plain $name]]]
  }
  sl_name [insert_buffer [get_pins -exact $pins] $master {*}$names]
}
proc sl_do_disconnect {cell pin net} { disconnect_net [get_nets -of_objects [sl_pin $cell $pin]] [sl_pin $cell $pin] }
proc sl_do_connect {cell pin net} {
  connect_net [get_nets -exact [lrange [sl_segments_in [sl_home $cell] $net] 0 0]] [sl_pin $cell $pin]
}
proc sl_do_add_cell {cell master is_filler} { create_cell [list [sl_plain $cell]] $master }
proc sl_do_remove_cell {cell} { remove_cell [sl_cells $cell] }
proc sl_do_add_net {net} { create_net [list [sl_plain $net]] }
proc sl_do_remove_net {net} { remove_net [get_nets -exact [list $net]] }
proc sl_place {cell x y orientation} {
  if {[info commands set_cell_location] eq ""} { return }
  if {[set_cell_location -coordinates [list $x $y] -orientation $orientation [sl_cells $cell]] eq "0"} {
    error "$cell was not placed"
  }
}
`,
};
