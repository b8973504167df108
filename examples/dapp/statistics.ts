import { poll, type View } from './gateway.ts';
import { graphql } from './generated/index.ts';
import { byId, element } from './page.ts';

const HOURS = graphql(`
  query Hours {
    networkStats(resolution: ONE_HOUR, last: 24, order: ASC) {
      nodes {
        timestamp
        coverage
        transactionCount
        tradeCount
        activeAccountCount
      }
    }
  }
`);

export function showStatistics(view: View): void {
  poll(view, HOURS, {}, ({ networkStats: { nodes } }) => {
    const most = Math.max(1, ...nodes.map(({ transactionCount }) => transactionCount));
    const bars = nodes.map(({ timestamp, coverage, transactionCount, tradeCount, activeAccountCount }) => {
      const isComplete = coverage === 'COMPLETE';
      const bar = element('li', isComplete ? '' : 'partial');
      bar.style.height = `${(100 * transactionCount) / most}%`;
      bar.title = `${timestamp.slice(11, 16)} UTC: ${transactionCount} transactions, ${tradeCount} trades, ${activeAccountCount} accounts${isComplete ? '' : ', in a part of the hour'}`;
      return bar;
    });
    byId('hours').replaceChildren(...bars);
    byId('most').textContent = `peak ${most.toLocaleString('en-US')}`;
    const ends = nodes.length > 0 ? [nodes[0]!, nodes.at(-1)!] : [];
    byId('hour-labels').replaceChildren(
      ...ends.map(({ timestamp }) => element('span', '', timestamp.slice(11, 16))),
    );
  });
}
