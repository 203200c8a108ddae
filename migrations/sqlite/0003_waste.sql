-- +goose Up

CREATE TABLE directory_entries (
    id        INTEGER PRIMARY KEY,
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    kind      TEXT NOT NULL,
    key       TEXT NOT NULL,
    version   INTEGER NOT NULL,
    content   TEXT NOT NULL,
    UNIQUE (tenant_id, kind, key)
);

-- A stamp changes with every write, and tells each process when to reload its cache.
CREATE TABLE directory_stamps (
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    kind      TEXT NOT NULL,
    stamp     TEXT NOT NULL,
    PRIMARY KEY (tenant_id, kind)
);

CREATE TABLE codelists (
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    name      TEXT NOT NULL,
    stamp     TEXT NOT NULL,
    state     TEXT NOT NULL,
    content   TEXT NOT NULL,
    PRIMARY KEY (tenant_id, name)
);

CREATE TABLE codelist_checks (
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    state     TEXT NOT NULL,
    PRIMARY KEY (tenant_id)
);
