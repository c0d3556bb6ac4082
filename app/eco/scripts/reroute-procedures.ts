import { tcl } from './tcl.ts';

/** The procedures of the `openroad-route` script. They read what `reroute.ts` puts in `::sl_design`. */
export const REROUTE_PROCEDURES = tcl`
proc sl_fact {name} { dict get $::sl_design $name }
proc sl_setting {name otherwise} {
  if {[info exists ::sl_$name]} { return [set ::sl_$name] }
  return $otherwise
}
proc sl_path {name} { file normalize [file join [sl_setting folder slackline-routed] $name] }
proc sl_file_name {name} { regsub -all {[^\w.+-]} $name _ }

# By corner: the file of OpenRCX rules.
proc sl_corner_rules {} {
  set given [sl_setting rules ""]
  if {$given eq ""} { error "set sl_rules to the OpenRCX rules file, or to a list of corners and their files" }
  foreach corner [sl_fact corners] {
    if {[file isfile $given] || [llength $given] % 2} {
      set file $given
    } elseif {[dict exists $given $corner]} {
      set file [dict get $given $corner]
    } else {
      error "sl_rules has no file for the corner $corner"
    }
    if {![file isfile $file]} { error "there is no rules file $file" }
    dict set rules $corner [file normalize $file]
  }
  return $rules
}
proc sl_check_applied {block} {
  if {[info exists ::sl_failure] && $::sl_failure ne ""} { error $::sl_failure }
  foreach {cell master} [sl_fact cells] {
    set inst [$block findInst $cell]
    set found [expr {$inst eq "NULL" ? "" : [[$inst getMaster] getName]}]
    if {$found ne $master} { error "$cell is not as the ECO leaves it. Source the openroad script first" }
  }
}

# Only gaps are filled: remove_fillers would also delete fixed decaps, and detailed_placement would unmirror cells.
proc sl_refill {block} {
  if {![llength [sl_fact fillers]]} { return }
  if {[catch {filler_placement -prefix FILLER_sl_gap_ [sl_fact fillers]}]} { puts "WARNING: some gaps fit no filler." }
  foreach inst [$block getInsts] {
    if {![string match FILLER_sl_gap_* [$inst getName]]} { continue }
    foreach {name net} [sl_fact supplies] {
      set pin [$inst findITerm $name]
      if {$pin eq "NULL" || [$pin getNet] ne "NULL"} { continue }
      $pin connect [$block findNet $net]
      $pin setSpecial
    }
  }
}

# Runs commands in a second OpenROAD, on a copy of the design as it is now.
proc sl_on_copy {name commands} {
  lassign [list [sl_path copy.odb] [sl_path $name.tcl] [sl_path $name.log]] copy script log
  write_db $copy
  set channel [open $script w]
  puts $channel [join [list [list read_db $copy] {*}$commands {puts "Copy finished"}] \n]
  close $channel
  catch {exec [sl_setting program [info nameofexecutable]] -no_init -no_splash -exit $script >& $log}
  file delete $copy $script
  if {![string match "*Copy finished*" [sl_read $log]]} { error "the step $name failed. See $log" }
}
proc sl_read {file} {
  set channel [open $file]
  set text [read $channel]
  close $channel
  return $text
}

# detailed_route never rips up a net without a guide, and global_route gives none to a net with a wire.
# So the guides are made on a copy without wires. Nets with fixed wires get none, and so stay as they are.
proc sl_route {block} {
  set layers [sl_setting layers [expr {[$block getMaxRoutingLayer] > 0 ? "" : [sl_fact layers]}]]
  if {$layers ne ""} { set_routing_layers -signal $layers }
  set strip {
    foreach net [[ord::get_db_block] getNets] {
      if {[$net getWire] ne "NULL" && [$net getName] ni $fixed} { odb::dbWire_destroy [$net getWire] }
    }
  }
  sl_on_copy guides [list [list set fixed [sl_fact fixed]] $strip \
    [list set_global_routing_layer_adjustment * [sl_setting adjustment 0.15]] \
    {global_route -allow_congestion} [list write_guides [sl_path route.guide]]]
  read_guides [sl_path route.guide]
  file delete [sl_path drc.rpt]
  detailed_route -output_drc [sl_path drc.rpt] -droute_end_iter [sl_setting iterations 64]
  regexp -all {violation type} [sl_read [sl_path drc.rpt]]
}

# Each rules file is used once. Returns the flags that give slackline update the results.
proc sl_extract {rules} {
  set flags {}
  dict for {corner file} $rules {
    if {![info exists spef($file)]} {
      set name [sl_file_name $corner]
      set spef($file) [sl_path $name.spef]
      sl_on_copy extract-$name [list {define_process_corner -ext_model_index 0 X} \
        [list extract_parasitics -ext_model_file $file {*}[sl_setting extraction {}]] [list write_spef $spef($file)]]
    }
    if {[dict size $rules] > 1} { lappend flags --corner $corner }
    lappend flags --spef $spef($file)
  }
  return $flags
}
proc sl_shell_word {word} {
  if {[regexp {^[\w./:+-]+$} $word]} { return $word }
  return '[string map {' '\\''} $word]'
}

proc sl_reroute {} {
  set block [ord::get_db_block]
  set rules [sl_corner_rules]
  sl_check_applied $block
  file mkdir [sl_path .]
  sl_refill $block
  if {[catch check_placement]} { puts "WARNING: check_placement fails. See its messages above." }
  set violations [sl_route $block]
  write_def [sl_path routed.def]
  if {$violations > 0} { error "detailed routing left $violations violations. See [sl_path drc.rpt]" }
  if {![catch check_antennas antennas] && $antennas > 0} { puts "WARNING: $antennas nets break an antenna rule." }
  foreach word [list [sl_fact project] --def [sl_path routed.def] {*}[sl_extract $rules]] {
    lappend words [sl_shell_word $word]
  }
  puts "ECO routed with no violation. To see the result, run:\nslackline update [join $words]"
}
`;
