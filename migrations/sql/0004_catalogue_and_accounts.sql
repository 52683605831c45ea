-- Up Migration

CREATE TABLE products (
  id text COLLATE "C" PRIMARY KEY,
  spec jsonb NOT NULL,
  archived boolean NOT NULL DEFAULT false,
  -- Rises across the whole table in the order of commits, so a replica reads only what is new to it.
  revision integer NOT NULL,
  updated_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX products_by_revision ON products (revision);

-- What the test controller put into an advertiser's sandbox.
CREATE TABLE seeded_products (
  advertiser_id text NOT NULL,
  id text NOT NULL,
  fixture jsonb NOT NULL,
  pricing jsonb NOT NULL,
  -- Rises with each seed call of the advertiser.
  turn integer NOT NULL,
  PRIMARY KEY (advertiser_id, id)
);

-- Finalised proposals. A draft is held by its id alone.
CREATE TABLE proposals (
  id text PRIMARY KEY,
  advertiser_id text NOT NULL,
  lines jsonb NOT NULL,
  expires_at timestamptz NOT NULL,
  media_buy_id text UNIQUE
);

CREATE TABLE accounts (
  advertiser_id text NOT NULL,
  id text COLLATE "C" NOT NULL,
  brand_domain text NOT NULL,
  -- Empty for a brand that is its domain.
  brand_id text NOT NULL,
  operator text NOT NULL,
  sandbox boolean NOT NULL,
  status text NOT NULL,
  -- False for an account that a write opened by naming it.
  synced boolean NOT NULL,
  terms jsonb NOT NULL,
  -- These two hold the buyer's credentials.
  subscribers jsonb NOT NULL,
  governance_agents jsonb NOT NULL,
  PRIMARY KEY (advertiser_id, id),
  UNIQUE (advertiser_id, brand_domain, brand_id, operator, sandbox)
);

CREATE INDEX accounts_by_id ON accounts (id);

CREATE TABLE governance_checks (
  id text COLLATE "C" PRIMARY KEY,
  media_buy_id text NOT NULL,
  agent_url text NOT NULL,
  plan_id text NOT NULL,
  check_id text,
  verdict text NOT NULL,
  presented_context text,
  issued_context text,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX governance_checks_of_buy ON governance_checks (media_buy_id, id);

CREATE TABLE audiences (
  advertiser_id text NOT NULL,
  id text COLLATE "C" NOT NULL,
  account_id text NOT NULL,
  sandbox boolean NOT NULL,
  details jsonb NOT NULL,
  size integer NOT NULL,
  status text NOT NULL,
  status_reason text,
  status_since timestamptz NOT NULL,
  synced_at timestamptz NOT NULL,
  PRIMARY KEY (advertiser_id, id, account_id)
);

CREATE TABLE audience_members (
  advertiser_id text NOT NULL,
  audience_id text COLLATE "C" NOT NULL,
  account_id text NOT NULL,
  -- SHA-256 of the buyer's id for the member, and of all its identifiers.
  member bytea NOT NULL,
  digest bytea NOT NULL,
  PRIMARY KEY (advertiser_id, audience_id, account_id, member),
  FOREIGN KEY (advertiser_id, audience_id, account_id) REFERENCES audiences ON DELETE CASCADE
);

CREATE TABLE event_sources (
  advertiser_id text NOT NULL,
  id text COLLATE "C" NOT NULL,
  account_id text NOT NULL,
  sandbox boolean NOT NULL,
  details jsonb NOT NULL,
  PRIMARY KEY (advertiser_id, id, account_id)
);

CREATE TABLE conversion_events (
  advertiser_id text NOT NULL,
  account_id text NOT NULL,
  source_id text NOT NULL,
  event_type text NOT NULL,
  event_id text NOT NULL,
  event jsonb NOT NULL,
  received_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (advertiser_id, account_id, source_id, event_type, event_id)
);
CREATE INDEX conversion_events_age ON conversion_events (received_at);

-- Down Migration

DROP TABLE conversion_events, event_sources, audience_members, audiences, governance_checks, accounts,
  proposals, seeded_products, products;
