package ebsm

import "meldeportal/domain/rule"

var (
	ruleRequired        = rule.Rule{ID: "EBSM-required", Severity: rule.Error, Summary: "Data that the law or the format requires is missing."}
	ruleFormat          = rule.Rule{ID: "EBSM-format", Severity: rule.Error, Summary: "A value cannot be read, is too long, or has characters that XML cannot carry."}
	ruleGLN             = rule.Rule{ID: "EBSM-gln", Severity: rule.Error, Summary: "A GLN's check digit is wrong."}
	ruleGTIN            = rule.Rule{ID: "EBSM-gtin", Severity: rule.Error, Summary: "A GTIN's check digit is wrong."}
	ruleMass            = rule.Rule{ID: "EBSM-mass", Severity: rule.Error, Summary: "A mass is not above zero."}
	ruleDateOrder       = rule.Rule{ID: "EBSM-date-order", Severity: rule.Error, Summary: "The waste was received before the transport began."}
	ruleDateFuture      = rule.Rule{ID: "EBSM-date-future", Severity: rule.Error, Summary: "A date is in the future."}
	rulePostcode        = rule.Rule{ID: "EBSM-postcode", Severity: rule.Error, Summary: "An Austrian postcode does not have four digits."}
	ruleNumberUsed      = rule.Rule{ID: "EBSM-number-used", Severity: rule.Error, Summary: "Another note has the same number."}
	ruleNumberChanged   = rule.Rule{ID: "EBSM-number-changed", Severity: rule.Error, Summary: "A correction changes the number, and so would be a second note."}
	rulePOP             = rule.Rule{ID: "EBSM-pop", Severity: rule.Error, Summary: "The remark on POP waste does not begin with #POP#."}
	ruleUnknownElement  = rule.Rule{ID: "EBSM-unknown-element", Severity: rule.Error, Summary: "A file has an element that the portal has no field for, and would lose."}
	ruleNoNotes         = rule.Rule{ID: "EBSM-empty", Severity: rule.Error, Summary: "A file has no note."}
	ruleChainBroken     = rule.Rule{ID: "EBSM-chain-broken", Severity: rule.Error, Summary: "A chain's next note is missing or cancelled, or does not go on from this one's receiver."}
	ruleChainCycle      = rule.Rule{ID: "EBSM-chain-cycle", Severity: rule.Error, Summary: "A chain comes back to one of its notes, or a simplified drop shipment to one of its parties."}
	ruleChainEnd        = rule.Rule{ID: "EBSM-chain-end", Severity: rule.Error, Summary: "A chain's last note is not marked as its end, or a note that is marked names a next one."}
	ruleSplit           = rule.Rule{ID: "EBSM-split", Severity: rule.Error, Summary: "A note names itself as the original that it was split from."}
	ruleChainForeign    = rule.Rule{ID: "EBSM-chain-unverified", Severity: rule.Warning, Summary: "A chain goes on with someone else's note, which the portal cannot check."}
	ruleChainWaste      = rule.Rule{ID: "EBSM-chain-waste", Severity: rule.Warning, Summary: "A chain's next note has another waste type."}
	ruleSplitOriginal   = rule.Rule{ID: "EBSM-split-original", Severity: rule.Warning, Summary: "The original of a split is unknown or cancelled, or has the same waste type."}
	ruleCodeValidity    = rule.Rule{ID: "EBSM-code-validity", Severity: rule.Warning, Summary: "A code is not valid on the day of receipt."}
	ruleUnknownPostcode = rule.Rule{ID: "EBSM-unknown-postcode", Severity: rule.Warning, Summary: "No locality has the postcode on the day of receipt, according to relation 8168."}
	ruleNotHazardous    = rule.Rule{ID: "EBSM-not-hazardous", Severity: rule.Warning, Summary: "The waste is neither hazardous nor POP waste, and so needs no note."}
	rulePartyName       = rule.Rule{ID: "EBSM-party-name", Severity: rule.Warning, Summary: "A party's name is not the one that the master data has for its GLN."}
	ruleDeadline        = rule.Rule{ID: "EBSM-deadline", Severity: rule.Warning, Summary: "More than six weeks have passed since receipt."}
	ruleUnknownCode     = rule.Rule{ID: "EBSM-unknown-code", Severity: rule.Warning, Summary: "A code is not in the local copy of its list, which may be out of date."}
	ruleNotifier        = rule.Rule{ID: "EBSM-notifier", Severity: rule.Warning, Summary: "The notifier is not the receiver, who has to report."}
)

func rules() []rule.Rule {
	return []rule.Rule{
		ruleRequired, ruleFormat, ruleGLN, ruleGTIN, ruleMass, ruleDateOrder, ruleDateFuture, rulePostcode, ruleNumberUsed,
		ruleNumberChanged, rulePOP, ruleUnknownElement, ruleNoNotes, ruleDeadline, ruleUnknownCode, ruleNotifier,
		ruleChainBroken, ruleChainCycle, ruleChainEnd, ruleChainForeign, ruleChainWaste, ruleSplit, ruleSplitOriginal,
		ruleCodeValidity, ruleUnknownPostcode, ruleNotHazardous, rulePartyName,
	}
}
