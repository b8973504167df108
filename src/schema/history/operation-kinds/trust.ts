import { allowTrustAsset } from '../../../normalize/operation-mentions.ts';
import { hexId } from '../../../stellar/address.ts';
import { type AssetId, assetIssuer, NATIVE } from '../../../stellar/asset.ts';
import { liquidityPoolId } from '../../../stellar/network.ts';
import { field, optional } from '../../fields.ts';
import { Account, Asset } from '../../handles.ts';
import { flagFields, TRUSTLINE_FLAGS } from './flags.ts';
import { type OperationKinds, type OperationOf, sourceAs } from './kind.ts';

function trustedAsset({
  body: {
    value: { line },
  },
}: OperationOf<'changeTrust'>): AssetId | null {
  return line.type === 'assetTypePoolShare' ? null : (line.value ?? NATIVE);
}

export const trustOperations: OperationKinds<'changeTrust' | 'allowTrust' | 'setTrustLineFlags'> = {
  changeTrust: {
    description: "Creates, changes or removes a trustline, for an asset or for a pool's shares.",
    fields: {
      ...sourceAs('trustor', 'The owner of the trustline.'),
      asset: optional(Asset, "The asset; null for a pool's shares.", trustedAsset),
      trustee: optional(Account, "The asset's issuer; null for a pool's shares.", (operation) =>
        assetIssuer(trustedAsset(operation) ?? NATIVE),
      ),
      liquidityPoolId: optional(
        'ID',
        "Horizon's id of the pool; null for an asset.",
        ({
          body: {
            value: { line },
          },
        }) => (line.type === 'assetTypePoolShare' ? hexId(liquidityPoolId(line.value)) : null),
      ),
      limit: field(
        'Amount',
        'The most that may be held; zero removes the trustline.',
        ({ body }) => body.value.limit,
      ),
    },
  },
  allowTrust: {
    description: "An issuer sets a trustline's authorization. SET_TRUST_LINE_FLAGS has replaced it.",
    fields: {
      ...sourceAs('trustee', 'The issuer.'),
      trustor: field(Account, 'The owner of the trustline.', ({ body }) => body.value.trustor),
      asset: field(Asset, 'The asset.', (operation) => allowTrustAsset(operation, operation.body.value)),
      authorize: field(
        'Boolean',
        'Whether the owner may use the asset freely.',
        ({ body }) => (body.value.authorize & 1) !== 0,
      ),
      authorizeToMaintainLiabilities: field(
        'Boolean',
        'Whether the owner may keep its offers, which `authorize` includes.',
        ({ body }) => (body.value.authorize & 3) !== 0,
      ),
    },
  },
  setTrustLineFlags: {
    description: "An issuer sets or clears a trustline's flags.",
    fields: {
      ...flagFields(TRUSTLINE_FLAGS),
      trustor: field(Account, 'The owner of the trustline.', ({ body }) => body.value.trustor),
      asset: field(Asset, 'The asset.', ({ body }) => body.value.asset),
    },
  },
};
