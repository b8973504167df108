CREATE TABLE head (
  singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
  passphrase text NOT NULL,
  partition_ledgers integer NOT NULL,
  retained_from integer NOT NULL DEFAULT 0,
  coverage jsonb NOT NULL DEFAULT '{"whole": [], "kept": {}, "ingested": [], "projected": []}',
  source_tip integer,
  ingestion_error text,
  state_ledger integer NOT NULL DEFAULT 0,
  state_scope text NOT NULL DEFAULT 'all',
  state_coverage text NOT NULL DEFAULT 'PARTIAL'
);

CREATE TABLE ledger_ranges (
  first_ledger integer PRIMARY KEY,
  last_ledger integer NOT NULL
);

CREATE TABLE partitions (
  first_ledger integer PRIMARY KEY,
  last_ledger integer NOT NULL,
  writes integer NOT NULL DEFAULT 0,
  thinned boolean NOT NULL DEFAULT false,
  remote_schema text
);

CREATE TABLE remote_schemas (
  name text PRIMARY KEY,
  server text NOT NULL
);

-- The partitioned tables have no unique index of their own, since that would forbid a partition on
-- another server. Each partition gets its primary key when it is made.

CREATE TABLE ledgers (
  sequence integer NOT NULL,
  successful_transaction_count integer NOT NULL,
  closed_at bigint NOT NULL,
  failed_transaction_count integer NOT NULL,
  operation_count integer NOT NULL,
  tx_set_operation_count integer NOT NULL,
  hash bytea NOT NULL,
  header bytea NOT NULL,
  closing bytea NOT NULL
) PARTITION BY RANGE (sequence);
CREATE INDEX ON ledgers (closed_at, sequence);

CREATE TABLE transactions (
  id bigint NOT NULL,
  hash_key bigint NOT NULL,
  inner_hash_key bigint,
  body bytea NOT NULL
) PARTITION BY RANGE (id);
CREATE INDEX ON transactions (hash_key);
CREATE INDEX ON transactions (inner_hash_key) WHERE inner_hash_key IS NOT NULL;

CREATE TABLE postings (
  key integer NOT NULL,
  ledger integer NOT NULL,
  entries bytea NOT NULL
) PARTITION BY RANGE (ledger);

-- Not partitioned, so that one look-up finds an address's blocks in all history. Room is left in each
-- page for rows to be updated where they are.
CREATE TABLE posting_blocks (
  key integer NOT NULL,
  block integer NOT NULL,
  tags bit(256) NOT NULL,
  PRIMARY KEY (key, block)
) WITH (fillfactor = 90);

-- These arrive compressed, or do not compress.
ALTER TABLE ledgers ALTER closing SET STORAGE EXTERNAL;
ALTER TABLE transactions ALTER body SET STORAGE EXTERNAL;
ALTER TABLE postings ALTER entries SET STORAGE EXTERNAL;
