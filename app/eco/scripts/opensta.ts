import type { Dialect } from './dialect.ts';
import { tcl } from './tcl.ts';

export const OPENSTA: Dialect = {
  notes: ['Source this in OpenSTA after link_design. Then read parasitics for the changed design.'],
  readsDef: false,
  hasBufferCommands: false,
  placement: null,
  hierarchyDoubt: 'OpenSTA times such connections, but adds no ports for them, so write_verilog gets them wrong.',
  procedures: tcl`
# OpenSTA reads names as patterns and paths, so instances are looked up in a table of their own.
proc sl_list_cells {} {
  set cells [sta::leaf_instance_iterator]
  while {[$cells has_next]} {
    set cell [$cells next]
    set ::sl_cells([sl_plain [get_full_name $cell]]) $cell
  }
  $cells finish
}
sl_list_cells
proc sl_cell {cell} {
  if {![info exists ::sl_cells([sl_plain $cell])]} { error "there is no instance $cell" }
  return $::sl_cells([sl_plain $cell])
}
proc sl_pin {cell pin} {
  if {$cell eq ""} { set found [[sta::top_instance] find_pin $pin] } else { set found [[sl_cell $cell] find_pin $pin] }
  if {$found eq "NULL"} { error "there is no pin $cell/$pin" }
  return $found
}
proc sl_master_of {cell} {
  if {[info exists ::sl_cells([sl_plain $cell])]} { get_name [[sl_cell $cell] cell] }
}
proc sl_net_on {cell pin} {
  set found [sl_pin $cell $pin]
  if {$cell eq ""} { set found [$found term] }
  if {$found ne "NULL" && [$found net] ne "NULL"} { [$found net] highest_connected_net }
}
proc sl_net_named {net} {
  if {[regexp {^\w+$} $net] && [sta::find_net $net] ne "NULL"} { sta::find_net $net }
}
proc sl_has_master {master} { expr {[sta::find_liberty_cell $master] ne "NULL"} }
proc sl_is_module {path} { expr {[sta::find_instance $path] ne "NULL"} }
# Where to make something of this name: its name there, and the module.
proc sl_home {name} {
  set leaf [string map {/ \\/} [sl_plain [sl_leaf_name $name]]]
  if {[string first / $name] < 0} { set leaf $name }
  set module [string range [sl_module_of $name] 0 end-1]
  list $leaf [expr {$module eq "" ? [sta::top_instance] : [sta::find_instance $module]}]
}
proc sl_do_resize {cell master} { replace_cell [sl_cell $cell] $master }
proc sl_do_disconnect {cell pin net} { disconnect_pin $net [sl_pin $cell $pin] }
# A net has a segment in each module that it passes through, and a pin joins the one in its own.
proc sl_do_connect {cell pin net} {
  if {$cell ne "" && [set module [[sl_cell $cell] parent]] ne [$net instance]} {
    set pins [$net connected_pin_iterator]
    while {[$pins has_next]} {
      set port [$pins next]
      if {[$port instance] eq $module && [$port term] ne "NULL"} { set net [[$port term] net] }
    }
    $pins finish
  }
  connect_pin $net [sl_pin $cell $pin]
}
proc sl_do_add_cell {cell master is_filler} {
  if {[string first / $cell] < 0} {
    set made [make_instance $cell $master]
  } else {
    lassign [sl_home $cell] name module
    set made [sta::make_instance_cmd $name [sta::find_liberty_cell $master] $module]
  }
  if {$made ne "0" && $made ne "NULL"} { set ::sl_cells([sl_plain $cell]) $made }
}
proc sl_do_remove_cell {cell} {
  # In OpenSTA 2.0, delete_instance takes only names.
  if {[regexp {^\w+$} $cell]} { delete_instance $cell } else { sta::delete_instance_cmd [sl_cell $cell] }
  unset ::sl_cells([sl_plain $cell])
}
proc sl_do_add_net {net} {
  if {[regexp {^\w+$} $net]} { make_net $net } else { set ::sl_nets($net) [sta::make_net_cmd {*}[sl_home $net]] }
}
proc sl_do_remove_net {net} { delete_net $net }
`,
};
