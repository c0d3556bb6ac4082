# Synopsys's commands. A collection is a list of keys. The netlist is flat unless `modules` lists some paths.
# A net has a segment in each module that it passes through, and no command here adds one.
proc exactly {options} {
  require {"-exact" in $options} "a name was given as a pattern"
  lindex $options end
}
proc those {test keys} { lmap key $keys { if {[$test $key]} { set key } else continue } }
proc only {collection} { require {[llength $collection] == 1} "not one object"; lindex $collection 0 }
proc is_within {name module} { expr {$module eq "" || [string first $module $name] == 0} }
proc module_of {name} {
  set deepest ""
  foreach path [dict keys $::modules] {
    if {[is_within $name $path/] && [string length $path/] > [string length $deepest]} { set deepest $path/ }
  }
  return $deepest
}
proc parent_of {module} { module_of [string range $module 0 end-1] }

# The modules that a net passes through: from its own, which its name tells, down to those of its first pins.
proc modules_of {net} {
  if {![dict exists $::through $net]} {
    dict set ::through $net [module_of $net] {}
    foreach pin [dict keys [dict get $::pins $net]] {
      for {set at [module_of [lindex $pin 0]]} {$at ne [module_of $net]} {set at [parent_of $at]} {
        require {$at ne ""} "$net has a pin outside its module"
        dict set ::through $net $at {}
      }
    }
  }
  dict keys [dict get $::through $net]
}
set through {}
proc read_modules {} {
  if {![dict size $::through]} { foreach net [dict keys $::pins] { modules_of $net } }
}
# A name for the segment of a net in a module, and for the pin by which it enters that module.
proc segment {net module} {
  if {$module eq [module_of $net]} { return $net }
  set ::whole([set name $module@[binary encode hex [encoding convertto utf-8 $net]]]) $net
  return $name
}
proc whole {segment} { if {[info exists ::whole($segment)]} { set ::whole($segment) } else { set segment } }
proc has_segment {name} { db_has_net [whole $name] }
proc has_cell {name} { expr {[db_has_cell $name] || [dict exists $::modules $name]} }
proc has_pin {pin} { expr {[db_has_pin $pin] || [info exists ::whole([join $pin /])]} }

proc get_cells {args} { those has_cell [exactly $args] }
proc get_lib_cells {quiet pattern} { dict keys $::library [string range $pattern 2 end] }
proc get_ports {args} { those db_has_pin [lmap name [exactly $args] { list "" $name }] }
proc get_pins {args} {
  if {"-of_objects" ni $args} { return [those has_pin [lmap path [exactly $args] { db_pin $path }]] }
  set net [whole [set own [only [lindex $args end]]]]
  lmap module [modules_of $net] {
    if {$module ne "" && [parent_of $module] eq [module_of $own]} { segment $net $module } else continue
  }
}
proc get_nets {args} {
  read_modules
  if {"-of_objects" in $args} {
    set pin [only [lindex $args end]]
    if {[set net [db_net_on $pin]] eq ""} { return }
    if {"-top_net_of_hierarchical_group" in $args} { return [list $net] }
    return [list [segment $net [module_of [lindex $pin 0]]]]
  }
  set found [those has_segment [exactly $args]]
  if {"-segments" ni $args} { return $found }
  lmap module [modules_of [whole [only $found]]] { segment [whole [only $found]] $module }
}
proc sizeof_collection {collection} { llength $collection }
proc foreach_in_collection {name collection body} { uplevel 1 [list foreach $name [lmap key $collection { list $key }] $body] }
proc get_attribute {object name} {
  switch $name {
    ref_name { dict get $::master [only $object] }
    is_hierarchical { expr {[db_has_cell [only $object]] ? "false" : "true"} }
    full_name { only $object }
  }
}

command size_cell {cell master} { db_resize [only $cell] $master }
command remove_buffer {cell} {
  set pins [dict get $::buffers [dict get $::master [only $cell]]]
  lassign [lmap name $pins { db_net_on [list [only $cell] $name] }] kept gone
  foreach module [modules_of $gone] { dict set ::through $kept $module {} }
  dict unset ::through $gone
  db_remove_buffer [only $cell]
}
command insert_buffer {pins master args} {
  foreach pin $pins {
    dict set homes [set home [module_of [lindex $pin 0]]] {}
    if {[db_has_pin $pin]} { lappend loads $pin; continue }
    foreach inner [dict keys [dict get $::pins [whole [join $pin /]]]] {
      if {[is_within [lindex $inner 0] [lindex $pin 0]/]} { lappend loads $inner }
    }
  }
  require {[dict size $homes] == 1} "the pins are in several modules"
  lassign [lmap option {-new_cell_names -new_net_names} { only [dict get $args $option] }] buffer net
  require {[module_of $buffer] eq "" && [module_of $net] eq ""} "a new name has a path"
  set old [db_insert_buffer $loads $master $home$buffer $home$net]
  foreach module [modules_of $home$net] { if {$module ne $home} { dict unset ::through $old $module } }
  list $home$buffer
}
command connect_net {net pin} {
  require {[module_of [only $net]] eq [module_of [lindex [only $pin] 0]]} "the net is in another module"
  db_connect [only $pin] [whole [only $net]]
}
command disconnect_net {net pin} {
  require {[db_net_on [only $pin]] eq [whole [only $net]]} "not on that net"
  db_disconnect [only $pin]
}
command create_cell {names master} { db_add_cell [only $names] $master }
command remove_cell {cell} { db_remove_cell [only $cell] }
command create_net {names} { db_add_net [only $names]; modules_of [only $names] }
command remove_net {net} { db_remove_net [only $net]; dict unset ::through [only $net] }
command set_cell_location {args} {
  set options [lrange $args 0 end-1]
  set at [lmap um [dict get $options -coordinates] { db_dbu $um }]
  dict set ::place [only [lindex $args end]] [list {*}$at [dict get $options -orientation]]
  return 1
}
