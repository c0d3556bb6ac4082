# OpenROAD's routing commands, on top of openroad.tcl. Each prints what it was asked, and which nets had wires then.
set violations 0
proc block_getInsts {_} { lmap cell [dict keys $::master] { handle inst $cell } }
proc block_getNets {_} { lmap net [dict keys $::pins] { handle net $net } }
proc block_getMaxRoutingLayer {_} { return -1 }
proc inst_getName {cell} { return $cell }
proc net_getName {net} { return $net }
proc save {file text} { set out [open $file w]; puts $out $text; close $out }

foreach name {check_placement set_global_routing_layer_adjustment define_process_corner read_db} { proc $name args {} }
foreach name {write_db write_def write_spef write_guides} { proc $name {file} { save $file "" } }
proc check_antennas {} { return 0 }
proc set_routing_layers {args} { puts "layers $args" }
proc filler_placement {_ prefix masters} { puts "fill $masters"; db_add_cell ${prefix}0 [lindex $masters 0] }
proc global_route {args} { puts "global_route with wires on: [dict keys $::wired]" }
proc read_guides {file} { require {[file exists $file]} "no guides" }
proc detailed_route {_ report args} {
  puts "detailed_route with wires on: [dict keys $::wired]"
  save $report [string repeat "violation type: Short\n" $::violations]
}
proc extract_parasitics {_ rules} { puts "extract [file tail $rules]" }

# The second OpenROAD: what it does to the wires does not last.
proc exec {args} {
  set kept $::wired
  set channel [open [lindex $args end-2]]
  set commands [string map {{puts "Copy finished"} {}} [read $channel]]
  close $channel
  uplevel #0 $commands
  save [lindex $args end] "Copy finished"
  set ::wired $kept
}
