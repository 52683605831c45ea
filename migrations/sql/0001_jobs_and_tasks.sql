-- Up Migration

-- toast_tuple_target leaves rows of a few kilobytes uncompressed, which every booking would otherwise pay for.
CREATE TABLE jobs (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  kind text NOT NULL,
  -- Jobs of one lane run one at a time, in the order of their ids.
  lane text,
  -- At most one job holds a given key.
  unique_key text UNIQUE,
  payload jsonb NOT NULL,
  -- When the job is next free to be claimed. A lease pushes it ahead; infinity parks the job.
  run_at timestamptz NOT NULL DEFAULT now(),
  lease uuid,
  attempts integer NOT NULL DEFAULT 0,
  trace_parent text,
  created_at timestamptz NOT NULL DEFAULT now()
) WITH (toast_tuple_target = 8160, autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000);
CREATE INDEX jobs_due ON jobs (kind, run_at);
CREATE INDEX jobs_lane ON jobs (lane, id) WHERE lane IS NOT NULL;

CREATE TABLE tasks (
  id text COLLATE "C" PRIMARY KEY,
  advertiser_id text NOT NULL,
  account_id text,
  sandbox boolean NOT NULL,
  type text NOT NULL,
  status text NOT NULL,
  -- Whether the buyer was given this task's id, and so expects to poll it or to get its webhook.
  announced boolean NOT NULL,
  media_buy_id text,
  origin jsonb NOT NULL,
  result jsonb,
  error jsonb,
  created_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now()
) WITH (toast_tuple_target = 8160);
CREATE INDEX tasks_of_advertiser ON tasks (advertiser_id, id) WHERE announced;
CREATE INDEX tasks_unannounced ON tasks (created_at) WHERE NOT announced;

CREATE TABLE idempotency_keys (
  advertiser_id text NOT NULL,
  account_id text NOT NULL,
  key text NOT NULL,
  request_hash text NOT NULL,
  -- The first answer, or the task that gives it. Both are emptied when the key expires.
  answer json,
  task_id text,
  expired boolean NOT NULL DEFAULT false,
  created_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (advertiser_id, account_id, key)
);
CREATE INDEX idempotency_keys_age ON idempotency_keys (expired, created_at);

CREATE TABLE approvals (
  id text COLLATE "C" PRIMARY KEY,
  kind text NOT NULL,
  status text NOT NULL,
  advertiser_id text NOT NULL,
  sandbox boolean NOT NULL,
  -- The media buy or creative in question.
  subject_id text NOT NULL,
  task_id text,
  title text NOT NULL,
  details jsonb NOT NULL,
  -- What deciding it acts on. Not for display.
  payload jsonb,
  decided_by text,
  reason text,
  created_at timestamptz NOT NULL DEFAULT now(),
  decided_at timestamptz
);
CREATE INDEX approvals_by_status ON approvals (status, id);
CREATE INDEX approvals_waiting ON approvals (subject_id) WHERE status = 'waiting';

-- Down Migration

DROP TABLE approvals, idempotency_keys, tasks, jobs;
