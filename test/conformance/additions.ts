// What we give and Horizon does not print. Each value is checked against Horizon's other records before it is set aside.
import { StrKey } from '@stellar/stellar-sdk';
import { snakeCase } from '../../src/stellar/text.ts';
import type { Loose } from '../support/graphql-client.ts';
import type { Run } from './check.ts';
import { operationOf } from './revocations.ts';

const UNPRINTED_FLAGS = { authRevocableFlag: 2, authImmutableFlag: 4, authClawbackEnabledFlag: 8 };
const THRESHOLDS = ['lowThreshold', 'medThreshold', 'highThreshold'];

interface Addition {
  field: string;
  /** What ours must be. */
  wanted: unknown;
  /** What then stands for it in the comparison with Horizon's record. */
  printed?: unknown;
  rule?: string;
}

function flagAdditions({ set_flags: set = [], clear_flags: cleared = [] }: Loose): Addition[] {
  return Object.entries(UNPRINTED_FLAGS).map(([field, bit]) => {
    const wanted = cleared.includes(bit) ? false : set.includes(bit) ? true : null;
    return { field, wanted, rule: wanted === null ? undefined : 'account-flags' };
  });
}

function thresholdAdditions(operation: Loose): Addition[] {
  return THRESHOLDS.filter((field) => (operation[snakeCase(field)] ?? null) === null).map((field) => ({
    field,
    wanted: null,
    printed: 0,
    rule: 'unset-thresholds',
  }));
}

/** The id is the last eight bytes of the muxed address, which Horizon does print. */
function zeroIdAdditions(theirs: Loose): Addition[] {
  return Object.keys(theirs)
    .filter((name) => name.endsWith('_muxed') && !(`${name}_id` in theirs))
    .filter((name) => Buffer.from(StrKey.decodeMed25519PublicKey(theirs[name])).readBigUInt64BE(32) === 0n)
    .map((name) => ({
      field: `${name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())}Id`,
      wanted: '0',
      rule: 'muxed-id-zero',
    }));
}

/** Returns a function that gives our record as Horizon would print it, and what is wrong in the part left out. */
export function additionsChecker(run: Run) {
  const operations = new Map<string, Loose>(
    (run.expected.operations ?? []).map((operation: Loose) => [operation.id, operation]),
  );
  const effects = Map.groupBy<unknown, Loose>(run.expected.effects ?? [], ({ paging_token: id }) =>
    operationOf(id),
  );

  function additionsOf({ type, paging_token: id }: Loose): Addition[] {
    const operation = () => operations.get(operationOf(id)!);
    const effect = (kind: string) => effects.get(id)?.find((caused) => caused.type === kind);
    switch (type) {
      case 'account_flags_updated':
        return flagAdditions(operation());
      case 'account_thresholds_updated':
        return thresholdAdditions(operation());
      case 'account_inflation_destination_updated':
        return [{ field: 'inflationDestination', wanted: operation().inflation_dest }];
      case 'account_merge':
        return [{ field: 'amount', wanted: effect('account_debited')?.amount ?? null }];
      case 'create_claimable_balance':
        return [{ field: 'balanceId', wanted: effect('claimable_balance_created')?.balance_id ?? null }];
      default:
        return [];
    }
  }

  return (theirs: Loose, ours: Loose) => {
    const node = { ...ours };
    const faults: string[] = [];
    for (const { field, wanted, printed = null, rule } of [
      ...additionsOf(theirs),
      ...zeroIdAdditions(theirs),
    ]) {
      const value = ours[field]?.id ?? ours[field];
      if (value !== wanted)
        faults.push(`${field} is ${JSON.stringify(value)}, not ${JSON.stringify(wanted)}`);
      else if (rule) run.rule(rule);
      node[field] = printed;
    }
    return { node, faults };
  };
}
