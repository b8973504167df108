// Which objects of an answer are the same thing, for every cache.

export type Answered = Readonly<Record<string, unknown>>;

/** Their deprecated `id` is the pool's. */
const POOL_VIEWS = ['BookPool', 'LiquidityPoolSnapshot'];

/** The fields of a trade that no filter turns round. Any other name, an alias too, may be one that does. */
const SAME_FROM_BOTH_SIDES =
  /^(__\w+|id|nodeId|sides|tradeType|liquidityPoolFeeBp|operation|(ledger|transaction)\w*)$/;

/** An object's key among those of its type; null if it is only a part of its parent. */
export function keyOf(typename: string, object: Answered): string | null {
  // Only a processor's types have an underscore, and there `id` is a column like any other.
  if (POOL_VIEWS.includes(typename) || typename.includes('_')) return null;
  const { id, nodeId } = object;
  const key = typeof nodeId === 'string' ? nodeId.slice(nodeId.indexOf(':') + 1) : id;
  if (typeof key !== 'string' && typeof key !== 'number') return null;
  return typename === 'Trade' ? key + sideOf(object) : String(key);
}

/** Keeps apart the two ways round of a trade's deprecated fields: by `baseIsSeller`, or failing that by their values. */
function sideOf(trade: Answered): string {
  if (typeof trade.baseIsSeller === 'boolean') return trade.baseIsSeller ? '' : ':turned';
  const sided = Object.entries(trade).filter(([name]) => !SAME_FROM_BOTH_SIDES.test(name));
  return sided.length === 0 ? '' : `:${JSON.stringify(sided)}`;
}

/** The same among all types. For a `Node` it is the `nodeId`. */
export function globalKeyOf(typename: string, object: Answered): string | undefined {
  const key = keyOf(typename, object);
  return key === null ? undefined : `${typename}:${key}`;
}
