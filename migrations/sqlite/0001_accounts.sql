-- +goose Up
-- Times are Unix milliseconds, and 0 is none. Dates are ISO text, and '' is none.

CREATE TABLE tenants (
    id           INTEGER PRIMARY KEY,
    slug         TEXT NOT NULL UNIQUE,
    name         TEXT NOT NULL,
    areas        TEXT NOT NULL,
    four_eyes    BOOLEAN NOT NULL,
    require_totp BOOLEAN NOT NULL,
    settings     TEXT NOT NULL
);

CREATE TABLE users (
    id            INTEGER PRIMARY KEY,
    email         TEXT NOT NULL UNIQUE,
    name          TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    operator      BOOLEAN NOT NULL,
    identity      TEXT NOT NULL,
    totp          BOOLEAN NOT NULL,
    totp_step     BIGINT NOT NULL DEFAULT 0
);
CREATE UNIQUE INDEX users_by_identity ON users (identity) WHERE identity <> '';

CREATE TABLE recovery_codes (
    user_id BIGINT NOT NULL REFERENCES users (id),
    digest  TEXT NOT NULL,
    PRIMARY KEY (user_id, digest)
);

CREATE TABLE memberships (
    tenant_id    BIGINT NOT NULL REFERENCES tenants (id),
    user_id      BIGINT NOT NULL REFERENCES users (id),
    role         TEXT NOT NULL,
    read_scopes  TEXT NOT NULL,
    write_scopes TEXT NOT NULL,
    disabled     BOOLEAN NOT NULL,
    daily_mail   TEXT NOT NULL,
    mailed_on    TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (tenant_id, user_id)
);
CREATE INDEX memberships_by_user ON memberships (user_id);

CREATE TABLE sessions (
    id           TEXT PRIMARY KEY,
    user_id      BIGINT NOT NULL REFERENCES users (id),
    pending      BOOLEAN NOT NULL,
    address      TEXT NOT NULL,
    agent        TEXT NOT NULL,
    created_at   BIGINT NOT NULL,
    seen_at      BIGINT NOT NULL,
    confirmed_at BIGINT NOT NULL
);
CREATE INDEX sessions_by_user ON sessions (user_id);

CREATE TABLE attempts (
    key TEXT NOT NULL,
    at  BIGINT NOT NULL
);
CREATE INDEX attempts_by_key ON attempts (key, at);

CREATE TABLE links (
    id         TEXT PRIMARY KEY,
    purpose    TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    issuer_id  BIGINT NOT NULL, -- the tenant that made the link, or 0
    email      TEXT NOT NULL,
    name       TEXT NOT NULL,
    role       TEXT NOT NULL
);

-- Secrets that belong to no tenant.
CREATE TABLE secrets (
    purpose TEXT PRIMARY KEY,
    key_id  TEXT NOT NULL,
    sealed  BLOB NOT NULL
);

-- A row says that the database came from a backup, and that no start has dealt with that yet.
CREATE TABLE restores (
    at BIGINT NOT NULL
);

CREATE TABLE audit (
    id         INTEGER PRIMARY KEY,
    tenant_id  BIGINT NOT NULL REFERENCES tenants (id),
    number     BIGINT NOT NULL,
    at         BIGINT NOT NULL,
    user_id    BIGINT NOT NULL,
    actor      TEXT NOT NULL,
    action     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    subject_id BIGINT NOT NULL,
    revision   INTEGER NOT NULL,
    detail     TEXT NOT NULL,
    digest     TEXT NOT NULL,
    mac        BLOB NOT NULL
);
CREATE UNIQUE INDEX audit_by_number ON audit (tenant_id, number);
CREATE INDEX audit_by_subject ON audit (tenant_id, subject, subject_id);

CREATE TABLE audit_heads (
    tenant_id BIGINT PRIMARY KEY REFERENCES tenants (id),
    number    BIGINT NOT NULL,
    link      BLOB NOT NULL
);

CREATE TABLE connections (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,
    tenant_id    BIGINT NOT NULL REFERENCES tenants (id),
    service      TEXT NOT NULL,
    name         TEXT NOT NULL,
    environment  TEXT NOT NULL,
    url          TEXT NOT NULL,
    version      INTEGER NOT NULL,
    paused       BOOLEAN NOT NULL,
    consent_by   TEXT NOT NULL,
    consented_at BIGINT NOT NULL,
    key_id       TEXT NOT NULL,
    sealed       BLOB NOT NULL,
    UNIQUE (tenant_id, service, name)
);
