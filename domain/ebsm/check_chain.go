package ebsm

import (
	"context"
	"slices"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// The details of 4.3 are in a document that was not at hand. These rules are our reading of 4.3 itself.

func checkChain(ctx context.Context, s report.Subject, found *rule.Findings) error {
	v, next := s.Values, referredBy(s.Values, nextNote)
	checkIntermediates(v, found)
	switch {
	case v.Has(nextNote+".number") && v.Bool(chainEnd):
		found.Add(ruleChainEnd, chainEnd, i18n.T("Das Ende einer Kette hat keinen Nachfolger. Entfernen Sie eines von beiden.",
			"A chain's end has no next note. Remove one of the two."))
	case slices.Contains(keysOf(v), next.Key()):
		found.Add(ruleChainCycle, nextNote+".number", i18n.T("Der Begleitschein nennt sich selbst als Nachfolger.", "The note names itself as the next one."))
	case s.Record.ID == 0 || s.Records == nil || v.Bool(chainEnd):
		// The rest of a chain may stand further down in the same file.
	case next.Key() != "":
		return checkOnward(ctx, s, found)
	case !v.Has(nextNote + ".number"):
		before, err := referrers(ctx, s.Records, s.Tenant.ID, nextTag, v)
		if len(before) > 0 {
			found.Add(ruleChainEnd, chainEnd, i18n.T(
				"Begleitschein %s führt hierher, und die Kette bleibt offen. Nennen Sie den nächsten Begleitschein, oder kennzeichnen Sie das Ende.",
				"Note %s leads here, and the chain stays open. Name the next note, or mark the end.").With(before[0].Title))
		}
		return err
	}
	return nil
}

func checkOnward(ctx context.Context, s report.Subject, found *rule.Findings) error {
	const at = nextNote + ".number"
	v := s.Values
	rest, err := onward(ctx, s.Records, s.Tenant.ID, s.Record.ID, v)
	if err != nil {
		return err
	}
	if len(rest.Notes) > 0 {
		next := rest.Notes[0]
		if linkBetween(v, next.Values()) == NoLink {
			found.Add(ruleChainBroken, at, i18n.T(
				"Begleitschein %s schließt nicht an: Dort muss „%s“ Übergeber (Streckengeschäft) oder wieder Übernehmer (Sammeltour) sein.",
				"Note %s does not follow on: there, “%s” must be the sender (drop shipment) or again the receiver (collection round).").
				With(next.Title, PartyName(v, "receiver")))
		}
		if theirs := next.Values().Get("waste.type"); theirs != v.Get("waste.type") && theirs != v.Get("corrected.type") {
			found.Add(ruleChainWaste, at, i18n.T("Begleitschein %s hat eine andere Abfallart. Bitte prüfen Sie den Verweis.",
				"Note %s has another waste type. Please check the reference.").With(next.Title))
		}
	}
	switch gap := rest.Gap; {
	case rest.Cycle:
		found.Add(ruleChainCycle, at, i18n.T("Die Kette läuft im Kreis: %s verweist auf einen früheren Begleitschein. Kennzeichnen Sie beim letzten das Ende.",
			"The chain runs in a circle: %s refers to an earlier note. Mark the end on the last one.").With(rest.last().Title))
	case gap != Number{} && (rest.Cancelled || gap.GLN == v.Get("notifier") || gap.GLN == NumberOf(v).GLN):
		found.Add(ruleChainBroken, at, i18n.T("Die Kette reißt ab: Begleitschein %s gibt es nicht, oder er ist storniert. Erfassen Sie ihn, oder ändern Sie den Verweis.",
			"The chain breaks off: note %s does not exist, or is cancelled. Enter it, or change the reference.").With(gap))
	case gap != Number{}:
		found.Add(ruleChainForeign, at, i18n.T("Die Kette geht mit dem fremden Begleitschein %s (GLN %s) weiter. Das Portal kann ihn nicht prüfen.",
			"The chain goes on with someone else's note %s (GLN %s). The portal cannot check it.").With(gap, gap.GLN))
	case !rest.last().Values().Bool(chainEnd):
		found.Add(ruleChainEnd, at, i18n.T("Der Kette fehlt das Ende. Kennzeichnen Sie es bei Begleitschein %s, oder nennen Sie dort den nächsten.",
			"The chain has no end. Mark it on note %s, or name the next note there.").With(rest.last().Title))
	}
	return nil
}

func checkIntermediates(v field.Values, found *rule.Findings) {
	seen := []string{v.Get("sender.gln"), v.Get("receiver.gln")}
	for row := range v.Rows("intermediates") {
		path := field.Row("intermediates.*.gln", row+1)
		if gln := v.Get(path); gln != "" && slices.Contains(seen, gln) {
			found.Add(ruleChainCycle, path, i18n.T("Diese GLN kommt im Streckengeschäft schon vor. Nennen Sie hier nur die Sammler dazwischen, jeden einmal.",
				"This GLN is already part of the drop shipment. Name only the collectors in between, each once."))
		}
		seen = append(seen, v.Get(path))
	}
}
