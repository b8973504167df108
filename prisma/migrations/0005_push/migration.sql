CREATE TABLE api_keys (
  id text PRIMARY KEY,
  name text NOT NULL UNIQUE,
  token_hash bytea NOT NULL UNIQUE,
  created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE webhooks (
  serial serial PRIMARY KEY,
  id text NOT NULL UNIQUE,
  key_id text NOT NULL REFERENCES api_keys ON DELETE CASCADE ON UPDATE CASCADE,
  url text NOT NULL,
  kind text NOT NULL,
  filter text NOT NULL,
  selection text,
  format text NOT NULL,
  batch_size integer NOT NULL,
  max_attempts integer NOT NULL,
  secret text NOT NULL,
  previous_secret text,
  previous_secret_until timestamptz,
  cursor text NOT NULL,
  paused_reason text,
  revision integer NOT NULL DEFAULT 0,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON webhooks (key_id);

CREATE TABLE webhook_deliveries (
  webhook_serial integer NOT NULL REFERENCES webhooks ON DELETE CASCADE ON UPDATE CASCADE,
  number bigint NOT NULL,
  id text NOT NULL UNIQUE,
  body text NOT NULL,
  cursor text NOT NULL,
  node_count integer NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  attempts integer NOT NULL DEFAULT 0,
  failures integer NOT NULL DEFAULT 0,
  next_attempt_at timestamptz,
  last_attempt_at timestamptz,
  response_status integer,
  error text,
  PRIMARY KEY (webhook_serial, number)
);
CREATE INDEX ON webhook_deliveries (next_attempt_at);

CREATE TABLE processors (
  serial serial PRIMARY KEY,
  name text NOT NULL,
  version integer NOT NULL,
  tables text NOT NULL,
  ledger integer,
  error text,
  UNIQUE (name, version)
);
