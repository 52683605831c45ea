-- Up Migration

CREATE TABLE outbox (
  id text COLLATE "C" PRIMARY KEY,
  channel text NOT NULL,
  -- What it tells: a task's type, a report, an account event.
  kind text NOT NULL,
  -- Messages of one lane are sent in order.
  lane text NOT NULL,
  advertiser_id text,
  media_buy_id text,
  -- Null for Slack, whose URL is a secret of the tenant's.
  url text,
  -- The buyer's secrets for this message. Emptied, with the body, on delivery.
  credentials jsonb,
  body text NOT NULL,
  -- What AdCP's webhook activity shows of the message.
  activity jsonb,
  state text NOT NULL DEFAULT 'pending',
  attempts jsonb NOT NULL DEFAULT '[]',
  created_at timestamptz NOT NULL DEFAULT now(),
  queued_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX outbox_by_state ON outbox (state, id);
CREATE INDEX outbox_of_buy ON outbox (media_buy_id, id) WHERE media_buy_id IS NOT NULL;
CREATE INDEX outbox_settled ON outbox (queued_at) WHERE state <> 'pending';

CREATE TABLE signature_nonces (
  key_id text NOT NULL,
  nonce_hash text NOT NULL,
  expires_at timestamptz NOT NULL,
  PRIMARY KEY (key_id, nonce_hash)
);
CREATE INDEX signature_nonces_live ON signature_nonces (key_id, expires_at);

-- Unlogged: each row matters for one second.
CREATE UNLOGGED TABLE rate_windows (
  name text PRIMARY KEY,
  second bigint NOT NULL,
  taken integer NOT NULL
);

-- Down Migration

DROP TABLE rate_windows, signature_nonces, outbox;
