import { hexId } from '../../../stellar/address.ts';
import { assetIssuer } from '../../../stellar/asset.ts';
import { Account, muxedAccountFields } from '../../handles.ts';
import { flagFields, TRUSTLINE_FLAGS } from './flags.ts';
import { assetField, type OperationKinds, sourceAs } from './kind.ts';

export const trustOperations: OperationKinds<'CHANGE_TRUST' | 'ALLOW_TRUST' | 'SET_TRUST_LINE_FLAGS'> = {
  CHANGE_TRUST: {
    description: "Creates, changes or removes a trustline, for an asset or for a pool's shares.",
    fields: (t) => ({
      ...sourceAs(t, 'trustor', 'The owner of the trustline.'),
      ...assetField(t, "The asset; null for a pool's shares."),
      trustee: t.field({
        type: Account,
        nullable: true,
        description: "The asset's issuer; null for a pool's shares.",
        resolve: ({ asset }) => asset && assetIssuer(asset),
      }),
      liquidityPoolId: t.id({
        nullable: true,
        description: "Horizon's id of the pool; null for an asset.",
        resolve: ({ details }) => details.liquidityPoolId && hexId(details.liquidityPoolId),
      }),
      limit: t.field({
        type: 'Amount',
        description: 'The most that may be held; zero removes the trustline.',
        resolve: ({ details }) => details.limit,
      }),
    }),
  },
  ALLOW_TRUST: {
    description: "An issuer sets a trustline's authorization. SET_TRUST_LINE_FLAGS has replaced it.",
    fields: (t) => ({
      ...muxedAccountFields(t, 'trustee', 'The issuer.', (row) => row.sourceMuxed ?? row.sourceAccount, {
        nullable: true,
      }),
      trustor: t.field({
        type: Account,
        description: 'The owner of the trustline.',
        resolve: ({ details }) => details.trustor,
      }),
      ...assetField(t),
      authorize: t.boolean({
        description: 'Whether the owner may use the asset freely.',
        resolve: ({ details }) => details.authorize,
      }),
      authorizeToMaintainLiabilities: t.boolean({
        description: 'Whether the owner may keep its offers, which `authorize` includes.',
        resolve: ({ details }) => details.authorizeToMaintainLiabilities,
      }),
    }),
  },
  SET_TRUST_LINE_FLAGS: {
    description: "An issuer sets or clears a trustline's flags.",
    fields: (t) => ({
      ...flagFields(t, TRUSTLINE_FLAGS),
      trustor: t.field({
        type: Account,
        description: 'The owner of the trustline.',
        resolve: ({ details }) => details.trustor,
      }),
      ...assetField(t),
    }),
  },
};
