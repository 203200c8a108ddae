package watch

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/i18n"
	"meldeportal/domain/mail"
	"meldeportal/domain/report"
)

const (
	mailHour       = 6 // in Vienna
	deadlineNotice = 7 // days
	mostCounted    = 1000
)

// SendDaily mails those who want it and have not had today's, if there is anything to tell them.
func (s *Service) SendDaily(ctx context.Context) error {
	if s.Mail == nil || s.Clock().In(civil.Vienna()).Hour() < mailHour {
		return nil
	}
	today := s.Clock.Today()
	members, failures := s.Store.Unmailed(ctx, today)
	for _, m := range members {
		// Whichever process claims a mail sends it, and gives it back if that fails.
		if claimed, err := s.Store.SetMailedOn(ctx, m, today); err != nil || !claimed {
			failures = errors.Join(failures, err)
		} else if err := s.sendDaily(ctx, m, today); err != nil {
			_, undone := s.Store.SetMailedOn(context.WithoutCancel(ctx), m, "")
			failures = errors.Join(failures, fmt.Errorf("user %d: %w", m.User.ID, err), undone)
		}
	}
	return failures
}

// sendDaily writes counts and no content of records, because mail travels unprotected.
func (s *Service) sendDaily(ctx context.Context, m account.Membership, today civil.Date) error {
	points, err := s.points(ctx, m.Actor(), today)
	if err != nil || len(points) == 0 {
		return err
	}
	var list strings.Builder
	for _, point := range points {
		fmt.Fprintf(&list, "- %s\n", point.In(m.DailyMail))
	}
	return s.Mail.Send(ctx, mail.Message{
		To:      m.User.Email,
		Subject: i18n.T("Meldeportal: zu tun bei %s", "Meldeportal: to do at %s").With(m.Tenant.Name).In(m.DailyMail),
		Body: i18n.T("Stand vom %s:\n\n%s\n%s/t/%s\n\nDiese E-Mail bestellen Sie unter %[3]s/account ab.\n",
			"As of %s:\n\n%s\n%s/t/%s\n\nYou can stop this mail at %[3]s/account.\n").With(today, list.String(), s.URL, m.Tenant.Slug).In(m.DailyMail),
	})
}

func (s *Service) points(ctx context.Context, by account.Actor, today civil.Date) (points []i18n.Text, err error) {
	questions := []struct {
		label i18n.Text
		query report.Query
	}{
		{i18n.T("überfällig", "overdue"), report.Query{DueBy: today.AddDays(-1)}},
		{i18n.T("fällig binnen %d Tagen", "due within %d days").With(deadlineNotice), report.Query{DueFrom: today, DueBy: today.AddDays(deadlineNotice)}},
		{i18n.T("abgelehnt", "rejected"), report.Query{States: []report.State{report.Rejected}}},
		{i18n.T("Ausgang unklar", "outcome unknown"), report.Query{States: []report.State{report.Unknown}}},
		{i18n.T("wartet auf Freigabe", "awaiting release"), report.Query{States: []report.State{report.Prepared}}},
	}
	for _, kind := range s.Reports.Kinds() {
		if !by.Tenant.Uses(kind.Describe().Area) {
			continue
		}
		for _, q := range questions {
			q.query.Kind, q.query.Limit = kind.Describe().Name, mostCounted
			n, err := s.Reports.Count(ctx, by, q.query)
			if err != nil {
				return nil, err
			}
			if count := strconv.Itoa(n) + strings.Repeat("+", n/mostCounted); n > 0 {
				points = append(points, i18n.Same("%s, %s: %s").With(kind.Describe().Plural, q.label, count))
			}
		}
	}
	links, err := s.links(ctx, by.Tenant)
	for _, l := range links {
		if l.Paused {
			points = append(points, i18n.T("Verbindung „%s“: angehalten, die Anmeldung wurde abgelehnt", "Connection “%s”: paused, the login was refused").With(l.Title))
		}
		if l.Expires != "" {
			points = append(points, i18n.T("Verbindung „%s“: Das Zertifikat gilt bis %s", "Connection “%s”: the certificate is valid until %s").With(l.Title, l.Expires))
		}
	}
	return points, err
}
