package audit

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
)

// The entries about the key. After KeyReplaced, the chain starts anew.
const (
	KeySubject  = "key"
	KeyRotated  = "key.rotated"
	KeyReplaced = "key.replaced"
)

// Head is the end of a chain.
type Head struct {
	Number int64
	// Link goes into the next entry's MAC. Only the newest is stored, and making
	// an earlier one takes the key: so entries cannot be cut off the end unnoticed.
	Link []byte
}

type chainKey []byte

func (k chainKey) sum(use byte, content []byte) []byte {
	h := hmac.New(sha256.New, k)
	h.Write([]byte{use})
	h.Write(content)
	return h.Sum(nil)
}

func (k chainKey) link(e Entry) []byte { return k.sum('L', e.MAC) }

func (k chainKey) mac(link []byte, e Entry) []byte {
	if e.Action == KeyReplaced {
		link = nil // it was made with the lost key
	}
	content := make([]byte, 0, 256)
	for _, n := range []int64{e.Tenant, e.Number, e.At.UnixMilli(), e.UserID, e.SubjectID, int64(e.Revision)} {
		content = binary.AppendVarint(content, n)
	}
	for _, text := range []string{string(link), e.Actor, e.Action, e.Subject, e.Detail, e.Digest} {
		content = append(binary.AppendUvarint(content, uint64(len(text))), text...)
	}
	return k.sum('E', content)
}

// Chain is the result of checking one tenant's entries.
type Chain struct {
	// Last is the newest entry. Whoever notes its number and MAC can later tell that the chain was not rolled back.
	Last Entry
	// Unproven counts the entries that were made with a key that has been lost.
	Unproven int64
	Problems []string
}

// Verify checks a tenant's chain, also while it grows, and shows each entry to visit.
func (t *Trail) Verify(ctx context.Context, tenant int64, visit func(Entry) error) (c Chain, err error) {
	head, err := t.store.Head(ctx, tenant)
	if err != nil {
		return c, err
	}
	replacements, err := t.About(ctx, tenant, KeySubject, 0)
	if err != nil {
		return c, err
	}
	for _, e := range replacements {
		if e.Action == KeyReplaced && hmac.Equal(e.MAC, t.key.mac(nil, e)) {
			c.Unproven = e.Number - 1
		}
	}
	report := func(format string, args ...any) { c.Problems = append(c.Problems, fmt.Sprintf(format, args...)) }
	var link []byte
	for e, err := range t.All(ctx, tenant, Query{}) {
		switch {
		case err != nil:
			return c, err
		case e.Number != c.Last.Number+1:
			report("%s removed", span(c.Last.Number+1, e.Number-1))
		case e.Number > c.Unproven && !hmac.Equal(e.MAC, t.key.mac(link, e)):
			report("audit entry %d was changed, or does not follow the one before it", e.Number)
		}
		c.Last, link = e, t.key.link(e)
		if e.Number == head.Number && !hmac.Equal(link, head.Link) {
			report("the audit trail does not end with entry %d: later ones were removed", e.Number)
		}
		if err := visit(e); err != nil {
			return c, err
		}
	}
	switch {
	case head.Number == 0:
		report("the audit trail, or the record of where it ends, was removed")
	case head.Number > c.Last.Number:
		report("%s removed", span(c.Last.Number+1, head.Number))
	}
	return c, nil
}

func span(from, to int64) string {
	if from == to {
		return fmt.Sprintf("audit entry %d was", from)
	}
	return fmt.Sprintf("audit entries %d to %d were", from, to)
}
