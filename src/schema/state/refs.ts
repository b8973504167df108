// State types refer to one another and to history, so they are named here and get their fields elsewhere.
import type { StoredClaimableBalance } from '../../resolvers/state/claimable-balances.ts';
import type { StoredOffer, StoredPool } from '../../resolvers/state/markets.ts';
import type { StateCoverage } from '../../store/head.ts';
import { builder } from '../builder.ts';
import { enumType } from '../enums.ts';

export const OfferType = builder.objectRef<StoredOffer>('Offer');
export const LiquidityPoolType = builder.objectRef<StoredPool>('LiquidityPool');
export const ClaimableBalanceType = builder.objectRef<StoredClaimableBalance>('ClaimableBalance');

export const StateCoverageEnum = enumType<StateCoverage>(
  'StateCoverage',
  "How much of the network's state this gateway knows.",
  {
    COMPLETE: 'Every entry in scope: what is not found does not exist.',
    PARTIAL:
      'Only what the indexed ledgers reveal. An entry may be missing, or out of date if they have a gap.',
    LOADING: 'It is being loaded from an archive. Fields that need it fail with STATE_UNAVAILABLE.',
  },
);
