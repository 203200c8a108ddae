package ebsm

import "meldeportal/domain/rule"

var (
	ruleRequired       = rule.Rule{ID: "EBSM-required", Severity: rule.Error, Summary: "Data that the law or the format requires is missing."}
	ruleFormat         = rule.Rule{ID: "EBSM-format", Severity: rule.Error, Summary: "A value cannot be read, is too long, or has characters that XML cannot carry."}
	ruleGLN            = rule.Rule{ID: "EBSM-gln", Severity: rule.Error, Summary: "A GLN's check digit is wrong."}
	ruleGTIN           = rule.Rule{ID: "EBSM-gtin", Severity: rule.Error, Summary: "A GTIN's check digit is wrong."}
	ruleMass           = rule.Rule{ID: "EBSM-mass", Severity: rule.Error, Summary: "A mass is not above zero."}
	ruleDateOrder      = rule.Rule{ID: "EBSM-date-order", Severity: rule.Error, Summary: "The waste was received before the transport began."}
	ruleDateFuture     = rule.Rule{ID: "EBSM-date-future", Severity: rule.Error, Summary: "A date is in the future."}
	rulePostcode       = rule.Rule{ID: "EBSM-postcode", Severity: rule.Error, Summary: "An Austrian postcode does not have four digits."}
	ruleNumberUsed     = rule.Rule{ID: "EBSM-number-used", Severity: rule.Error, Summary: "Another note has the same number."}
	ruleNumberChanged  = rule.Rule{ID: "EBSM-number-changed", Severity: rule.Error, Summary: "A correction changes the number, and so would be a second note."}
	rulePOP            = rule.Rule{ID: "EBSM-pop", Severity: rule.Error, Summary: "The remark on POP waste does not begin with #POP#."}
	ruleUnknownElement = rule.Rule{ID: "EBSM-unknown-element", Severity: rule.Error, Summary: "A file has an element that the portal has no field for, and would lose."}
	ruleNoNotes        = rule.Rule{ID: "EBSM-empty", Severity: rule.Error, Summary: "A file has no note."}
	ruleDeadline       = rule.Rule{ID: "EBSM-deadline", Severity: rule.Warning, Summary: "More than six weeks have passed since receipt."}
	ruleUnknownCode    = rule.Rule{ID: "EBSM-unknown-code", Severity: rule.Warning, Summary: "A code is not in the local copy of its list, which may be out of date."}
	ruleNotifier       = rule.Rule{ID: "EBSM-notifier", Severity: rule.Warning, Summary: "The notifier is not the receiver, who has to report."}
)

func rules() []rule.Rule {
	return []rule.Rule{
		ruleRequired, ruleFormat, ruleGLN, ruleGTIN, ruleMass, ruleDateOrder, ruleDateFuture, rulePostcode, ruleNumberUsed,
		ruleNumberChanged, rulePOP, ruleUnknownElement, ruleNoNotes, ruleDeadline, ruleUnknownCode, ruleNotifier,
	}
}
