import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { needProgram, needSystem } from '../../../testing/environment.ts';
import { Random } from '../../common/random.ts';
import { Budget } from './budget.ts';
import { createInterpreter } from './create.ts';
import { FatalError, TclError } from './errors.ts';
import { textOf } from './value.ts';

function run(script: string, files: Record<string, string> = {}): string {
  const host = {
    load: (name) => (name in files ? { name, text: files[name] } : null),
    unknown(name) {
      throw new TclError(`no command ${name}`);
    },
    note() {},
  };
  return textOf(createInterpreter(host, new Budget(0)).runFile('main.tcl', script));
}

function failureOf(script: string, files?: Record<string, string>): TclError {
  try {
    run(script, files);
  } catch (error) {
    if (error instanceof TclError) return error;
    throw error;
  }
  throw new Error('the script did not fail');
}

/** Runs each script in both interpreters. They must give the same result, or both fail. */
function expectAsTclsh(context, scripts: string[]): void {
  needProgram(context, 'tclsh');
  if (scripts.some((script) => script.includes('file normalize')))
    needSystem(context, ['linux', 'darwin'], 'on Windows, tclsh puts a drive before a path');
  const driver = `foreach hex {${scripts.map((script) => `{${Buffer.from(script).toString('hex')}}`).join(' ')}} {
    interp create ${scripts.some((script) => script.includes('file ')) ? '' : '-safe'} child
    if {[catch {child eval [binary decode hex $hex]} result]} { set result FAILS }
    puts [binary encode hex [encoding convertto utf-8 $result]]
    interp delete child
  }`;
  const expected = execFileSync('tclsh', { input: `${driver}\n`, encoding: 'utf8' }).split('\n');
  const ours = (script) => {
    try {
      return run(script);
    } catch (error) {
      if (error instanceof TclError) return 'FAILS';
      throw error;
    }
  };
  const wrong = scripts
    .map((script, index) => ({ script, ours: ours(script), tclsh: Buffer.from(expected[index], 'hex').toString() }))
    .filter(({ ours, tclsh }) => ours !== tclsh);
  expect(
    wrong.length,
    wrong
      .slice(0, 12)
      .map((entry) => JSON.stringify(entry))
      .join('\n'),
  ).toBe(0);
}

/** One script a line. `⏎` is a line break inside a script, and `§` a dollar that a template would swallow. */
const lines = (text: TemplateStringsArray): string[] =>
  text.raw[0]
    .trim()
    .split('\n')
    .map((line) => line.trim().replaceAll('⏎', '\n').replaceAll('§', '$'));

const SCRIPTS = {
  syntax: lines`
    set a 3; set b "x$a §{a}y [set a] \$a \[a\] $ a$"; set b
    set a {x $y [z] {n {m}} \{ \n}
    set a "one\⏎   two"; set b {one\⏎   two}; list $a $b \⏎ c
    list \x41\u00e9\101\t\q a"b a{b} "" {} a\ b
    # a comment \⏎ that goes on⏎set a 1 ;# and another⏎
    set a(x,1) 5; set i 1; set b(5) 7; list $a(x,$i) $b($a(x,1)) §{a(x,1)} "$b(5)(z)"
    set l {a {b c}}; list {*}$l {*}{} {*}[list 1 2] {*} x
    set a [list "]" {]} [list [list x]]]; set b a]b; list $a $b
    set ::g 1; proc p {} {incr ::g}; p; list $g $::g $g:x
    set x 2; list [subst {$x [set x] \t}] [subst -nocommands {$x [a]}] [subst -novariables {$x}]
    set a {x}y
    set a "x
    set a [list x
    set missing
    set a(1) 1; set a
    set a 1; set a(1) 1`,
  expressions: lines`
    list [expr 7/2] [expr -7/2] [expr 7/2.] [expr -7%3] [expr 7%-3] [expr 2**10] [expr 2**-1] [expr 2**3**2] [expr -2**2]
    list [expr 0.42*0.2] [expr 1e3] [expr 1e21] [expr 1e16] [expr 1e17] [expr 0.0001] [expr 0.00001] [expr .5+5.] [expr 1/3.]
    list [expr 0x1F+0b11+0o17+010] [expr 2**70] [expr 1<<40] [expr ~5&255|256^3] [expr -1>>1] [expr 1.0/0]
    list [expr int(-3.7)] [expr round(2.5)] [expr round(-2.5)] [expr ceil(2.1)] [expr floor(-2.1)] [expr double(3)] [expr abs(-3)]
    list [expr max(1,2.5,2)] [expr min(3,1)] [expr pow(2,3)] [expr sqrt(16)] [expr fmod(7,2.5)] [expr log10(1000)] [expr hypot(3,4)]
    list [expr {"a" < "b"}] [expr {"10" == "10.0"}] [expr {"10" eq "10.0"}] [expr {"b" in {a b}}] [expr {1 ni {1 2}}] [expr {10 < 9}]
    set n 0; list [expr {0 && [incr n]}] [expr {1 || [incr n]}] [expr {$n ? "x" : $n > -1 ? "y" : "z"}] [expr {!true || off}] $n
    set e {1 + 2}; list [expr $e * 3] [expr {" 5 "}] [expr 1 +  2] [expr {1 +⏎ 2}] [expr {bool(7)}] [expr {"0x10"}]
    expr 1/0
    expr {"a" + 1}
    expr {1 +}
    expr {(1}
    expr {abc}
    expr {5.0 % 2}
    expr sqrt(-1)
    expr 08+1`,
  control: lines`
    set r {}; for {set i 0} {$i < 9} {incr i} {if {$i == 2} continue; if {$i == 5} break; lappend r $i}; list $r $i
    set i 0; while 1 {if {[incr i 3] > 10} then break else {set j $i}}; list $i $j
    foreach {a b} {1 2 3} c {x y z w} {append r "$a-$b-$c,"}; set r
    set l {1 2}; foreach x $l {lappend l $x}; set l
    lmap x {1 2 3 4} {if {$x % 2} continue; expr {$x * $x}}
    lmap x {0 1 2} {if {$x == 0} {list a} elseif {$x == 1} {list b} {list c}}
    lmap x {a b c -d} {switch -- $x {a - b {list ab} -d {list dash} default {list other}}}
    list [switch -glob clk_a {clk* {list 1}}] [switch -regexp ab ^b {list 1} b$ {list 2}] [switch -nocase A {a {list 3}}] [switch x {y z}]
    list [catch {error boom} m] $m [catch {return 1}] [catch break] [catch continue] [catch {set q 4} m] $m
    try {error a} on error {m} {set r caught$m} finally {append r !}; set r
    try {set r 1} on ok {v} {incr v}
    eval list a {b c} [list {d e}] "\$"
    if {"maybe"} {}
    break`,
  procedures: lines`
    proc f {a {b 2} args} {list $a $b $args}; list [f 1] [f 1 3] [f 1 3 4 {5 6}]
    proc fib n {expr {$n < 2 ? $n : [fib [expr {$n-1}]] + [fib [expr {$n-2}]]}}; fib 15
    proc bump {name} {upvar $name v; incr v}; set a(k) 1; bump a(k); bump fresh; list $a(k) $fresh
    proc fill {name} {upvar 1 $name t; set t(x) 1}; proc outer {} {fill mine; array get mine}; outer
    proc repeat {n body} {while {[incr n -1] >= 0} {uplevel 1 $body}}; set s 0; repeat 3 {incr s 2}; set s
    proc p {} {global g; set g 1; uplevel #0 {set h 2}; upvar #0 h k; incr k; info level}; list [p] $g $h
    proc p {} {foreach x {1 2} {return $x}; return no}; proc q {} {return -code error bad}; list [p] [catch q m] $m
    proc stop {} {return -code break}; foreach x {1 2 3} {if {$x == 2} stop}; set x
    proc p {a b} {return $a}; rename p q; list [info procs q] [info args q] [info body q] [info commands p] [apply {{x} {incr x}} 1]
    set a 1; set b(1) 1; unset a; unset -nocomplain c b(1); list [info exists a] [info exists b] [info exists b(1)]
    namespace eval n {variable v 5; proc get {} {variable v; twice $v}; proc twice x {expr $x*2}}; list [n::get] $n::v $::n::v
    set g 1; proc p {} {set g}; p
    proc p {a} {}; p 1 2`,
  lists: lines`
    set l {a {b {c d}} e}; list [llength $l] [lindex $l 1 1 0] [lindex $l {1 0}] [lindex $l end-1] [lindex $l 7] [lindex $l 0+2]
    set l {a b c d}; list [lrange $l 1 end] [lrange $l 2 1] [linsert $l end x] [linsert $l end-1 x] [linsert $l -3 x] [lreverse $l]
    set l {a b c d}; list [lreplace $l 1 2] [lreplace $l 1 1 ""] [lreplace $l -1 -1 x] [lreplace $l 2 1 x] [lreplace $l end end y z]
    set a [list 1]; set b $a; lappend a 2; lappend b 3; set c $a; lappend a 4; list $a $b $c
    set l {{1 2} 3}; lset l 0 1 x; lset l end+1 y; list $l [lassign {1 2 3} p q] $p $q [lrepeat 2 a b]
    list [concat a {b  c} " d " {}] [concat [list a {b c}] d] [join {a {b c}} ,] [split a,b,,c ,] [split "a b"] [split abc ""]
    set l {ab b[1] cb B}; list [lsearch $l *b] [lsearch -all $l *b] [lsearch -exact $l {b[1]}] [lsearch -inline -all -not -exact $l cb]
    set l {ab cb B}; list [lsearch -regexp $l ^c] [lsearch -nocase $l b] [lsearch -start 1 $l ?b] [lsearch $l z] [lsearch -inline $l z]
    list [lsearch -index 1 -inline {{a 1} {b 2}} 2] [lsort {b A a 10 9}] [lsort -integer -decreasing {3 10 9}] [lsort -unique {b a b}]
    list [lsort -dictionary {a10 a9 A9 b1}] [lsort -real -index 1 {{a 2.5} {b 1}}] [lsort -stride 2 {z 1 y 2}] [lsort -indices {c a b}]
    proc by {a b} {expr {[string length $a] - [string length $b]}}; lsort -command by {ccc a bb}
    llength "a {b"
    lindex {a b} x`,
  'arrays and dictionaries': lines`
    array set a {x 1 y 2 zz 3}; array unset a y; list [lsort [array names a]] [array size a] [array get a x] [array exists a] [array exists b]
    array set a {x 1 zz 3}; list [array names a z*] [array names a -regexp ^x] [array unset a] [array size a]
    set d [dict create b 1 a 2]; dict set d c x 3; dict incr d a 5; dict lappend d l p q; dict append d b z; dict unset d no; set d
    set d {a 1}; dict set d b 2; set e $d; dict set d a 9; dict set d c 3; dict set e z 0; list $d $e
    set d {a {x 1} b 2}; list [dict get $d a x] [dict exists $d a y] [dict exists $d b y] [dict keys $d] [dict values $d] [dict size $d]
    set d {a 1 b 2}; list [dict merge $d {a 3 c 4}] [dict remove $d a] [dict replace $d b 5] [dict filter $d key b*] [llength [dict create a b]]
    set d {a 1 b 2}; dict for {k v} $d {append r $k$v}; dict with d {incr a}; list $r $d [dict map {k v} $d {expr $v*2}]
    dict get {a 1} b
    array set a {x}`,
  strings: lines`
    set s "Clk_main"; list [string length $s] [string index $s end] [string range $s 1 end-2] [string toupper $s] [string tolower $s] [string totitle aBC]
    set s a.b.c; list [string first . $s] [string first . $s 2] [string last . $s] [string replace $s 1 3 -] [string reverse $s] [string repeat ab 3]
    list [string trim "  a "] [string trimleft xxaxx x] [string trimright {a[3]} {[]0123}] [string map {a 1 ab 2 b ""} abba] [string map -nocase {A 1} aA]
    list [string compare a b] [string equal -nocase A a] [string equal -length 2 abc abd] [string cat a b] [string len abc]
    lmap p {a* *c a?c {[a-c]bc} {a\*} {*[xc]} A* *b*b*} {string match $p abc}
    lmap v {12 1.5 abc "" yes 0x1f} {list [string is integer $v] [string is double -strict $v] [string is alpha $v] [string is boolean $v]}
    format "%d|%5d|%-5d|%05d|%+d|%x|%X|%#x|%o|%b|%c|%%|%s|%8s|%-4s|%.2s" 1 2 3 -4 5 255 255 255 8 5 65 a b c xyz
    format "%f|%.2f|%.0f|%.0f|%.2f|%8.3f|%e|%.2E|%g|%g|%g|%g" 1 0.125 2.5 3.5 1.005 -2.5 1234.5 0.00012 100000 1000000 0.0001 1.50
    list [format {%2$s %1$s} a b] [format %*d 4 7] [format {d[%d]} 3] [format %03d 7]
    list [scan "12 3.5 abc" "%d %f %s"] [scan {d[12]} {%[a-z][%d]} name bit] $name $bit [scan ff %x] [scan A %c] [scan 08 %d] [scan x %d]
    format %d 1.5
    format %d
    list [file dirname a/b/c.sdc] [file dirname c] [file dirname /c] [file tail a/b.c] [file rootname a.d/b.c] [file extension a.d/b]
    list [file join a b/ c] [file join a /b c] [file split /a/b] [file normalize /a/./b/../c]`,
  'regular expressions': lines`
    list [regexp {^(\w+)\[(\d+)\]$} {data[12]} all name bit] $all $name $bit [regexp {x} abc]
    list [regexp -inline -all {\d+} a1b22c333] [regexp -all a banana] [regexp -inline -indices {b(x)?(c)} abc] [regexp -nocase -inline {[A-C]+} xabc]
    list [regexp -inline {a|ab|abc} abcd] [regexp -inline {<.*?>} <a><b>] [regexp -inline {a{2,3}} aaaa] [regexp -inline {(a)\1} baab]
    list [regexp -inline {\mfoo\M} {a foo}] [regexp -inline {a(?=b)} {ac ab}] [regexp -indices -inline {a(?!c)} {ac ab}] [regexp -inline {[[:digit:]_]+} a1_2]
    list [regexp -inline {[]a-]+} {b]-a}] [regexp -inline {[^/]+$} a/b/c] [regexp -inline -line {^b.*} a\nbc\nd] [regexp -start 2 -inline . abc] [regexp {(?i)A} a]
    list [regsub {(\w+)_(\d)} a_1b_2 {\2&\\\&\1}] [regsub -all {\[|\]} {a[1]} _] [regsub -all x* abc -] [regsub -all {^a} aaa b] [regsub -all b abcb B r] $r
    regexp {(a} a
    regexp {*a} a
    regexp {[a} a`,
};

describe('gives the results of tclsh', () => {
  test.for(Object.entries(SCRIPTS))('for %s', ([, scripts], context) => expectAsTclsh(context, scripts));

  const sample = (make: (random: Random) => string): string[] =>
    Array.from({ length: 600 }, (_, seed) => make(new Random(seed)));
  const textFrom = (random: Random, pieces: ArrayLike<string>, most: number): string =>
    Array.from({ length: random.below(most + 1) }, () => random.pick(pieces)).join('');
  const escaped = (text: string): string =>
    `"${[...text].map((character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`).join('')}"`;

  test('for random expressions', (context) => {
    const operators = '+ - * / % < >= == != && || & | ^ >> + - *'.split(' ');
    const expression = (random: Random, depth: number): string => {
      if (depth === 0)
        return random.pick(['', '', '-', '!']) + random.pick(['0', '1', '2', '7', '12', '250', '0.5', '3.0', '100.0']);
      const [a, b, c] = [0, 1, 2].map(() => expression(random, random.below(depth)));
      return random.pick([
        `${a} ${random.pick(operators)} ${b}`,
        `(${a} ${random.pick(operators)} ${b})`,
        `${a} ? ${b} : ${c}`,
        `round(${a}) * ${b}`,
      ]);
    };
    expectAsTclsh(
      context,
      sample((random) => `expr {${expression(random, 5)}}`),
    );
  });

  test('for random text as list elements and as lists', (context) => {
    const awkward = (random: Random): string => escaped(textFrom(random, 'ab {}[]"\\$;#\n', 6));
    expectAsTclsh(
      context,
      sample((random) => `list ${awkward(random)} ${awkward(random)}`),
    );
    expectAsTclsh(
      context,
      sample((random) => `join ${awkward(random)} |`),
    );
  });

  test('for random scripts', (context) => {
    const pieces = [
      'a',
      ' ',
      ' ',
      '$v',
      '${v}',
      '[list ',
      ']',
      '{',
      '}',
      '"',
      '\\',
      '\\\n',
      ';list ',
      '$w(',
      ')',
      '{*}',
    ];
    expectAsTclsh(
      context,
      sample((random) => `set v {x y}; set w(a) 1; list ${textFrom(random, pieces, 8)} z`),
    );
  });

  test('for random regular expressions and globs', (context) => {
    const pieces = ['a', 'b', '.', '[ab]', 'a*', 'b+', '.?', '(a|ab)', '(ba)*', '(a|b){2}', '|', 'c'];
    expectAsTclsh(
      context,
      sample(
        (random) =>
          `lindex [regexp -inline -indices {${textFrom(random, pieces, 5)}} {${textFrom(random, 'abc', 9)}}] 0`,
      ),
    );
    expectAsTclsh(
      context,
      sample(
        (random) =>
          `string match {${textFrom(random, ['a', 'b', '*', '?', '[a-b]'], 5)}} {${textFrom(random, 'abc', 5)}}`,
      ),
    );
  });
});

describe('an error names its place', () => {
  test.for([
    ['set a 1\n\nset b $c', 3, 'the variable "c" is not set'],
    ['proc p {} {\n  if 1 {\n    expr 1/0\n  }\n}\np', 3, 'division by zero'],
    ['list a \\\n  b \\\n  [lindex]', 3, 'should be "lindex list ..."'],
    ['switch a {\n  b {}\n  a {\n    error here\n  }\n}', 4, 'here'],
    ['set a 1\nforeach x {1} {\n  set b 2\n', 2, 'the brace that opens here is never closed'],
    ['\nset a [list\nb', 2, 'the bracket that opens here is never closed'],
    ['set s "\\n\\nerror inside"\n\neval $s', 3, 'inside'],
    ['set a 1\r\nset b \\  \r\n 2\r\nset c $d\r\n', 4, '"d"'],
  ] as const)('%j', ([script, line, message]) => {
    expect(failureOf(script)).toMatchObject({ file: 'main.tcl', line, message: expect.stringContaining(message) });
  });

  test('in a sourced file', () => {
    expect(failureOf('\n\nsource a.tcl', { 'a.tcl': '\nerror deep' })).toMatchObject({ file: 'a.tcl', line: 2 });
    expect(failureOf('\nsource b.tcl')).toMatchObject({ line: 2, message: 'the file "b.tcl" was not found' });
  });
});

test('source shares variables, and return leaves only its file', () => {
  const files = { 'sub/a.tcl': 'set here [file dirname [info script]]; return early; error late' };
  expect(run('list [source sub/a.tcl] $here [file exists sub/a.tcl] [file exists other]', files)).toBe('early sub 1 0');
});

test('a bare bus subscript is text', () => {
  expect(run('set i 4; list d[2] d[*] d[$i] m[1][0] d[7:0] d[[expr $i+1]]')).toBe(
    '{d[2]} {d[*]} {d[4]} {m[1][0]} {d[7:0]} {d[5]}',
  );
});

test.for([
  'exec ls',
  'open x',
  'socket',
  'glob *',
  'cd /',
  'load x',
  'interp create',
  'file delete x',
  'set env(HOME)',
  'set ::env(PATH)',
])('%s is refused', (script) =>
  expect(failureOf(script).message).toMatch(/not available|not a known subcommand|environment is not read/),
);

describe('limits', () => {
  const doubling = (step: string): string => `set a x; while 1 {${step}}`;
  test.for(
    [
      ['while 1 {}', 'endless loop'],
      ['for {set i 0} {$i < 5} {} {catch {error x}}', 'too much work'],
      ['while 1 {catch {while 1 {}}}', 'endless loop'],
      ['proc p {} {p}; p', 'endless recursion'],
      ['proc p {} {catch p; catch p}; p', 'endless recursion'],
      ['proc p n {if $n {p [incr n -1]; p $n}}; p 60', 'too much work'],
      ['source self.tcl', 'endless recursion'],
      ['set l [lrepeat 2000 x]; foreach a $l {foreach b $l {foreach c $l {}}}', 'too much work'],
      [doubling('append a $a'), /MB|too much work/],
      [doubling('set a [list $a $a]'), 'MB'],
      [doubling('set a [list $a]'), 'nested more than 200'],
      [doubling('set a [concat $a $a]'), /MB|too much work/],
      [`set s [string repeat x 50000000]\n${'set v([incr i]) $s\n'.repeat(9)}`, 'MB'],
      ['string repeat abc 1000000000000', 'MB'],
      ['lrepeat 1000000000000 a', 'MB'],
      ['format %2000000000d 1', 'too much work'],
      ['expr 9**9**9', 'bits'],
      ['set a 3; while 1 {set a [expr $a*$a]}', 'bits'],
      [`list ${'['.repeat(100_000)}`, 'nested more than 200'],
      [`expr ${'('.repeat(100_000)}1`, 'nested more than 200'],
      [`${'if 1 {'.repeat(2000)}${'}'.repeat(2000)}`, /nested|too much work/],
      ['regexp {^(a*)*\\1b$} [string repeat a 60]', 'too much work'],
      ['regexp {((a{200}){200}){200}} a', 'too large'],
    ].map(([script, message]) => ({ title: String(script).slice(0, 60), script: String(script), message })),
  )('stop $title', ({ script, message }) => {
    const error = failureOf(script, { 'self.tcl': 'source self.tcl' });
    expect(error).toBeInstanceOf(FatalError);
    expect(error.message).toMatch(message);
  });

  // Steps are counted, so each of these would be stopped if it took quadratic or exponential work.
  test.for([
    ['regexp {^(a+)+$} [string repeat a 2000]b', '0'],
    ['string match [string repeat *a 40]b [string repeat a 2000]', '0'],
    [
      'for {set i 0} {$i < 50000} {incr i} {lappend l $i; dict set d $i [lindex $l $i]; append s $i}; dict get $d 49999',
      '49999',
    ],
    ['set l [string repeat "a " 30000]; for {set i 0} {$i < [llength $l]} {incr i} {lindex $l $i}; set i', '30000'],
    ['proc p {} {set s [string repeat x 1000000]; list}\n' + 'p\n'.repeat(400), ''],
  ])('allow honest work %#', ([script, result]) => expect(run(script)).toBe(result));
});
