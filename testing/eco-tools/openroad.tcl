# OpenROAD's database objects, as commands that are made when first asked for.
namespace eval ord {}
namespace eval odb {}
set orientations {R0 N R180 S MY FN MX FS}
set handles [dict create]

proc handle {kind key} {
  if {![dict exists $::handles $kind $key]} {
    dict set ::handles $kind $key [set name _[incr ::handle_count]_$kind]
    interp alias {} $name {} method $kind $key
    set ::keys($name) $key
  }
  dict get $::handles $kind $key
}
proc method {kind key name args} { ${kind}_$name $key {*}$args }
proc found {exists kind key} { if {$exists} { handle $kind $key } else { return NULL } }

proc ord::get_db {} { handle db "" }
proc ord::get_db_block {} { handle block "" }
proc db_findMaster {_ name} { found [dict exists $::library $name] master $name }
proc block_findInst {_ name} { found [db_has_cell $name] inst $name }
proc block_findNet {_ name} { found [db_has_net $name] net $name }
proc block_findBTerm {_ name} { found [db_has_pin [list "" $name]] term [list "" $name] }
proc master_getName {name} { return $name }
proc inst_getMaster {cell} { handle master [dict get $::master $cell] }
proc inst_isDoNotTouch {cell} { dict exists $::protected $cell }
proc inst_setSourceType {cell source} { require {$source in {DIST TIMING}} "no source $source" }
proc block_findNonDefaultRule {_ name} { found [expr {$name in [dict values $::rules]}] rule $name }
proc net_getNonDefaultRule {net} { if {[dict exists $::rules $net]} { handle rule [dict get $::rules $net] } }
proc block_findGroup {_ name} { found [expr {$name in [dict values $::groups]}] group $name }
proc inst_getGroup {cell} { if {[dict exists $::groups $cell]} { handle group [dict get $::groups $cell] } }
proc net_getWire {net} { found [dict exists $::wired $net] wire $net }
proc supply_setSpecial {pin} {}
proc supply_getNet {pin} {
  if {[dict exists $::supplied {*}$pin]} { handle net [dict get $::supplied {*}$pin] } else { return NULL }
}
proc inst_findITerm {cell name} {
  if {$name in [dict get $::supply_pins [dict get $::master $cell]]} { return [handle supply [list $cell $name]] }
  found [db_has_pin [list $cell $name]] term [list $cell $name]
}
proc inst_at {cell} { if {[dict exists $::place $cell]} { dict get $::place $cell } else { list 0 0 N } }
proc inst_getLocation {cell} { lrange [inst_at $cell] 0 1 }
proc inst_getOrient {cell} { dict get [lreverse $::orientations] [lindex [inst_at $cell] 2] }
proc inst_getPlacementStatus {cell} { return PLACED }
proc inst_setPlacementStatus {cell status} { require {$status eq "PLACED"} "no status $status" }
proc term_getNet {pin} { found [dict exists $::on $pin] net [db_net_on $pin] }

# Both keep the origin, and so move the corner.
command inst_swapMaster {cell master} {
  db_resize $cell $::keys($master)
  lassign [inst_at $cell] x y orientation
  if {$orientation in {S FN}} { dict set ::place $cell [list [expr {$x - 1}] $y $orientation] }
}
command inst_setOrient {cell name} { dict set ::place $cell [list -1 -1 [dict get $::orientations $name]] }
command inst_setLocation {cell x y} { dict set ::place $cell [list $x $y [lindex [inst_at $cell] 2]] }
command group_addInst {group inst} { dict set ::groups $::keys($inst) $group }
command supply_connect {pin net} { dict set ::supplied {*}$pin $::keys($net) }
command net_setNonDefaultRule {net rule} { dict set ::rules $net $::keys($rule) }
command odb::dbWire_destroy {wire} { dict unset ::wired $::keys($wire) }
command term_connect {pin net} { db_connect $pin $::keys($net) }
command term_disconnect {pin} { db_disconnect $pin }
command odb::dbInst_create {block master name} { db_add_cell $name $::keys($master); handle inst $name }
command odb::dbInst_destroy {inst} { db_remove_cell $::keys($inst) }
command odb::dbNet_create {block name} { db_add_net $name; handle net $name }
command odb::dbNet_destroy {net} { db_remove_net $::keys($net) }
