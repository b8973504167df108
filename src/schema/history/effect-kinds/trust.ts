import type { FieldMap } from '@pothos/core';
import type { EffectDetails } from '../../../normalize/rows/effect-details.ts';
import type { Address } from '../../../stellar/address.ts';
import type { ObjectFields } from '../../builder.ts';
import { Account, Asset } from '../../handles.ts';
import { type EffectKinds, flagChangeFields, lineFields, type Telling } from './kind.ts';

function limitFields<Row extends Telling<EffectDetails['TRUSTLINE_CREATED']>>(
  t: ObjectFields<Row>,
): FieldMap {
  return {
    ...lineFields(t),
    limit: t.field({
      type: 'Amount',
      description: 'The most that may be held afterwards.',
      resolve: ({ details }) => details.limit,
    }),
  };
}

function trustFields<Row extends Telling<{ trustor: Address }>>(t: ObjectFields<Row>): FieldMap {
  return {
    trustor: t.field({
      type: Account,
      description: 'The owner of the trustline; `account` is the issuer.',
      resolve: ({ details }) => details.trustor,
    }),
    asset: t.field({ type: Asset, nullable: true, description: 'The asset.', resolve: ({ asset }) => asset }),
  };
}

export const trustEffects: EffectKinds<
  | 'TRUSTLINE_CREATED'
  | 'TRUSTLINE_REMOVED'
  | 'TRUSTLINE_UPDATED'
  | 'TRUSTLINE_AUTHORIZED'
  | 'TRUSTLINE_DEAUTHORIZED'
  | 'TRUSTLINE_AUTHORIZED_TO_MAINTAIN_LIABILITIES'
  | 'TRUSTLINE_FLAGS_UPDATED'
> = {
  TRUSTLINE_CREATED: { description: 'A trustline was created.', fields: limitFields },
  TRUSTLINE_REMOVED: { description: 'A trustline was removed.', fields: limitFields },
  TRUSTLINE_UPDATED: { description: "A trustline's limit was set.", fields: limitFields },
  TRUSTLINE_AUTHORIZED: { description: 'ALLOW_TRUST authorized a trustline.', fields: trustFields },
  TRUSTLINE_DEAUTHORIZED: {
    description: "ALLOW_TRUST withdrew a trustline's authorization.",
    fields: trustFields,
  },
  TRUSTLINE_AUTHORIZED_TO_MAINTAIN_LIABILITIES: {
    description: 'ALLOW_TRUST left a trustline only the right to keep its offers.',
    fields: trustFields,
  },
  TRUSTLINE_FLAGS_UPDATED: {
    description: "A trustline's flags were set or cleared.",
    fields: (t) => ({
      ...trustFields(t),
      ...flagChangeFields(t, {
        authorizedFlag: 'The owner may use the asset freely.',
        authorizedToMaintainLiabilitiesFlag: 'The owner may only keep its offers.',
        clawbackEnabledFlag: 'The issuer can claw back.',
      }),
    }),
  },
};
