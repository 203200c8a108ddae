-- +goose Up

CREATE TABLE records (
    id                INTEGER PRIMARY KEY,
    tenant_id         BIGINT NOT NULL REFERENCES tenants (id),
    kind              TEXT NOT NULL,
    once              TEXT NOT NULL,
    created_at        BIGINT NOT NULL,
    revision          INTEGER NOT NULL,

    state             TEXT NOT NULL,
    accepted_revision INTEGER NOT NULL,
    accepted_in       TEXT NOT NULL,
    accepted_at       BIGINT NOT NULL,
    message_id        BIGINT NOT NULL,
    prepared_by       BIGINT NOT NULL,
    remarks           TEXT NOT NULL,
    due               TEXT NOT NULL,
    tally             TEXT NOT NULL,

    key               TEXT NOT NULL,
    title             TEXT NOT NULL,
    scope             TEXT NOT NULL,
    parent_id         BIGINT NOT NULL,
    date              TEXT NOT NULL,
    party             TEXT NOT NULL,
    party_name        TEXT NOT NULL,
    category          TEXT NOT NULL,
    category_name     TEXT NOT NULL,
    status            TEXT NOT NULL,
    amount            BIGINT NOT NULL, -- in hundred-thousandths

    childless         BOOLEAN NOT NULL DEFAULT TRUE
);
CREATE INDEX records_by_kind ON records (tenant_id, kind, id);
CREATE INDEX records_by_state ON records (tenant_id, kind, state, id);
CREATE INDEX records_by_key ON records (tenant_id, kind, key);
CREATE INDEX records_by_date ON records (tenant_id, kind, date, id);
CREATE INDEX records_by_party ON records (tenant_id, kind, party, id);
CREATE INDEX records_by_category ON records (tenant_id, kind, category, id);
CREATE INDEX records_by_amount ON records (tenant_id, kind, amount, id);
CREATE INDEX records_by_status ON records (tenant_id, kind, status, id) WHERE status <> '';
CREATE INDEX records_unreported ON records (tenant_id, kind, id) WHERE state NOT IN ('accepted', 'cancelled', 'discarded');
CREATE INDEX records_by_due ON records (tenant_id, kind, due, id) WHERE due <> '';
CREATE INDEX records_by_acceptance ON records (tenant_id, kind, accepted_at, id) WHERE accepted_at <> 0;
CREATE INDEX records_childless ON records (tenant_id, kind, status, id) WHERE childless AND parent_id = 0 AND status <> '';
CREATE INDEX records_by_parent ON records (tenant_id, parent_id, id) WHERE parent_id <> 0;
CREATE UNIQUE INDEX records_by_once ON records (tenant_id, once) WHERE once <> '';
CREATE INDEX records_unpacked ON records (tenant_id, kind, id) WHERE state = 'queued' AND message_id = 0;

CREATE TABLE revisions (
    record_id BIGINT NOT NULL REFERENCES records (id),
    number    INTEGER NOT NULL,
    content   TEXT NOT NULL,
    deletion  BOOLEAN NOT NULL,
    author_id BIGINT NOT NULL,
    author    TEXT NOT NULL,
    reason    TEXT NOT NULL,
    at        BIGINT NOT NULL,
    PRIMARY KEY (record_id, number)
);

CREATE TABLE record_tags (
    record_id BIGINT NOT NULL REFERENCES records (id),
    tenant_id BIGINT NOT NULL,
    name      TEXT NOT NULL,
    value     TEXT NOT NULL,
    PRIMARY KEY (record_id, name, value)
) WITHOUT ROWID;
CREATE INDEX record_tags_by_value ON record_tags (tenant_id, name, value, record_id);

-- FTS4 is built into the driver, where FTS5 needs a build tag. The docid is the record's id.
CREATE VIRTUAL TABLE record_words USING fts4 (words, order=DESC, matchinfo=fts3);

CREATE TABLE messages (
    id          INTEGER PRIMARY KEY,
    tenant_id   BIGINT NOT NULL REFERENCES tenants (id),
    service     TEXT NOT NULL,
    route       TEXT NOT NULL,
    environment TEXT NOT NULL,
    reference   TEXT NOT NULL,
    operation   TEXT NOT NULL,
    sender      TEXT NOT NULL,
    spoken      BOOLEAN NOT NULL,
    records     INTEGER NOT NULL,
    created_at  BIGINT NOT NULL,

    state       TEXT NOT NULL,
    doubted     BOOLEAN NOT NULL,
    memo        TEXT NOT NULL,
    attempts    INTEGER NOT NULL,
    turn        INTEGER NOT NULL,
    due_at      BIGINT NOT NULL,
    problem     TEXT NOT NULL,
    technical   TEXT NOT NULL
);
CREATE INDEX messages_by_tenant ON messages (tenant_id, id);
CREATE INDEX messages_by_state ON messages (tenant_id, state, id);
CREATE INDEX messages_by_reference ON messages (tenant_id, reference);
CREATE INDEX messages_by_due ON messages (tenant_id, service, route, due_at) WHERE due_at <> 0;
CREATE INDEX messages_parked ON messages (tenant_id, state, due_at) WHERE due_at = 0 AND state IN ('pending', 'awaiting', 'in-doubt');

-- Bodies stand apart, so that a change of state does not rewrite megabytes.
CREATE TABLE message_bodies (
    message_id INTEGER PRIMARY KEY REFERENCES messages (id),
    body       BLOB NOT NULL
);

CREATE TABLE message_lines (
    message_id BIGINT NOT NULL REFERENCES messages (id),
    position   INTEGER NOT NULL,
    record_id  BIGINT NOT NULL REFERENCES records (id),
    revision   INTEGER NOT NULL,
    ruling     TEXT NOT NULL,
    findings   TEXT NOT NULL,
    PRIMARY KEY (message_id, position)
) WITHOUT ROWID;
CREATE INDEX message_lines_by_record ON message_lines (record_id, message_id);

CREATE TABLE exchanges (
    id         INTEGER PRIMARY KEY,
    message_id BIGINT NOT NULL REFERENCES messages (id),
    at         BIGINT NOT NULL,
    operation  TEXT NOT NULL,
    status     INTEGER NOT NULL,
    request    BLOB NOT NULL,
    answer     BLOB NOT NULL
);
CREATE INDEX exchanges_by_message ON exchanges (message_id);

CREATE TABLE tallies (
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    kind      TEXT NOT NULL,
    month     TEXT NOT NULL,
    scope     TEXT NOT NULL,
    records   BIGINT NOT NULL,
    late      BIGINT NOT NULL,
    amount    BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, kind, month, scope)
) WITHOUT ROWID;

CREATE TABLE bookmarks (
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    user_id   BIGINT NOT NULL REFERENCES users (id),
    kind      TEXT NOT NULL,
    name      TEXT NOT NULL,
    query     TEXT NOT NULL,
    PRIMARY KEY (tenant_id, user_id, kind, name)
) WITHOUT ROWID;
