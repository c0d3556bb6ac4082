import type { Dialect } from './dialect.ts';
import { tcl } from './tcl.ts';

export const INNOVUS: Dialect = {
  notes: [
    'Source this in Innovus (legacy commands). Then connect the supplies, add fillers, and run checkPlace and ecoRoute.',
    'It follows public scripts, and has not been run in Innovus itself.',
  ],
  readsDef: true,
  hasBufferCommands: true,
  placement: {
    unit: 'um',
    orientations: { N: 'R0', S: 'R180', FN: 'MY', FS: 'MX', W: 'R90', E: 'R270', FW: 'MX90', FE: 'MY90' },
  },
  procedures: tcl`
setEcoMode -refinePlace false -updateTiming false
set ::sl_batch false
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
proc sl_do_resize {cell master} { sl_batch true; ecoChangeCell -inst [sl_cell $cell] -cell $master }
proc sl_do_remove_buffer {buffer} { sl_batch true; ecoDeleteRepeater -inst [sl_cell $buffer] }
proc sl_do_insert_buffer {buffer master net location loads} {
  sl_batch true
  foreach {cell pin} $loads { lappend terms [sl_cell $cell]/$pin }
  if {$location ne ""} { set location [list -loc $location] }
  lindex [ecoAddRepeater -term $terms -cell $master {*}$location -name $buffer -newNetName $net] 0
}
proc sl_do_disconnect {cell pin net} {
  sl_batch false
  if {$cell eq ""} { detachModulePort - $pin } else { detachTerm [sl_cell $cell] $pin }
}
proc sl_do_connect {cell pin net} {
  sl_batch false
  if {$cell eq ""} { attachModulePort - $pin $net } else { attachTerm [sl_cell $cell] $pin $net }
}
proc sl_do_add_cell {cell master} { sl_batch false; addInst -cell $master -inst $cell }
proc sl_do_remove_cell {cell} { sl_batch false; deleteInst [sl_cell $cell] }
proc sl_do_add_net {net} { sl_batch false; addNet $net }
proc sl_do_remove_net {net} { sl_batch false; deleteNet $net }
proc sl_place {cell x y orientation} {
  sl_batch false
  placeInstance [sl_cell $cell] $x $y $orientation -placed
  set found [sl_get [dbGetInstByName [sl_cell $cell]] pt]
  if {abs([lindex $found 0] - $x) + abs([lindex $found 1] - $y) > 0.001} { error "$cell stands at $found" }
}
proc sl_leave {} { sl_batch false }
`,
};
