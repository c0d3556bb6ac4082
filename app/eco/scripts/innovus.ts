import type { Dialect } from './dialect.ts';
import { tcl } from './tcl.ts';

export const INNOVUS: Dialect = {
  notes: [
    'Source this in Innovus (legacy commands). Then connect the supplies, and run checkPlace and ecoRoute.',
    'It follows public scripts, and has not been run in Innovus itself.',
  ],
  readsDef: true,
  hasBufferCommands: true,
  movesPins: true,
  rules: { shields: true },
  placement: {
    unit: 'um',
    orientations: { N: 'R0', S: 'R180', FN: 'MY', FS: 'MX', W: 'R90', E: 'R270', FW: 'MX90', FE: 'MY90' },
  },
  procedures: tcl`
proc sl_enter {} {
  set ::sl_modes {}
  foreach {option default} {-refinePlace true -updateTiming true -batchMode false} {
    dict set ::sl_modes $option [sl_ask {getEcoMode $option -quiet} $default]
  }
  set ::sl_batch [dict get $::sl_modes -batchMode]
  sl_batch false
  setEcoMode -refinePlace false -updateTiming false
}
proc sl_leave {} {
  sl_batch false
  setEcoMode {*}[dict remove $::sl_modes -batchMode]
  sl_batch [dict get $::sl_modes -batchMode]
}
# Batch mode is only for the eco commands.
proc sl_batch {mode} {
  if {$mode ne $::sl_batch} { setEcoMode -batchMode [set ::sl_batch $mode] }
}
proc sl_exists {pointer} { expr {$pointer ne "" && $pointer ne "0" && $pointer ne "0x0"} }
proc sl_get {pointer field} { lindex [dbGet $pointer.$field] 0 }
proc sl_cell {cell} {
  if {[info exists ::sl_cells($cell)]} { return $::sl_cells($cell) }
  if {[sl_exists [dbGetInstByName $cell]]} { return $cell }
  sl_plain $cell
}
proc sl_master_of {cell} {
  set inst [dbGetInstByName [sl_cell $cell]]
  if {[sl_exists $inst]} { sl_get $inst cell.name }
}
proc sl_net_on {cell pin} {
  if {$cell eq ""} { set term [dbGetFTermByName $pin] } else { set term [dbGetTermByInstTermName [sl_cell $cell]/$pin] }
  if {![sl_exists $term]} { error "there is no pin $cell/$pin" }
  if {[sl_exists [sl_get $term net]]} { sl_get $term net.name }
}
proc sl_net_named {net} {
  foreach name [list $net [sl_plain $net]] {
    set found [dbGetNetByName $name]
    if {[sl_exists $found]} { return [sl_get $found name] }
  }
}
proc sl_has_master {master} { sl_exists [dbGetCellByName $master] }
proc sl_is_module {path} { sl_ask {sl_exists [dbGetHInstByName $path]} false }
proc sl_guard_cell {cell} {
  if {[sl_ask {sl_get [dbGetInstByName [sl_cell $cell]] dontTouch} false] eq "true"} { error "$cell is dont_touch" }
}
proc sl_guard_net {net} {
  set found [dbGetNetByName [sl_net $net]]
  if {[sl_ask {sl_get $found dontTouch} false] eq "true"} { error "$net is dont_touch" }
  if {[regexp {fixed|cover} [sl_ask {dbGet $found.wires.status} ""]]} { error "$net has fixed wires" }
}
proc sl_do_resize {cell master} { sl_batch true; ecoChangeCell -inst [sl_cell $cell] -cell $master }
proc sl_do_remove_buffer {buffer} { sl_batch true; ecoDeleteRepeater -inst [sl_cell $buffer] }
proc sl_do_insert_buffer {buffer master net location loads} {
  sl_batch true
  foreach {cell pin} $loads { lappend terms [sl_cell $cell]/$pin }
  if {$location ne ""} { set location [list -loc $location] }
  set names [list -name [sl_leaf_name $buffer] -newNetName [sl_leaf_name $net]]
  lindex [ecoAddRepeater -term $terms -cell $master {*}$location {*}$names] 0
}
proc sl_do_disconnect {cell pin net} {
  sl_batch false
  if {$cell eq ""} { detachModulePort - $pin } else { detachTerm [sl_cell $cell] $pin }
}
proc sl_do_connect {cell pin net} {
  sl_batch false
  if {$cell eq ""} { attachModulePort - $pin $net } else { attachTerm [sl_cell $cell] $pin $net }
}
# detachTerm refuses the driver of an output port, and attachTerm needs none.
proc sl_move_pin {cell pin net} {
  sl_do_connect $cell $pin [sl_net $net]
  sl_expect_on $cell $pin $net
}
proc sl_do_add_cell {cell master is_filler} {
  sl_batch false
  if {$is_filler} { addInst -cell $master -inst $cell -physical } else { addInst -cell $master -inst $cell }
}
proc sl_do_remove_cell {cell} { sl_batch false; deleteInst [sl_cell $cell] }
proc sl_do_add_net {net} { sl_batch false; addNet $net }
proc sl_do_remove_net {net} { sl_batch false; deleteNet $net }
proc sl_place {cell x y orientation} {
  sl_batch false
  placeInstance [sl_cell $cell] $x $y $orientation -placed
  set found [sl_get [dbGetInstByName [sl_cell $cell]] pt]
  if {abs([lindex $found 0] - $x) + abs([lindex $found 1] - $y) > 0.001} { error "$cell stands at $found" }
}
proc sl_group {cell group} { sl_batch false; addInstToInstGroup $group [sl_cell $cell] }
proc sl_rule {net rule} { sl_batch false; setAttribute -net [sl_net $net] -non_default_rule $rule }
proc sl_shield {net args} { sl_batch false; setAttribute -net [sl_net $net] -shield_net $args }
proc sl_width_rule {name args} {
  sl_batch false
  if {[dbGet -e head.rules.name $name] eq ""} { add_ndr -name $name -width $args }
}
proc sl_width {net rule} { sl_rule $net [expr {$rule eq "" ? "default" : $rule}] }
proc sl_undraw {net} { sl_batch false; editDelete -net [sl_net $net] -type Special }
proc sl_draw {net layer width args} {
  sl_batch false
  add_shape -net [sl_net $net] -layer $layer -width $width -pathSeg $args -shape STRIPE -status ROUTED
}
proc sl_via {net via args} { sl_batch false; add_via -net [sl_net $net] -via $via -pt $args -shape STRIPE }
`,
};
