// Tells which answers can no longer change. Whatever is not known here to be history counts as current state.
import {
  type ExecutionResult,
  type FieldNode,
  getArgumentValues,
  type GraphQLCompositeType,
  type GraphQLSchema,
  Kind,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { Session } from '../../resolvers/session.ts';
import { findTransaction } from '../../resolvers/transactions.ts';
import type { Gateway } from '../../schema/context.ts';
import type { Prepared, ServerOptions, ServerPlugin } from '../context.ts';
import { selectsConfigFields } from '../shared-executions.ts';

const LOOK_UPS = ['transaction', 'operation', 'ledger'];
const PLACE = ['id', 'nodeId', 'ledger', 'ledgerSequence', 'transaction', 'transactionHash', 'operation'];

/** Their other fields, such as an account's balances or its list of operations, move on with the chain. */
const FIXED_FIELDS: Record<string, string[]> = {
  Query: LOOK_UPS,
  Account: ['id', 'nodeId'],
  Contract: ['id', 'nodeId'],
  Asset: ['id', 'nodeId', 'type', 'code', 'issuer', 'contractId', 'contract'],
  // What is decoded depends on a contract's code or storage, which may reach the index later.
  Event: [...PLACE, 'type', 'contract', 'contractId', 'ledgerClosedAt', 'topics', 'value', 'xdr'],
  Transfer: [
    ...PLACE,
    'kind',
    'createdAt',
    'from',
    'fromMuxedId',
    'to',
    'toMuxedId',
    'asset',
    'units',
    'memo',
  ],
  ScVal: ['type', 'xdr', 'json', 'value'],
};

const HISTORY_TYPES = new Set(
  `Ledger Transaction Operation Effect Trade Event Transfer PageInfo FeeBumpTransaction InnerTransaction Preconditions
  LedgerBounds TimeBounds SorobanResources Price Claimant ClaimPredicate AssetBalanceChange AssetAmount RevokedAmount
  PoolOperationReserve LiquidityPoolSnapshot TradeSides`.split(/\s+/),
);

function isFixed(
  type: GraphQLCompositeType,
  { name: { value: field }, arguments: given }: FieldNode,
): boolean {
  if (field === '__typename') return true;
  // A filter can name what is decoded.
  if (given?.some(({ name }) => name.value === 'filter')) return false;
  const fixed = FIXED_FIELDS[type.name];
  if (fixed) return fixed.includes(field);
  const interfaces = 'getInterfaces' in type ? type.getInterfaces() : [];
  return [type, ...interfaces].some(({ name }) => HISTORY_TYPES.has(name.replace(/(Connection|Edge)$/, '')));
}

const verdicts = new WeakMap<object, boolean>();

function selectsOnlyHistory(schema: GraphQLSchema, { document, operation }: Prepared): boolean {
  let verdict = verdicts.get(operation);
  if (verdict !== undefined) return verdict;
  verdict = operation.selectionSet.selections.every(({ kind }) => kind === Kind.FIELD);
  const types = new TypeInfo(schema);
  visit(
    document,
    visitWithTypeInfo(types, {
      OperationDefinition: (node) => (node === operation ? undefined : false),
      Field: (node) => void (verdict &&= isFixed(types.getParentType()!, node)),
    }),
  );
  verdicts.set(operation, verdict);
  return verdict;
}

async function isFinal(
  { schema, gateway, signal }: { schema: GraphQLSchema; gateway: Gateway; signal: AbortSignal },
  prepared: Prepared,
  { data, errors }: ExecutionResult,
): Promise<boolean> {
  if (
    errors ||
    !data ||
    Object.values(data).includes(null) ||
    !selectsOnlyHistory(schema, prepared) ||
    selectsConfigFields(schema, prepared)
  )
    return false;
  const session = new Session(gateway.feed, signal);
  const lookUp = schema.getQueryType()!.getFields().transaction!;
  // An inner hash finds a failed fee bump only until another bump of the same transaction succeeds.
  const settled = (prepared.operation.selectionSet.selections as FieldNode[])
    .filter(({ name }) => name.value === lookUp.name)
    .map(async (node) => {
      const hash = getArgumentValues(lookUp, node, prepared.coerced).hash as string;
      const found = await findTransaction(session, hash).catch(() => null);
      return found !== null && (found.successful || found.parts.hash === hash);
    });
  return (await Promise.all(settled)).every(Boolean);
}

/** A day, and not for ever: a test network is reset now and then, and uses its ledger numbers again. */
const FINAL = 'max-age=86400, immutable';

export function useCacheHeaders({ gateway, requireKey, plugins, corsOrigins }: ServerOptions): ServerPlugin {
  const final = new WeakSet<Request>();
  // A shared cache would hand the answer to callers whom a key or a plugin keeps out.
  const scope = requireKey || plugins.length > 0 ? 'private' : 'public';
  const anyOrigin = corsOrigins?.includes('*') ?? true;
  return {
    onExecute({ context: { request, work } }) {
      if (request.method !== 'GET') return undefined;
      return {
        async onExecuteDone({ args: { schema, contextValue }, result }) {
          if (Symbol.asyncIterator in result) return;
          if (
            await isFinal(
              { schema: schema as GraphQLSchema, gateway, signal: work.signal },
              contextValue.prepared,
              result,
            )
          )
            final.add(request);
        },
      };
    },
    onResponse({ request, response: { headers } }) {
      if (gateway.signal.aborted) headers.set('connection', 'close');
      // Yoga repeats the caller's origin, which would make an answer for any page fit only one.
      if (anyOrigin && request.headers.has('origin')) headers.set('access-control-allow-origin', '*');
      if (request.method !== 'GET') return;
      if (!headers.has('cache-control'))
        headers.set('cache-control', final.has(request) ? `${scope}, ${FINAL}` : 'no-store');
      headers.set('vary', `Accept, Accept-Encoding, Origin${scope === 'private' ? ', Authorization' : ''}`);
    },
  };
}
