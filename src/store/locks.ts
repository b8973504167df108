/** The first key of each kind of advisory lock. */
export const Lock = {
  MIGRATIONS: 0x53580001,
  PARTITIONS: 0x53580002,
  /** Held by the one process that follows the network's tip. */
  FOLLOWER: 0x53580003,
  /** Held for a run of ledgers by the process that is backfilling it. */
  BACKFILL: 0x53580004,
  BOOTSTRAP: 0x53580005,
  /** Held while a partition is dropped, thinned or moved. */
  RETENTION: 0x53580006,
  WEBHOOKS: 0x53580007,
  PROCESSORS: 0x53580008,
  /** Held for a run of ledgers by the thread that is reindexing it. */
  REINDEX: 0x53580009,
  /** Held by the one process that reindexes in the background. */
  BACKGROUND_REINDEX: 0x5358000a,
  /** Held by the one process that fetches issuers' stellar.toml files. */
  ASSET_METADATA: 0x53580011,
  /** Held by the follower too; the second key is the ledger at which it began. */
  FOLLOWING_FROM: 0x53580020,
} as const;
