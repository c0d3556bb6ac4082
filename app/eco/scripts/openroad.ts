import type { Dialect } from './dialect.ts';
import { tcl } from './tcl.ts';

/** On the database itself, because `insert_buffer`, `make_net` and `place_inst` change names and orientations. */
export const OPENROAD: Dialect = {
  notes: [
    'Source this in OpenROAD after read_def or read_db.',
    'It destroys the wires of the nets that it disturbs. The openroad-route export routes them again.',
  ],
  readsDef: true,
  hasBufferCommands: false,
  editsDatabase: true,
  rules: { shields: false },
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
proc sl_has_master {master} { expr {[[ord::get_db] findMaster $master] ne "NULL"} }
proc sl_guard_cell {cell} {
  if {[sl_ask {[sl_cell $cell] isDoNotTouch} false]} { error "$cell is dont_touch" }
}
proc sl_guard_net {net} {
  if {[sl_ask {[sl_net $net] isDoNotTouch} false]} { error "$net is dont_touch" }
  if {[sl_ask {[ord::get_db] hasHierarchy} false]} { error "the design was linked with -hier. Read its DEF instead" }
}
proc sl_rule_named {rule} {
  set found [$::sl_block findNonDefaultRule $rule]
  if {$found eq "NULL"} { set found [[ord::get_db_tech] findNonDefaultRule $rule] }
  sl_found $found "non-default rule $rule"
}
proc sl_check_rule {rule} { sl_rule_named $rule }
proc sl_check_group {group} { sl_found [$::sl_block findGroup $group] "group $group" }
proc sl_check_routed {net} { sl_net $net }
# global_route skips a net that has a wire, however stale.
proc sl_unroute {name} {
  set net [sl_net $name]
  if {[$net getWire] ne "NULL"} { odb::dbWire_destroy [$net getWire] }
  if {[$net getWire] ne "NULL"} { error "$name still has its wire" }
}
proc sl_keep_wires {name} { puts "WARNING: $name has fixed wires, which are kept although its pins change." }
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
proc sl_do_add_cell {cell master is_filler} {
  odb::dbInst_create $::sl_block [sl_master $master] $cell
  [sl_cell $cell] setSourceType [expr {$is_filler ? "DIST" : "TIMING"}]
}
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
# Not by global_connect, which does nothing after read_def. A pin that only Liberty has is passed over.
proc sl_supply {cell args} {
  foreach {name net} $args {
    set pin [[sl_cell $cell] findITerm $name]
    if {$pin eq "NULL"} { continue }
    $pin connect [sl_net $net]
    $pin setSpecial
    sl_expect_on $cell $name $net
  }
}
proc sl_group {cell name} {
  set group [sl_check_group $name]
  $group addInst [sl_cell $cell]
  if {[[sl_cell $cell] getGroup] ne $group} { error "$cell has not joined the group" }
}
proc sl_rule {net rule} {
  [sl_net $net] setNonDefaultRule [sl_rule_named $rule]
  if {[[sl_net $net] getNonDefaultRule] ne [sl_rule_named $rule]} { error "$net has not taken the rule" }
}
proc sl_layer {layer} { sl_found [[ord::get_db_tech] findLayer $layer] "layer $layer" }
proc sl_width_rule {name args} {
  if {[$::sl_block findNonDefaultRule $name] ne "NULL"} { return }
  set rule [sl_found [odb::dbTechNonDefaultRule_create $::sl_block $name] "new rule $name"]
  foreach {layer width} $args { [odb::dbTechLayerRule_create $rule [sl_layer $layer]] setWidth $width }
}
proc sl_width {net rule} {
  if {$rule ne ""} { sl_rule $net $rule } else { [sl_net $net] setNonDefaultRule NULL }
}
proc sl_undraw {net} {
  foreach wire [[sl_net $net] getSWires] { odb::dbSWire_destroy $wire }
  [sl_net $net] clearSpecial
}
proc sl_special_wire {name} {
  set net [sl_net $name]
  if {[llength [$net getSWires]] > 0} { return [lindex [$net getSWires] 0] }
  $net setSigType CLOCK
  $net setSpecial
  odb::dbSWire_create $net ROUTED
}
proc sl_draw {net layer width x1 y1 x2 y2} {
  set dx [expr {$x1 == $x2 ? $width / 2 : 0}]
  set dy [expr {$width / 2 - $dx}]
  set box [list [expr {$x1 - $dx}] [expr {$y1 - $dy}] [expr {$x2 + $dx}] [expr {$y2 + $dy}]]
  sl_found [odb::dbSBox_create [sl_special_wire $net] [sl_layer $layer] {*}$box STRIPE] "new wire on $net"
}
proc sl_via {net via x y} {
  set master [sl_found [[ord::get_db_tech] findVia $via] "via $via"]
  sl_found [odb::dbSBox_create [sl_special_wire $net] $master $x $y STRIPE] "new via on $net"
}
`,
};
