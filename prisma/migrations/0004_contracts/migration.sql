CREATE TABLE code_changes (
  operation bigint NOT NULL,
  closed_at bigint NOT NULL,
  key_hash bytea NOT NULL,
  contract text COLLATE "C",
  before bytea,
  after bytea NOT NULL,
  target bytea,
  deployer text COLLATE "C",
  transaction_hash bytea NOT NULL,
  PRIMARY KEY (key_hash, operation)
);
CREATE INDEX ON code_changes (contract);
CREATE INDEX ON code_changes (target, contract);
CREATE INDEX ON code_changes (deployer, contract) WHERE deployer IS NOT NULL;

CREATE TABLE revealed_entries (
  last_modified integer NOT NULL,
  key_hash bytea PRIMARY KEY,
  data bytea NOT NULL
);

CREATE TABLE token_sums (
  token text COLLATE "C" NOT NULL,
  holder text COLLATE "C" NOT NULL,
  units numeric NOT NULL,
  PRIMARY KEY (token, holder)
);
CREATE INDEX ON token_sums (holder, token);
CREATE INDEX ON token_sums (token, units, holder);
