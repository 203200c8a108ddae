package codelist

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/edm"
	"meldeportal/domain/fault"
	"meldeportal/domain/job"
)

// maxRefusals is how often a list is asked for again after "too soon", which
// happens where tenants share an EDM user.
const maxRefusals = 5

// Update checks for newer lists if that is due, and fetches those that a check
// has found. The stored state decides, so it may run at any time and in any process.
func (u *Updater) Update(ctx context.Context, tenant int64) error {
	link, err := u.Connections.Ready(ctx, tenant, connection.Route{Service: Service})
	switch {
	case fault.Is(err, fault.Internal):
		return err
	case link.ID == 0 || link.Paused:
		return nil
	case err != nil:
		return u.changeChecks(ctx, tenant, func(_ context.Context, c *Checks) error {
			c.Requested, c.Trouble = false, Trouble{Problem: fault.From(err).Message}
			return nil
		})
	}
	if err := u.checkIfDue(ctx, link); err != nil {
		return err
	}
	copies, err := u.Library.Copies(ctx, tenant)
	if err != nil {
		return err
	}
	var later error
	for _, c := range copies {
		if !c.Pending() {
			continue
		}
		// After a refused login, every further call would bring the account nearer to being locked.
		if current, err := u.Connections.Get(ctx, tenant, link.Route); err != nil || current.Paused {
			return err
		}
		waiting, err := u.fetch(ctx, link, c)
		if err != nil {
			return err
		}
		if waiting {
			later = job.Later(listInterval)
		}
	}
	return later
}

func (u *Updater) checkIfDue(ctx context.Context, link connection.Link) error {
	due := false
	err := u.changeChecks(ctx, link.Tenant, func(_ context.Context, c *Checks) error {
		if now := u.Library.clock(); c.Requested || !now.Before(c.NextAt()) {
			due, c.StartedAt, c.Requested, c.Running = true, now, false, true
		}
		return nil
	})
	if err != nil || !due {
		return err
	}
	copies, err := u.Library.Copies(ctx, link.Tenant)
	if err != nil {
		return err
	}
	numbers := map[string]string{} // by the lists' names
	for _, c := range copies {
		if c.Name == Treatments {
			c.Number = cmp.Or(link.Values.Get("treatments"), c.Number)
		}
		// The sandbox's practice data never replaces a file that someone uploaded.
		if uploaded := c.Rows > 0 && c.From == ""; c.Number != "" && (!uploaded || link.Environment != connection.Sandbox) {
			numbers[c.Name] = c.Number
		}
	}
	dates, failed := u.changeDates(ctx, link, slices.Sorted(maps.Values(numbers)))
	return u.changeChecks(ctx, link.Tenant, func(ctx context.Context, checks *Checks) error {
		if checks.Running, checks.Trouble = false, (Trouble{}); failed != nil {
			checks.Trouble = explain(failed)
			return nil
		}
		for name, number := range numbers {
			edition := Edition{link.Environment, number, cmp.Or(link.Values.Get("language"), "de"), dates[number]}
			if err := u.compare(ctx, link.Tenant, name, edition); err != nil {
				return err
			}
		}
		return nil
	})
}

// changeDates asks about all lists at once. One unknown number fails that call, so it then asks one by one.
func (u *Updater) changeDates(ctx context.Context, link connection.Link, numbers []string) (dates map[string]string, err error) {
	if len(numbers) == 0 {
		return nil, nil
	}
	err = u.call(ctx, link, func() (err error) {
		dates, err = u.Client.changes(ctx, link, numbers)
		return err
	})
	if codeOf(err) != faultNoList {
		return dates, err
	}
	dates = map[string]string{}
	for i := 0; i < len(numbers) && len(numbers) > 1; i++ {
		one, err := u.changeDates(ctx, link, numbers[i:i+1])
		if err != nil {
			return nil, err
		}
		maps.Copy(dates, one)
	}
	return dates, nil
}

// compare notes whether the service's edition is to be fetched.
func (u *Updater) compare(ctx context.Context, tenant int64, name string, e Edition) error {
	return u.Library.change(ctx, tenant, name, func(_ context.Context, c *Copy) (*Table, error) {
		// A date without a time hides a second change on the day of the fetch.
		sameDay := !strings.Contains(e.Changed, "T") && civil.DateOf(c.LoadedAt) <= date(e.Changed)
		switch {
		case e.Changed == "":
			c.Wanted, c.Trouble = Edition{}, explain(&edm.Failure{Code: faultNoList, Text: "no date of change for list " + e.Number})
		case e == c.Held && !sameDay:
			c.Wanted, c.Trouble, c.ConfirmedAt = Edition{}, Trouble{}, u.Library.clock()
		default:
			c.Wanted, c.Refusals, c.GermanOnly = e, 0, c.GermanOnly && e == c.Wanted
		}
		return nil, nil
	})
}

// fetch gets a list's wanted edition, and reports whether that has to wait.
// Whatever goes wrong, the old copy stays in use.
func (u *Updater) fetch(ctx context.Context, link connection.Link, list Copy) (waiting bool, err error) {
	lib := u.Library
	var claimed Copy
	err = lib.change(ctx, link.Tenant, list.Name, func(_ context.Context, c *Copy) (*Table, error) {
		if c.Wanted.Environment != link.Environment {
			c.Wanted = Edition{}
		}
		if waiting = c.Pending() && lib.clock().Sub(c.AskedAt) < listInterval; c.Pending() && !waiting {
			c.AskedAt = lib.clock()
			claimed = *c
		}
		return nil, nil
	})
	if err != nil || !claimed.Pending() {
		return waiting, err
	}
	wanted, language := claimed.Wanted, claimed.Wanted.Language
	if claimed.GermanOnly {
		language = "de"
	}
	var t *Table
	failed := u.call(ctx, link, func() (err error) {
		t, err = u.Client.fetch(ctx, link, wanted.Number, language, list.Relation)
		return err
	})
	err = lib.change(ctx, link.Tenant, list.Name, func(ctx context.Context, c *Copy) (*Table, error) {
		// The service counts its 30 seconds from some time between the request and now.
		if c.AskedAt = lib.clock(); c.Wanted != wanted {
			return nil, nil // an upload or a newer check came in between
		}
		if failed == nil {
			failed = c.load(t, lib.clock())
		}
		switch code := codeOf(failed); {
		case failed == nil:
			c.From, c.Held, c.Number = wanted.Environment, wanted, wanted.Number
			return t, lib.trail.Record(ctx, account.System(account.Tenant{ID: link.Tenant}).Entry("codelist.fetched", "codelist", 0, c.Name))
		case code == faultLanguage && language != "de":
			c.GermanOnly, waiting = true, true
		case code == faultTooSoon && c.Refusals < maxRefusals:
			c.Refusals, waiting = c.Refusals+1, true
		default:
			c.Wanted, c.Trouble = Edition{}, explain(failed)
		}
		return nil, nil
	})
	return waiting, err
}
