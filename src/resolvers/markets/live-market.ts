import type { MarketGraph } from '../../markets/market-graph.ts';
import type { Database } from '../../store/database.ts';
import { readHead } from '../../store/head.ts';
import { decodeChanges } from '../../store/markets/change-log.ts';
import { type AsOf, asOfHead, stateUnavailable } from '../state/read.ts';
import { loadGraph } from './snapshot.ts';

/** The graph moves on in place, so its own `ledger` is the one to report. */
export interface Market extends Omit<AsOf, 'ledger'> {
  graph: MarketGraph;
}

interface LoggedRow extends AsOf {
  /** Null, like the two below, in the one row of a reply without news. */
  changes: Buffer | null;
  first: number;
  last: number;
}

/** In SQL, since the log is joined to the head by a range, which a Prisma relation cannot be. */
const NEWS = {
  name: 'market-news',
  text: `
    SELECT state_ledger AS ledger, state_scope AS scope, state_coverage AS coverage,
      first_ledger AS first, last_ledger AS last, changes
    FROM head LEFT JOIN market_changes ON last_ledger > $1 AND last_ledger <= state_ledger
    ORDER BY last_ledger`,
};

/** A process's graph of offers and pools. It is loaded when first asked for, then moved on by the log of changes. */
export class LiveMarket {
  readonly #database: Database;
  #market: Market | null = null;
  #running: Promise<unknown> = Promise.resolve();
  #queued: Promise<Market> | null = null;

  constructor(database: Database) {
    this.#database = database;
  }

  /**
   * The market as of the database's head at this call, or later. An update that is under way may have read
   * the head too early, so callers share the one after it.
   */
  current(): Promise<Market> {
    return (this.#queued ??= this.#running.then(() => {
      this.#queued = null;
      const update = this.#update();
      this.#running = update.then(
        () => {},
        () => {},
      );
      return update;
    }));
  }

  async #update(): Promise<Market> {
    if (this.#market && (await this.#catchUp(this.#market))) return this.#market;
    // Let go of first, so that the process never holds two graphs.
    this.#market = null;
    return (this.#market = await this.#load());
  }

  /** False if the log does not lead from the graph to the head: after a bootstrap, a gap or a long pause. */
  async #catchUp({ graph, scope, coverage }: Market): Promise<boolean> {
    const rows = await this.#database.rows<LoggedRow>(NEWS, [graph.ledger]);
    const head = rows[0]!;
    if (head.scope !== scope || head.coverage !== coverage) return false;
    for (const { first, last, changes } of rows) {
      if (changes === null || first > graph.ledger + 1) break;
      graph.apply(last, decodeChanges(changes));
    }
    return graph.ledger === head.ledger;
  }

  #load(): Promise<Market> {
    return this.#database.transaction(async (client) => {
      const head = asOfHead(await readHead(client));
      const refusal = stateUnavailable(head, 'markets');
      if (refusal) throw refusal;
      const started = performance.now();
      const graph = await loadGraph(client, head.ledger);
      const milliseconds = Math.round(performance.now() - started);
      this.#database.log.debug({ ledger: graph.ledger, ...graph.size, milliseconds }, 'Loaded the markets');
      return { graph, scope: head.scope, coverage: head.coverage };
    }, 'ISOLATION LEVEL REPEATABLE READ READ ONLY');
  }
}
