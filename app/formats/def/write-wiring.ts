import { NONE } from '../../common/columns.ts';
import { originsOf } from '../../design/baseline.ts';
import { NetUse } from '../../design/design.ts';
import { netCount } from '../../design/queries.ts';
import { keepsAllWires, routedAs, ruleOfNet } from '../../design/rerouting.ts';
import { Wiring, wiringOf } from '../../design/routing.ts';
import { hasDrawnWires, widthRuleOf } from '../../wires/wire-layout.ts';
import { isSupplyNet } from '../link/drivers.ts';
import { CLOSE_PAREN, OPEN_PAREN } from '../text/ascii.ts';
import { respell, STANDARD } from '../text/spelling.ts';
import type { Rewrite } from './rewrite.ts';

/** The attributes of NETS and SPECIALNETS that describe wires. */
const WIRING = new Set('ROUTED FIXED COVER NOSHIELD SUBNET VPIN SHIELD SHAPE STYLE MASK POLYGON RECT VIA'.split(' '));
/** Those of NETS that a router may rip up. */
const LOOSE = new Set(['ROUTED', 'NOSHIELD']);

const decoder = new TextDecoder();

/** Takes out the wires that no longer fit their nets, and gives nets the rules and the wires that they have inherited. */
export class WiringRewriter {
  private readonly rewrite: Rewrite;
  /** By imported net: the net of another name that now has its pins. */
  private readonly successors = new Map<number, number>();
  /** By such a successor: the text of the wires. */
  private readonly inherited = new Map<number, string>();
  /** By changed net: where its entry in NETS ends. */
  private readonly ends = new Map<number, number>();

  constructor(rewrite: Rewrite) {
    this.rewrite = rewrite;
    for (let net = 0; net < netCount(rewrite.current); net++) {
      const former = rewrite.isNetChanged[net] ? routedAs(rewrite.current, net) : NONE;
      if (former !== NONE && former !== net && !keepsAllWires(rewrite.current, former))
        this.successors.set(former, net);
    }
  }

  /** On the name of an entry of NETS, where it also stays: copies its wires for its successor, if it has one. */
  bequeath(net: number): void {
    const { words } = this.rewrite;
    const successor = this.successors.get(net);
    if (successor === undefined) return;
    const name = words.from;
    let text = this.inherited.get(successor) ?? '';
    while (words.next() === OPEN_PAREN) while (words.next() !== CLOSE_PAREN);
    this.forEachAttribute((keyword, from, to) => {
      if (WIRING.has(keyword)) text += decoder.decode(words.bytes.slice(from, to));
    });
    this.inherited.set(successor, text);
    words.seek(name);
    words.next();
  }

  /** From the first attribute of a net's entry to its end. */
  visit(net: number, isSpecial: boolean): void {
    const { words, splices, current, isNetChanged } = this.rewrite;
    if (isSupplyNet(current, net)) return this.unshieldRemovedNets();
    if (!isNetChanged[net] || keepsAllWires(current, net)) return;
    const isFixed = (wiringOf(current, net) & Wiring.fixed) !== 0 && !this.successors.has(net);
    const isWidened = widthRuleOf(current, net) !== null;
    this.forEachAttribute((keyword, from, to) => {
      if (isWidened && keyword === 'NONDEFAULTRULE') splices.remove(from, to);
      if (isFixed ? LOOSE.has(keyword) && !isSpecial : WIRING.has(keyword)) splices.remove(from, to);
    });
    if (!isSpecial) this.ends.set(net, words.previousEnd);
  }

  finish(): void {
    const { splices } = this.rewrite;
    for (const [net, end] of this.ends) {
      const text = this.ruleText(net) + (this.inherited.get(net) ?? '');
      if (text !== '') splices.insert(end, text);
    }
  }

  /** What follows the pins of a net that the file did not have. */
  attributesOfNew(net: number): string {
    const { imported, current } = this.rewrite;
    const isClock =
      hasDrawnWires(current, net) ||
      originsOf(current, imported, net).some((origin) => imported.nets.use[origin] === NetUse.clock);
    return ` + USE ${isClock ? 'CLOCK' : 'SIGNAL'}${this.ruleText(net)}${this.inherited.get(net) ?? ''}`;
  }

  /** What the net's entry lacks. A chosen width takes the place of any other rule. */
  private ruleText(net: number): string {
    const { current, words } = this.rewrite;
    const rule = current.routing?.rules[net] ? null : ruleOfNet(current, net);
    const nonDefault = widthRuleOf(current, net)?.name ?? rule?.nonDefault;
    const shields = (rule?.shields ?? []).map((name) => ` + SHIELDNET ${respell(name, STANDARD, words.delimiters)}`);
    return (nonDefault ? ` + NONDEFAULTRULE ${nonDefault}` : '') + shields.join('');
  }

  /** Each span includes the white space before the attribute. */
  private forEachAttribute(visit: (keyword: string, from: number, to: number) => void): void {
    const { words } = this.rewrite;
    for (let from = words.previousEnd; words.nextAttribute(); from = words.previousEnd) {
      const keyword = words.keyword();
      words.skipAttribute();
      visit(keyword, from, words.previousEnd);
    }
  }

  /** The wires that shielded a net that is gone stay, as plain supply wires. */
  private unshieldRemovedNets(): void {
    const { words, splices, current } = this.rewrite;
    while (words.nextAttribute()) {
      if (words.is('SHIELD')) {
        const { from } = words;
        words.next();
        const net = words.lookUpIn(current.nets.names);
        if (net !== NONE && current.nets.isRemoved[net]) splices.replace(from, words.to, 'ROUTED');
      }
      words.skipAttribute();
    }
  }
}
