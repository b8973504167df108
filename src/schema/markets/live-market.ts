import { LiveMarket } from '../../resolvers/markets/live-market.ts';
import { keepCurrent } from '../../subscriptions/markets.ts';
import { perGateway } from '../context.ts';

export const marketOf = perGateway(({ feed, signal }) => {
  const market = new LiveMarket(feed.database);
  void keepCurrent(feed, market, signal);
  return market;
});
