import type { Line } from '../../../normalize/effects/effect.ts';
import type { Address } from '../../../stellar/address.ts';
import type { AssetId } from '../../../stellar/asset.ts';
import { field } from '../../fields.ts';
import { Account, Asset } from '../../handles.ts';
import { type DetailFields, type EffectKinds, flagChangeFields, lineFields } from './kind.ts';

const line: DetailFields<Line & { limit: bigint }> = {
  ...lineFields,
  limit: field('Amount', 'The most that may be held afterwards.', ({ details }) => details.limit),
};

const trust: DetailFields<{ trustor: Address; asset: AssetId }> = {
  trustor: field(
    Account,
    'The owner of the trustline; `account` is the issuer.',
    ({ details }) => details.trustor,
  ),
  asset: field(Asset, 'The asset.', ({ details }) => details.asset),
};

export const trustEffects: EffectKinds<`trustline_${'created' | 'removed' | 'updated' | 'authorized' | 'deauthorized' | 'authorized_to_maintain_liabilities' | 'flags_updated'}`> =
  {
    trustline_created: { description: 'A trustline was created.', fields: line },
    trustline_removed: { description: 'A trustline was removed.', fields: line },
    trustline_updated: { description: "A trustline's limit was set.", fields: line },
    trustline_authorized: { description: 'ALLOW_TRUST authorized a trustline.', fields: trust },
    trustline_deauthorized: {
      description: "ALLOW_TRUST withdrew a trustline's authorization.",
      fields: trust,
    },
    trustline_authorized_to_maintain_liabilities: {
      description: 'ALLOW_TRUST left a trustline only the right to keep its offers.',
      fields: trust,
    },
    trustline_flags_updated: {
      description: "A trustline's flags were set or cleared.",
      fields: {
        ...trust,
        ...flagChangeFields({
          authorizedFlag: 'The owner may use the asset freely.',
          authorizedToMaintainLiabilitiesFlag: 'The owner may only keep its offers.',
          clawbackEnabledFlag: 'The issuer can claw back.',
        }),
      },
    },
  };
