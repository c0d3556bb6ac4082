# What OpenROAD's own database says of an ECO. Nothing here relies on what the scripts claim.

proc signal_nets {} {
  lmap net [[ord::get_db_block] getNets] { if {[$net isSpecial]} continue; set net }
}
proc has_wire {net} { expr {[$net getWire] ne "NULL"} }
proc cell_text {inst} { list [$inst getName] [[$inst getMaster] getName] [$inst getLocation] [$inst getOrient] }
# All that a net's wires must fit.
proc pins_of {net} {
  set pins [lmap pin [$net getITerms] { list [cell_text [$pin getInst]] [[$pin getMTerm] getName] }]
  lsort [concat $pins [lmap port [$net getBTerms] { $port getName }]]
}

proc remember_nets {} {
  foreach net [signal_nets] { set ::pins([$net getName]) [pins_of $net] }
}
proc is_changed {net} { expr {![info exists ::pins([$net getName])] || $::pins([$net getName]) ne [pins_of $net]} }
proc count {name items test} {
  set count 0
  foreach item $items { if $test { incr count } }
  puts "audit $name $count"
}
proc is_unpowered {inst} {
  foreach pin [$inst getITerms] {
    if {[[$pin getMTerm] getSigType] in {POWER GROUND} && [$pin getNet] eq "NULL"} { return true }
  }
  return false
}

proc audit {} {
  count changed [signal_nets] {[is_changed $item]}
  count stale [signal_nets] {[is_changed $item] && [has_wire $item]}
  count unrouted [signal_nets] {![has_wire $item] && [$item getTermCount] > 1}
  count unpowered [[ord::get_db_block] getInsts] {[is_unpowered $item]}
}

proc dump_design {file} {
  set out [open $file w]
  foreach inst [[ord::get_db_block] getInsts] { puts $out [cell_text $inst] }
  foreach net [[ord::get_db_block] getNets] {
    set rule [$net getNonDefaultRule]
    puts $out [list [$net getName] [has_wire $net] [expr {$rule eq "NULL" ? "" : [$rule getName]}] [pins_of $net]]
  }
  close $out
}
