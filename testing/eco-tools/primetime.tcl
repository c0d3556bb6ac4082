# Synopsys's commands on a flat netlist. A collection is a list of keys.
proc exactly {options} {
  require {"-exact" in $options} "a name was given as a pattern"
  lindex $options end
}
proc those {test keys} { lmap key $keys { if {[$test $key]} { set key } else continue } }
proc only {collection} { require {[llength $collection] == 1} "not one object"; lindex $collection 0 }
proc get_cells {args} { those db_has_cell [exactly $args] }
proc get_ports {args} { those db_has_pin [lmap name [exactly $args] { list "" $name }] }
proc get_pins {args} { those db_has_pin [lmap path [exactly $args] { db_pin $path }] }
proc get_nets {args} {
  if {"-of_objects" in $args} { return [those db_has_net [list [db_net_on [only [lindex $args end]]]]] }
  those db_has_net [exactly $args]
}
proc sizeof_collection {collection} { llength $collection }
proc foreach_in_collection {name collection body} { uplevel 1 [list foreach $name [lmap key $collection { list $key }] $body] }
proc get_attribute {object name} {
  if {$name eq "ref_name"} { dict get $::master [only $object] } else { only $object }
}

command size_cell {cell master} { db_resize [only $cell] $master }
command remove_buffer {cell} { db_remove_buffer [only $cell] }
command insert_buffer {pins master args} {
  db_insert_buffer $pins $master [only [dict get $args -new_cell_names]] [only [dict get $args -new_net_names]]
  dict get $args -new_cell_names
}
command connect_net {net pin} { db_connect [only $pin] [only $net] }
command disconnect_net {net pin} {
  require {[db_net_on [only $pin]] eq [only $net]} "not on that net"
  db_disconnect [only $pin]
}
command create_cell {names master} { db_add_cell [only $names] $master }
command remove_cell {cell} { db_remove_cell [only $cell] }
command create_net {names} { db_add_net [only $names] }
command remove_net {net} { db_remove_net [only $net] }
command set_cell_location {args} {
  set options [lrange $args 0 end-1]
  set at [lmap um [dict get $options -coordinates] { db_dbu $um }]
  dict set ::place [only [lindex $args end]] [list {*}$at [dict get $options -orientation]]
  return 1
}
