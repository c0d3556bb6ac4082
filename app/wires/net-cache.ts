/** More nets than this are seldom at hand together, and a thread's heap is limited. */
const MOST_NETS = 20_000;

/** Remembers what was worked out for the nets of something that never changes. */
export class NetCache<Value> {
  private readonly byOwner = new WeakMap<object, Map<number, Value>>();

  get(owner: object, net: number, compute: () => Value): Value {
    let values = this.byOwner.get(owner);
    if (!values || values.size > MOST_NETS) this.byOwner.set(owner, (values = new Map()));
    let value = values.get(net);
    if (value === undefined) values.set(net, (value = compute()));
    return value;
  }
}
