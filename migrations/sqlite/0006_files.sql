-- +goose Up

CREATE TABLE imports (
    id         INTEGER PRIMARY KEY,
    tenant_id  BIGINT NOT NULL REFERENCES tenants (id),
    owner_id   BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    state      TEXT NOT NULL,
    turn       INTEGER NOT NULL,
    held_until BIGINT NOT NULL,
    purged     BOOLEAN NOT NULL,
    details    TEXT NOT NULL,
    due_at     BIGINT NOT NULL
);
CREATE INDEX imports_by_tenant ON imports (tenant_id, id);
CREATE INDEX imports_by_due ON imports (due_at) WHERE due_at <> 0;
CREATE INDEX imports_by_age ON imports (created_at) WHERE NOT purged;

CREATE TABLE import_chunks (
    import_id BIGINT NOT NULL REFERENCES imports (id),
    tenant_id BIGINT NOT NULL,
    number    INTEGER NOT NULL,
    content   BLOB NOT NULL,
    PRIMARY KEY (import_id, number)
);

CREATE TABLE import_rows (
    import_id BIGINT NOT NULL REFERENCES imports (id),
    tenant_id BIGINT NOT NULL,
    position  INTEGER NOT NULL,
    kind      TEXT NOT NULL,
    key       TEXT NOT NULL,
    sequence  BIGINT NOT NULL,
    outcome   TEXT NOT NULL,
    step      TEXT NOT NULL,
    record_id BIGINT NOT NULL,
    revision  INTEGER NOT NULL,
    causes    TEXT NOT NULL,
    notes     TEXT NOT NULL,
    item      TEXT NOT NULL,
    PRIMARY KEY (import_id, position)
);
CREATE INDEX import_rows_by_key ON import_rows (import_id, kind, key, position);
CREATE INDEX import_rows_by_step ON import_rows (import_id, step, sequence);

-- The field that a tenant chose for a heading. An empty path leaves the column out.
CREATE TABLE import_headings (
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    kind      TEXT NOT NULL,
    heading   TEXT NOT NULL,
    path      TEXT NOT NULL,
    PRIMARY KEY (tenant_id, kind, heading)
);

CREATE TABLE api_tokens (
    id         INTEGER PRIMARY KEY,
    tenant_id  BIGINT NOT NULL REFERENCES tenants (id),
    user_id    BIGINT NOT NULL REFERENCES users (id),
    name       TEXT NOT NULL,
    role       TEXT NOT NULL,
    hash       TEXT NOT NULL UNIQUE,
    created_at BIGINT NOT NULL,
    expires    TEXT NOT NULL,
    used_at    BIGINT NOT NULL,
    revoked_at BIGINT NOT NULL
);
CREATE INDEX api_tokens_by_tenant ON api_tokens (tenant_id, id);

-- The answer that a request with an Idempotency-Key got.
CREATE TABLE api_answers (
    tenant_id   BIGINT NOT NULL REFERENCES tenants (id),
    token_id    BIGINT NOT NULL REFERENCES api_tokens (id),
    key         TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    at          BIGINT NOT NULL,
    status      INTEGER NOT NULL,
    location    TEXT NOT NULL,
    body        BLOB NOT NULL,
    PRIMARY KEY (token_id, key)
);
CREATE INDEX api_answers_by_age ON api_answers (at);
