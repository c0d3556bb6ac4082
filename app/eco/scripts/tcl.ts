/** The Tcl that every dialect shares. */

/** One word that Tcl takes as text: bare or in braces where that is exact, and otherwise with backslashes. */
export function tclWord(text: string): string {
  if (/^[\w./:+-]+$/.test(text)) return text;
  if (/^[ -z|~]*$/.test(text) && !text.endsWith('\\')) return `{${text}}`;
  // The codes keep a script's meaning apart from the encoding that it is read in. Tcl 8 has none beyond 16 bits.
  return text.replace(/[^\w./:+-]/gu, (character) => {
    if (character.length > 1) return character;
    const code = character.charCodeAt(0);
    return code >= 32 && code < 127 ? `\\${character}` : `\\u${code.toString(16).padStart(4, '0')}`;
  });
}

/** For Tcl in a template: backslashes stay as they are. */
export const tcl = (text: TemplateStringsArray): string => text.raw[0].replace(/^\n/, '');

/**
 * The steps called `check_` and `find_` come first, and change nothing. Each of the others looks at the design before
 * and after its command, because tools report failure in too many ways. A dialect adds the queries `sl_master_of`,
 * `sl_net_on` and `sl_net_named`, which return "" for nothing, and an `sl_do_` procedure for each action.
 * It may replace the procedures that do nothing here.
 */
export const CHECKED_STEPS = tcl`
array unset ::sl_cells
array unset ::sl_nets
set ::sl_count 0
set ::sl_failure ""
set ::sl_changing false

proc sl_enter {} {}
proc sl_leave {} {}
proc sl_guard_cell {cell} {}
proc sl_guard_net {net} {}
proc sl_check_rule {rule} {}
proc sl_check_group {group} {}

# Some tools read on after an error, so every step after a failure does nothing.
proc sl_step {action args} {
  if {$::sl_failure ne ""} { return }
  incr ::sl_count
  if {![catch {sl_run $action $args} reason]} { return }
  if {$::sl_changing} { catch {sl_leave} } else { append reason ". Nothing has been changed." }
  set ::sl_failure "ECO stopped at step $::sl_count ($action [join [lrange $args 0 2]]): $reason"
  error $::sl_failure
}
proc sl_run {action arguments} {
  if {!$::sl_changing && ![regexp {^(check|find)_} $action]} {
    set ::sl_changing true
    sl_enter
  }
  sl_$action {*}$arguments
}
proc sl_finish {steps} {
  if {$::sl_failure ne ""} { error $::sl_failure }
  if {$::sl_changing} { sl_leave }
  if {$::sl_count != $steps} { error "ECO incomplete: $::sl_count of $steps steps" }
  puts "ECO applied: $steps steps"
}
# For a query that not every release of a tool answers.
proc sl_ask {query otherwise} {
  if {[catch {uplevel 1 $query} answer]} { return $otherwise }
  return $answer
}
proc sl_plain {name} { string map [list \\\\ \\ \\ ""] $name }
# The module that holds a name, with its slash, or "" for the top. In a flat netlist a slash is part of a name.
proc sl_module_of {name} {
  for {set at [string last / $name]} {$at > 0} {set at [string last / $name $at-1]} {
    if {[sl_is_module [string range $name 0 $at-1]]} { return [string range $name 0 $at] }
  }
}
proc sl_leaf_name {name} { string range $name [string length [sl_module_of $name]] end }
proc sl_net {name} {
  if {[info exists ::sl_nets($name)]} { set net $::sl_nets($name) } else { set net [sl_net_named $name] }
  if {$net eq ""} { error "there is no net $name" }
  return $net
}
proc sl_expect_cell {cell master} {
  set found [sl_master_of $cell]
  if {$found eq $master} { return }
  if {$found eq ""} { error "there is no instance $cell" }
  if {$master eq ""} { error "there is an instance $cell" }
  error "$cell is a $found, not a $master"
}
proc sl_expect_on {cell pin net} {
  if {[sl_net_on $cell $pin] ne [sl_net $net]} { error "$cell/$pin is not on $net" }
}
proc sl_expect_open {cell pin} {
  if {[sl_net_on $cell $pin] ne ""} { error "$cell/$pin is connected" }
}
proc sl_expect_no_net {net} {
  if {[sl_net_named $net] ne ""} { error "there is a net $net" }
}

# Where a step names a pin, an empty instance means a port.
proc sl_find_net {cell pin net} {
  set ::sl_nets($net) [sl_net_on $cell $pin]
  sl_net $net
}
proc sl_check_cell {cell master} { sl_expect_cell $cell $master; sl_guard_cell $cell }
proc sl_check_new_cell {cell} { sl_expect_cell $cell "" }
proc sl_check_net {net} { sl_net $net; sl_guard_net $net }
proc sl_check_new_net {net} { sl_expect_no_net $net }
proc sl_check_open {cell pin} {
  sl_expect_open $cell $pin
  if {$cell ne ""} { sl_guard_cell $cell }
}
proc sl_check_pin {cell pin net} {
  sl_expect_on $cell $pin $net
  if {$cell ne ""} { sl_guard_cell $cell }
  sl_guard_net $net
}
proc sl_check_master {master} {
  if {![sl_ask {sl_has_master $master} true]} { error "there is no library cell $master" }
}
proc sl_need_net {net} {
  if {[sl_net_named $net] eq ""} { sl_add_net $net }
}
proc sl_resize {cell from to} {
  sl_expect_cell $cell $from
  sl_do_resize $cell $to
  sl_expect_cell $cell $to
}
proc sl_disconnect {cell pin net} {
  sl_expect_on $cell $pin $net
  sl_do_disconnect $cell $pin [sl_net $net]
  sl_expect_open $cell $pin
}
proc sl_connect {cell pin net} {
  sl_expect_open $cell $pin
  sl_do_connect $cell $pin [sl_net $net]
  sl_expect_on $cell $pin $net
}
proc sl_add_cell {cell master {is_filler false}} {
  sl_expect_cell $cell ""
  sl_do_add_cell $cell $master $is_filler
  sl_expect_cell $cell $master
}
proc sl_remove_cell {cell master} {
  sl_expect_cell $cell $master
  sl_do_remove_cell $cell
  sl_expect_cell $cell ""
}
proc sl_add_filler {cell master} { sl_add_cell $cell $master true }
proc sl_add_net {net} {
  sl_expect_no_net $net
  unset -nocomplain ::sl_nets($net)
  sl_do_add_net $net
  sl_net $net
}
proc sl_remove_net {net} {
  sl_do_remove_net [sl_net $net]
  unset -nocomplain ::sl_nets($net)
  sl_expect_no_net $net
}
`;

/** For dialects with `sl_do_insert_buffer` and `sl_do_remove_buffer`. */
export const BUFFER_STEPS = tcl`
# The tool chooses the names of what it makes and of the net that is left, so they are looked up afterwards.
proc sl_insert_buffer {buffer master from to location args} {
  sl_expect_cell $buffer ""
  sl_expect_no_net $to
  foreach {cell pin} $args { sl_expect_on $cell $pin $from }
  set ::sl_cells($buffer) [sl_do_insert_buffer $buffer $master $to $location $args]
  sl_expect_cell $buffer $master
  sl_find_net [lindex $args 0] [lindex $args 1] $to
  if {[sl_net $to] eq [sl_net $from]} { error "the loads are still on $from" }
  foreach {cell pin} $args { sl_expect_on $cell $pin $to }
}
proc sl_remove_buffer {buffer master net cell pin} {
  sl_expect_cell $buffer $master
  sl_do_remove_buffer $buffer
  sl_expect_cell $buffer ""
  sl_find_net $cell $pin $net
}
`;
