package soap_test

import (
	"testing"

	"meldeportal/domain/soap"
)

func TestElementThatMayNeverOccurHasNoPlace(t *testing.T) {
	for _, zero := range []string{"0", "00"} {
		contract := official(t, `[Put [List [Note e(ID) <sequence maxOccurs="unbounded">e(Remark? maxOccurs="`+zero+`")</sequence>]]]`, soap.Choices{})
		if _, err := contract.Bind(t.Context(), put(note(1, "1", "r"))); findings(err) != "1 NOTES-schema-place remark" {
			t.Errorf("maxOccurs=%q gives %s", zero, findings(err))
		}
	}
}
