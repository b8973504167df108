import type { FieldMap } from '@pothos/core';
import type { EffectType } from '../../../models/generated/client.ts';
import type { LineJson } from '../../../normalize/rows/effect-details.ts';
import type { EffectRow, EffectRowOf } from '../../../normalize/rows/effect-row.ts';
import { type Address, hexId } from '../../../stellar/address.ts';
import type { ObjectFields } from '../../builder.ts';
import { Asset } from '../../handles.ts';
import type { Variant } from '../../variants.ts';

export type EffectKinds<Types extends EffectType = EffectType> = {
  [Type in Types]: Variant<EffectRowOf<Type>>;
};

/** Any effect whose details include these. */
export type Telling<Details> = EffectRow & { details: Details };

export function lineFields<Row extends Telling<LineJson>>(t: ObjectFields<Row>): FieldMap {
  return {
    asset: t.field({
      type: Asset,
      nullable: true,
      description: "The trustline's asset; null for a pool's shares.",
      resolve: ({ asset }) => asset,
    }),
    liquidityPoolId: t.id({
      nullable: true,
      description: "Horizon's id of the pool; null for an asset.",
      resolve: ({ details }) => details.liquidityPoolId && hexId(details.liquidityPoolId),
    }),
  };
}

export function balanceIdField<Row extends Telling<{ balanceId: Address }>>(t: ObjectFields<Row>): FieldMap {
  return {
    balanceId: t.id({
      description: "Horizon's id of the claimable balance.",
      resolve: ({ details }) => hexId(details.balanceId),
    }),
  };
}

export function flagChangeFields<Flag extends string, Row extends { details: { [Name in Flag]?: boolean } }>(
  t: ObjectFields<Row>,
  meanings: Record<Flag, string>,
): FieldMap {
  return Object.fromEntries(
    (Object.keys(meanings) as Flag[]).map((flag) => [
      flag,
      t.boolean({
        nullable: true,
        description: `${meanings[flag]} True if set, false if cleared, null if left as it was.`,
        resolve: ({ details }) => details[flag],
      }),
    ]),
  );
}
