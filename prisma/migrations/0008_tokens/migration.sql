-- Reindex: old ledgers have yet to give NFTs, allowances, and the token events that have further topics.

CREATE TABLE nfts (
  collection text COLLATE "C" NOT NULL,
  token_id numeric(78, 0) NOT NULL,
  owner text COLLATE "C",
  operation bigint NOT NULL,
  PRIMARY KEY (collection, token_id)
);
CREATE INDEX ON nfts (owner, collection, token_id);

CREATE TABLE allowances (
  owner text COLLATE "C" NOT NULL,
  token text COLLATE "C" NOT NULL,
  spender text COLLATE "C" NOT NULL,
  units numeric(39, 0) NOT NULL,
  expiration_ledger bigint,
  stored boolean NOT NULL,
  operation bigint NOT NULL,
  PRIMARY KEY (owner, token, spender)
);

CREATE TYPE token_finding_kind AS ENUM ('EVENTS_DIFFER', 'REMOVES_BALANCES', 'SCALED');

CREATE TABLE token_findings (
  token text COLLATE "C" NOT NULL,
  kind token_finding_kind NOT NULL,
  PRIMARY KEY (token, kind)
);

-- Release 0.1.0 gave no `holder` to a balance that is a u128.
INSERT INTO state_upgrades (name) SELECT 'contract_data' WHERE EXISTS (SELECT FROM contract_data);
