package repo

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/i18n"
	"meldeportal/domain/watch"
)

func backlogRow(b *watch.Backlog) []any {
	return []any{&b.TenantID, &b.Service, &b.Waiting, millis{&b.Oldest}, &b.Failing, &b.Undecided}
}

func (db *DB) OpenMessages(ctx context.Context) ([]watch.Backlog, error) {
	return all(ctx, db, backlogRow, `SELECT m.tenant_id, service, CAST(sum(records) AS BIGINT), min(created_at),
			count(CASE WHEN problem <> ? AND state <> 'undecided' THEN 1 END), count(CASE WHEN state = 'undecided' THEN 1 END)
		FROM tenants t CROSS JOIN messages m
		WHERE m.tenant_id = t.id AND state IN ('pending', 'sending', 'awaiting', 'in-doubt', 'undecided')
		GROUP BY m.tenant_id, service`, asJSON{i18n.Text{}})
}

func (db *DB) UnpackedRecords(ctx context.Context) ([]watch.Backlog, error) {
	return all(ctx, db, backlogRow, `SELECT tenant_id, kind, waiting,
			(SELECT coalesce(max(at), 0) FROM audit a WHERE a.tenant_id = q.tenant_id AND subject = 'record' AND subject_id = q.first), 0, 0
		FROM (SELECT tenant_id, kind, count(*) AS waiting, min(id) AS first FROM records
			WHERE state = 'queued' AND message_id = 0 GROUP BY tenant_id, kind) q`)
}

func (db *DB) WaitingJobs(ctx context.Context) (int, error) {
	return one(ctx, db, scalar[int], `SELECT count(*) FROM river_job WHERE state IN ('available', 'retryable')`)
}

func (db *DB) Unmailed(ctx context.Context, day civil.Date) ([]account.Membership, error) {
	return all(ctx, db, membershipRow, selectMembers+`WHERE m.daily_mail <> '' AND NOT m.disabled AND m.mailed_on < ? ORDER BY t.id, u.id`, day)
}

func (db *DB) SetMailedOn(ctx context.Context, m account.Membership, day civil.Date) (bool, error) {
	n, err := db.affect(ctx, `UPDATE memberships SET mailed_on = ? WHERE tenant_id = ? AND user_id = ? AND mailed_on <> ?`, day, m.Tenant.ID, m.User.ID, day)
	return n > 0, err
}
