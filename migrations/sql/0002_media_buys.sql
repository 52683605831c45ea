-- Up Migration

-- The document is the buy, packages included, so that one write changes it whole.
-- The other columns repeat what lists and sweeps search by.
CREATE TABLE media_buys (
  id text COLLATE "C" PRIMARY KEY,
  advertiser_id text NOT NULL,
  account_id text,
  sandbox boolean NOT NULL,
  status text NOT NULL,
  revision integer NOT NULL,
  paused boolean NOT NULL,
  currency text NOT NULL,
  total_budget numeric NOT NULL,
  start_time timestamptz NOT NULL,
  end_time timestamptz NOT NULL,
  -- When the clock next changes the status. Null once the buy has finished.
  next_status_at timestamptz,
  package_ids text[] NOT NULL,
  document jsonb NOT NULL,
  created_at timestamptz NOT NULL,
  updated_at timestamptz NOT NULL
) WITH (toast_tuple_target = 8160);
CREATE INDEX media_buys_of_advertiser ON media_buys (advertiser_id, status, id);
CREATE INDEX media_buys_of_account ON media_buys (account_id, status, id);
CREATE INDEX media_buys_by_status ON media_buys (status, id);
CREATE INDEX media_buys_by_clock ON media_buys (next_status_at) WHERE next_status_at IS NOT NULL;
CREATE INDEX media_buys_by_package ON media_buys USING gin (package_ids);

-- An index of the documents: the creatives assigned on buys that have not finished.
CREATE TABLE creative_assignments (
  media_buy_id text COLLATE "C" NOT NULL,
  package_id text NOT NULL,
  creative_id text COLLATE "C" NOT NULL,
  advertiser_id text NOT NULL,
  sandbox boolean NOT NULL,
  PRIMARY KEY (media_buy_id, package_id, creative_id)
);
CREATE INDEX creative_assignments_of_creative ON creative_assignments (advertiser_id, sandbox, creative_id);

CREATE TABLE media_buy_history (
  media_buy_id text COLLATE "C" NOT NULL,
  revision integer NOT NULL,
  at timestamptz NOT NULL,
  actor text NOT NULL,
  action text NOT NULL,
  summary text NOT NULL,
  PRIMARY KEY (media_buy_id, revision)
);

-- What the ad server last reported, what people entered, or for a sandbox buy what was injected.
CREATE TABLE delivery (
  media_buy_id text COLLATE "C" NOT NULL,
  package_id text NOT NULL,
  day date NOT NULL,
  impressions bigint NOT NULL,
  spend numeric NOT NULL,
  currency text NOT NULL,
  counts jsonb NOT NULL,
  PRIMARY KEY (media_buy_id, package_id, day)
);
CREATE INDEX delivery_by_day ON delivery (day);

CREATE TABLE delivery_reads (
  media_buy_id text COLLATE "C" PRIMARY KEY,
  -- The last success, and the last attempt.
  read_at timestamptz,
  tried_at timestamptz NOT NULL,
  -- Figures that do not add up over days, such as reach.
  measures jsonb NOT NULL DEFAULT '{}'
);

CREATE TABLE report_schedules (
  media_buy_id text COLLATE "C" PRIMARY KEY,
  sent integer NOT NULL DEFAULT 0,
  -- Null after the final report.
  due_at timestamptz
);
CREATE INDEX report_schedules_due ON report_schedules (due_at) WHERE due_at IS NOT NULL;

CREATE TABLE usage_reports (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  media_buy_id text COLLATE "C" NOT NULL,
  period_start timestamptz NOT NULL,
  period_end timestamptz NOT NULL,
  cost numeric NOT NULL,
  currency text NOT NULL,
  record jsonb NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX usage_reports_of_buy ON usage_reports (media_buy_id, id);

-- The test controller's instruction for an advertiser's next sandbox call of a tool.
CREATE TABLE forced_arms (
  advertiser_id text NOT NULL,
  tool text NOT NULL,
  task_id text NOT NULL,
  message text,
  PRIMARY KEY (advertiser_id, tool)
);

-- Down Migration

DROP TABLE forced_arms, usage_reports, report_schedules, delivery_reads, delivery, media_buy_history, creative_assignments, media_buys;
