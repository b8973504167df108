import type { TokenFindingKind } from '../../models/generated/client.ts';
import type { NftEvent } from '../../normalize/token-event.ts';
import { type AllowanceChange, allowanceChanges, tokenFindings } from '../../normalize/token-facts.ts';
import type { Address } from '../../stellar/address.ts';
import type { Queryable } from '../database.ts';
import type { Projection } from '../projection.ts';

type At<Fact> = Fact & { operation: bigint };

export interface TokenFacts {
  nfts: At<NftEvent>[];
  allowances: At<AllowanceChange>[];
  findings: [Address, TokenFindingKind][];
}

const NFTS = `
  INSERT INTO nfts SELECT * FROM unnest($1::text[], $2::numeric[], $3::text[], $4::bigint[])
  ON CONFLICT (collection, token_id) DO UPDATE SET owner = excluded.owner, operation = excluded.operation
  WHERE nfts.operation <= excluded.operation`;

const ALLOWANCES = `
  INSERT INTO allowances
  SELECT * FROM unnest($1::text[], $2::text[], $3::text[], $4::numeric[], $5::bigint[], $6::boolean[], $7::bigint[])
  ON CONFLICT (owner, token, spender) DO UPDATE
  SET units = excluded.units, expiration_ledger = excluded.expiration_ledger, stored = excluded.stored,
    operation = excluded.operation
  WHERE allowances.operation <= excluded.operation`;

const FINDINGS = `
  INSERT INTO token_findings SELECT * FROM unnest($1::text[], $2::token_finding_kind[]) ON CONFLICT DO NOTHING`;

async function insert<Row>(
  client: Queryable,
  statement: string,
  rows: Row[],
  fields: (keyof Row)[],
): Promise<void> {
  if (rows.length > 0)
    await client.query(
      statement,
      fields.map((field) => rows.map((row) => row[field])),
    );
}

/** The latest operation wins, so ledgers may come in any order, and again when they are reindexed. */
export async function writeTokenFacts(
  client: Queryable,
  { nfts, allowances, findings }: TokenFacts,
): Promise<void> {
  await insert(client, NFTS, nfts, ['collection', 'tokenId', 'to', 'operation']);
  await insert(client, ALLOWANCES, allowances, [
    'owner',
    'token',
    'spender',
    'units',
    'expirationLedger',
    'stored',
    'operation',
  ]);
  await insert(client, FINDINGS, findings, [0, 1]);
}

export const tokenFacts: Projection<TokenFacts> = {
  collect() {
    const nfts = new Map<string, At<NftEvent>>();
    const allowances = new Map<string, At<AllowanceChange>>();
    const findings = new Map<string, [Address, TokenFindingKind]>();
    return {
      addTransaction({ sorobanData, successful, operations }) {
        if (sorobanData === null || !successful) return;
        for (const operation of operations) {
          const at = { operation: operation.id };
          for (const event of operation.nftEvents)
            nfts.set(event.collection + event.tokenId, { ...event, ...at });
          for (const change of allowanceChanges(operation))
            allowances.set(change.owner + change.token + change.spender, { ...change, ...at });
          for (const finding of tokenFindings(operation)) findings.set(finding.join(), finding);
        }
      },
      finish: () => ({
        nfts: [...nfts.values()],
        allowances: [...allowances.values()],
        findings: [...findings.values()],
      }),
    };
  },
  write: writeTokenFacts,
};
