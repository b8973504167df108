// The transfers that may be credited. They have the transfers' rows, ids and postings.
import { Stage } from '../normalize/position.ts';
import { paidIssuer, type TransferRow } from '../normalize/rows/transfer-row.ts';
import { conditions } from './selection.ts';
import type { Subject } from './subject.ts';
import { type TransferFilter, transfers } from './transfers.ts';

export type DepositFilter = Omit<TransferFilter, 'includeFees'>;

/** With the issuer in the place that a mint or a burn leaves empty. */
function asDeposit(row: TransferRow): TransferRow {
  const issuer = paidIssuer(row);
  if (issuer === null) return row;
  return row.from === null
    ? { ...row, from: issuer, fromMuxed: row.issuerMuxed }
    : { ...row, to: issuer, toMuxed: row.issuerMuxed };
}

export const deposits: Subject<TransferRow, DepositFilter> = {
  ...transfers,
  name: 'deposits',
  stages: [Stage.APPLY],
  facetsOf: (row) => transfers.facetsOf(asDeposit(row)),
  // Release 0.1.0 did not list a payment under its issuer, so there every mint or burn may be one.
  olderConditions(given) {
    const parties = given.flatMap(({ facet, values }) => (facet === 'party' ? [...values] : []));
    const kinds = [
      ...(parties.some((party) => /^OUT[GM]/.test(party)) ? ['mint'] : []),
      ...(parties.some((party) => /^IN[GM]/.test(party)) || given.some(({ facet }) => facet === 'reference')
        ? ['burn']
        : []),
    ];
    return conditions(['kind', kinds], ['group', ['value']]);
  },
  select(filter, network) {
    const selection = transfers.select(filter, network);
    return {
      ...selection,
      accepts: (row) => row.deposit && selection.accepts!(asDeposit(row)),
      present: asDeposit,
    };
  },
};
