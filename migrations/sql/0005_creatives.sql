-- Up Migration

CREATE TABLE creatives (
  advertiser_id text NOT NULL,
  sandbox boolean NOT NULL,
  id text COLLATE "C" NOT NULL,
  account_id text,
  name text NOT NULL,
  status text NOT NULL,
  status_since timestamptz(3) NOT NULL,
  rejection_reason text,
  -- Why only a person may approve it.
  held_for text,
  -- The creative as the buyer sent it, and the kind, size and length read from that.
  asset jsonb NOT NULL,
  format jsonb,
  observations jsonb,
  -- To the millisecond, which is all that a page's cursor holds.
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now(),
  PRIMARY KEY (advertiser_id, sandbox, id)
);
CREATE INDEX creatives_by_creation ON creatives (advertiser_id, sandbox, created_at, id);
CREATE INDEX creatives_by_update ON creatives (advertiser_id, sandbox, updated_at, id);
CREATE INDEX creatives_by_name ON creatives (advertiser_id, sandbox, name, id);
CREATE INDEX creatives_by_status ON creatives (advertiser_id, sandbox, status, id) INCLUDE (account_id);

CREATE TABLE creative_previews (
  -- Whoever has it can see the preview.
  token text PRIMARY KEY,
  advertiser_id text NOT NULL,
  html text NOT NULL,
  expires_at timestamptz NOT NULL
);
CREATE INDEX creative_previews_of_advertiser ON creative_previews (advertiser_id, expires_at);

CREATE TABLE seeded_formats (
  advertiser_id text NOT NULL,
  id text NOT NULL,
  fixture jsonb NOT NULL,
  seeded_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (advertiser_id, id)
);

-- Down Migration

DROP TABLE seeded_formats, creative_previews, creatives;
