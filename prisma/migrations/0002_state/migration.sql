-- Addresses and assets are text in the "C" collation: that is Horizon's order, and the cheapest to compare.

CREATE TABLE accounts (
  id text COLLATE "C" PRIMARY KEY,
  sponsor text COLLATE "C",
  master_signs boolean NOT NULL,
  entry bytea NOT NULL
);
CREATE INDEX ON accounts (sponsor, id) WHERE sponsor IS NOT NULL;

CREATE TABLE signers (
  account text COLLATE "C" NOT NULL,
  signer text COLLATE "C" NOT NULL,
  sponsor text COLLATE "C",
  PRIMARY KEY (account, signer)
);
CREATE INDEX ON signers (signer, account);
CREATE INDEX ON signers (sponsor, account) WHERE sponsor IS NOT NULL;

CREATE TABLE account_data (
  last_modified integer NOT NULL,
  account text COLLATE "C" NOT NULL,
  name bytea NOT NULL,
  value bytea NOT NULL,
  sponsor text COLLATE "C",
  PRIMARY KEY (account, name)
);
CREATE INDEX ON account_data (sponsor, account) WHERE sponsor IS NOT NULL;

CREATE TABLE trustlines (
  balance bigint NOT NULL,
  trust_limit bigint NOT NULL,
  buying_liabilities bigint NOT NULL,
  selling_liabilities bigint NOT NULL,
  flags integer NOT NULL,
  last_modified integer NOT NULL,
  account text COLLATE "C" NOT NULL,
  asset text COLLATE "C" NOT NULL,
  sponsor text COLLATE "C",
  PRIMARY KEY (account, asset)
);
CREATE INDEX ON trustlines (asset, account);
CREATE INDEX ON trustlines (asset, balance, account);
CREATE INDEX ON trustlines (sponsor, account) WHERE sponsor IS NOT NULL;

CREATE TABLE offers (
  id bigint PRIMARY KEY,
  amount bigint NOT NULL,
  price_n integer NOT NULL,
  price_d integer NOT NULL,
  flags integer NOT NULL,
  last_modified integer NOT NULL,
  seller text COLLATE "C" NOT NULL,
  selling text COLLATE "C" NOT NULL,
  buying text COLLATE "C" NOT NULL,
  sponsor text COLLATE "C"
);
CREATE INDEX ON offers (seller, id);
CREATE INDEX ON offers (selling, id);
CREATE INDEX ON offers (buying, id);
CREATE INDEX ON offers (selling, buying, id);
CREATE INDEX ON offers (sponsor, id) WHERE sponsor IS NOT NULL;

CREATE TABLE liquidity_pools (
  reserve_a bigint NOT NULL,
  reserve_b bigint NOT NULL,
  total_shares bigint NOT NULL,
  trustline_count bigint NOT NULL,
  fee integer NOT NULL,
  last_modified integer NOT NULL,
  id text COLLATE "C" PRIMARY KEY,
  asset_a text COLLATE "C" NOT NULL,
  asset_b text COLLATE "C" NOT NULL
);
CREATE INDEX ON liquidity_pools (asset_a, id);
CREATE INDEX ON liquidity_pools (asset_b, id);
CREATE INDEX ON liquidity_pools (asset_a, asset_b);

-- These are the entries most often made, so they are kept narrow: the id is binary, and is left out of the
-- other indexes, where the balances of one ledger then share an entry.
CREATE TABLE claimable_balances (
  amount bigint NOT NULL,
  flags integer NOT NULL,
  last_modified integer NOT NULL,
  id bytea PRIMARY KEY,
  asset text COLLATE "C" NOT NULL,
  sponsor text COLLATE "C",
  claimants bytea NOT NULL
);
CREATE INDEX ON claimable_balances (last_modified);
CREATE INDEX ON claimable_balances (asset, last_modified);
CREATE INDEX ON claimable_balances (sponsor, last_modified);

CREATE TABLE claimants (
  last_modified integer NOT NULL,
  place integer NOT NULL,
  id bytea NOT NULL,
  destination bytea NOT NULL,
  PRIMARY KEY (id, place)
);
CREATE INDEX ON claimants (destination, last_modified);

CREATE TABLE contract_data (
  last_modified integer NOT NULL,
  temporary boolean NOT NULL,
  archived boolean NOT NULL,
  contract text COLLATE "C" NOT NULL,
  sort_key bytea NOT NULL,
  key_hash bytea NOT NULL,
  entry bytea NOT NULL,
  wasm_hash bytea,
  asset text COLLATE "C",
  holder text COLLATE "C",
  units numeric,
  PRIMARY KEY (contract, temporary, sort_key)
);
CREATE INDEX ON contract_data (wasm_hash, contract) WHERE wasm_hash IS NOT NULL;
CREATE INDEX ON contract_data (asset) WHERE asset IS NOT NULL;
CREATE INDEX ON contract_data (holder, contract) WHERE holder IS NOT NULL;
CREATE INDEX ON contract_data (contract, units, holder) WHERE holder IS NOT NULL;

CREATE TABLE contract_code (
  last_modified integer NOT NULL,
  archived boolean NOT NULL,
  hash bytea PRIMARY KEY,
  key_hash bytea NOT NULL,
  code bytea NOT NULL
);

CREATE TABLE ttls (
  live_until bigint NOT NULL,
  key_hash bytea PRIMARY KEY
);

CREATE TABLE asset_totals (
  asset text COLLATE "C" NOT NULL,
  kind text COLLATE "C" NOT NULL,
  holders integer NOT NULL,
  amount numeric NOT NULL,
  PRIMARY KEY (asset, kind)
) WITH (fillfactor = 50);
CREATE INDEX ON asset_totals (asset) WHERE kind <> 'contractBalances';
CREATE INDEX ON asset_totals (right(asset, 56), asset) WHERE kind <> 'contractBalances';

CREATE TABLE bootstrap (
  singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
  checkpoint integer NOT NULL,
  header bytea NOT NULL,
  buckets_loaded integer NOT NULL,
  deferred_indexes text[] NOT NULL
);

-- A few rows of these change in every ledger, and by default a fifth of the table would have to first.
ALTER TABLE accounts SET (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 20000);
ALTER TABLE trustlines SET (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 20000);
ALTER TABLE contract_data SET (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 20000);

-- Entries that changed lately tend to change again, and together: each needs room for its next version on its
-- own page. A bootstrap, whose entries are mostly at rest, fills its pages regardless.
ALTER TABLE accounts SET (fillfactor = 45);
ALTER TABLE trustlines SET (fillfactor = 45);
ALTER TABLE offers SET (fillfactor = 45);
ALTER TABLE liquidity_pools SET (fillfactor = 45);
ALTER TABLE contract_data SET (fillfactor = 45);
