// State types refer to one another and to history, so they are named here and get their fields elsewhere.
import type { StateCoverage } from '../../store/head.ts';
import { builder } from '../builder.ts';
import { enumType } from '../enums.ts';

/** Ends the description of a field that leads from history to state. */
export const TODAY = 'as it is now; null if there is none, or it is gone or unknown.';

export const OfferType = builder.prismaObject('Offer', {
  description: 'An offer that is in the order book now.',
});
export const LiquidityPoolType = builder.prismaObject('LiquidityPool', {
  description: 'A liquidity pool as it is now.',
});
export const ClaimableBalanceType = builder.prismaObject('ClaimableBalance', {
  description: 'An amount that is set aside and has not been claimed yet.',
});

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
