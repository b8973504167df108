import './accounts.ts';
import './assets.ts';
import './balances.ts';
import './claimable-balances.ts';
import './fee-stats.ts';
import './offers.ts';
import './pools.ts';
import './relations.ts';
