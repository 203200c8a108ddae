// Package ui is the page layout and the small kit of components that every area uses.
package ui

import (
	"context"
	"fmt"
	"net/url"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
	"meldeportal/domain/amount"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Frame is what surrounds a page. It travels in the context, so that pages need not pass it on.
type Frame struct {
	Visitor account.Visitor
	// Actor is zero outside a tenant's pages.
	Actor account.Actor
	Nav   []NavItem
	// UserLinks are the entries of the user's own menu.
	UserLinks []NavItem
	// Here is the request's path and query. Back is where a link can lead
	// instead, as the answer to a POST may have no address of its own.
	Here, Back string
	Flash      Flash
	Today      civil.Date
	Demo       bool
	Sources    field.Sources
}

// NavItem is one entry of the navigation.
type NavItem struct {
	Group, Label i18n.Text
	// Path is below the tenant's, except in UserLinks.
	Path string
}

// Flash is a message for the page after a redirect.
type Flash struct {
	Tone Tone
	Text string
}

// Tone is the colour of a chip or a notice.
type Tone string

// The tones.
const (
	Plain Tone = ""
	Info  Tone = "info"
	Good  Tone = "good"
	Warn  Tone = "warn"
	Bad   Tone = "bad"
)

type frameKey struct{}

// NewContext returns a context that carries the frame.
func NewContext(ctx context.Context, f Frame) context.Context {
	return context.WithValue(ctx, frameKey{}, f)
}

// From returns the frame.
func From(ctx context.Context) Frame {
	f, _ := ctx.Value(frameKey{}).(Frame)
	return f
}

// T returns the German or the English wording, formatted with the arguments.
func T(ctx context.Context, de, en string, args ...any) string {
	if len(args) == 0 {
		return Say(ctx, i18n.T(de, en))
	}
	return Say(ctx, i18n.T(de, en).With(args...))
}

// Say writes text, a date or a moment in the reader's language.
func Say(ctx context.Context, v i18n.Localizer) string { return v.In(i18n.From(ctx)) }

// Count writes a number of things, grouped as the reader's language does.
func Count(ctx context.Context, n int) string {
	return amount.Format(decimal.NewFromInt(int64(n)), 0, i18n.From(ctx))
}

// URL returns the address of one of the current tenant's pages: URL(ctx, "notes", 7, "edit").
func URL(ctx context.Context, parts ...any) string {
	return TenantURL(From(ctx).Actor.Tenant, parts...)
}

// TenantURL returns the address of one of a tenant's pages.
func TenantURL(t account.Tenant, parts ...any) string {
	var path strings.Builder
	path.WriteString("/t/" + t.Slug)
	for _, part := range parts {
		fmt.Fprint(&path, "/", part)
	}
	return strings.TrimSuffix(path.String(), "/")
}

// Can reports whether the reader has a role in the current tenant.
func Can(ctx context.Context, role account.Role) bool { return From(ctx).Actor.Role.Includes(role) }

// current returns the navigation entry that the page belongs to: the one with the longest matching path.
func (f Frame) current() string {
	path, _, _ := strings.Cut(f.Here, "?")
	best := "-"
	for _, item := range f.Nav {
		entry := TenantURL(f.Actor.Tenant, item.Path)
		if (path == entry || item.Path != "" && strings.HasPrefix(path, entry+"/")) && (best == "-" || len(item.Path) > len(best)) {
			best = item.Path
		}
	}
	return best
}

// searched returns the words whose results the page shows, so that the search box can keep them.
func (f Frame) searched() string {
	here, err := url.Parse(f.Here)
	if err != nil || here.Path != TenantURL(f.Actor.Tenant, "search") {
		return ""
	}
	return here.Query().Get("q")
}

func (f Frame) navGroups() [][]NavItem {
	var groups [][]NavItem
	for i, item := range f.Nav {
		if i == 0 || item.Group != f.Nav[i-1].Group {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], item)
	}
	return groups
}
