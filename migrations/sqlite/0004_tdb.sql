-- +goose Up

CREATE TABLE tdb_programmes (
    id        INTEGER PRIMARY KEY,
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    version   BIGINT NOT NULL,
    number    TEXT NOT NULL,
    content   TEXT NOT NULL
);
CREATE UNIQUE INDEX tdb_programmes_by_number ON tdb_programmes (tenant_id, number);

CREATE TABLE tdb_bodies (
    id        INTEGER PRIMARY KEY,
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    version   BIGINT NOT NULL,
    okz       TEXT NOT NULL,
    content   TEXT NOT NULL
);
CREATE UNIQUE INDEX tdb_bodies_by_okz ON tdb_bodies (tenant_id, okz);

CREATE TABLE tdb_indicators (
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    code      TEXT NOT NULL,
    name      TEXT NOT NULL,
    unit      TEXT NOT NULL,
    type      TEXT NOT NULL,
    PRIMARY KEY (tenant_id, code)
);

CREATE TABLE tdb_lookups (
    tenant_id BIGINT NOT NULL REFERENCES tenants (id),
    record_id BIGINT NOT NULL REFERENCES records (id),
    user_id   BIGINT NOT NULL,
    user_name TEXT NOT NULL,
    waiting   BOOLEAN NOT NULL,
    problem   TEXT NOT NULL,
    PRIMARY KEY (tenant_id, record_id)
);
CREATE INDEX tdb_lookups_waiting ON tdb_lookups (tenant_id, record_id) WHERE waiting;

-- No look-up of the tenant starts before held_until, which is both the lease and the rate limit.
CREATE TABLE tdb_lookup_holds (
    tenant_id  BIGINT NOT NULL REFERENCES tenants (id),
    held_until BIGINT NOT NULL,
    PRIMARY KEY (tenant_id)
);
