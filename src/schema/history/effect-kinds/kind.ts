import type { Effect, EffectType, Flags, Line } from '../../../normalize/effects/effect.ts';
import { type Address, hexId } from '../../../stellar/address.ts';
import { field, type Fields, optional } from '../../fields.ts';
import { Asset } from '../../handles.ts';
import type { Variant } from '../../variants.ts';

export type EffectKinds<Types extends EffectType = EffectType> = { [Type in Types]: Variant<Effect<Type>> };

/** Fields for any effect whose details include these. */
export type DetailFields<Details> = Fields<{ details: Details }>;

export const lineFields: DetailFields<Line> = {
  asset: optional(Asset, "The trustline's asset; null for a pool's shares.", ({ details }) => details.asset),
  liquidityPoolId: optional(
    'ID',
    "Horizon's id of the pool; null for an asset.",
    ({ details }) => details.poolId && hexId(details.poolId),
  ),
};

export const balanceIdField: DetailFields<{ balanceId: Address }> = {
  balanceId: field('ID', "Horizon's id of the claimable balance.", ({ details }) => hexId(details.balanceId)),
};

/** A field for each flag, from the lowest bit. */
export function flagChangeFields(flags: Record<string, string>): DetailFields<Flags> {
  return Object.fromEntries(
    Object.entries(flags).map(([name, meaning], place) => [
      name,
      optional(
        'Boolean',
        `${meaning} True if set, false if cleared, null if left as it was.`,
        ({ details }: { details: Flags }) =>
          details.cleared & (1 << place) ? false : details.set & (1 << place) ? true : null,
      ),
    ]),
  );
}
