# Innovus's legacy commands. New repeaters and their nets get `prefix`, as the tool may give them one.
set orientations {R0 N R180 S MY FN MX FS}
set modes {-batchMode false -refinePlace true -updateTiming false}

proc pointer {exists key} {
  if {!$exists} { return 0x0 }
  set ::keys([set name 0x[incr ::pointer_count]]) $key
  return $name
}
proc dbGetInstByName {name} { pointer [db_has_cell $name] $name }
proc dbGetCellByName {name} { pointer [dict exists $::library $name] $name }
proc dbGetHInstByName {name} { pointer [dict exists $::modules $name] $name }
proc dbGetNetByName {name} { pointer [db_has_net $name] $name }
proc dbGetTermByInstTermName {path} { pointer [db_has_pin [db_pin $path]] [db_pin $path] }
proc dbGetFTermByName {name} { pointer [db_has_pin [list "" $name]] [list "" $name] }
proc dbGet {query} {
  regexp {^(\w+)\.(.*)$} $query -> pointer field
  set key $::keys($pointer)
  list [switch $field {
    name { set key }
    dontTouch { expr {[dict exists $::protected $key] ? "true" : "false"} }
    cell.name { dict get $::master $key }
    net { pointer [dict exists $::on $key] [db_net_on $key] }
    net.name { dict get $::on $key }
    pt { lmap dbu [lrange [dict get $::place $key] 0 1] { expr {double($dbu) / $::dbu_per_um} } }
    default { error "tool: no field $field" }
  }]
}
proc setEcoMode {args} { set ::modes [dict merge $::modes $args] }
proc getEcoMode {option quiet} { dict get $::modes $option }
proc unbatched {name parameters body} { command $name $parameters "require {!\[getEcoMode -batchMode -quiet\]} {in batch mode}\n$body" }

command ecoChangeCell {args} {
  require {![getEcoMode -refinePlace -quiet]} "cells would be moved"
  db_resize [dict get $args -inst] [dict get $args -cell]
}
command ecoDeleteRepeater {args} { db_remove_buffer [dict get $args -inst] }
command ecoAddRepeater {args} {
  lassign [list $::prefix[dict get $args -name] $::prefix[dict get $args -newNetName]] buffer net
  set loads [lmap path [dict get $args -term] { db_pin $path }]
  list $buffer [db_insert_buffer $loads [dict get $args -cell] $buffer $net] $net
}
proc free_pin {pin} { if {[dict exists $::on $pin]} { db_disconnect $pin } }
unbatched attachTerm {cell pin net} { free_pin [list $cell $pin]; db_connect [list $cell $pin] $net }
unbatched detachTerm {cell pin} {
  set others [dict keys [dict get $::pins [db_net_on [list $cell $pin]]]]
  require {[lsearch -exact -index 0 $others ""] < 0} "the net has a port"
  db_disconnect [list $cell $pin]
}
unbatched setAttribute {_ net option value} { if {$option eq "-non_default_rule"} { dict set ::rules $net $value } }
unbatched attachModulePort {top port net} { db_connect [list "" $port] $net }
unbatched detachModulePort {top port} { db_disconnect [list "" $port] }
unbatched addInst {_ master _ cell args} { db_add_cell $cell $master }
unbatched deleteInst {cell} { foreach pin [db_pins_of $cell] { free_pin $pin }; db_remove_cell $cell }
unbatched addInstToInstGroup {group cell} { dict set ::groups $cell $group }
unbatched addNet {net} { db_add_net $net }
unbatched deleteNet {net} { db_remove_net $net }
unbatched placeInstance {cell x y orientation status} {
  require {[db_has_cell $cell]} "no instance $cell"
  dict set ::place $cell [list [db_dbu $x] [db_dbu $y] [dict get $::orientations $orientation]]
}
