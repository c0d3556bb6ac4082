import type { Dialect } from './dialect.ts';
import { tcl } from './tcl.ts';

/** On the database itself, because `insert_buffer`, `make_net` and `place_inst` change names and orientations. */
export const OPENROAD: Dialect = {
  notes: [
    'Source this in OpenROAD after read_def or read_db.',
    'Then run global_connect, filler_placement and check_placement, and route the changed nets again.',
  ],
  readsDef: true,
  hasBufferCommands: false,
  placement: {
    unit: 'dbu',
    orientations: { N: 'R0', S: 'R180', FN: 'MY', FS: 'MX', W: 'R90', E: 'R270', FW: 'MXR90', FE: 'MYR90' },
  },
  procedures: tcl`
set ::sl_block [ord::get_db_block]
proc sl_found {object what} {
  if {$object eq "NULL"} { error "there is no $what" }
  return $object
}
proc sl_cell {cell} { sl_found [$::sl_block findInst $cell] "instance $cell" }
proc sl_master {master} { sl_found [[ord::get_db] findMaster $master] "library cell $master" }
proc sl_pin {cell pin} {
  if {$cell eq ""} { return [sl_found [$::sl_block findBTerm $pin] "port $pin"] }
  sl_found [[sl_cell $cell] findITerm $pin] "pin $cell/$pin"
}
proc sl_master_of {cell} {
  set found [$::sl_block findInst $cell]
  if {$found ne "NULL"} { [$found getMaster] getName }
}
proc sl_net_on {cell pin} {
  set net [[sl_pin $cell $pin] getNet]
  if {$net ne "NULL"} { return $net }
}
proc sl_net_named {net} {
  set found [$::sl_block findNet $net]
  if {$found ne "NULL"} { return $found }
}
# swapMaster keeps the origin, which in a mirrored cell is not the lower left corner.
proc sl_do_resize {cell master} {
  set inst [sl_cell $cell]
  set location [$inst getLocation]
  set status [$inst getPlacementStatus]
  $inst swapMaster [sl_master $master]
  if {[$inst getLocation] eq $location} { return }
  $inst setPlacementStatus PLACED
  $inst setLocation {*}$location
  $inst setPlacementStatus $status
  if {[$inst getLocation] ne $location} { error "$cell has moved" }
}
proc sl_do_disconnect {cell pin net} { [sl_pin $cell $pin] disconnect }
proc sl_do_connect {cell pin net} { [sl_pin $cell $pin] connect $net }
proc sl_do_add_cell {cell master} { odb::dbInst_create $::sl_block [sl_master $master] $cell }
proc sl_do_remove_cell {cell} { odb::dbInst_destroy [sl_cell $cell] }
proc sl_do_add_net {net} { odb::dbNet_create $::sl_block $net }
proc sl_do_remove_net {net} { odb::dbNet_destroy $net }
proc sl_place {cell x y orientation} {
  set inst [sl_cell $cell]
  $inst setOrient $orientation
  $inst setLocation $x $y
  $inst setPlacementStatus PLACED
  set found "[$inst getLocation] [$inst getOrient]"
  if {$found ne "$x $y $orientation"} { error "$cell stands at $found" }
}
proc sl_leave {} {}
`,
};
