# A netlist for the stand-ins of the vendors' tools. It is strict: whatever a real tool might refuse is an error.
# A pin is {instance pin}, or {{} port}. Every command that changes something is recorded in `calls`.
foreach table {master place on pins ports calls wired rules supplied supply_pins protected modules groups} { set $table [dict create] }
set deaf ""

proc require {condition reason} { if {![uplevel 1 [list expr $condition]]} { error "tool: $reason" } }

# Like a tool that prints a message and returns, the command named by `deaf` does nothing.
proc command {name parameters body} {
  proc $name $parameters "dict incr ::calls $name; if {\$::deaf eq {$name}} { return 0 }\n$body"
}

proc db_has_cell {cell} { dict exists $::master $cell }
proc db_has_net {net} { dict exists $::pins $net }
proc db_pins_of {cell} { lmap pin [dict get $::library [dict get $::master $cell]] { list $cell $pin } }
proc db_has_pin {pin} {
  lassign $pin cell name
  if {$cell eq ""} { return [dict exists $::ports $name] }
  expr {[db_has_cell $cell] && $name in [dict get $::library [dict get $::master $cell]]}
}
proc db_pin {path} { regexp {^(.*)/([^/]*)$} $path -> cell name; list $cell $name }
proc db_net_on {pin} { if {[dict exists $::on $pin]} { dict get $::on $pin } }
proc db_add_net {net} { require {![db_has_net $net]} "$net exists"; dict set ::pins $net {} }
proc db_remove_net {net} {
  require {[dict size [dict get $::pins $net]] == 0} "$net has pins"
  foreach table {pins wired rules} { dict unset ::$table $net }
}
proc db_add_cell {cell master} {
  require {![db_has_cell $cell] && [dict exists $::library $master]} "cannot add $cell"
  dict set ::master $cell $master
}
proc db_remove_cell {cell} {
  foreach pin [db_pins_of $cell] { require {![dict exists $::on $pin]} "$cell is connected" }
  foreach table {master place supplied} { dict unset ::$table $cell }
}
proc db_connect {pin net} {
  require {[db_has_pin $pin] && [db_has_net $net] && ![dict exists $::on $pin]} "cannot connect $pin to $net"
  dict set ::on $pin $net
  dict set ::pins $net $pin {}
}
proc db_disconnect {pin} { dict unset ::pins [dict get $::on $pin] $pin; dict unset ::on $pin }
proc db_resize {cell master} {
  require {[dict get $::family $master] == [dict get $::family [dict get $::master $cell]]} "$master is not equivalent"
  dict set ::master $cell $master
}
proc db_insert_buffer {loads master buffer net} {
  lassign [dict get $::buffers $master] input output
  set old [dict get $::on [lindex $loads 0]]
  db_add_cell $buffer $master
  db_add_net $net
  foreach pin $loads {
    require {[db_net_on $pin] eq $old} "the loads are on several nets"
    db_disconnect $pin
    db_connect $pin $net
  }
  db_connect [list $buffer $input] $old
  db_connect [list $buffer $output] $net
  return $old
}
proc db_remove_buffer {buffer} {
  lassign [lmap name [dict get $::buffers [dict get $::master $buffer]] { db_net_on [list $buffer $name] }] kept gone
  foreach pin [db_pins_of $buffer] { db_disconnect $pin }
  foreach pin [dict keys [dict get $::pins $gone]] { db_disconnect $pin; db_connect $pin $kept }
  db_remove_net $gone
  db_remove_cell $buffer
}
proc db_dbu {um} { expr {round($um * $::dbu_per_um)} }

# The test's files hold a record a line, with tabs between the fields, so that no Tcl quoting is involved.
proc db_load {file} {
  set channel [open $file]
  fconfigure $channel -encoding utf-8
  while {[gets $channel line] >= 0} {
    set rest [lassign [split $line \t] kind name]
    switch $kind {
      units { set ::dbu_per_um $name }
      library { dict set ::library $name [lassign $rest group]; dict set ::family $name $group }
      buffer { dict set ::buffers $name $rest }
      supplies { dict set ::supply_pins $name $rest }
      wired - protected - modules { dict set ::$kind $name {} }
      group { dict set ::groups $name {*}$rest }
      rule { dict set ::rules $name {*}$rest }
      port { dict set ::ports $name {} }
      net { db_add_net $name }
      cell { db_add_cell $name {*}$rest }
      place { dict set ::place $name $rest }
      pin { db_connect [list $name [lindex $rest 0]] [lindex $rest 1] }
    }
  }
}
proc db_save {file} {
  set channel [open $file w]
  fconfigure $channel -encoding utf-8
  foreach net [dict keys $::pins] { puts $channel "net\t$net" }
  dict for {cell master} $::master { puts $channel "cell\t$cell\t$master" }
  dict for {cell at} $::place { puts $channel "place\t$cell\t[join $at \t]" }
  dict for {pin net} $::on { puts $channel "pin\t[join $pin \t]\t$net" }
  foreach net [dict keys $::wired] { puts $channel "wired\t$net" }
  dict for {net rule} $::rules { puts $channel "rule\t$net\t$rule" }
  dict for {cell group} $::groups { puts $channel "group\t$cell\t$group" }
  dict for {cell nets} $::supplied { puts $channel "supplied\t$cell\t[join $nets \t]" }
  close $channel
}

# As some tools' `source` does: a command at a time, reading on after an error.
proc source_past_errors {file} {
  set pending ""
  foreach line [split [read [open $file]] \n] {
    append pending $line\n
    if {![info complete $pending]} { continue }
    if {[catch {uplevel #0 $pending} reason]} { puts "Error: $reason" }
    set pending ""
  }
  require {$pending eq ""} "the script ends inside a command"
}
